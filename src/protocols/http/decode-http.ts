import { computed } from "../build-field.js";
import { childrenNamed, valueAt } from "../field.js";
import type { Field, Span } from "../field.js";
import { readHeaderBlock } from "../headers/block.js";
import { readRequestLine, readStatusLine } from "../headers/start-line.js";
import type { StartLineSyntax } from "../headers/start-line.js";
import { LIMITS, pastLimit } from "../limits.js";
import type { MessageDecoder } from "../text-decoder.js";
import type { Message } from "../message.js";
import { bodyFields } from "../mime/body.js";
import type { BodyContext } from "../mime/body.js";
import { findSecrets, secretField, urlField } from "../secret-fields.js";
import { after } from "../spans.js";
import { dechunk } from "./chunks.js";
import { HTTP_HEADERS } from "./headers.js";
import { redirectField, targetParts } from "./url-parts.js";

const START_LINE: StartLineSyntax = {
  source: "RFC 9112 3, 4",
  version: /^HTTP\/\d\.\d$/,
  readTarget: (span) => urlField("target", "text", span),
};

/** RFC 9112 3.3. A CONNECT and an `OPTIONS *` have none. */
function targetUri(target: string | undefined, host: string | undefined, message: Message): Field[] {
  if (target === undefined) return [];
  if (/^[a-z][a-z\d+.-]*:\/\//i.test(target)) return [computed("uri", "uri", target)];
  if (!target.startsWith("/") || host === undefined) return [];
  return [computed("uri", "uri", `${message.transport === "TLS" ? "https" : "http"}://${host}${target}`)];
}

function readBody(span: Span, header: Field, context: BodyContext): Field[] {
  const chunked = childrenNamed(header, "Transfer-Encoding").at(-1)?.value?.toLowerCase() === "chunked";
  const content = chunked ? dechunk(span) : { data: span, rest: after(span, span) };
  if (content) {
    const body = bodyFields(content.data, header, context).map((field) => ({ ...field, extent: span }));
    return [...body, ...findSecrets(content.rest)];
  }
  const hidden = pastLimit("The body", LIMITS.httpChunks, "chunks");
  return [{ name: "body", kind: "token", span, children: [secretField("secret", span)], hidden }];
}

export const HTTP_DECODER: MessageDecoder = {
  readStartLine: (line, { isRequest }) => (isRequest ? readRequestLine : readStatusLine)(line, START_LINE),
  readRest(span, message, keyring, start) {
    const { header, rest } = readHeaderBlock(span, HTTP_HEADERS, message.incomplete?.detail);
    const target = start.find((field) => field.name === "target");
    const isRange = message.start === "206" && childrenNamed(header, "Content-Range").length > 0;
    const cut =
      message.incomplete?.detail ?? (isRange ? "The response holds a range of the content" : undefined);
    return [
      ...targetUri(target?.value, valueAt(header, "Host"), message),
      ...targetParts(target),
      ...redirectField(message.start, header),
      header,
      ...(rest ? readBody(rest, header, { keyring, cut }) : []),
    ];
  },
};
