/** Writes capture files for tests, independently of the product's writer, and reads frames back. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readCaptures } from "../../../src/capture/read-captures.js";
import { type Bytes, bytes } from "./packets.js";
import { scratchFolder } from "../typed-files.js";

export const START_TIME = 1_700_000_000;
export const RAW_IP = 101;

export interface TestFrame {
  readonly bytes: Buffer;
  /** Seconds since 1970. */
  readonly time: number;
  readonly linkType: number;
  readonly originalLength?: number;
  readonly interface?: number;
  readonly comment?: string;
}

/** A bare packet, or one with whatever differs from the defaults of `framesOf`. */
export type FrameSpec = Buffer | (Partial<TestFrame> & { readonly bytes: Buffer; readonly after?: number });

/** Frames from START_TIME on, each `after` seconds behind the one before: a millisecond, unless it says. */
export function framesOf(specs: readonly FrameSpec[], linkType = RAW_IP): TestFrame[] {
  let elapsed = -0.001;
  return specs.map((spec) => {
    const { after = 0.001, ...frame } = Buffer.isBuffer(spec) ? { bytes: spec } : spec;
    elapsed += after;
    return { time: START_TIME + elapsed, linkType, ...frame };
  });
}

/** A packet as a snap length leaves it. */
export function snapped(packet: Buffer, length: number): Exclude<FrameSpec, Buffer> {
  return { bytes: packet.subarray(0, length), originalLength: packet.length };
}

/** Writes the fields of both formats in one byte order. */
export class CaptureSyntax {
  constructor(private readonly bigEndian = false) {}

  shorts(...values: number[]): Buffer {
    const fields = Buffer.alloc(2 * values.length);
    values.forEach((value, index) => fields.writeUInt16LE(value, 2 * index));
    return this.bigEndian ? fields.swap16() : fields;
  }

  words(...values: number[]): Buffer {
    const fields = Buffer.alloc(4 * values.length);
    values.forEach((value, index) => fields.writeUInt32LE(value, 4 * index));
    return this.bigEndian ? fields.swap32() : fields;
  }

  option(code: number, value: Bytes): Buffer {
    return bytes(this.shorts(code, Buffer.byteLength(value)), pad(value));
  }

  block(type: number, ...parts: Bytes[]): Buffer {
    const body = bytes(...parts.map(pad));
    return bytes(this.words(type, body.length + 12), body, this.words(body.length + 12));
  }

  section(): Buffer {
    return this.block(0x0a0d0d0a, this.words(0x1a2b3c4d), this.shorts(1, 0), Buffer.alloc(8, 0xff));
  }

  interface(linkType: number, ...options: Buffer[]): Buffer {
    return this.block(1, this.shorts(linkType, 0), this.words(0), ...options);
  }

  packet(
    index: number,
    ticks: bigint,
    data: Buffer,
    originalLength = data.length,
    ...options: Buffer[]
  ): Buffer {
    const time = [Number(ticks >> 32n), Number(ticks & 0xffffffffn)];
    return this.block(6, this.words(index, ...time, data.length, originalLength), data, ...options);
  }

  keyLog(text: string): Buffer {
    return this.block(10, this.words(0x544c534b, Buffer.byteLength(text)), text);
  }
}

function pad(value: Bytes): Buffer {
  return bytes(value, Buffer.alloc(-Buffer.byteLength(value) & 3));
}

export interface PcapVariant {
  readonly bigEndian?: boolean;
  readonly format?: "microseconds" | "nanoseconds" | "modified";
}

/** Times are rounded to microseconds, and the link type is the first frame's. */
export function pcapFile(
  frames: readonly TestFrame[],
  { bigEndian, format = "microseconds" }: PcapVariant = {},
): Buffer {
  const syntax = new CaptureSyntax(bigEndian);
  const magic = { microseconds: 0xa1b2c3d4, nanoseconds: 0xa1b23c4d, modified: 0xa1b2cd34 }[format];
  const records = frames.map(({ bytes: data, time, originalLength = data.length }) => {
    const microseconds = Math.round(time * 1e6);
    const fraction = (microseconds % 1e6) * (format === "nanoseconds" ? 1000 : 1);
    const header = syntax.words(Math.floor(microseconds / 1e6), fraction, data.length, originalLength);
    return bytes(header, Buffer.alloc(format === "modified" ? 8 : 0), data);
  });
  const linkType = frames[0]?.linkType ?? RAW_IP;
  return Buffer.concat([
    syntax.words(magic),
    syntax.shorts(2, 4),
    syntax.words(0, 0, 0x40000, linkType),
    ...records,
  ]);
}

/** One section with microsecond times, and an interface for each pair of `interface` and link type. */
export function pcapngFile(frames: readonly TestFrame[]): Buffer {
  const syntax = new CaptureSyntax();
  const blocks = [syntax.section()];
  const interfaces: string[] = [];
  for (const frame of frames) {
    const key = `${frame.interface ?? 0}/${frame.linkType}`;
    if (!interfaces.includes(key)) {
      interfaces.push(key);
      blocks.push(syntax.interface(frame.linkType));
    }
    const ticks = BigInt(Math.round(frame.time * 1e6));
    const options = frame.comment === undefined ? [] : [syntax.option(1, frame.comment)];
    blocks.push(syntax.packet(interfaces.indexOf(key), ticks, frame.bytes, frame.originalLength, ...options));
  }
  return Buffer.concat(blocks);
}

/** Saves content in a folder of its own, which goes when the running test ends. Returns the path. */
export function saveCapture(content: Bytes, name = "capture.pcap"): string {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Every frame of the files, merged, in a form that `pcapFile` and `pcapngFile` take. */
export async function readFrames(...paths: string[]): Promise<TestFrame[]> {
  const frames: TestFrame[] = [];
  await readCaptures(paths, {
    frame(frame) {
      const { time, linkType, originalLength, comment } = frame;
      const data = Buffer.from(frame.buffer.subarray(frame.start, frame.end));
      frames.push({ bytes: data, time, linkType, originalLength, interface: frame.interface, comment });
    },
  });
  return frames;
}
