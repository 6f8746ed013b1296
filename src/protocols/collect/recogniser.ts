/**
 * Decides from its content what a connection carries, then hands it to the reader for that.
 *
 * Either side may give the answer. Until then each direction is held as far as it may still matter: all
 * of it if it is read from its first byte, since junk before a start line is then evidence; otherwise
 * only the line under way. Gaps are held too, and passed on only if the stream may be ours.
 */
import type { Stamp } from "../../common/stamp.js";
import type { TlsKeyStore } from "../../network/tls/key-store.js";
import { looksLikeTls, TlsReader } from "../../network/tls/tls-reader.js";
import { type Loss, type Origin, otherSide, type Side, type StreamReader } from "../../network/traffic.js";
import { hep3Length } from "../../network/tunnels/hep.js";
import { proxyHeaderLength } from "../../network/tunnels/proxy-header.js";
import { HepStream } from "./hep-stream.js";
import { beginsWebSocketMessage, WebSocketStream } from "./websocket.js";
import { Http2Streams } from "../http/http2/http2-streams.js";
import type { Message } from "../message.js";
import { STREAM_FRAMINGS } from "../protocols.js";
import { isControl, skipLineBreaks } from "../framing/bytes.js";
import { MAX_LAYERS, MAX_OPENING_BYTES, MAX_RESYNC_BYTES } from "../framing/limits.js";
import { type Link, SIDES } from "../framing/link.js";
import { MessageStreams } from "../framing/message-streams.js";
import { readCutStartLine, startLineAt } from "../framing/start-line.js";
import { StartSearch } from "../framing/start-search.js";
import { StreamBuffer } from "../framing/stream-buffer.js";
import type { TextSyntax } from "../framing/text-syntax.js";
import { UnreadStreams } from "./unread.js";

const TLS_HEADER_BYTES = 5;
const HTTP2_REQUEST_LINE = "PRI * HTTP/2.0";
/** No message of ours has a control byte this early. */
const TEXT_BYTES = 32;
/** Gaps without any data between them would otherwise be held without end. */
const MAX_HELD_GAPS = 1000;

const SYNTAXES = STREAM_FRAMINGS.map(({ syntax }) => syntax);

type Content = TextSyntax | "tls" | "http2" | "hep" | "websocket";

class Direction {
  readonly buffer = new StreamBuffer();
  readonly gaps: { readonly loss: Loss; readonly length?: number }[] = [];
  search = new StartSearch(SYNTAXES);
  bytesSeen = 0;
  /** The first byte that is no keep-alive. */
  opening = 0;
  /** It is read from its first byte, and begins with something that is not ours. */
  looksForeign = false;
  end?: { readonly at?: Stamp };

  constructor(
    public isFromStart: boolean,
    readonly mayHaveProxyHeader = true,
  ) {}
}

/** The binary records that a segment begins with, if any. */
function recordsIn(bytes: Buffer): Content | undefined {
  if (bytes.length < TLS_HEADER_BYTES) return undefined;
  if (looksLikeTls(bytes)) return "tls";
  if (hep3Length(bytes, 0) > 0) return "hep";
  return beginsWebSocketMessage(bytes) ? "websocket" : undefined;
}

export class Recogniser implements StreamReader {
  private reader?: StreamReader;
  private hasGivenUp = false;
  private directions: Partial<Record<Side, Direction>> = {};

  constructor(
    private readonly link: Link,
    private readonly keys: TlsKeyStore,
  ) {}

  get done(): boolean {
    return this.reader?.done ?? this.hasGivenUp;
  }

  get isBlind(): boolean {
    return this.reader?.isBlind === true;
  }

  settle(side: Side): void {
    this.reader?.settle?.(side);
  }

  unfinished(side: Side): Buffer | undefined {
    return this.reader ? this.reader.unfinished?.(side) : this.directions[side]?.buffer.bytes;
  }

  pendingLosses(): Loss[] {
    return this.reader?.pendingLosses?.() ?? [];
  }

  data(side: Side, bytes: Buffer, origin: Origin): void {
    if (this.reader !== undefined) this.reader.data(side, bytes, origin);
    else if (!this.hasGivenUp) this.examine(side, bytes, origin);
  }

  gap(side: Side, loss: Loss, length?: number): void {
    this.recogniseCutLine(side);
    if (this.reader !== undefined) this.reader.gap(side, loss, length);
    else if (!this.hasGivenUp) {
      const direction = this.direction(side);
      direction.buffer.drop(direction.buffer.bytes.length);
      direction.search = new StartSearch(SYNTAXES);
      direction.isFromStart = false;
      if (direction.gaps.push({ loss, length }) > MAX_HELD_GAPS) this.giveUp();
    }
  }

  end(side: Side, at?: Stamp): void {
    this.recogniseCutLine(side);
    if (this.reader !== undefined) this.reader.end(side, at);
    else if (!this.hasGivenUp) {
      this.direction(side).end = { at };
      if (this.direction(otherSide(side)).end !== undefined) this.giveUp();
    }
  }

  private direction(side: Side): Direction {
    const { layers, connection } = this.link;
    return (this.directions[side] ??= new Direction(layers > 0 || connection.handshake !== "unseen"));
  }

  private examine(side: Side, bytes: Buffer, origin: Origin): void {
    const direction = this.direction(side);
    const { buffer, isFromStart } = direction;
    // Midway through a stream, a record is found only where a segment begins with one.
    const records = !isFromStart || direction.bytesSeen === 0 ? recordsIn(bytes) : undefined;
    if (records !== undefined) {
      buffer.drop(buffer.bytes.length);
      this.start(records, side).data(side, bytes, origin);
      return;
    }
    buffer.append(bytes, origin);
    direction.bytesSeen += bytes.length;
    if (this.passesProxyHeader(side, direction)) return;
    const content = this.readOpening(side, direction) ?? direction.search.find(buffer.bytes, false)?.syntax;
    if (content === "foreign") this.giveUp();
    else if (content !== undefined) this.start(content, side);
    else if (!isFromStart) {
      if (direction.bytesSeen > TLS_HEADER_BYTES) buffer.drop(direction.search.forgetSearched());
      if (direction.bytesSeen > MAX_RESYNC_BYTES) this.giveUp();
    } else if (direction.bytesSeen - direction.opening > MAX_OPENING_BYTES) this.giveUp();
    else if (direction.opening > MAX_RESYNC_BYTES) this.giveUp();
  }

  /** True where the direction begins with a PROXY header, or still may. What follows one is examined afresh. */
  private passesProxyHeader(side: Side, { buffer, bytesSeen, mayHaveProxyHeader }: Direction): boolean {
    if (side !== "client" || !mayHaveProxyHeader || buffer.bytes.length !== bytesSeen) return false;
    const length = proxyHeaderLength(buffer.bytes);
    if (length === undefined || length === 0) return length === undefined;
    buffer.drop(length);
    this.directions[side] = new Direction(true, false);
    buffer.replay((bytes, origin) => {
      this.data(side, bytes, origin);
    });
    return true;
  }

  /** What the very first bytes of a direction say. */
  private readOpening(side: Side, direction: Direction): Content | "foreign" | undefined {
    const { bytes } = direction.buffer;
    if (bytes.length < TLS_HEADER_BYTES || bytes.length !== direction.bytesSeen) return undefined;
    if (looksLikeTls(bytes)) return "tls";
    if (hep3Length(bytes, 0) > 0) return "hep";
    if (bytes.toString("latin1", 0, HTTP2_REQUEST_LINE.length) === HTTP2_REQUEST_LINE) return "http2";
    if (!direction.isFromStart) return undefined;
    const at = (direction.opening = skipLineBreaks(bytes, direction.opening));
    if (bytes.subarray(at, at + TEXT_BYTES).some(isControl)) {
      direction.looksForeign = true;
      // An HTTP/2 server may speak before the client's preface, and does so in binary.
      if (side === "client") return "foreign";
    }
    for (const syntax of direction.looksForeign ? [] : SYNTAXES) {
      const line = startLineAt(syntax, bytes, at);
      if (line === "partial") return undefined;
      if (line !== "junk") return syntax;
    }
    direction.looksForeign = true;
    // One garbled start line does not make a stream foreign; an answer in kind does.
    return this.directions[otherSide(side)]?.looksForeign === true ? "foreign" : undefined;
  }

  /** A snap length can cut every start line of a stream. */
  private recogniseCutLine(side: Side): void {
    const direction = this.directions[side];
    if (direction === undefined || direction.looksForeign) return;
    const { bytes } = direction.buffer;
    const text = bytes.subarray(skipLineBreaks(bytes, 0));
    const syntax =
      direction.search.find(bytes, true)?.syntax ??
      SYNTAXES.find((it) => readCutStartLine(it, text) !== undefined);
    if (syntax !== undefined) this.start(syntax, side);
  }

  private start(content: Content, recognised: Side): StreamReader {
    const reader = (this.reader = this.readerFor(content));
    for (const side of [otherSide(recognised), recognised]) {
      const { gaps, buffer, end, isFromStart } = this.direction(side);
      for (const { loss, length } of gaps) reader.gap(side, loss, length);
      // What is held of a direction joined midway is the rest of a record, unless it begins as one.
      const isMidRecord = content === "tls" && !isFromStart && side !== recognised;
      buffer.replay((bytes, origin) => {
        if (!isMidRecord) reader.data(side, bytes, origin);
      });
      if (end !== undefined) reader.end(side, end.at);
    }
    this.directions = {};
    return reader;
  }

  private readerFor(content: Content, upgrade?: Message): StreamReader {
    const { link, keys } = this;
    const inner = (transport: Link["transport"]): StreamReader =>
      link.layers < MAX_LAYERS
        ? new Recogniser({ ...link, transport, layers: link.layers + 1 }, keys)
        : new UnreadStreams(link);
    if (content === "http2") return new Http2Streams(link, upgrade);
    if (content === "hep") return new HepStream(link);
    if (content === "websocket") return new WebSocketStream(link, () => inner(link.transport));
    if (content === "tls") {
      link.sink.classify(link.connection, "tls");
      return new TlsReader(link.connection, keys, inner("TLS"), link.sink.loss);
    }
    // A direction with a gap is framed from its start too, so that the gap counts as a lost message.
    const beginsAtMessage = (side: Side): boolean => {
      const { isFromStart, gaps } = this.direction(side);
      return isFromStart || gaps.length > 0;
    };
    const sides = { client: beginsAtMessage("client"), server: beginsAtMessage("server") };
    const framing = STREAM_FRAMINGS.find(({ syntax }) => syntax === content);
    if (framing === undefined) throw new Error(`${content.protocol} is not framed on streams`);
    return new MessageStreams(link, framing, sides, (kind, request) =>
      kind === "tunnel" ? inner(link.transport) : this.readerFor(kind, request),
    );
  }

  private giveUp(): void {
    const { connection, sink } = this.link;
    const directions = SIDES.map((side) => this.direction(side));
    this.hasGivenUp = true;
    this.directions = {};
    if (directions.some(({ looksForeign }) => looksForeign)) {
      sink.classify(connection, "foreign");
      return;
    }
    if (directions.some(({ bytesSeen, opening }) => bytesSeen > opening))
      sink.classify(connection, "unknown");
    for (const { loss } of directions.flatMap(({ gaps }) => gaps)) sink.loss(loss);
  }
}
