import type { Span } from "../field.js";
import { LIMITS } from "../limits.js";
import { after, bytesOf, derived, firstLine, latin1Of, sizeOf, slice } from "../spans.js";

const SIZE_LINE_OCTETS = 64;

export interface Dechunked {
  readonly data: Span;
  /** From the last chunk on, which holds the trailers; or from a fault on. */
  readonly rest: Span;
}

/** The data of a chunked body (RFC 9112 7.1) up to any fault, which the framing reports. Nothing past the limit. */
export function dechunk(body: Span): Dechunked | undefined {
  const chunks: Span[] = [];
  let size = 0;
  let unread = body;
  while (chunks.length <= LIMITS.httpChunks) {
    const line = firstLine(unread);
    const announced = parseInt(latin1Of(slice(line.content, 0, SIZE_LINE_OCTETS)), 16);
    if (!line.ended || !(announced > 0)) return { data: joined(chunks, size, body), rest: unread };
    const chunk = slice(after(unread, line.extent), 0, announced);
    chunks.push(chunk);
    size += sizeOf(chunk);
    unread = after(unread, firstLine(after(unread, chunk)).extent);
  }
  return undefined;
}

function joined(chunks: readonly Span[], size: number, body: Span): Span {
  if (chunks.length < 2) return chunks[0] ?? slice(body, 0, 0);
  return derived("dechunked body", Buffer.concat(chunks.map(bytesOf), size), chunks);
}
