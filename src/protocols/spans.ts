/** Cutting spans up without copying, so that every value keeps its place in the bytes. */
import { isAscii } from "node:buffer";
import type { ByteSource, Protection, Span } from "./field.js";

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
/** Up to this length a loop finds an octet sooner than a call of Buffer's search does. */
const SHORT_SEARCH_BYTES = 256;
const LONGEST_CONVERTED_BYTES = 8192;

let lastSource: ByteSource | undefined;
let lastText: string | undefined;

/**
 * The whole of a short source that is ASCII, so that octets and characters count alike. A message is decoded in
 * one go, and cutting its values from one string is several times faster than converting each.
 */
function asciiTextOf(source: ByteSource): string | undefined {
  if (source !== lastSource) {
    const { bytes } = source;
    lastSource = source;
    lastText =
      bytes.length <= LONGEST_CONVERTED_BYTES && isAscii(bytes) ? bytes.toString("latin1") : undefined;
  }
  return lastText;
}

/** Counted from the span's start; -1 where the span lacks the octet. */
function offsetOf(octet: number, { source: { bytes }, start, end }: Span): number {
  const near = Math.min(end, start + SHORT_SEARCH_BYTES);
  for (let at = start; at < near; at++) if (bytes[at] === octet) return at - start;
  return near === end ? -1 : bytes.subarray(start, end).indexOf(octet);
}

export function sizeOf(span: Span): number {
  return span.end - span.start;
}

export function bytesOf(span: Span): Buffer {
  return span.source.bytes.subarray(span.start, span.end);
}

export function textOf({ source, start, end }: Span): string {
  return asciiTextOf(source)?.slice(start, end) ?? source.bytes.toString("utf8", start, end);
}

/** One character for each octet, so that an index in the string is an offset in the span. */
export function latin1Of({ source, start, end }: Span): string {
  return asciiTextOf(source)?.slice(start, end) ?? source.bytes.toString("latin1", start, end);
}

export function octetAt(span: Span, offset: number): number | undefined {
  return offset >= 0 && offset < sizeOf(span) ? span.source.bytes[span.start + offset] : undefined;
}

/** Offsets count from the span's start, and are kept within it. */
export function slice(span: Span, from: number, to = sizeOf(span)): Span {
  const start = Math.min(span.start + Math.max(from, 0), span.end);
  return { source: span.source, start, end: Math.max(start, Math.min(span.start + to, span.end)) };
}

/** From the start of one span to the end of another. */
export function through(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

/** What `whole` holds before `part`. */
export function before(whole: Span, part: Span): Span {
  return slice(whole, 0, part.start - whole.start);
}

/** What `whole` holds after `part`. */
export function after(whole: Span, part: Span): Span {
  return slice(whole, part.end - whole.start);
}

export function overlaps(a: Span, b: Span): boolean {
  return a.source === b.source && a.start < b.end && b.start < a.end;
}

/** All of a new source that was made from other bytes. */
export function derived(label: string, bytes: Buffer, parents: readonly Span[]): Span {
  return { source: { label, bytes, parents }, start: 0, end: bytes.length };
}

/** In joined bytes a span has its own place in a parent. Otherwise all of the first parent stands for it. */
export function originOf({ source: { parents, bytes }, start, end }: Span): Span | undefined {
  const isJoined = parents.length > 1 && parents.reduce((sum, one) => sum + sizeOf(one), 0) === bytes.length;
  if (!isJoined) return parents[0];
  let offset = 0;
  for (const parent of parents) {
    if (start < offset + sizeOf(parent)) return slice(parent, start - offset, end - offset);
    offset += sizeOf(parent);
  }
  return parents.at(-1);
}

export function plaintextSpan(plaintext: Buffer, { keyName, keyId }: Protection, ciphertext: Span): Span {
  return derived(`decrypted with ${keyName} ${keyId ?? ""}`.trimEnd(), plaintext, [ciphertext]);
}

export function isBlank(octet: number | undefined): boolean {
  return octet === SPACE || octet === TAB;
}

function isWhiteSpace(octet: number | undefined): boolean {
  return isBlank(octet) || octet === CR || octet === LF;
}

export function trim(span: Span): Span {
  let { start, end } = span;
  while (start < end && isWhiteSpace(span.source.bytes[start])) start++;
  while (end > start && isWhiteSpace(span.source.bytes[end - 1])) end--;
  return { source: span.source, start, end };
}

/** Without one final CRLF or LF. */
export function withoutLineEnd(span: Span): Span {
  const size = sizeOf(span);
  if (octetAt(span, size - 1) !== LF) return span;
  return slice(span, 0, size - (octetAt(span, size - 2) === CR ? 2 : 1));
}

/** The two sides of the first separator. */
export function cutAt(span: Span, separator: string): [Span, Span | undefined] {
  const at =
    separator.length === 1 ? offsetOf(separator.charCodeAt(0), span) : bytesOf(span).indexOf(separator);
  return at < 0 ? [span, undefined] : [slice(span, 0, at), slice(span, at + separator.length)];
}

export interface Line {
  readonly content: Span;
  /** With the line end. */
  readonly extent: Span;
  readonly ended: boolean;
}

export function firstLine(span: Span): Line {
  const at = offsetOf(LF, span);
  const extent = at < 0 ? span : slice(span, 0, at + 1);
  return { content: withoutLineEnd(extent), extent, ended: at >= 0 };
}

/** Every match of a global pattern. */
export function allMatches(span: Span, pattern: RegExp): Span[] {
  return Array.from(latin1Of(span).matchAll(pattern), (match) =>
    slice(span, match.index, match.index + match[0].length),
  );
}

export function wordsOf(span: Span): Span[] {
  const { source, start, end } = span;
  const words: Span[] = [];
  for (let at = start, from = start; at <= end; at++) {
    if (at < end && !isWhiteSpace(source.bytes[at])) continue;
    if (at > from) words.push({ source, start: from, end: at });
    from = at + 1;
  }
  return words;
}

/** The groups of a pattern that has the `d` flag; none where it does not match. */
export function groupsOf(span: Span, pattern: RegExp): (Span | undefined)[] {
  const indices: readonly ([number, number] | undefined)[] = pattern.exec(latin1Of(span))?.indices ?? [];
  return indices.slice(1).map((range) => range && slice(span, ...range));
}
