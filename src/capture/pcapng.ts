/** pcapng, as draft-ietf-opsawg-pcapng describes it. */
import { type Frame, NO_PACKET } from "./frame.js";
import { CAPTURE_LIMITS } from "./limits.js";
import { type ParserHost, type RecordParser, checkPacketLength } from "./parser.js";
import { InterfaceClock } from "./pcapng-clock.js";
import { BLOCK, BYTE_ORDER_MAGIC, OPTION, holdsKeyLines, padded } from "./pcapng-codes.js";
import type { Window } from "./window.js";

/** A type, and the length at both ends. */
const FRAMING_BYTES = 12;

/** Journal entries, custom blocks and system call events: Wireshark gives each a frame number. */
const NUMBERED_BLOCKS = new Set([9, 0xbad, 0x40000bad, 0x204, 0x216, 0x221]);

interface Interface {
  readonly number: number;
  readonly linkType: number;
  readonly snapLength: number;
  readonly clock: InterfaceClock;
}

/** A parser for the file in the window, if its first four bytes are those of a pcapng file. */
export function pcapngParser(window: Window, host: ParserHost): RecordParser | undefined {
  return window.view.getUint32(window.start) === BLOCK.section ? new PcapngParser(window, host) : undefined;
}

class PcapngParser implements RecordParser {
  begun = false;
  atZeros = false;
  private littleEndian = true;
  /** Those of the current section. */
  private interfaces: Interface[] = [];
  private interfaceCount = 0;

  constructor(
    private readonly window: Window,
    private readonly host: ParserHost,
  ) {}

  next(frame: Frame): boolean {
    const { window } = this;
    while (window.end - window.start >= FRAMING_BYTES) {
      const { start } = window;
      const type = this.uint32(start);
      this.atZeros = type === 0 && window.startsWithZeros(FRAMING_BYTES);
      if (this.atZeros) break;
      if (type === BLOCK.section) this.readByteOrder(start + 8);
      const length = this.blockLength(start);
      const end = start + length;
      if (end > window.end) break;
      if (this.uint32(end - 4) !== this.uint32(start + 4)) {
        throw window.damage("the lengths at the two ends of a block differ");
      }
      const isFrame = this.readBlock(type, start + 8, end - 4, frame);
      window.start = end;
      if (isFrame) return true;
    }
    return false;
  }

  private uint16(at: number): number {
    return this.window.view.getUint16(at, this.littleEndian);
  }

  private uint32(at: number): number {
    return this.window.view.getUint32(at, this.littleEndian);
  }

  private readByteOrder(at: number): void {
    this.littleEndian = this.window.view.getUint32(at, true) === BYTE_ORDER_MAGIC;
    if (this.uint32(at) !== BYTE_ORDER_MAGIC) throw this.window.damage("a section has no byte-order mark");
  }

  private blockLength(start: number): number {
    const length = this.uint32(start + 4);
    // Some writers leave the padding out of the length, and Wireshark reads their files.
    if (length >= FRAMING_BYTES && length <= CAPTURE_LIMITS.recordBytes) return padded(length);
    throw this.window.damage(
      `a block claims ${length} bytes, outside ${FRAMING_BYTES} to ${CAPTURE_LIMITS.recordBytes}`,
    );
  }

  private need(start: number, count: number, end: number): void {
    if (start + count > end) throw this.window.damage("a block is shorter than its content");
  }

  /** True where the block is a frame. */
  private readBlock(type: number, start: number, end: number, frame: Frame): boolean {
    switch (type) {
      case BLOCK.enhancedPacket:
      case BLOCK.obsoletePacket:
        this.readPacket(type, start, end, frame);
        return true;
      case BLOCK.simplePacket:
        this.readSimplePacket(start, end, frame);
        return true;
      case BLOCK.section:
        this.readSection(start, end);
        return false;
      case BLOCK.interface:
        this.readInterface(start, end);
        return false;
      case BLOCK.secrets:
        this.readSecrets(start, end);
        return false;
      default:
        if (!NUMBERED_BLOCKS.has(type)) return false;
        frame.linkType = NO_PACKET;
        frame.timed = false;
        frame.start = frame.end = frame.originalLength = 0;
        frame.comment = undefined;
        return true;
    }
  }

  private readSection(start: number, end: number): void {
    this.need(start, 16, end);
    const major = this.uint16(start + 4);
    if (major !== 1)
      throw this.window.refusal(`pcapng version ${major} is not known; only version 1 is read`);
    this.interfaces = [];
    this.begun = true;
  }

  private readInterface(start: number, end: number): void {
    this.need(start, 8, end);
    if (++this.interfaceCount > CAPTURE_LIMITS.interfacesPerFile) {
      throw this.window.refusal(
        `has over ${CAPTURE_LIMITS.interfacesPerFile} interfaces, which is the limit`,
      );
    }
    const [resolution] = this.options(OPTION.timeResolution, start + 8, end);
    const [offset] = this.options(OPTION.timeOffset, start + 8, end);
    const offsetSeconds =
      offset?.length === 8
        ? Number(this.littleEndian ? offset.readBigInt64LE() : offset.readBigInt64BE())
        : 0;
    this.interfaces.push({
      number: this.host.newInterface(),
      linkType: this.uint16(start),
      snapLength: this.uint32(start + 4) || Infinity,
      clock: new InterfaceClock(resolution?.[0], offsetSeconds),
    });
  }

  private readSecrets(start: number, end: number): void {
    this.need(start, 8, end);
    const length = this.uint32(start + 4);
    this.need(start + 8, length, end);
    this.host.secretsSeen();
    if (!holdsKeyLines(this.uint32(start))) return;
    this.host.keyLog(this.window.buffer.toString("utf8", start + 8, start + 8 + length));
  }

  private readPacket(type: number, start: number, end: number, frame: Frame): void {
    this.need(start, 20, end);
    const source = this.interfaceAt(type === BLOCK.enhancedPacket ? this.uint32(start) : this.uint16(start));
    const length = this.uint32(start + 12);
    this.setPacket(frame, source, start + 20, length, end);
    source.clock.setTime(frame, this.uint32(start + 4), this.uint32(start + 8));
    frame.timed = true;
    frame.originalLength = this.uint32(start + 16);
    frame.comment = this.comment(start + 20 + padded(length), end);
  }

  private readSimplePacket(start: number, end: number, frame: Frame): void {
    this.need(start, 4, end);
    const source = this.interfaceAt(0);
    frame.originalLength = this.uint32(start);
    this.setPacket(frame, source, start + 4, Math.min(frame.originalLength, source.snapLength), end);
    frame.timed = false;
    frame.comment = undefined;
  }

  private setPacket(frame: Frame, source: Interface, start: number, length: number, end: number): void {
    this.need(start, length, end);
    checkPacketLength(this.window, length);
    frame.linkType = source.linkType;
    frame.interface = source.number;
    frame.buffer = this.window.buffer;
    frame.start = start;
    frame.end = start + length;
  }

  private interfaceAt(index: number): Interface {
    const source = this.interfaces[index];
    if (!source) throw this.window.damage(`a packet names interface ${index}, which is not described`);
    return source;
  }

  private comment(start: number, end: number): string | undefined {
    if (this.findOption(OPTION.comment, start, end) === undefined) return undefined;
    return this.options(OPTION.comment, start, end).join("\n");
  }

  /** Where the next option with this code begins. One that overruns its block ends the list. */
  private findOption(code: number, start: number, end: number): number | undefined {
    for (let at = start; at + 4 <= end; at += 4 + padded(this.uint16(at + 2))) {
      if (this.uint16(at) === OPTION.end || at + 4 + this.uint16(at + 2) > end) break;
      if (this.uint16(at) === code) return at;
    }
    return undefined;
  }

  private options(code: number, start: number, end: number): Buffer[] {
    const values: Buffer[] = [];
    for (let at = this.findOption(code, start, end); at !== undefined;) {
      const length = this.uint16(at + 2);
      values.push(this.window.buffer.subarray(at + 4, at + 4 + length));
      at = this.findOption(code, at + 4 + padded(length), end);
    }
    return values;
  }
}
