/** The start line and headers of a message, read only as far as framing needs. */
import { shorten } from "../../common/printable.js";
import { malformed, ungrammatical } from "../build-field.js";
import type { Problem } from "../field.js";
import { COLON, HYPHEN, LF, lineText, SPACE, textEnd } from "./bytes.js";
import type { Cut } from "./message-delimiter.js";
import { MAX_HEAD_BYTES, MAX_HEAD_LINES } from "./limits.js";
import { embeddedStart } from "./start-line.js";
import type { TextSyntax } from "./text-syntax.js";

export interface Head {
  readonly kind: "head";
  /** `end-line` is MSRP's; `next-message` is a fault. */
  readonly endedBy: "blank-line" | "end-line" | "next-message";
  /** Where the line that ended the headers begins. */
  readonly lastLine: number;
  /** Past the blank line or the end-line. */
  readonly end: number;
  readonly hasBareFeeds: boolean;
}

/** Finds the end of a block of headers, going on where it stopped. The first line is passed over. */
export class HeadScanner {
  private lineStart: number;
  private scanned: number;
  private lines = 0;
  private hasBareFeeds = false;

  constructor(
    private readonly syntax: TextSyntax,
    private readonly from = 0,
  ) {
    this.lineStart = this.scanned = from;
  }

  scan(bytes: Buffer): Head | (Cut & { kind: "limit" }) | undefined {
    const ceiling = this.from + MAX_HEAD_BYTES;
    let feed = bytes.indexOf(LF, this.scanned);
    for (; feed >= 0 && feed < ceiling; feed = bytes.indexOf(LF, feed + 1)) {
      const { lineStart: lastLine } = this;
      const endedBy = this.lines === 0 ? undefined : this.ending(bytes, feed);
      if (endedBy !== "next-message" && textEnd(bytes, lastLine, feed) === feed) this.hasBareFeeds = true;
      if (endedBy !== undefined) {
        const end = endedBy === "next-message" ? lastLine : feed + 1;
        return { kind: "head", endedBy, lastLine, end, hasBareFeeds: this.hasBareFeeds };
      }
      this.lineStart = feed + 1;
      if (this.lines++ > MAX_HEAD_LINES) {
        return { kind: "limit", length: feed + 1, excess: `more than ${MAX_HEAD_LINES} header lines` };
      }
    }
    this.scanned = bytes.length;
    if (bytes.length <= ceiling) return undefined;
    return { kind: "limit", length: ceiling, excess: `more than ${MAX_HEAD_BYTES} bytes of headers` };
  }

  private ending(bytes: Buffer, feed: number): Head["endedBy"] | undefined {
    const start = this.lineStart;
    if (textEnd(bytes, start, feed) === start) return "blank-line";
    if (this.syntax.hasEndLine === true && bytes[start] === HYPHEN) return "end-line";
    let at = start;
    while (at < feed && bytes[at] !== COLON && bytes[at] !== SPACE) at++;
    if (bytes[at] !== SPACE || at === start) return undefined;
    return embeddedStart(this.syntax, lineText(bytes, start, feed)) === 0 ? "next-message" : undefined;
  }
}

export function missingBlankLine(syntax: TextSyntax): Problem {
  return malformed("No blank line follows the headers", syntax.layout);
}

export function headProblems(syntax: TextSyntax, head: Head): Problem[] {
  const problems = head.hasBareFeeds
    ? [ungrammatical("Lines end in a bare LF, not in CRLF", syntax.layout)]
    : [];
  if (head.endedBy === "next-message" && syntax.hasEndLine !== true) problems.push(missingBlankLine(syntax));
  return problems;
}

/** Matches a header under any of its names, with its folded lines. A line without its end is left out. */
export function headerPattern(...names: string[]): RegExp {
  return new RegExp(`\\n(?:${names.join("|")})[ \\t]*:([^\\n]*(?:\\n[ \\t][^\\n]*)*)(?=\\n)`, "gi");
}

export class HeaderBlock {
  private readonly text: string;

  constructor(
    private readonly bytes: Buffer,
    end: number,
  ) {
    this.text = bytes.toString("latin1", 0, end);
  }

  values(pattern: RegExp): string[] {
    const values: string[] = [];
    for (let match = pattern.exec(this.text); match !== null; match = pattern.exec(this.text)) {
      // Read afresh from the bytes: a slice of the text would keep all of it in memory.
      const end = pattern.lastIndex;
      values.push(unfold(this.bytes.toString("utf8", end - (match[1]?.length ?? 0), end)));
    }
    return values;
  }
}

function unfold(value: string): string {
  if (!value.includes("\n")) return value.trim();
  const lines = value.split("\n").map((line) => line.trim());
  return lines.join(" ").trim();
}

/** The length that the Content-Length headers declare, or why they declare none. */
export function contentLength(values: readonly string[], source: string): number | Problem | undefined {
  const [first] = values;
  if (first === undefined) return undefined;
  const wrong = values.find((value) => !/^\d+$/.test(value));
  if (wrong !== undefined) return malformed(`Content-Length "${shorten(wrong, 40)}" is not a number`, source);
  const other = values.find((value) => Number(value) !== Number(first));
  if (other === undefined) return Number(first);
  return malformed(`Content-Length is given as both ${Number(first)} and ${Number(other)}`, source);
}
