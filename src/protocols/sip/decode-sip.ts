import { leaf, malformed, withProblems } from "../build-field.js";
import { isValid } from "../equality.js";
import { readHeaderBlock } from "../headers/block.js";
import { readRequestLine, readStatusLine } from "../headers/start-line.js";
import type { StartLineSyntax } from "../headers/start-line.js";
import type { MessageDecoder } from "../text-decoder.js";
import { bodyFields } from "../mime/body.js";
import { textOf } from "../spans.js";
import { SIP_HEADERS } from "./headers.js";

const START_LINE: StartLineSyntax = {
  source: "RFC 3261 7.1, 7.2",
  version: /^SIP\/\d+\.\d+$/i,
  readTarget: (span) =>
    withProblems(leaf("request-uri", "uri", span), [
      !isValid("uri", textOf(span)) && malformed("The Request-URI is not a valid URI", "RFC 3261 7.1"),
    ]),
};

export const SIP_DECODER: MessageDecoder = {
  readStartLine: (line, { isRequest }) => (isRequest ? readRequestLine : readStatusLine)(line, START_LINE),
  readRest(span, message, keyring) {
    const cut = message.incomplete?.detail;
    const { header, rest } = readHeaderBlock(span, SIP_HEADERS, cut);
    return [header, ...(rest ? bodyFields(rest, header, { keyring, cut }) : [])];
  },
};
