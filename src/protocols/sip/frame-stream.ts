/**
 * SIP on a stream, where only Content-Length says where a message ends (RFC 3261 18.3). It is believed
 * once a start line, or nothing at all, is seen to follow the declared end. Otherwise the message ends
 * at the next start line, whether that lies before the declared end or after it.
 */
import { malformed } from "../build-field.js";
import type { Problem } from "../field.js";
import { LF, lineText, skipLineBreaks } from "../framing/bytes.js";
import {
  type Cut,
  type MessageDelimiter,
  type Dialect,
  type Ending,
  isFinal,
  whole,
} from "../framing/message-delimiter.js";
import { contentLength, HeaderBlock, headerPattern, headProblems, HeadScanner } from "../framing/head.js";
import { MAX_MESSAGE_BYTES, MAX_START_LINE_BYTES } from "../framing/limits.js";
import { embeddedStart, mayBeginAt, startLineAt } from "../framing/start-line.js";
import { cutAtNextStart, StartSearch, withoutKeepAlives } from "../framing/start-search.js";
import { SIP_SYNTAX } from "./syntax.js";

export const SIP_FRAMING = "RFC 3261 18.3";
export const SIP_CONTENT_LENGTH = headerPattern("content-length", "l");
const CONTENT_TYPE = headerPattern("content-type", "c");

export class SipDialect implements Dialect {
  /** Once a sender has declared too much, its lengths are not waited for: that could take quadratic time. */
  overstates = false;

  open(): MessageDelimiter {
    return new SipDelimiter(this);
  }
}

export function wrongContentLength(declared: number, actual: number): Problem {
  return malformed(`Content-Length is ${declared}, but the body has ${actual} bytes`, SIP_FRAMING);
}

class SipDelimiter implements MessageDelimiter {
  declaredLength?: number;
  private readonly scanner = new HeadScanner(SIP_SYNTAX);
  private body?: MessageDelimiter;

  constructor(private readonly dialect: SipDialect) {}

  cut(bytes: Buffer, ending?: Ending): Cut | undefined {
    if (this.body === undefined) {
      const head = this.scanner.scan(bytes);
      if (head?.kind !== "head") return head;
      const problems = headProblems(SIP_SYNTAX, head);
      if (head.endedBy !== "blank-line") return whole(head.end, problems);
      const length =
        contentLength(new HeaderBlock(bytes, head.end).values(SIP_CONTENT_LENGTH), SIP_FRAMING) ??
        malformed("Content-Length is missing, and a message on a stream must have it", SIP_FRAMING);
      if (typeof length === "number") {
        this.body = new DeclaredBody(head.end, head.end + length, problems, this.dialect);
        if (head.end + length <= MAX_MESSAGE_BYTES.sip) this.declaredLength = head.end + length;
      } else this.body = cutAtNextStart(SIP_SYNTAX, head.end, [...problems, length]);
    }
    return this.body.cut(bytes, ending);
  }
}

class DeclaredBody {
  /** Past the keep-alives that follow the declared end. */
  private next: number;
  /** Set once the declared end has proved wrong. */
  private search?: StartSearch;
  /** For a start line before the declared end, until it is known that there is none. */
  private innerSearch?: StartSearch;

  constructor(
    private readonly start: number,
    private readonly end: number,
    private readonly problems: readonly Problem[],
    private readonly dialect: SipDialect,
  ) {
    this.next = end;
    this.innerSearch = new StartSearch([SIP_SYNTAX], start);
  }

  cut(bytes: Buffer, ending?: Ending): Cut | undefined {
    const isShort = bytes.length < this.end;
    if (this.dialect.overstates || (isShort && ending !== undefined)) {
      const cut = this.cutAtInnerStart(bytes, ending);
      if (cut !== undefined) return cut;
    }
    if (isShort)
      return ending === "close" || ending === "capture-end" ? this.cutAtDelimiter(bytes) : undefined;
    if (this.search === undefined) {
      this.next = skipLineBreaks(bytes, this.next);
      const follower = startLineAt(SIP_SYNTAX, bytes, this.next);
      if (follower === "partial" && ending === undefined) return undefined;
      if (follower !== "junk" && mayBeginAt(SIP_SYNTAX, bytes, this.next)) return this.endAt(this.end);
      if (typeof follower === "object" && !this.splitsStartLine(bytes)) return this.endAt(this.end);
      this.search = new StartSearch([SIP_SYNTAX], quotesMessage(bytes, this.start) ? this.end : this.start);
    }
    const end = this.search.endOfMessage(bytes, isFinal(ending));
    if (end === undefined) return undefined;
    // What has a CSeq of its own is a message with a garbled start line, and no part of this one.
    const isAnother = end > this.next && /\ncseq[ \t]*:/i.test(bytes.toString("latin1", this.next, end));
    return this.endAt(isAnother ? this.end : end);
  }

  /** A length that is a little too large leaves `VITE sip:…`, which passes for an unknown method. */
  private splitsStartLine(bytes: Buffer): boolean {
    const afterFeed = bytes.lastIndexOf(LF, this.next - 1) + 1;
    const lineStart = Math.max(afterFeed, this.start, this.next - MAX_START_LINE_BYTES);
    const offset = embeddedStart(SIP_SYNTAX, lineText(bytes, lineStart, bytes.indexOf(LF, this.next)));
    return offset >= 0 && lineStart + offset !== this.next;
  }

  private cutAtInnerStart(bytes: Buffer, ending?: Ending): Cut | undefined {
    const found = this.innerSearch?.find(bytes, ending !== undefined);
    if (found === undefined) return undefined;
    this.innerSearch = undefined;
    if (found.offset >= this.end || quotesMessage(bytes, found.offset)) return undefined;
    return this.endAt(withoutKeepAlives(bytes, this.start, found.offset));
  }

  /** The stream has ended early. That is the sender's fault only if the body is seen to be whole. */
  private cutAtDelimiter(bytes: Buffer): Cut | undefined {
    const contentType = new HeaderBlock(bytes, this.start).values(CONTENT_TYPE)[0] ?? "";
    const boundary = /boundary\s*=\s*(?:"([^"]{1,200})"|([^\s;]{1,200}))/i.exec(contentType);
    if (boundary === null) return undefined;
    const delimiter = `\n--${boundary[1] ?? boundary[2] ?? ""}--`;
    const at = bytes.indexOf(delimiter, this.start);
    // Where no more than the line break after the delimiter is missing, it may have been on its way.
    if (at < 0 || this.end <= at + Buffer.byteLength(delimiter) + "\r\n".length) return undefined;
    return this.endAt(withoutKeepAlives(bytes, this.start, bytes.length));
  }

  private endAt(end: number): Cut {
    if (end === this.end) return whole(end, this.problems);
    this.dialect.overstates ||= end < this.end;
    return whole(end, [...this.problems, wrongContentLength(this.end - this.start, end - this.start)]);
  }
}

/** Whether a body or part is announced as message/sip or message/sipfrag: a start line in it proves nothing. */
function quotesMessage(bytes: Buffer, end: number): boolean {
  return new HeaderBlock(bytes, end).values(CONTENT_TYPE).some((type) => /^message\/sip/i.test(type));
}
