/**
 * The LZ4 frame format. The decoders on npm are native modules, or take a whole file at once and do not
 * check a block's bounds, so the blocks are decoded here.
 */
import xxhash, { type XXHashAPI } from "xxhash-wasm";
import type { Window } from "../window.js";
import { DamagedData, unpackFrames, type Unpacking } from "./unpacking.js";

const MAGIC = 0x184d2204;
const FLAG = { blockChecksum: 0x10, contentSize: 0x08, checksum: 0x04, dictionary: 0x01 } as const;
/** How far back a match may reach, into earlier blocks too. */
const HISTORY_BYTES = 64 * 1024;
const SHORTEST_MATCH = 4;
/** Up to this length, a loop copies faster than a call does. */
const SHORT_COPY = 32;

/** Appends the block's content to `output` at `start`, and returns where it ends. */
function decodeBlock(block: Buffer, output: Buffer, start: number): number {
  let [from, to] = [0, start];
  const lengthOf = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15 ? 255 : 0; more === 255; length += more) more = block[from++] ?? 0;
    return length;
  };
  for (;;) {
    const token = block[from++] ?? 0;
    const literals = lengthOf(token >> 4);
    if (from + literals > block.length || to + literals > output.length) break;
    if (literals > SHORT_COPY) block.copy(output, to, from, from + literals);
    else for (let index = 0; index < literals; index++) output[to + index] = block[from + index] ?? 0;
    from += literals;
    to += literals;
    if (from === block.length) return to;
    const distance = (block[from++] ?? 0) | ((block[from++] ?? 0) << 8);
    const end = to + lengthOf(token & 15) + SHORTEST_MATCH;
    if (distance === 0 || distance > to || end > output.length) break;
    for (; to < end; to++) output[to] = output[to - distance] ?? 0;
  }
  throw new DamagedData("a block reaches outside its bounds");
}

async function* unpackFrame(input: Window, hashes: XXHashAPI): Unpacking {
  const descriptor = (await input.take(2))?.readUInt16BE();
  if (descriptor === undefined) return "cut";
  const flags = descriptor >> 8;
  if (flags >> 6 !== 1 || flags & FLAG.dictionary)
    throw new DamagedData("an unknown version, or a dictionary");
  if (!(await input.take(flags & FLAG.contentSize ? 9 : 1))) return "cut";
  const blockBytes = 1 << (8 + 2 * ((descriptor >> 4) & 7));
  const output = Buffer.allocUnsafe(HISTORY_BYTES + blockBytes);
  const checksum = hashes.create32();
  for (let history = 0; ;) {
    const description = (await input.take(4))?.readUInt32LE();
    if (description === undefined) return "cut";
    if (description === 0) break;
    const size = description & 0x7fffffff;
    if (size > blockBytes) throw new DamagedData("a block is too large");
    const data = await input.take(size + (flags & FLAG.blockChecksum ? 4 : 0));
    if (!data) return "cut";
    const block = data.subarray(0, size);
    if (data.length > size && data.readUInt32LE(size) !== hashes.h32Raw(block))
      throw new DamagedData("wrong checksum");
    const end =
      size === description ? decodeBlock(block, output, history) : history + block.copy(output, history);
    checksum.update(output.subarray(history, end));
    yield output.subarray(history, end);
    history = Math.min(end, HISTORY_BYTES);
    output.copyWithin(0, end - history, end);
  }
  if (!(flags & FLAG.checksum)) return "whole";
  const stated = (await input.take(4))?.readUInt32LE();
  if (stated === undefined) return "cut";
  if (stated !== checksum.digest() >>> 0) throw new DamagedData("wrong checksum");
  return "whole";
}

export async function* unpackLz4(input: Window): Unpacking {
  const hashes = await xxhash();
  return yield* unpackFrames(input, MAGIC, () => unpackFrame(input, hashes));
}
