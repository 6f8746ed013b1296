import type { Problem } from "../field.js";
import { isControl, isLineBreak, LF, textEnd } from "./bytes.js";
import { type MessageDelimiter, isFinal, whole } from "./message-delimiter.js";
import { MAX_START_LINE_BYTES } from "./limits.js";
import { embeddedStart } from "./start-line.js";
import type { TextSyntax } from "./text-syntax.js";

const SHORTEST_START_LINE = "MSRP a 200".length;
const HEADER = /^[\w.-]+[ \t]*:/;
const LONGEST_HEADER_NAME = 80;
const KEEP_ALIVE_BYTES = "\r\n\r\n".length;

export interface Found {
  readonly syntax: TextSyntax;
  readonly offset: number;
}

/**
 * Looks for the next start line among bytes that are not understood. A body need not end in a line
 * break, so a start line may begin anywhere in a line; it counts only if a header follows it. The
 * search goes on where it stopped, so it takes linear time however the bytes arrive.
 */
export class StartSearch {
  private lineStart: number;
  private scanned: number;

  constructor(
    private readonly syntaxes: readonly TextSyntax[],
    private readonly from = 0,
  ) {
    this.lineStart = this.scanned = from;
  }

  /** `isFinal`: no more bytes will come. */
  find(bytes: Buffer, isFinal: boolean): Found | undefined {
    for (let feed = bytes.indexOf(LF, this.scanned); feed >= 0; feed = bytes.indexOf(LF, feed + 1)) {
      const found = this.inLine(bytes, feed);
      if (found !== undefined) {
        const headerFollows = beginsHeaders(found.syntax, bytes, feed + 1);
        this.scanned = feed;
        if (headerFollows === undefined) return isFinal ? found : undefined;
        if (headerFollows) return found;
      }
      this.lineStart = feed + 1;
    }
    this.scanned = Math.max(this.scanned, bytes.length);
    return undefined;
  }

  /** Where the message that is being searched through ends: at the next one, or with the last byte. */
  endOfMessage(bytes: Buffer, isFinal: boolean): number | undefined {
    const end = this.find(bytes, isFinal)?.offset ?? (isFinal ? bytes.length : undefined);
    return end === undefined ? undefined : withoutKeepAlives(bytes, this.from, end);
  }

  /** Forgets the bytes in which no start line can begin, and says how many the caller must drop. */
  forgetSearched(): number {
    const count = Math.max(this.lineStart, this.scanned - MAX_START_LINE_BYTES);
    this.lineStart = 0;
    this.scanned -= count;
    return count;
  }

  private inLine(bytes: Buffer, feed: number): Found | undefined {
    const end = textEnd(bytes, this.lineStart, feed);
    const floor = Math.max(this.lineStart, end - MAX_START_LINE_BYTES);
    let start = end;
    while (start > floor && !isControl(bytes[start - 1])) start--;
    if (end - start < SHORTEST_START_LINE) return undefined;
    const text = bytes.toString("latin1", start, end);
    for (const syntax of this.syntaxes) {
      const offset = embeddedStart(syntax, text);
      if (offset >= 0) return { syntax, offset: start + offset };
    }
    return undefined;
  }
}

/** Undefined where it is too early to tell. */
function beginsHeaders(syntax: TextSyntax, bytes: Buffer, at: number): boolean | undefined {
  if (isLineBreak(bytes[at])) return syntax.mayLackHeaders === true;
  const text = bytes.toString("latin1", at, at + LONGEST_HEADER_NAME);
  if (HEADER.test(text)) return true;
  return text.length < LONGEST_HEADER_NAME && /^[\w.-]*[ \t]*$/.test(text) ? undefined : false;
}

/** Keep-alives (RFC 5626 3.5.1) may come long after a message, and must not lend it their time. */
export function withoutKeepAlives(bytes: Buffer, floor: number, end: number): number {
  let start = end;
  while (start > floor && isLineBreak(bytes[start - 1])) start--;
  const text = bytes.subarray(floor, start);
  const endsInHeader = HEADER.test(
    text.subarray(text.lastIndexOf(LF) + 1).toString("latin1", 0, LONGEST_HEADER_NAME),
  );
  // The blank line after a header looks the same as a keep-alive.
  return Math.min(end, start + (endsInHeader ? KEEP_ALIVE_BYTES : (end - start) % KEEP_ALIVE_BYTES));
}

/** Ends a message whose own framing has failed at the next start line after `from`. */
export function cutAtNextStart(
  syntax: TextSyntax,
  from: number,
  problems: readonly Problem[],
): MessageDelimiter {
  const search = new StartSearch([syntax], from);
  return {
    cut(bytes, ending) {
      const end = search.endOfMessage(bytes, isFinal(ending));
      return end === undefined ? undefined : whole(end, problems);
    },
  };
}
