/**
 * MSRP has no length: a body ends at the end-line that repeats the transaction id (RFC 4975 7.1), and any
 * other line in it is data, however much it looks like one. So a faulty end-line after a body is believed
 * only on further evidence: it stands just where Byte-Range ends the body, or the right one never comes.
 */
import { shorten } from "../../common/printable.js";
import { malformed, ungrammatical } from "../build-field.js";
import type { Problem } from "../field.js";
import { CR, HYPHEN, LF, lineText, textEnd } from "../framing/bytes.js";
import {
  type Cut,
  type MessageDelimiter,
  type Dialect,
  type Ending,
  whole,
} from "../framing/message-delimiter.js";
import { type Head, HeaderBlock, headerPattern, headProblems, HeadScanner } from "../framing/head.js";
import { MAX_MESSAGE_BYTES } from "../framing/limits.js";
import { embeddedStart, type StartLine } from "../framing/start-line.js";
import { withoutKeepAlives } from "../framing/start-search.js";
import { MSRP_SYNTAX } from "./syntax.js";

const END_LINE = "RFC 4975 7.1";
const HYPHENS = "-------";
const FLAG = /[$+#]$/;
const BYTE_RANGE = headerPattern("byte-range");
const LETTER_M = 0x4d;
/** Far more than a start line or end-line within a body is taken to be. */
const LONGEST_LINE = 256;
const NO_END_LINE = malformed("The message has no end-line", END_LINE);

export class MsrpDialect implements Dialect {
  /** Once a sender's end-line never came, the next is not waited for: that would take quadratic time. */
  isSenderFaulty = false;

  open(line: StartLine): MessageDelimiter {
    return new MsrpDelimiter(line.transaction ?? "", this);
  }
}

function endLineProblem(text: string, transaction: string): Problem | undefined {
  const rest = text.replace(/^-+/, "");
  const hyphens = text.length - rest.length;
  const hasFlag = FLAG.test(rest);
  const id = hasFlag ? rest.slice(0, -1) : rest;
  if (hasFlag && text.slice(0, -1) === HYPHENS + transaction) return undefined;
  let fault = `has the transaction id "${shorten(id, 40)}", not "${shorten(transaction, 40)}"`;
  if (hyphens !== HYPHENS.length) fault = `has ${hyphens} hyphens, not ${HYPHENS.length}`;
  else if (!hasFlag && rest.startsWith(transaction)) fault = "does not end in one of the flags $, + and #";
  return malformed(`The end-line ${fault}`, END_LINE);
}

class MsrpDelimiter implements MessageDelimiter {
  private readonly scanner = new HeadScanner(MSRP_SYNTAX);
  private body?: Body;

  constructor(
    private readonly transaction: string,
    private readonly dialect: MsrpDialect,
  ) {}

  get declaredLength(): number | undefined {
    return this.body?.declaredLength;
  }

  cut(bytes: Buffer, ending?: Ending): Cut | undefined {
    if (this.body === undefined) {
      const head = this.scanner.scan(bytes);
      if (head?.kind !== "head") return head;
      if (head.endedBy !== "blank-line") return this.cutBodiless(bytes, head);
      this.body = new Body(bytes, head, this.transaction, this.dialect);
    }
    return this.body.cut(bytes, ending);
  }

  private cutBodiless(bytes: Buffer, head: Head): Cut {
    const problems = headProblems(MSRP_SYNTAX, head);
    if (head.endedBy === "next-message") return whole(head.end, [...problems, NO_END_LINE]);
    const text = lineText(bytes, head.lastLine, head.end - 1);
    const problem = endLineProblem(text, this.transaction);
    if (problem === undefined) return whole(head.end, problems);
    const next = embeddedStart(MSRP_SYNTAX, text);
    if (next < 0) return whole(head.end, [...problems, problem]);
    return whole(head.lastLine + next, [...problems, malformed("No CRLF follows the end-line", END_LINE)]);
  }
}

class Body implements MessageDelimiter {
  readonly declaredLength?: number;
  /** Where Byte-Range puts the end-line, if this chunk runs to the end of its range or of the content. */
  private readonly expectedEndLine?: number;
  private lineStart: number;
  private scanned: number;
  /** Where the first line that may be another message's start line begins. */
  private nextMessage?: number;

  constructor(
    bytes: Buffer,
    private readonly head: Head,
    private readonly transaction: string,
    private readonly dialect: MsrpDialect,
  ) {
    this.lineStart = this.scanned = head.end;
    const value = new HeaderBlock(bytes, head.end).values(BYTE_RANGE)[0] ?? "";
    const [, first, last, total] = /^(\d+)-(?:(\d+)|\*)\/(?:(\d+)|\*)$/.exec(value) ?? [];
    const size = Number(last ?? total) - Number(first) + 1;
    if (!(size >= 0 && size < MAX_MESSAGE_BYTES.msrp)) return;
    this.expectedEndLine = head.end + size + "\r\n".length;
    const endLine = `${HYPHENS}${transaction}$\r\n`;
    if (last !== undefined) this.declaredLength = this.expectedEndLine + endLine.length;
  }

  cut(bytes: Buffer, ending?: Ending): Cut | undefined {
    for (let feed = bytes.indexOf(LF, this.scanned); feed >= 0; feed = bytes.indexOf(LF, feed + 1)) {
      const cut =
        feed - this.lineStart > LONGEST_LINE + this.transaction.length ? undefined : this.atLine(bytes, feed);
      if (cut !== undefined) return cut;
      this.lineStart = feed + 1;
    }
    this.scanned = bytes.length;
    // The right end-line may lie in a gap.
    if (ending === undefined || ending === "gap") return undefined;
    return this.inHindsight(bytes, this.nextMessage ?? bytes.length);
  }

  private atLine(bytes: Buffer, feed: number): Cut | undefined {
    const start = this.lineStart;
    if (bytes[start] === HYPHEN) return this.atEndLine(bytes, start, feed);
    if (bytes[start] !== LETTER_M || this.nextMessage !== undefined || this.isInRange(start))
      return undefined;
    if (embeddedStart(MSRP_SYNTAX, lineText(bytes, start, feed)) !== 0) return undefined;
    this.nextMessage = start;
    return this.dialect.isSenderFaulty ? this.inHindsight(bytes, start) : undefined;
  }

  private atEndLine(bytes: Buffer, start: number, feed: number): Cut | undefined {
    const text = lineText(bytes, start, feed);
    const isExpected = start === this.expectedEndLine;
    if (!isExpected && !text.startsWith(HYPHENS + this.transaction)) return undefined;
    const problem = endLineProblem(text, this.transaction);
    if (problem !== undefined) {
      // A multipart delimiter may stand here too, where it is Byte-Range that is wrong.
      const isEndLine = isExpected && (FLAG.test(text) || text.includes(this.transaction));
      return isEndLine ? this.endAt(feed + 1, problem) : undefined;
    }
    if (start === this.head.end) {
      return this.endAt(feed + 1, ungrammatical("A blank line follows the headers, but no body", END_LINE));
    }
    const hasBareFeed = bytes[start - 2] !== CR || textEnd(bytes, start, feed) === feed;
    return hasBareFeed && !this.head.hasBareFeeds ? undefined : this.endAt(feed + 1);
  }

  /** Bytes that an exact Byte-Range claims for the body. */
  private isInRange(offset: number): boolean {
    return this.declaredLength !== undefined && offset < (this.expectedEndLine ?? 0) - "\r\n".length;
  }

  /** Ends the message before `next`, which is another message or the end of the stream. */
  private inHindsight(bytes: Buffer, next: number): Cut | undefined {
    const end = withoutKeepAlives(bytes, this.head.end, next);
    const problem = this.faultyEndLine(bytes, end) ?? (next < bytes.length ? NO_END_LINE : undefined);
    if (problem === undefined) return undefined;
    this.dialect.isSenderFaulty = true;
    return this.endAt(end, problem);
  }

  /** What is wrong with the line before `end`, if it was meant as an end-line. */
  private faultyEndLine(bytes: Buffer, end: number): Problem | undefined {
    if (end <= this.head.end || bytes[end - 1] !== LF || this.isInRange(end - 1)) return undefined;
    const start = Math.max(bytes.lastIndexOf(LF, end - 2) + 1, end - LONGEST_LINE);
    const text = lineText(bytes, start, end - 1);
    if (
      FLAG.test(text) &&
      text.slice(0, -1).endsWith(HYPHENS + this.transaction) &&
      !text.startsWith(`-${HYPHENS}`)
    ) {
      return malformed("The end-line does not stand between two CRLFs", END_LINE);
    }
    const isEndLine = text.startsWith("--") && (FLAG.test(text) || text.includes(this.transaction));
    return isEndLine ? endLineProblem(text, this.transaction) : undefined;
  }

  private endAt(end: number, ...problems: Problem[]): Cut {
    return whole(end, [...headProblems(MSRP_SYNTAX, this.head), ...problems]);
  }
}
