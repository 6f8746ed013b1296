/** The classic format, as draft-ietf-opsawg-pcap describes it. */
import type { Frame } from "./frame.js";
import { type ParserHost, type RecordParser, checkPacketLength } from "./parser.js";
import type { Window } from "./window.js";

const FILE_HEADER_BYTES = 24;

interface Variant {
  readonly nanosecondsPerTick: number;
  readonly recordHeaderBytes: number;
}

const VARIANTS = new Map<number, Variant>([
  [0xa1b2c3d4, { nanosecondsPerTick: 1000, recordHeaderBytes: 16 }],
  [0xa1b23c4d, { nanosecondsPerTick: 1, recordHeaderBytes: 16 }],
  // The "modified" format of some routers adds an interface, a protocol and a packet type to each record.
  [0xa1b2cd34, { nanosecondsPerTick: 1000, recordHeaderBytes: 24 }],
]);

/** A parser for the file in the window, if its first four bytes are those of a pcap file. */
export function pcapParser(window: Window, host: ParserHost): RecordParser | undefined {
  for (const littleEndian of [true, false]) {
    const variant = VARIANTS.get(window.view.getUint32(window.start, littleEndian));
    if (variant) return new PcapParser(window, variant, littleEndian, host.newInterface());
  }
  return undefined;
}

class PcapParser implements RecordParser {
  begun = false;
  atZeros = false;
  private linkType = 0;

  constructor(
    private readonly window: Window,
    private readonly variant: Variant,
    private readonly littleEndian: boolean,
    private readonly interfaceNumber: number,
  ) {}

  next(frame: Frame): boolean {
    if (!this.begun && !this.readFileHeader()) return false;
    const { window, littleEndian } = this;
    const { view, start } = window;
    const dataStart = start + this.variant.recordHeaderBytes;
    if (dataStart > window.end) return false;
    const length = view.getUint32(start + 8, littleEndian);
    checkPacketLength(window, length);
    this.atZeros = length === 0 && window.startsWithZeros(dataStart - start);
    if (this.atZeros || dataStart + length > window.end) return false;

    frame.seconds = view.getUint32(start, littleEndian);
    frame.nanoseconds = view.getUint32(start + 4, littleEndian) * this.variant.nanosecondsPerTick;
    frame.originalLength = view.getUint32(start + 12, littleEndian);
    frame.linkType = this.linkType;
    frame.interface = this.interfaceNumber;
    frame.buffer = window.buffer;
    frame.start = dataStart;
    frame.end = window.start = dataStart + length;
    return true;
  }

  private readFileHeader(): boolean {
    const { window, littleEndian } = this;
    if (window.end - window.start < FILE_HEADER_BYTES) return false;
    const major = window.view.getUint16(window.start + 4, littleEndian);
    if (major !== 2) throw window.refusal(`pcap version ${major} is not known; only version 2 is read`);
    // The upper half of the field describes the frame check sequence.
    this.linkType = window.view.getUint32(window.start + 20, littleEndian) & 0xffff;
    window.start += FILE_HEADER_BYTES;
    this.begun = true;
    return true;
  }
}
