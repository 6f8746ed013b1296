/** Finds the parts of a multipart body (RFC 2046 5.1.1), without copying or trimming any of them. */
import type { Span } from "../field.js";
import { LIMITS } from "../limits.js";
import { bytesOf, isBlank, slice, withoutLineEnd } from "../spans.js";

export interface RawPart {
  /** Headers and content. The line end before the next delimiter is not part of it. */
  readonly span: Span;
  /** From its own delimiter up to the next. */
  readonly extent: Span;
}

export interface Multipart {
  /** Those with a delimiter after them; at most one more than the limit. */
  readonly parts: readonly RawPart[];
  /** What follows the last delimiter, where that is not the closing one. */
  readonly unclosed?: RawPart;
  /** The bytes that belong to no part. */
  readonly outside: readonly Span[];
  readonly hasBareLineFeed: boolean;
}

interface Delimiter {
  readonly start: number;
  readonly end: number;
  readonly closes: boolean;
  readonly hasBareLineFeed: boolean;
}

const LF = 0x0a;
const CR = 0x0d;
const HYPHEN = 0x2d;
/** Searching for all of a long boundary takes quadratic time. A sound one has 70 characters at most. */
const LONGEST_SEARCHED = 80;

/** Nothing where the line only begins like a delimiter. */
function delimiterAt(bytes: Buffer, start: number, length: number): Delimiter | undefined {
  let end = start + length;
  const closes = bytes[end] === HYPHEN && bytes[end + 1] === HYPHEN;
  if (closes) end += 2;
  while (isBlank(bytes[end])) end++;
  const bareBefore = start > 1 && bytes[start - 2] !== CR;
  if (closes) {
    const endsLine = end === bytes.length || bytes[end] === CR || bytes[end] === LF || bytes[end] === 0;
    return endsLine ? { start, end, closes, hasBareLineFeed: bareBefore } : undefined;
  }
  if (bytes[end] === LF) return { start, end: end + 1, closes, hasBareLineFeed: true };
  if (bytes[end] === CR && bytes[end + 1] === LF)
    return { start, end: end + 2, closes, hasBareLineFeed: bareBefore };
  return end === bytes.length ? { start, end, closes, hasBareLineFeed: bareBefore } : undefined;
}

function* delimitersIn(bytes: Buffer, boundary: string): Generator<Delimiter> {
  const needle = Buffer.from(`\n--${boundary}`);
  const length = needle.length - 1;
  const opening = bytes.subarray(0, length).equals(needle.subarray(1)) && delimiterAt(bytes, 0, length);
  if (opening) yield opening;
  const start = needle.subarray(0, LONGEST_SEARCHED);
  for (let at = bytes.indexOf(start); at >= 0; at = bytes.indexOf(start, at + start.length)) {
    const delimiter =
      bytes.subarray(at, at + needle.length).equals(needle) && delimiterAt(bytes, at + 1, length);
    if (delimiter) yield delimiter;
  }
}

export function splitMultipart(body: Span, boundary: string): Multipart {
  const parts: RawPart[] = [];
  let preamble = body;
  let previous: Delimiter | undefined;
  let hasBareLineFeed = false;
  for (const delimiter of delimitersIn(bytesOf(body), boundary)) {
    hasBareLineFeed ||= delimiter.hasBareLineFeed;
    if (previous) {
      const span = withoutLineEnd(slice(body, previous.end, delimiter.start));
      parts.push({ span, extent: slice(body, previous.start, delimiter.start) });
    } else {
      preamble = slice(body, 0, delimiter.start);
    }
    if (delimiter.closes || parts.length > LIMITS.mimeParts) {
      return { parts, outside: [preamble, slice(body, delimiter.end)], hasBareLineFeed };
    }
    previous = delimiter;
  }
  const unclosed = previous && { span: slice(body, previous.end), extent: slice(body, previous.start) };
  return { parts, unclosed, outside: [preamble], hasBareLineFeed };
}
