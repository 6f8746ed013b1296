/** Messages as they are kept: a capture holds very many, so whatever can wait is worked out when asked. */
import { later, type Stamp } from "../../common/stamp.js";
import { joinedOrigin } from "../../network/origin.js";
import {
  type Connection,
  type Datagram,
  type Endpoint,
  otherSide,
  type Side,
  type Transport,
} from "../../network/traffic.js";
import type { ByteSource, Problem } from "../field.js";
import type { Message, Protocol } from "../message.js";
import { type Exchange, NO_PROBLEMS } from "./message-delimiter.js";
import { HeaderBlock, HeadScanner } from "./head.js";
import { MAX_HEAD_BYTES } from "./limits.js";
import type { Link } from "./link.js";
import type { StartLine } from "./start-line.js";
import type { Piece, Segment } from "./stream-buffer.js";
import type { TextSyntax } from "./text-syntax.js";

const NO_PARENTS: ByteSource["parents"] = Object.freeze([]);

export abstract class FramedMessage {
  readonly protocol: Protocol;
  readonly start: string;
  readonly isRequest: boolean;
  readonly #syntax?: TextSyntax;
  #raw?: ByteSource;
  #ids?: { readonly callId?: string; readonly cseq?: string };

  protected constructor(
    line: StartLine,
    protected readonly bytes: Buffer,
  ) {
    this.protocol = line.protocol;
    this.#syntax = line.syntax;
    this.start = line.start;
    this.isRequest = line.isRequest;
  }

  get raw(): ByteSource {
    return (this.#raw ??= {
      label: `${this.protocol.toUpperCase()} message`,
      bytes: this.bytes,
      parents: NO_PARENTS,
    });
  }

  get callId(): string | undefined {
    return this.ids().callId;
  }

  get cseq(): string | undefined {
    return this.ids().cseq;
  }

  protected statedTransport(): Transport | undefined {
    return this.#syntax?.statedTransport?.(this.headers(this.#syntax));
  }

  private headers(syntax: TextSyntax): HeaderBlock {
    const head = new HeadScanner(syntax).scan(this.bytes);
    return new HeaderBlock(this.bytes, head?.kind === "head" ? head.end : MAX_HEAD_BYTES);
  }

  private ids(): { readonly callId?: string; readonly cseq?: string } {
    const syntax = this.#syntax;
    if (syntax?.identifiers === undefined) return {};
    if (this.#ids === undefined) {
      const headers = this.headers(syntax);
      const { callId, cseq } = syntax.identifiers;
      this.#ids = { callId: headers.values(callId)[0], cseq: headers.values(cseq)[0] };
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
  declare readonly mayBeTls?: boolean;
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
    const stated = link.mayBeTls === true ? this.statedTransport() : link.transport;
    this.transport = stated === "TLS" ? stated : "TCP";
    if (stated === undefined) this.mayBeTls = true;
    this.source = link.connection[side];
    this.destination = link.connection[otherSide(side)];
    this.transaction = line.transaction;
    const { frames, first, last } = joinedOrigin(segments);
    this.frames = frames;
    this.first = first;
    this.last = later(last, outcome.closedAt);
    this.problems = outcome.problems?.length ? outcome.problems : NO_PROBLEMS;
    this.incomplete = outcome.incomplete;
    this.#exchange = outcome.answers;
    if (segments.length > 1) this.#segments = segments;
  }

  get esp(): Message["esp"] {
    return this.connection.esp;
  }

  get answers(): Message | undefined {
    return this.#exchange?.request;
  }

  framesOf(start: number, end: number): number[] {
    if (start >= Math.min(end, this.bytes.length)) return [];
    const segments = this.#segments;
    if (segments === undefined) return [...this.frames];
    const touched = segments.filter((it, index) => it.end > start && (segments[index - 1]?.end ?? 0) < end);
    return touched.length === 0 ? [] : [...joinedOrigin(touched).frames];
  }
}

export class DatagramMessage extends FramedMessage implements Message {
  readonly transport: Transport;
  readonly connection?: Connection;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly tap: number;
  readonly esp: Message["esp"];
  readonly hopLimit?: number;
  readonly frames: readonly number[];
  readonly first: Stamp;
  readonly last: Stamp;
  readonly incomplete: Message["incomplete"];
  readonly #findProblems?: (bytes: Buffer) => readonly Problem[];
  #problems?: readonly Problem[];

  constructor(
    line: StartLine,
    bytes: Buffer,
    datagram: Datagram,
    findProblems?: (bytes: Buffer) => readonly Problem[],
  ) {
    super(line, bytes);
    const { transport = "UDP" } = datagram;
    this.transport = transport === "unknown" ? (this.statedTransport() ?? "UDP") : transport;
    this.connection = datagram.connection;
    this.source = datagram.source;
    this.destination = datagram.destination;
    this.tap = datagram.tap;
    this.esp = datagram.esp ?? datagram.connection?.esp;
    this.hopLimit = datagram.hopLimit;
    this.frames = datagram.frames;
    this.first = datagram.first;
    this.last = datagram.last;
    this.incomplete = datagram.loss && { cause: datagram.loss.kind, detail: datagram.loss.detail };
    this.#findProblems = findProblems;
  }

  get problems(): readonly Problem[] {
    if (this.#problems === undefined) {
      const problems = this.incomplete === undefined ? this.#findProblems?.(this.bytes) : undefined;
      this.#problems = problems?.length ? problems : NO_PROBLEMS;
    }
    return this.#problems;
  }
}
