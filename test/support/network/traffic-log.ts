/** Runs frames through the network layer alone, and keeps all that it hands upward. */
import { Frame } from "../../../src/capture/frame.js";
import { NetworkDecoder } from "../../../src/network/decoder.js";
import type { EspKey } from "../../../src/network/secrets.js";
import type {
  CaptureNotice,
  Connection,
  Datagram,
  Loss,
  Side,
  StreamReader,
  TrafficReader,
} from "../../../src/network/traffic.js";
import { type FrameSpec, framesOf } from "./capture-files.js";

export class StreamLog implements StreamReader {
  /** Such as "client data abc @4", "client tcp-gap 3 @4-6" and "server end @9", with frame numbers. */
  readonly events: string[] = [];
  readonly text = { client: "", server: "" };
  readonly gaps: Loss[] = [];
  /** Data that begins with "foreign" makes the reader lose interest. */
  done = false;

  constructor(readonly connection: Connection) {}

  data(...[side, bytes, { last }]: Parameters<StreamReader["data"]>): void {
    const text = bytes.toString("latin1");
    this.events.push(`${side} data ${text} @${last.frame}`);
    this.text[side] += text;
    this.done ||= text.startsWith("foreign");
  }

  gap(side: Side, loss: Loss, length?: number): void {
    this.events.push(`${side} ${loss.kind} ${length} @${loss.from.frame}-${loss.to.frame}`);
    this.gaps.push(loss);
  }

  end(...[side, at]: Parameters<StreamReader["end"]>): void {
    if (at) this.events.push(`${side} end @${at.frame}`);
  }
}

export class TrafficLog implements TrafficReader {
  readonly datagrams: Datagram[] = [];
  readonly streams: StreamLog[] = [];
  readonly losses: Loss[] = [];
  readonly notices: CaptureNotice[] = [];

  get texts(): string[] {
    return this.datagrams.map(({ bytes }) => bytes.toString("latin1"));
  }

  /** Wants what begins with three capitals, as SIP does. */
  wantsDatagram(buffer: Buffer, start: number, end: number): boolean {
    return /^[A-Z]{3}/.test(buffer.toString("latin1", start, Math.min(end, start + 3)));
  }

  datagram(datagram: Datagram): boolean {
    this.datagrams.push(datagram);
    return true;
  }

  connection(connection: Connection): StreamReader {
    const stream = new StreamLog(connection);
    this.streams.push(stream);
    return stream;
  }

  loss(loss: Loss): void {
    this.losses.push(loss);
  }

  notice(notice: CaptureNotice): void {
    this.notices.push(notice);
  }
}

export function decodeFrames(
  specs: readonly FrameSpec[],
  options: { linkType?: number; esp?: EspKey[] } = {},
): TrafficLog {
  const log = new TrafficLog();
  const decoder = new NetworkDecoder(log, options.esp);
  const frame = new Frame();
  for (const { bytes, time, linkType, originalLength = bytes.length, interface: index = 0 } of framesOf(
    specs,
    options.linkType,
  )) {
    // As in a real block, other bytes surround the frame, and it is overwritten after the call.
    const margin = Buffer.alloc(32, "A");
    const buffer = Buffer.concat([margin, bytes, margin]);
    const seconds = Math.floor(time);
    Object.assign(frame, { buffer, start: margin.length, end: margin.length + bytes.length, originalLength });
    Object.assign(frame, {
      seconds,
      nanoseconds: Math.round((time - seconds) * 1e9),
      linkType,
      interface: index,
    });
    frame.number++;
    decoder.frame(frame);
    buffer.fill("?");
  }
  decoder.finish();
  return log;
}

/** The one connection that the frames hold. */
export function decodeStream(specs: readonly FrameSpec[]): StreamLog {
  const [stream, ...others] = decodeFrames(specs).streams;
  if (!stream || others.length > 0)
    throw new Error(`Expected one connection, not ${others.length + Number(!!stream)}`);
  return stream;
}
