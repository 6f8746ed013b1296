import { int32, uint16, uint8 } from "../bytes.js";

export const FLAG = { fin: 0x01, syn: 0x02, reset: 0x04, ack: 0x10 } as const;

/** A TCP header, and where its captured data lies. One object serves all segments. */
export class Segment {
  /** Sequence numbers are kept as signed 32-bit integers. */
  sequence = 0;
  acknowledgement = 0;
  flags = 0;
  /** Whether the header offers a window of zero. */
  isWindowClosed = false;
  buffer: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  /** The length of the data as it was sent, which is more than `end - start` after a snap length. */
  length = 0;

  /** `missing` bytes of the segment lie beyond `end`. */
  read(buffer: Buffer, header: number, dataStart: number, end: number, missing: number): this {
    this.sequence = int32(buffer, header + 4);
    this.acknowledgement = int32(buffer, header + 8);
    this.flags = uint8(buffer, header + 13);
    this.isWindowClosed = header + 16 <= end && uint16(buffer, header + 14) === 0;
    this.buffer = buffer;
    this.start = Math.min(dataStart, end);
    this.end = end;
    this.length = end + missing - dataStart;
    return this;
  }

  has(flag: number): boolean {
    return (this.flags & flag) !== 0;
  }

  get data(): Buffer {
    return this.buffer.subarray(this.start, this.end);
  }
}
