/**
 * WebSocket (RFC 6455). Each of its messages is one SIP message (RFC 7118 5) or one MSRP chunk (RFC 7977).
 * After a gap, reading goes on at the next segment that begins with a frame in which a start line begins.
 */
import { constants, inflateRawSync } from "node:zlib";
import type { Stamp } from "../../common/stamp.js";
import { uint16, uint8 } from "../../network/bytes.js";
import { describeFlow } from "../../network/unread/losses.js";
import { joinedOrigin } from "../../network/origin.js";
import type { Loss, LossKind, Origin, Side, StreamReader } from "../../network/traffic.js";
import { MAX_MESSAGE_BYTES } from "../framing/limits.js";
import { flowOf, type Link } from "../framing/link.js";
import { StreamBuffer } from "../framing/stream-buffer.js";

const BIT = { final: 0x80, compressed: 0x40, control: 0x08, masked: 0x80 } as const;
const MASK_BYTES = 4;
/** permessage-deflate (RFC 7692) leaves this end off each message, and may refer back to earlier ones. */
const DEFLATE_END = Buffer.of(0, 0, 0xff, 0xff);
const DEFLATE_HISTORY_BYTES = 32 * 1024;
const MOST_INFLATION = 100;
const START_LINE = /^(?:SIP\/2\.0 \d|[A-Z]{3,9} (?:sips?|tel|urn):|MSRP \S+ )/;
const START_LINE_BYTES = 48;

interface FrameHeader {
  readonly first: number;
  readonly maskAt: number | undefined;
  readonly start: number;
  readonly end: number;
}

/** Undefined where the bytes end inside the header. */
function frameHeader(bytes: Buffer): FrameHeader | undefined {
  const short = uint8(bytes, 1) & 0x7f;
  const lengthEnd = short < 126 ? 2 : short === 126 ? 4 : 10;
  const isMasked = (uint8(bytes, 1) & BIT.masked) !== 0;
  const start = lengthEnd + (isMasked ? MASK_BYTES : 0);
  if (bytes.length < start) return undefined;
  const length = short < 126 ? short : short === 126 ? uint16(bytes, 2) : Number(bytes.readBigUInt64BE(2));
  return { first: uint8(bytes, 0), maskAt: isMasked ? lengthEnd : undefined, start, end: start + length };
}

function unmasked(bytes: Buffer, { maskAt, start }: FrameHeader, end: number): Buffer {
  const data = Buffer.from(bytes.subarray(start, end));
  if (maskAt === undefined) return data;
  for (let at = 0; at < data.length; at++)
    data[at] = uint8(data, at) ^ uint8(bytes, maskAt + (at % MASK_BYTES));
  return data;
}

/** Whether the bytes begin with a text or binary frame that begins with a start line. */
export function beginsWebSocketMessage(bytes: Buffer): boolean {
  const opcode = uint8(bytes, 0) & ~BIT.final;
  const header = opcode === 1 || opcode === 2 ? frameHeader(bytes) : undefined;
  return (
    header !== undefined &&
    START_LINE.test(unmasked(bytes, header, header.start + START_LINE_BYTES).toString("latin1"))
  );
}

class Direction {
  readonly buffer = new StreamBuffer();
  /** The frames of the message under way. */
  parts: { readonly data: Buffer; readonly origin: Origin }[] = [];
  size = 0;
  isCompressed = false;
  history: Buffer = Buffer.alloc(0);
  isLost = false;
}

export class WebSocketStream implements StreamReader {
  readonly done = false;
  private readonly directions = { client: new Direction(), server: new Direction() };
  private media?: StreamReader;

  /** `openMedia` gives the reader for MSRP, whose chunks mark their own ends. */
  constructor(
    private readonly link: Link,
    private readonly openMedia: () => StreamReader,
  ) {}

  data(side: Side, bytes: Buffer, origin: Origin): void {
    const direction = this.directions[side];
    const { buffer } = direction;
    direction.isLost &&= !beginsWebSocketMessage(bytes);
    if (direction.isLost) {
      // A compressed message cannot be told by its start, nor read without those before it.
      if (direction.isCompressed)
        this.link.sink.loss(this.lossOf(side, origin, "tcp-gap", "follows a gap, and is compressed"));
      return;
    }
    buffer.append(bytes, origin);
    for (let header = frameHeader(buffer.bytes); header; header = frameHeader(buffer.bytes)) {
      if (direction.size + header.end > MAX_MESSAGE_BYTES.sip) {
        this.gap(
          side,
          this.lossOf(
            side,
            origin,
            "limit",
            `has more than ${MAX_MESSAGE_BYTES.sip} bytes, which is past the limit`,
          ),
        );
      } else if (header.end > buffer.bytes.length) return;
      else if (header.first & BIT.control) buffer.drop(header.end);
      else {
        this.addPart(direction, header);
        if (header.first & BIT.final) this.deliver(side);
      }
    }
  }

  gap(side: Side, loss: Loss): void {
    this.link.sink.loss(loss);
    this.breakOff(side, loss);
    this.media?.gap(side, loss);
    this.directions[side].isLost = true;
  }

  end(side: Side, at?: Stamp): void {
    const { buffer, parts } = this.directions[side];
    const last = buffer.newest ?? parts.at(-1)?.origin.last;
    if (last && (buffer.bytes.length > 0 || parts.length > 0)) {
      const origin = { frames: [last.frame], first: last, last };
      this.breakOff(
        side,
        this.lossOf(side, origin, "tcp-gap", "does not end before its connection or the capture does"),
      );
    }
    this.media?.end(side, at);
  }

  private addPart(direction: Direction, header: FrameHeader): void {
    const { bytes, segments } = direction.buffer.take(Math.min(header.end, direction.buffer.bytes.length));
    if (direction.parts.length === 0) direction.isCompressed = (header.first & BIT.compressed) !== 0;
    direction.parts.push({ data: unmasked(bytes, header, header.end), origin: joinedOrigin(segments) });
    direction.size += bytes.length;
  }

  /** Lists the start of the message under way. */
  private breakOff(side: Side, loss: Loss): void {
    const direction = this.directions[side];
    const header = frameHeader(direction.buffer.bytes);
    if (header && !(header.first & BIT.control)) this.addPart(direction, header);
    direction.buffer.drop(direction.buffer.bytes.length);
    if (direction.parts.length > 0) this.deliver(side, loss);
  }

  private deliver(side: Side, loss?: Loss): void {
    const direction = this.directions[side];
    const origin = joinedOrigin(direction.parts);
    const sent = Buffer.concat(direction.parts.map(({ data }) => data));
    direction.parts = [];
    direction.size = 0;
    const bytes = direction.isCompressed ? inflate(direction, sent, loss === undefined) : sent;
    if (!bytes) this.link.sink.loss(this.lossOf(side, origin, "limit", "cannot be inflated"));
    else if (bytes.toString("latin1", 0, 5) === "MSRP ")
      (this.media ??= this.openMedia()).data(side, bytes, origin);
    else {
      const transport = this.link.transport === "TLS" ? "WSS" : "WS";
      this.link.sink.datagram({ ...origin, ...flowOf(this.link, side), transport, bytes, tap: 0, loss });
    }
  }

  private lossOf(side: Side, { frames, first, last }: Origin, kind: LossKind, reason: string): Loss {
    const flow = flowOf(this.link, side);
    const detail = `A WebSocket message ${describeFlow(flow.source, flow.destination)} ${reason}.`;
    return { kind, ...flow, from: first, to: last, frames, detail };
  }
}

function inflate(direction: Direction, data: Buffer, isWhole: boolean): Buffer | undefined {
  try {
    const bytes = inflateRawSync(isWhole ? Buffer.concat([data, DEFLATE_END]) : data, {
      finishFlush: constants.Z_SYNC_FLUSH,
      maxOutputLength: Math.min(DEFLATE_HISTORY_BYTES + MOST_INFLATION * data.length, MAX_MESSAGE_BYTES.sip),
      ...(direction.history.length > 0 && { dictionary: direction.history }),
    });
    direction.history = Buffer.concat([direction.history, bytes]).subarray(-DEFLATE_HISTORY_BYTES);
    return bytes;
  } catch {
    return undefined;
  }
}
