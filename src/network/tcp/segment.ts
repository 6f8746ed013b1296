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

  has(flag: number): boolean {
    return (this.flags & flag) !== 0;
  }

  get data(): Buffer {
    return this.buffer.subarray(this.start, this.end);
  }
}
