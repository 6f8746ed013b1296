import { shorten } from "../../common/printable.js";
import { malformed, remark } from "../build-field.js";
import type { Problem } from "../field.js";
import { CR, LF, lineText } from "./bytes.js";
import { type Cut, type MessageDelimiter, type Ending, whole } from "./message-delimiter.js";
import { HeadScanner } from "./head.js";
import { MAX_START_LINE_BYTES } from "./limits.js";
import { cutAtNextStart } from "./start-search.js";

const CHUNKED = "RFC 7230 4.1";
const BARE_FEED = remark("Chunk lines end in a bare LF, not in CRLF", CHUNKED);

/** Finds the end of a chunked body. After a fault, the message runs to the next start line. */
export class ChunkedBody implements MessageDelimiter {
  /** Where the chunk's data ends, once its size line is read. */
  private dataEnd?: number;
  private trailer?: HeadScanner;
  private recovery?: MessageDelimiter;
  private hasBareFeeds = false;

  constructor(
    private chunkStart: number,
    private readonly headProblems: readonly Problem[],
  ) {}

  cut(bytes: Buffer, ending?: Ending): Cut | undefined {
    while (this.trailer === undefined && this.recovery === undefined) {
      const hasAdvanced =
        this.dataEnd === undefined ? this.readSize(bytes) : this.passData(bytes, this.dataEnd);
      if (!hasAdvanced) return undefined;
    }
    if (this.trailer === undefined) return this.recovery?.cut(bytes, ending);
    const trailer = this.trailer.scan(bytes);
    if (trailer?.kind !== "head") return trailer;
    this.hasBareFeeds ||= trailer.hasBareFeeds;
    if (trailer.endedBy === "blank-line") return whole(trailer.end, this.problems());
    return whole(trailer.end, this.problems(malformed("No blank line follows the last chunk", CHUNKED)));
  }

  private readSize(bytes: Buffer): boolean {
    const ceiling = this.chunkStart + MAX_START_LINE_BYTES;
    const feed = bytes.indexOf(LF, this.chunkStart);
    if (feed < 0 && bytes.length <= ceiling) return false;
    const hasEnded = feed >= 0 && feed <= ceiling;
    const text = lineText(bytes, this.chunkStart, hasEnded ? feed : ceiling);
    const digits = hasEnded ? /^([\da-f]+)[ \t]*(?:;|$)/i.exec(text)?.[1] : undefined;
    if (digits === undefined) {
      this.fail(`The chunk size "${shorten(text, 20)}" is not a hexadecimal number`);
      return true;
    }
    const size = parseInt(digits, 16);
    this.hasBareFeeds ||= bytes[feed - 1] !== CR;
    if (size === 0) this.trailer = new HeadScanner("http", this.chunkStart);
    else this.dataEnd = feed + 1 + size;
    return true;
  }

  private passData(bytes: Buffer, dataEnd: number): boolean {
    const feed = bytes[dataEnd] === CR ? dataEnd + 1 : dataEnd;
    if (feed >= bytes.length) return false;
    if (bytes[feed] === LF) {
      this.hasBareFeeds ||= feed === dataEnd;
      this.chunkStart = feed + 1;
      this.dataEnd = undefined;
    } else this.fail("A chunk does not end where its size says");
    return true;
  }

  private fail(message: string): void {
    this.recovery = cutAtNextStart("http", this.chunkStart, this.problems(malformed(message, CHUNKED)));
  }

  private problems(...faults: Problem[]): Problem[] {
    return [...this.headProblems, ...(this.hasBareFeeds ? [BARE_FEED] : []), ...faults];
  }
}
