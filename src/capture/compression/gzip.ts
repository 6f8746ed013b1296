import { createGunzip } from "node:zlib";
import { errorCode, errorMessage } from "../../common/errors.js";
import type { Window } from "../window.js";
import { DamagedData, type Unpacking } from "./unpacking.js";

/** Deflate expands about a thousandfold at most, so this bounds what one step holds in memory. */
const STEP_BYTES = 64 * 1024;

export async function* unpackGzip(input: Window): Unpacking {
  const gunzip = createGunzip({ chunkSize: 4 * STEP_BYTES });
  const inflated: Buffer[] = [];
  const state: { ended: boolean; failure?: unknown; wake?: () => void } = { ended: false };
  const stop = (failure?: unknown): void => {
    state.failure = failure;
    state.ended = true;
    state.wake?.();
  };
  gunzip.on("data", (chunk: Buffer) => inflated.push(chunk));
  gunzip.on("error", stop).on("end", stop);
  try {
    while (!state.ended) {
      await input.require(1);
      const step = await input.take(Math.min(STEP_BYTES, input.unread.length));
      await new Promise<void>((resolve) => {
        state.wake = resolve;
        if (!step?.length) gunzip.end();
        else
          gunzip.write(step, () => {
            resolve();
          });
      });
      yield* inflated.splice(0);
    }
  } finally {
    gunzip.destroy();
  }
  if (state.failure === undefined) return "whole";
  if (errorCode(state.failure) === "Z_BUF_ERROR") return "cut";
  throw new DamagedData(errorMessage(state.failure));
}
