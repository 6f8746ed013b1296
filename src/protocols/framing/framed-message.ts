/** Messages as they are kept: a capture holds very many, so whatever can wait is worked out when asked. */
import { ascending } from "../../common/grouping.js";
import { later, type Stamp } from "../../common/stamp.js";
import { type Connection, type Endpoint, otherSide, type Side } from "../../network/traffic.js";
import type { ByteSource, Problem } from "../field.js";
import type { Message, Protocol } from "../message.js";
import { type Exchange, NO_PROBLEMS } from "./message-delimiter.js";
import { HeaderBlock, headerPattern, HeadScanner } from "./head.js";
import { MAX_HEAD_BYTES } from "./limits.js";
import type { Link } from "./link.js";
import type { StartLine } from "./start-line.js";
import type { Piece, Segment } from "./stream-buffer.js";

const CALL_ID = headerPattern("call-id", "i");
const CSEQ = headerPattern("cseq");
const LABELS: Readonly<Record<Protocol, string>> = {
  sip: "SIP message",
  msrp: "MSRP message",
  http: "HTTP message",
};
const NO_PARENTS: ByteSource["parents"] = Object.freeze([]);

export abstract class FramedMessage {
  readonly protocol: Protocol;
  readonly start: string;
  readonly isRequest: boolean;
  #raw?: ByteSource;
  #ids?: { readonly callId?: string; readonly cseq?: string };

  protected constructor(
    line: StartLine,
    protected readonly bytes: Buffer,
  ) {
    this.protocol = line.protocol;
    this.start = line.start;
    this.isRequest = line.isRequest;
  }

  get raw(): ByteSource {
    return (this.#raw ??= { label: LABELS[this.protocol], bytes: this.bytes, parents: NO_PARENTS });
  }

  get callId(): string | undefined {
    return this.ids().callId;
  }

  get cseq(): string | undefined {
    return this.ids().cseq;
  }

  private ids(): { readonly callId?: string; readonly cseq?: string } {
    if (this.protocol !== "sip") return {};
    if (this.#ids === undefined) {
      const head = new HeadScanner("sip").scan(this.bytes);
      const headers = new HeaderBlock(this.bytes, head?.kind === "head" ? head.end : MAX_HEAD_BYTES);
      this.#ids = { callId: headers.values(CALL_ID)[0], cseq: headers.values(CSEQ)[0] };
    }
    return this.#ids;
  }
}

export interface Outcome {
  readonly problems?: readonly Problem[];
  readonly incomplete?: Message["incomplete"];
  /** The FIN that ended the body. */
  readonly closedAt?: Stamp;
  readonly answers?: Exchange;
}

export class StreamMessage extends FramedMessage implements Message {
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly transport: Link["transport"];
  readonly connection: Connection;
  readonly transaction?: string;
  readonly frames: readonly number[];
  readonly first: Stamp;
  readonly last: Stamp;
  readonly problems: readonly Problem[];
  readonly incomplete: Message["incomplete"];
  readonly #exchange?: Exchange;
  /** Left out where one segment brought the whole message. */
  readonly #segments?: readonly Segment[];

  constructor(link: Link, side: Side, line: StartLine, { bytes, segments }: Piece, outcome: Outcome) {
    super(line, bytes);
    this.connection = link.connection;
    this.transport = link.transport;
    this.source = link.connection[side];
    this.destination = link.connection[otherSide(side)];
    this.transaction = line.transaction;
    this.frames = framesIn(segments);
    this.first = segments.map(({ origin }) => origin.first).reduce((a, b) => (b.frame < a.frame ? b : a));
    const last = segments.map(({ origin }) => origin.last).reduce(later);
    this.last = later(last, outcome.closedAt);
    this.problems = outcome.problems?.length ? outcome.problems : NO_PROBLEMS;
    this.incomplete = outcome.incomplete;
    this.#exchange = outcome.answers;
    if (segments.length > 1) this.#segments = segments;
  }

  get answers(): Message | undefined {
    return this.#exchange?.request;
  }

  framesOf(start: number, end: number): number[] {
    if (start >= Math.min(end, this.bytes.length)) return [];
    const segments = this.#segments;
    if (segments === undefined) return [...this.frames];
    return [
      ...framesIn(segments.filter((it, index) => it.end > start && (segments[index - 1]?.end ?? 0) < end)),
    ];
  }
}

function framesIn(segments: readonly Segment[]): readonly number[] {
  if (segments.length === 1 && segments[0] !== undefined) return segments[0].origin.frames;
  return ascending(segments.flatMap(({ origin }) => origin.frames));
}
