import { shorten } from "../../common/printable.js";
import { malformed, ungrammatical } from "../build-field.js";
import type { Problem, Span } from "../field.js";
import { LIMITS } from "../limits.js";
import { bytesOf, derived, slice } from "../spans.js";
import { CR, LF, lineText } from "../framing/bytes.js";
import { type Cut, type MessageDelimiter, type Ending, whole } from "../framing/message-delimiter.js";
import { HeadScanner } from "../framing/head.js";
import { MAX_START_LINE_BYTES } from "../framing/limits.js";
import { cutAtNextStart } from "../framing/start-search.js";
import { HTTP_SYNTAX } from "./syntax.js";

const CHUNKED = "RFC 9112 7.1";
const BARE_FEED = ungrammatical("Chunk lines end in a bare LF, not in CRLF", CHUNKED);

interface Chunk {
  /** `last` has size 0, and the trailers follow it. `partial`: the bytes end inside the chunk. */
  readonly kind: "data" | "last" | "partial" | "faulty";
  /** Its data, as far as the bytes hold it. */
  readonly start: number;
  readonly end: number;
  /** Where the next chunk begins. */
  readonly next: number;
  readonly hasBareFeed?: boolean;
  readonly fault?: string;
}

/** Reads the chunk whose size line begins at `at`. */
function chunkAt(bytes: Buffer, at: number): Chunk {
  const empty = { start: at, end: at, next: at };
  const ceiling = at + MAX_START_LINE_BYTES;
  const lineFeed = bytes.indexOf(LF, at);
  if (lineFeed < 0 && bytes.length <= ceiling) return { kind: "partial", ...empty };
  const hasEnded = lineFeed >= 0 && lineFeed <= ceiling;
  const text = lineText(bytes, at, hasEnded ? lineFeed : ceiling);
  const digits = hasEnded ? /^([\da-f]+)[ \t]*(?:;|$)/i.exec(text)?.[1] : undefined;
  if (digits === undefined) {
    return {
      kind: "faulty",
      ...empty,
      fault: `The chunk size "${shorten(text, 20)}" is not a hexadecimal number`,
    };
  }
  const start = lineFeed + 1;
  const end = Math.min(start + parseInt(digits, 16), bytes.length);
  const hasBareFeed = bytes[lineFeed - 1] !== CR;
  if (parseInt(digits, 16) === 0) return { kind: "last", ...empty, hasBareFeed };
  const feed = bytes[end] === CR ? end + 1 : end;
  if (feed >= bytes.length) return { kind: "partial", start, end, next: bytes.length };
  if (bytes[feed] === LF)
    return { kind: "data", start, end, next: feed + 1, hasBareFeed: hasBareFeed || feed === end };
  return {
    kind: "faulty",
    start,
    end,
    next: end,
    hasBareFeed,
    fault: "A chunk does not end where its size says",
  };
}

/** Finds the end of a chunked body. After a fault, the message runs to the next start line. */
export class ChunkedBody implements MessageDelimiter {
  private trailer?: HeadScanner;
  private recovery?: MessageDelimiter;
  private hasBareFeeds = false;

  constructor(
    private chunkStart: number,
    private readonly headProblems: readonly Problem[],
  ) {}

  cut(bytes: Buffer, ending?: Ending): Cut | undefined {
    while (this.trailer === undefined && this.recovery === undefined) {
      const { kind, next, hasBareFeed = false, fault } = chunkAt(bytes, this.chunkStart);
      if (kind === "partial") return undefined;
      this.hasBareFeeds ||= hasBareFeed;
      if (fault !== undefined)
        this.recovery = cutAtNextStart(
          HTTP_SYNTAX,
          this.chunkStart,
          this.problems(malformed(fault, CHUNKED)),
        );
      else if (kind === "last") this.trailer = new HeadScanner(HTTP_SYNTAX, this.chunkStart);
      else this.chunkStart = next;
    }
    if (this.trailer === undefined) return this.recovery?.cut(bytes, ending);
    const trailer = this.trailer.scan(bytes);
    if (trailer?.kind !== "head") return trailer;
    this.hasBareFeeds ||= trailer.hasBareFeeds;
    if (trailer.endedBy === "blank-line") return whole(trailer.end, this.problems());
    return whole(trailer.end, this.problems(malformed("No blank line follows the last chunk", CHUNKED)));
  }

  private problems(...faults: Problem[]): Problem[] {
    return [...this.headProblems, ...(this.hasBareFeeds ? [BARE_FEED] : []), ...faults];
  }
}

export interface Dechunked {
  readonly data: Span;
  /** From the last chunk on, which holds the trailers; or from a fault on. */
  readonly rest: Span;
}

/** The data of a chunked body up to any fault, which `ChunkedBody` reports. Undefined past the limit. */
export function dechunk(body: Span): Dechunked | undefined {
  const bytes = bytesOf(body);
  const chunks: Span[] = [];
  for (let at = 0; chunks.length <= LIMITS.httpChunks;) {
    const { kind, start, end, next } = chunkAt(bytes, at);
    if (end > start) chunks.push(slice(body, start, end));
    if (kind !== "data") return { data: joined(chunks, body), rest: slice(body, next) };
    at = next;
  }
  return undefined;
}

function joined(chunks: readonly Span[], body: Span): Span {
  if (chunks.length < 2) return chunks[0] ?? slice(body, 0, 0);
  return derived("dechunked body", Buffer.concat(chunks.map(bytesOf)), chunks);
}
