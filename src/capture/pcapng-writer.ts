import { groupBy } from "../common/grouping.js";
import { type Frame, NO_PACKET } from "./frame.js";
import { BLOCK, BYTE_ORDER_MAGIC, OPTION, SECRETS, padded } from "./pcapng-codes.js";

const NANOSECONDS = 9;
const LONGEST_OPTION_BYTES = 0xffff;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32LE(value, 4 * index));
  return bytes;
}

function pad(bytes: Buffer): Buffer {
  return Buffer.concat([bytes], padded(bytes.length));
}

function option(code: number, value: Buffer): Buffer {
  return Buffer.concat([words(code + value.length * 2 ** 16), pad(value)]);
}

function textOption(code: number, text: string | undefined): Buffer[] {
  if (text === undefined) return [];
  // Writing into a buffer that is too short stops at a whole character.
  const value = Buffer.alloc(Math.min(Buffer.byteLength(text), LONGEST_OPTION_BYTES));
  return [option(code, value.subarray(0, value.write(text)))];
}

function block(type: number, fields: Buffer[], options: Buffer[] = []): Buffer {
  const body = Buffer.concat([...fields, ...options, ...(options.length > 0 ? [words(OPTION.end)] : [])]);
  const length = body.length + 12;
  return Buffer.concat([words(type, length), body, words(length)]);
}

export interface PcapngHeading {
  readonly application?: string;
  readonly comment?: string;
  /** NSS key log lines and rows of Wireshark's esp_sa table, for Decryption Secrets Blocks before the first packet. */
  readonly keyLog?: string;
}

/** Builds a pcapng file in memory, with nanosecond times. The same frames give the same bytes. */
export class PcapngWriter {
  private readonly blocks: Buffer[] = [];
  private readonly interfaces = new Map<string, number>();

  constructor({ application, comment, keyLog }: PcapngHeading = {}) {
    const version = 1;
    const unknownLength = [0xffffffff, 0xffffffff];
    const options = [...textOption(OPTION.comment, comment), ...textOption(OPTION.application, application)];
    this.blocks.push(block(BLOCK.section, [words(BYTE_ORDER_MAGIC, version, ...unknownLength)], options));
    const lines = keyLog?.split(/(?<=\n)/) ?? [];
    for (const [type, own] of groupBy(lines, (line) => (line.includes(",") ? SECRETS.esp : SECRETS.tls))) {
      const secrets = Buffer.from(own.join(""));
      this.blocks.push(block(BLOCK.secrets, [words(type, secrets.length), pad(secrets)]));
    }
  }

  /** Copies a frame, on an interface that stands for its own. A record without a packet is left out. */
  add(frame: Frame, comment: string | undefined = frame.comment): void {
    if (frame.linkType === NO_PACKET) return;
    const ticks = BigInt.asUintN(64, BigInt(frame.seconds) * 10n ** 9n + BigInt(frame.nanoseconds));
    const bytes = frame.buffer.subarray(frame.start, frame.end);
    const time = [Number(ticks >> 32n), Number(ticks & 0xffffffffn)];
    const header = words(this.interfaceOf(frame), ...time, bytes.length, frame.originalLength);
    this.blocks.push(block(BLOCK.enhancedPacket, [header, pad(bytes)], textOption(OPTION.comment, comment)));
  }

  toBuffer(): Buffer {
    return Buffer.concat(this.blocks);
  }

  private interfaceOf(frame: Frame): number {
    const key = `${frame.interface}/${frame.linkType}`;
    const known = this.interfaces.get(key);
    if (known !== undefined) return known;
    const resolution = option(OPTION.timeResolution, Buffer.of(NANOSECONDS));
    this.blocks.push(block(BLOCK.interface, [words(frame.linkType, 0)], [resolution]));
    this.interfaces.set(key, this.interfaces.size);
    return this.interfaces.size - 1;
  }
}
