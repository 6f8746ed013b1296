/** From a framed message to its field tree. docs/fields.md lists the paths. */
import { requireHeapRoom } from "../common/heap.js";
import { computed, group, hiddenBy, withProblems } from "./build-field.js";
import type { Content } from "./build-field.js";
import type { Field, Span } from "./field.js";
import { MEDIA_TYPE } from "./headers/readers.js";
import { HTTP_DECODER } from "./http/decode-http.js";
import { LIMITS, pastLimit } from "./limits.js";
import type { MessageDecoder } from "./message-decoder.js";
import type { Message, Protocol } from "./message.js";
import { bodyField } from "./mime/body.js";
import { MSRP_DECODER } from "./msrp/decode-msrp.js";
import type { Keyring } from "./protection/keyring.js";
import { findSecrets } from "./secret-fields.js";
import { SIP_DECODER } from "./sip/decode-sip.js";
import { after, derived, firstLine, sizeOf, slice, trim } from "./spans.js";

const DECODERS: Readonly<Record<Protocol, MessageDecoder>> = {
  sip: SIP_DECODER,
  msrp: MSRP_DECODER,
  http: HTTP_DECODER,
};

function readMessage(span: Span, message: Message, keyring: Keyring): Content {
  const line = firstLine(slice(span, trim(span).start));
  const tooLong = sizeOf(line.content) > LIMITS.headerBytes;
  if (tooLong || (message.incomplete && !line.ended)) {
    const hidden = message.incomplete?.detail ?? pastLimit("The start line", LIMITS.headerBytes, "octets");
    return { children: [{ ...group("header", span, findSecrets(span)), hidden }], hidden };
  }
  const decoder = DECODERS[message.protocol];
  const start = decoder.readStartLine(line.content, message);
  const rest = decoder.readRest(after(span, line.extent), message, keyring, start.children);
  // Where the header block has no end, there is no telling whether a body follows.
  const hidden = message.incomplete?.detail ?? rest.find((field) => field.name === "header")?.hidden;
  return hiddenBy({ ...start, children: [...start.children, ...rest] }, hidden);
}

/** The root is named after the protocol. Nothing is cached. */
export function decodeMessage(message: Message, keyring: Keyring): Field {
  const span = { source: message.raw, start: 0, end: message.raw.bytes.length };
  requireHeapRoom(span.end);
  const content = readMessage(span, message, keyring);
  const children = [computed("transport", "token", message.transport), ...content.children];
  return withProblems({ ...content, ...group(message.protocol, span, children) }, message.problems);
}

/** The `body` field of bytes that stand alone. `contentType` is the header's whole value. */
export function decodeBody(span: Span, contentType: string | undefined, keyring: Keyring): Field {
  const value = trim(derived("Content-Type", Buffer.from(contentType ?? ""), []));
  const headers = contentType === undefined ? [] : [MEDIA_TYPE.read("Content-Type", value)];
  return bodyField(span, group("header", value, headers), { keyring });
}
