import { computed, hiddenBy, amended, withExtent, newField } from "../build-field.js";
import { childrenNamed, valueAt } from "../field.js";
import type { Field, Span } from "../field.js";
import { HeaderBlock, headerPattern } from "../framing/head.js";
import { MAX_START_LINE_BYTES } from "../framing/limits.js";
import { readHeaderBlock } from "../headers/block.js";
import { readRequestLine, readStatusLine } from "../headers/start-line.js";
import type { StartLineSyntax } from "../headers/start-line.js";
import { LIMITS, pastLimit } from "../limits.js";
import type { MessageDecoder } from "../fields/text-decoder.js";
import { type Message, TLS_UNKNOWN } from "../message.js";
import { bodyFields } from "../mime/body.js";
import type { BodyContext } from "../mime/body.js";
import { findSecrets, secretField, urlField } from "../fields/secret-fields.js";
import { after } from "../spans.js";
import { dechunk } from "./chunks.js";
import { HTTP_HEADERS } from "./headers.js";
import { redirectField, targetParts } from "./url-parts.js";

const HOST = headerPattern("host");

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
  const uri = computed("uri", "uri", `${message.transport === "TLS" ? "https" : "http"}://${host}${target}`);
  return [hiddenBy(uri, message.mayBeTls ? TLS_UNKNOWN : undefined)];
}

/** The URI that a request asked for, read from its bytes so that its body need not be decoded. */
function requestUri(request: Message): string | undefined {
  const head = new HeaderBlock(request.raw.bytes, LIMITS.headerBytes);
  const target = /^\S+ +(\S+)/.exec(request.raw.bytes.toString("latin1", 0, MAX_START_LINE_BYTES))?.[1];
  return targetUri(target, head.values(HOST)[0], request)[0]?.value;
}

/** A relative Location is resolved against the request's URI (RFC 9110 10.2.2). `as-sent` keeps what was written. */
function withAbsoluteLocation(header: Field, { answers }: Message): Field {
  const resolve = (field: Field): Field => {
    const { name, value = "", secret } = field;
    if (name !== "Location" || secret) return field;
    const base =
      answers && !/^[a-z][a-z\d+.-]*:/i.test(value) ? requestUri(answers)?.split("?")[0] : undefined;
    if (base === undefined || !URL.canParse(value, base)) return field;
    return amended(field, {
      value: new URL(value, base).href,
      children: [...field.children, computed("as-sent", "text", value)],
    });
  };
  return amended(header, { children: header.children.map(resolve) });
}

function readBody(span: Span, header: Field, context: BodyContext): Field[] {
  const chunked = childrenNamed(header, "Transfer-Encoding").at(-1)?.value?.toLowerCase() === "chunked";
  const content = chunked ? dechunk(span) : { data: span, rest: after(span, span) };
  if (content) {
    const body = bodyFields(content.data, header, context).map((field) => withExtent(field, span));
    return [...body, ...findSecrets(content.rest)];
  }
  const hidden = pastLimit("The body", LIMITS.httpChunks, "chunks");
  return [newField({ name: "body", kind: "token", span, children: [secretField("secret", span)], hidden })];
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
      withAbsoluteLocation(header, message),
      ...(rest ? readBody(rest, header, { keyring, cut }) : []),
    ];
  },
};
