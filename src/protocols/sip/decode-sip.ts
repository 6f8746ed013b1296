import { computed, leaf, malformed, withProblems, group } from "../build-field.js";
import { isValid } from "../fields/equality.js";
import { valueAt, type Field, type Span } from "../field.js";
import type { Message } from "../message.js";
import { readHeaderBlock } from "../headers/block.js";
import { readRequestLine, readStatusLine } from "../headers/start-line.js";
import type { StartLineSyntax } from "../headers/start-line.js";
import type { MessageDecoder } from "../fields/text-decoder.js";
import { bodyFields } from "../mime/body.js";
import { findSecrets } from "../fields/secret-fields.js";
import { withDigestParameters } from "../sign-in/digest.js";
import { after, sizeOf, slice, textOf } from "../spans.js";
import { withBareUri } from "./address-parts.js";
import { SIP_HEADERS } from "./headers.js";

const START_LINE: StartLineSyntax = {
  source: "RFC 3261 7.1, 7.2",
  version: /^SIP\/\d+\.\d+$/i,
  readTarget: (span) =>
    withProblems(withBareUri(leaf("request-uri", "uri", span)), [
      !isValid("uri", textOf(span)) && malformed("The Request-URI is not a valid URI", "RFC 3261 7.1"),
    ]),
};

/** A receiver discards what follows the declared length in a datagram (RFC 3261 18.3). */
function bodyIn(rest: Span, header: Field, { transport, problems }: Message): Span {
  if (transport !== "UDP" || sizeOf(rest) === 0) return rest;
  const declared = valueAt(header, "Content-Length") ?? "";
  const isBelieved =
    /^\d+$/.test(declared) && problems.every((one) => one.level === "remark" || one.isReadable);
  return isBelieved ? slice(rest, 0, Number(declared)) : rest;
}

/** Rows compare the addresses in Via, Contact and Route with these. */
function ipField({ source, destination }: Message): Field {
  const children = [
    computed("source", "host-port", source.address),
    computed("destination", "host-port", destination.address),
    computed("destination-port", "number", destination.port),
  ];
  return group("ip", undefined, children);
}

export const SIP_DECODER: MessageDecoder = {
  readStartLine: (line, { isRequest }) => (isRequest ? readRequestLine : readStatusLine)(line, START_LINE),
  readRest(span, message, keyring) {
    const cut = message.incomplete?.detail;
    const { header: read, rest } = readHeaderBlock(span, SIP_HEADERS, cut);
    const header = withDigestParameters(read, message.start, keyring.usims);
    if (!rest) return [header, ipField(message)];
    const body = bodyIn(rest, header, message);
    const secrets = findSecrets(after(rest, body));
    return [header, ...bodyFields(body, header, { keyring, cut }), ...secrets, ipField(message)];
  },
};
