import type { Window } from "../window.js";

/** Yields the content of a compressed file piece by piece, and returns how the file ended. */
export type Unpacking = AsyncGenerator<Uint8Array, "whole" | "cut">;

/** The compressed data breaks its format. The message completes "the data is damaged (…)". */
export class DamagedData extends Error {}

const SKIPPABLE_MAGIC = 0x184d2a50;

/** zstd and lz4 share these frames, which hold no content: seek tables and the like. */
export function isSkippableFrame(magic: number): boolean {
  return magic >>> 4 === SKIPPABLE_MAGIC >>> 4;
}

async function skipFrame(input: Window): Promise<boolean> {
  let left = (await input.take(4))?.readUInt32LE();
  while (left !== undefined && left > 0) {
    await input.require(1);
    const count = Math.min(left, input.unread.length);
    if (count === 0) return false;
    input.start += count;
    left -= count;
  }
  return left === 0;
}

/** Unpacks the frames of a zstd or lz4 file, one after the other. `frame` starts after the magic number. */
export async function* unpackFrames(input: Window, magic: number, frame: () => Unpacking): Unpacking {
  for (let head = await input.take(4); head; head = await input.take(4)) {
    const found = head.readUInt32LE();
    if (found === magic) {
      if ((yield* frame()) === "cut") return "cut";
    } else if (!isSkippableFrame(found)) throw new DamagedData("other bytes follow a frame");
    else if (!(await skipFrame(input))) return "cut";
  }
  return input.unread.length === 0 ? "whole" : "cut";
}
