/**
 * Zstandard (RFC 8878). fzstd decodes the blocks. The frames are walked here, because it neither bounds
 * the window nor verifies the checksum, and so that one block at a time is held in memory.
 */
import { Decompress } from "fzstd";
import xxhash from "xxhash-wasm";
import { errorMessage } from "../../common/errors.js";
import { CAPTURE_LIMITS } from "../limits.js";
import type { Window } from "../window.js";
import { DamagedData, unpackFrames, type Unpacking } from "./unpacking.js";

const MAGIC = 0xfd2fb528;
const FLAG = { singleSegment: 0x20, checksum: 0x04, dictionary: 0x03 } as const;
const RUN_LENGTH_BLOCK = 1;
const LARGEST_BLOCK_BYTES = 128 * 1024;

/** The frame header with its magic number, or undefined where the file ends in it. */
async function readHeader(input: Window): Promise<Buffer | undefined> {
  const flags = (await input.take(1))?.readUInt8();
  if (flags === undefined) return undefined;
  const isSingle = (flags & FLAG.singleSegment) !== 0;
  const sizeBytes = flags >> 6 === 0 ? Number(isSingle) : 1 << (flags >> 6);
  const dictionaryBytes = (1 << (flags & FLAG.dictionary)) >> 1;
  const rest = await input.take(Number(!isSingle) + dictionaryBytes + sizeBytes);
  if (!rest) return undefined;
  const size = rest.subarray(rest.length - sizeBytes).reduceRight((sum, byte) => sum * 256 + byte, 0);
  const windowBytes = isSingle ? size : 2 ** (10 + (rest.readUInt8() >> 3));
  if (windowBytes > CAPTURE_LIMITS.zstdWindowBytes) {
    throw input.refusal(
      `needs a window of over ${CAPTURE_LIMITS.zstdWindowBytes} bytes, which is the limit; unpack it first: zstd -d --long=31`,
    );
  }
  return Buffer.concat([Buffer.from(Uint32Array.of(MAGIC).buffer), Buffer.of(flags), rest]);
}

async function* unpackFrame(
  input: Window,
  checksum: { update(data: Uint8Array): unknown; digest(): bigint },
): Unpacking {
  let header = await readHeader(input);
  if (!header) return "cut";
  const checksumBytes = header.readUInt8(4) & FLAG.checksum ? 4 : 0;
  const output: Uint8Array[] = [];
  const decoder = new Decompress((data) => output.push(data));
  for (let isLast = false; !isLast; header = Buffer.alloc(0)) {
    const description = (await input.take(3))?.readUIntLE(0, 3);
    if (description === undefined) return "cut";
    isLast = (description & 1) === 1;
    if (description >> 3 > LARGEST_BLOCK_BYTES) throw new DamagedData("a block is too large");
    const stored = ((description >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : description >> 3;
    const data = await input.take(stored + (isLast ? checksumBytes : 0));
    if (!data) return "cut";
    const blockHeader = Buffer.of(description, description >> 8, description >> 16);
    try {
      decoder.push(new Uint8Array(Buffer.concat([header, blockHeader, data])), isLast);
    } catch (error) {
      throw new DamagedData(errorMessage(error));
    }
    for (const piece of output) checksum.update(piece);
    if (
      isLast &&
      checksumBytes > 0 &&
      BigInt(data.readUInt32LE(stored)) !== BigInt.asUintN(32, checksum.digest())
    )
      throw new DamagedData("wrong checksum");
    yield* output.splice(0);
  }
  return "whole";
}

export async function* unpackZstd(input: Window): Unpacking {
  const hashes = await xxhash();
  return yield* unpackFrames(input, MAGIC, () => unpackFrame(input, hashes.create64()));
}
