/**
 * HTTP/2 (RFC 9113): frames of interleaved streams to requests and responses. A message is complete at the
 * frame that ends its stream.
 *
 * Header compression makes each header block depend on all earlier ones. So after a gap a direction can be
 * read on only where the gap lies inside one DATA frame. Otherwise the rest of it is reported as lost.
 */
import type { Stamp } from "../../../common/stamp.js";
import { int32, uint8 } from "../../../network/bytes.js";
import { NETWORK_LIMITS } from "../../../network/limits.js";
import { describeFlow } from "../../../network/unread/losses.js";
import { joinedOrigin } from "../../../network/origin.js";
import { type Loss, type Origin, otherSide, type Side, type StreamReader } from "../../../network/traffic.js";
import { StreamMessage } from "../../framing/framed-message.js";
import { MAX_HEAD_BYTES, MAX_MESSAGE_BYTES } from "../../framing/limits.js";
import { flowOf, type Link, SIDES } from "../../framing/link.js";
import type { Exchange } from "../../framing/message-delimiter.js";
import { type Piece, StreamBuffer } from "../../framing/stream-buffer.js";
import type { Message } from "../../message.js";
import { HeaderBlocks } from "./header-blocks.js";
import { OpenMessage } from "./open-message.js";

export const HTTP2_PREFACE = Buffer.from("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");
const HEADER_BYTES = 9;
const TYPE = { data: 0, headers: 1, reset: 3, pushPromise: 5, continuation: 9 } as const;
const FLAG = { endsStream: 0x01, endsHeaders: 0x04, padded: 0x08, hasPriority: 0x20 } as const;
const PRIORITY_BYTES = 5;
const PROMISED_ID_BYTES = 4;
const NO_BYTES = Buffer.alloc(0);

interface FrameHeader {
  readonly type: number;
  readonly flags: number;
  readonly stream: number;
  /** With the header. */
  readonly length: number;
}

function frameHeader(bytes: Buffer): FrameHeader | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const length = HEADER_BYTES + (int32(bytes, 0) >>> 8);
  return { length, type: uint8(bytes, 3), flags: uint8(bytes, 4), stream: int32(bytes, 5) & 0x7fffffff };
}

/** Where a frame's data or header block lies, without padding, priority or a promised stream. */
function contentRange({ type, flags, length }: FrameHeader, bytes: Buffer): [number, number] {
  const isPadded = type !== TYPE.continuation && (flags & FLAG.padded) !== 0;
  let start = HEADER_BYTES + Number(isPadded);
  if (type === TYPE.headers && flags & FLAG.hasPriority) start += PRIORITY_BYTES;
  if (type === TYPE.pushPromise) start += PROMISED_ID_BYTES;
  return [start, Math.max(start, length - (isPadded ? uint8(bytes, HEADER_BYTES) : 0))];
}

class Direction {
  readonly buffer = new StreamBuffer();
  readonly headerBlocks = new HeaderBlocks();
  readonly open = new Map<number, OpenMessage>();
  mayHavePreface = true;
  /** The frames of a header block that has not ended yet. */
  block?: { readonly first: FrameHeader; readonly parts: { bytes: Buffer; origin: Origin }[]; size: number };
  /** What is still to come of a DATA frame that a gap broke. */
  tailBytes = 0;
  /** Set once nothing more can be read. */
  unread?: { readonly reason: string; readonly from: Stamp; to: Stamp; readonly frames: number[] };
}

export class Http2Streams implements StreamReader {
  readonly done = false;
  private readonly directions = { client: new Direction(), server: new Direction() };
  private readonly exchanges = new Map<number, Exchange>();

  /** `upgrade` is the HTTP/1.1 request that asked for HTTP/2. Its answer comes on stream 1. */
  constructor(
    private readonly link: Link,
    upgrade?: Message,
  ) {
    if (upgrade) this.exchanges.set(1, { request: upgrade });
  }

  get isBlind(): boolean {
    return SIDES.every((side) => this.directions[side].unread !== undefined);
  }

  unfinished(side: Side): Buffer {
    return this.directions[side].buffer.bytes;
  }

  data(side: Side, bytes: Buffer, origin: Origin): void {
    const direction = this.directions[side];
    const { buffer, unread } = direction;
    if (unread) {
      unread.to = origin.last;
      if (unread.frames.length < NETWORK_LIMITS.listedFrames && unread.frames.at(-1) !== origin.last.frame)
        unread.frames.push(origin.last.frame);
      return;
    }
    const tail = Math.min(direction.tailBytes, bytes.length);
    direction.tailBytes -= tail;
    buffer.append(bytes.subarray(tail), origin);
    if (direction.mayHavePreface) {
      const start = buffer.bytes.subarray(0, HTTP2_PREFACE.length);
      if (start.equals(HTTP2_PREFACE)) buffer.drop(start.length);
      else if (start.equals(HTTP2_PREFACE.subarray(0, start.length))) return;
      direction.mayHavePreface = false;
    }
    for (
      let header = frameHeader(buffer.bytes);
      header && header.length <= buffer.bytes.length;
      header = frameHeader(buffer.bytes)
    ) {
      this.readFrame(side, header, buffer.take(header.length));
    }
  }

  gap(side: Side, loss: Loss, length = Infinity): void {
    const direction = this.directions[side];
    const { buffer } = direction;
    const incomplete = { cause: loss.kind, detail: loss.detail };
    this.link.sink.loss(loss);
    const header = frameHeader(buffer.bytes);
    const owed = header?.type === TYPE.data ? header.length - buffer.bytes.length : direction.tailBytes;
    if (length > owed) {
      this.lose(
        side,
        loss.to,
        "follows a gap, after which its compressed headers cannot be decoded",
        incomplete,
      );
      return;
    }
    direction.tailBytes = owed - length;
    if (header) this.readData(side, header, buffer.take(buffer.bytes.length), incomplete);
  }

  end(side: Side, at?: Stamp): void {
    const { buffer, block, unread } = this.directions[side];
    const what = at === undefined ? "The capture ends" : `The connection closes in frame ${at.frame}`;
    const incomplete = { cause: "unfinished", detail: `${what} before the message does.` } as const;
    const header = frameHeader(buffer.bytes);
    const cutAt = buffer.newest ?? block?.parts.at(-1)?.origin.last;
    if (header?.type === TYPE.data) this.readData(side, header, buffer.take(buffer.bytes.length), incomplete);
    else if (!unread && cutAt && (block !== undefined || buffer.bytes.length > 0))
      this.lose(side, cutAt, "ends inside a frame", incomplete);
    this.breakOff(side, incomplete);
    this.reportUnread(side);
  }

  private readFrame(side: Side, header: FrameHeader, piece: Piece): void {
    const { type, stream } = header;
    if (type === TYPE.data) this.readData(side, header, piece);
    else if (type === TYPE.headers || type === TYPE.pushPromise || type === TYPE.continuation)
      this.readBlock(side, header, piece);
    else if (type === TYPE.reset) {
      const detail = `Its stream is reset in frame ${joinedOrigin(piece.segments).last.frame}, before the message ends.`;
      for (const it of [side, otherSide(side)]) this.list(it, stream, { cause: "unfinished", detail });
    }
  }

  /** `incomplete` is set where the piece is only the start of the frame. */
  private readData(
    side: Side,
    header: FrameHeader,
    { bytes, segments }: Piece,
    incomplete?: Message["incomplete"],
  ): void {
    const message = this.directions[side].open.get(header.stream);
    if (!message) return;
    const [start, end] = contentRange(header, bytes);
    let from = 0;
    for (const { end: to, origin } of segments) {
      message.add(bytes.subarray(Math.max(from, start), Math.min(to, end)), origin);
      from = to;
    }
    message.incomplete ??= incomplete;
    if (message.size > MAX_MESSAGE_BYTES.http) {
      const detail = `An HTTP/2 message has more than ${MAX_MESSAGE_BYTES.http} bytes, which is past the limit; it is set aside.`;
      message.incomplete ??= { cause: "limit", detail };
    }
    if (header.flags & FLAG.endsStream) this.list(side, header.stream);
  }

  private readBlock(side: Side, header: FrameHeader, { bytes, segments }: Piece): void {
    const direction = this.directions[side];
    const block = (direction.block ??= { first: header, parts: [], size: 0 });
    const origin = joinedOrigin(segments);
    block.parts.push({ bytes: bytes.subarray(...contentRange(header, bytes)), origin });
    block.size += bytes.length;
    if (!(header.flags & FLAG.endsHeaders) && block.size <= MAX_HEAD_BYTES) return;
    direction.block = undefined;
    const headers =
      block.size > MAX_HEAD_BYTES
        ? undefined
        : direction.headerBlocks.decode(Buffer.concat(block.parts.map((part) => part.bytes)));
    const { type, flags, stream } = block.first;
    if (!headers) this.lose(side, origin.last, "has a header block that is damaged or past a limit");
    if (!headers || type !== TYPE.headers) return;
    // Trailers only end the message.
    direction.open.get(stream)?.add(NO_BYTES, joinedOrigin(block.parts));
    const message = direction.open.get(stream) ?? new OpenMessage(headers, joinedOrigin(block.parts));
    direction.open.set(stream, message);
    const isInterim = !message.line.isRequest && message.line.start.startsWith("1");
    if (flags & FLAG.endsStream || isInterim) this.list(side, stream);
  }

  private list(side: Side, stream: number, cause?: Message["incomplete"]): void {
    const { open } = this.directions[side];
    const opened = open.get(stream);
    if (!opened) return;
    open.delete(stream);
    opened.incomplete ??= cause;
    const exchange = this.exchanges.get(stream) ?? {};
    this.exchanges.set(stream, exchange);
    const { line, piece, incomplete } = opened;
    const answers = line.isRequest ? undefined : exchange;
    const message = new StreamMessage(this.link, side, line, piece, {
      problems: opened.problems(),
      incomplete,
      answers,
    });
    if (line.isRequest) exchange.request = message;
    this.link.sink.message(message);
  }

  private breakOff(side: Side, incomplete: Message["incomplete"]): void {
    for (const stream of this.directions[side].open.keys()) this.list(side, stream, incomplete);
  }

  private lose(side: Side, from: Stamp, reason: string, incomplete?: Message["incomplete"]): void {
    const direction = this.directions[side];
    direction.unread ??= { reason, from, to: from, frames: [from.frame] };
    direction.buffer.drop(direction.buffer.bytes.length);
    direction.block = undefined;
    this.breakOff(side, incomplete ?? { cause: "http2", detail: `The HTTP/2 connection ${reason}.` });
  }

  private reportUnread(side: Side): void {
    const { unread } = this.directions[side];
    if (!unread) return;
    const { reason, from, to, frames } = unread;
    const flow = flowOf(this.link, side);
    const detail = `HTTP/2 ${describeFlow(flow.source, flow.destination)} ${reason}; capture the whole connection again.`;
    this.link.sink.loss({ kind: "http2", ...flow, from, to, frames, detail });
  }
}
