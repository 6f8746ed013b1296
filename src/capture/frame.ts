/** The link type of a record that Wireshark numbers as a frame although it holds no packet. */
export const NO_PACKET = -1;

/** One record of a capture. The reader reuses the object and its buffer, so copy what must outlive the call. */
export class Frame {
  /** Wireshark's frame number, from 1. Merged files are numbered as one recording. */
  number = 0;
  /** Whole seconds since 1970. */
  seconds = 0;
  nanoseconds = 0;
  /** False where the record has no time of its own, and carries that of the one before. */
  timed = true;
  /** A LINKTYPE_ value of tcpdump.org, or NO_PACKET. */
  linkType = NO_PACKET;
  /** Tells apart the interfaces of all files, from 0. */
  interface = 0;
  /** The captured bytes lie in `buffer` from `start` to `end`. */
  buffer: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  /** The length on the wire, which is more than was captured where a snap length cut the packet. */
  originalLength = 0;
  /** The pcapng comments, one on each line. */
  comment: string | undefined = undefined;

  /** Seconds since 1970. */
  get time(): number {
    return this.seconds + this.nanoseconds / 1e9;
  }
}
