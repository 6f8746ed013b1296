/** HTTP/1.x. The length of a body follows from the rules of RFC 9112 6.3, in their order. */
import { otherSide, type Side } from "../../network/traffic.js";
import { malformed, remark, ungrammatical } from "../build-field.js";
import type { Problem } from "../field.js";
import { skipLineBreaks } from "../framing/bytes.js";
import {
  type Cut,
  type MessageDelimiter,
  type Dialect,
  type Ending,
  type Sequel,
  type StreamSession,
  whole,
} from "../framing/message-delimiter.js";
import { contentLength, HeaderBlock, headerPattern, headProblems, HeadScanner } from "../framing/head.js";
import { ChunkedBody } from "./chunks.js";
import { type HttpExchange, HttpPairing } from "./pairing.js";
import { MAX_MESSAGE_BYTES, MAX_START_LINE_BYTES } from "../framing/limits.js";
import { mayBeginAt, type StartLine, startLineAt } from "../framing/start-line.js";
import { cutAtNextStart, StartSearch } from "../framing/start-search.js";
import { HTTP_SYNTAX } from "./syntax.js";

const BODY_LENGTH = "RFC 9112 6.3";
const CONTENT_LENGTH = headerPattern("content-length");
const TRANSFER_ENCODING = headerPattern("transfer-encoding");
const UPGRADE = headerPattern("upgrade");
const SUBPROTOCOL = headerPattern("sec-websocket-protocol");

function upgradeOf(headers: HeaderBlock): Sequel {
  const [upgrade = ""] = headers.values(UPGRADE);
  if (/^h2c?$/i.test(upgrade)) return "http2";
  return /^websocket$/i.test(upgrade) && /^(?:sip|msrp)$/i.test(headers.values(SUBPROTOCOL)[0] ?? "")
    ? "websocket"
    : "other";
}

/** What the two directions of a connection share. */
export class HttpSession implements StreamSession {
  readonly pairing: HttpPairing;
  sequel?: Sequel;
  /** Without the TCP handshake, the side called the client need not be the one that asks. */
  private asker: Side = "client";

  constructor(hasSeenAll: boolean) {
    this.pairing = new HttpPairing(hasSeenAll);
  }

  dialect(side: Side): Dialect {
    return {
      open: (line) => {
        this.asker = line.isRequest ? side : otherSide(side);
        return new HttpDelimiter(line, this);
      },
      lostTrack: (atBoundary) => {
        this.pairing.lose(side === this.asker ? "requests" : "responses", atBoundary);
      },
      hasLeft: () => this.sequel !== undefined,
    };
  }
}

class HttpDelimiter implements MessageDelimiter {
  readonly exchange?: HttpExchange;
  declaredLength?: number;
  private readonly scanner = new HeadScanner(HTTP_SYNTAX);
  private body?: MessageDelimiter;
  /** What the message comes to if its sender goes straight on to the next. */
  private bodiless?: { readonly at: number; readonly isPossible: () => boolean; readonly cut: Cut };

  constructor(
    private readonly line: StartLine,
    private readonly session: HttpSession,
  ) {
    const { pairing } = session;
    if (line.isRequest) this.exchange = pairing.request(line.start.toUpperCase());
    else this.exchange = /^1(?!01)/.test(line.start) ? pairing.interimResponse() : pairing.finalResponse();
  }

  cut(bytes: Buffer, ending?: Ending): Cut | undefined {
    if (this.body === undefined) {
      const head = this.scanner.scan(bytes);
      if (head?.kind !== "head") return head;
      const problems = headProblems(HTTP_SYNTAX, head);
      const headers = new HeaderBlock(bytes, head.end);
      if (head.endedBy !== "blank-line" || this.endsWithHead(headers)) return whole(head.end, problems);
      const body = this.chooseBody(headers, head.end, problems);
      if ("kind" in body) return body;
      this.body = body;
      this.expectNoBody(head.end, problems);
    }
    if (this.bodiless?.isPossible() === true && bytes.length > this.bodiless.at) {
      const { at, cut } = this.bodiless;
      const follower = mayBeginAt(HTTP_SYNTAX, bytes, at) ? startLineAt(HTTP_SYNTAX, bytes, at) : "junk";
      if (typeof follower === "object") return cut;
      if (follower === "partial" && ending === undefined) return undefined;
      this.bodiless = undefined;
    }
    return this.body.cut(bytes, ending);
  }

  private endsWithHead(headers: HeaderBlock): boolean {
    const { isRequest, start: status } = this.line;
    if (isRequest) return false;
    const method = this.exchange?.method;
    if (status === "101") this.session.sequel = upgradeOf(headers);
    else if (method === "CONNECT" && status.startsWith("2")) this.session.sequel = "tunnel";
    return this.session.sequel !== undefined || method === "HEAD" || /^(?:1..|204|304)$/.test(status);
  }

  private chooseBody(headers: HeaderBlock, start: number, problems: Problem[]): MessageDelimiter | Cut {
    const codings = headers.values(TRANSFER_ENCODING).join(",");
    const length = contentLength(headers.values(CONTENT_LENGTH), BODY_LENGTH);
    if (/(?:^|[\s,])chunked$/i.test(codings)) {
      const both = ungrammatical("Content-Length stands beside Transfer-Encoding", "RFC 9112 6.2");
      return new ChunkedBody(start, length === undefined ? problems : [...problems, both]);
    }
    if (typeof length === "object") return cutAtNextStart(HTTP_SYNTAX, start, [...problems, length]);
    if (length === undefined && !this.line.isRequest)
      return new BodyUntilClose(start, problems, this.session.pairing);
    if (length === undefined && codings !== "") {
      const fault = malformed("The last transfer coding of a request is not chunked", BODY_LENGTH);
      return cutAtNextStart(HTTP_SYNTAX, start, [...problems, fault]);
    }
    const end = start + (length ?? 0);
    if (end === start) return whole(end, problems);
    if (end > MAX_MESSAGE_BYTES.http) {
      return { kind: "limit", length: start, excess: `a Content-Length of ${end - start} bytes` };
    }
    this.declaredLength = end;
    return { cut: (bytes) => (bytes.length < end ? undefined : whole(end, problems)) };
  }

  /** A refused request need not send its body, and the response to an unseen request may be a HEAD's. */
  private expectNoBody(at: number, problems: readonly Problem[]): void {
    const { exchange } = this;
    if (this.line.isRequest) {
      const detail = "The request was answered before its body, which was then not sent.";
      const cut: Cut = { kind: "abandoned", length: at, detail };
      this.bodiless = { at, cut, isPossible: () => exchange?.isAnswered === true };
    } else this.bodiless = { at, cut: whole(at, problems), isPossible: () => exchange?.method === undefined };
  }
}

/**
 * A response that declares no length runs until the connection closes. Simple servers send such a
 * response with no body and keep the connection; that shows in what follows, or in nothing following.
 */
class BodyUntilClose implements MessageDelimiter {
  private readonly requestCount: number;
  private readonly search: StartSearch;
  private firstByte: number;

  constructor(
    private readonly start: number,
    private readonly problems: readonly Problem[],
    private readonly pairing: HttpPairing,
  ) {
    this.requestCount = pairing.requestCount;
    this.search = new StartSearch([HTTP_SYNTAX], start);
    this.firstByte = start;
  }

  cut(bytes: Buffer, ending?: Ending): Cut | undefined {
    this.firstByte = skipLineBreaks(bytes, this.firstByte);
    const isEmpty = this.firstByte === bytes.length;
    const isReused = this.pairing.requestCount > this.requestCount;
    if (isEmpty && (isReused || ending === "capture-end")) return whole(this.start, this.problems);
    if (this.isNextResponse(bytes)) return whole(this.start, this.problems);
    const next = isReused ? this.search.find(bytes, ending !== undefined) : undefined;
    if (next !== undefined) {
      const note = remark("The body has no declared length, yet the connection was used again", BODY_LENGTH);
      return whole(next.offset, [...this.problems, note]);
    }
    if (ending !== "close") return undefined;
    return { kind: "whole", length: bytes.length, problems: this.problems, byClose: true };
  }

  private isNextResponse(bytes: Buffer): boolean {
    if (!mayBeginAt(HTTP_SYNTAX, bytes, this.firstByte)) return false;
    const line = startLineAt(
      HTTP_SYNTAX,
      bytes.subarray(0, this.firstByte + MAX_START_LINE_BYTES),
      this.firstByte,
    );
    return typeof line === "object" && !line.isRequest;
  }
}
