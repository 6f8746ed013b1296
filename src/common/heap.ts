/**
 * Turns a heap that is about to fill into an InputError, where Node would abort with a native stack trace.
 *
 * Every message is kept, so no limit on single items bounds their sum. The loops that keep things report
 * their work here, and now and then the heap is measured.
 */
import { createRequire } from "node:module";
import { InputError } from "./errors.js";

const MEBIBYTE = 2 ** 20;
/** Input bytes between two measurements. The densest input keeps some hundred times its size. */
const BYTES_BETWEEN_CHECKS = MEBIBYTE / 4;
const RUNS_BETWEEN_CHECKS = 4;
/** V8 counts its young generation in the heap's limit, though nothing stays there. */
const YOUNG_GENERATION_BYTES = 48 * MEBIBYTE;
/** Below this size, more collections would cost time and save nothing. */
const SMALL_HEAP_BYTES = 40 * MEBIBYTE;
/** V8 collects garbage halfway to the limit, so only a heap that is mostly kept data gets this full. */
export const MOST_HEAP_SHARE = 0.8;

/** This module would slow every start. */
const load = createRequire(import.meta.url);
const v8 = (): typeof import("node:v8") => load("node:v8") as typeof import("node:v8");

let uncheckedBytes = 0;
let uncheckedRuns = 0;
let wantsSmallHeap = false;

/** V8 lets garbage grow to three times what is kept. The setting is the whole process's, so only the command asks for it. */
export function keepHeapSmall(): void {
  wantsSmallHeap = true;
}

/** The heap's limit in MiB, if it is nearly reached. */
function limitAtHand(): number | undefined {
  const { heap_size_limit: limit, used_heap_size: used } = v8().getHeapStatistics();
  if (wantsSmallHeap && used > SMALL_HEAP_BYTES) {
    v8().setFlagsFromString("--heap-growing-percent=30");
    wantsSmallHeap = false;
  }
  const room = Math.max(limit - YOUNG_GENERATION_BYTES, limit / 2);
  return used < MOST_HEAP_SHARE * room ? undefined : Math.round(room / MEBIBYTE);
}

function largerHeap(megabytes: number): string {
  return `set NODE_OPTIONS=--max-old-space-size=${2 * megabytes}`;
}

/** Call it with the size of each piece of input that may leave something on the heap. */
export function requireHeapRoom(inputBytes: number, file = "the capture"): void {
  uncheckedBytes += inputBytes;
  if (uncheckedBytes < BYTES_BETWEEN_CHECKS) return;
  uncheckedBytes = 0;
  const megabytes = limitAtHand();
  if (megabytes === undefined) return;
  throw new InputError(
    `${file} holds messages past the limit of a heap of ${megabytes} MiB; filter the capture by the ` +
      `UE's address, split it, or ${largerHeap(megabytes)}`,
  );
}

/** Call it for the runs whose results are kept. `subject` is what grows with them. */
export function requireHeapRoomFor(subject: string, runs = 1): void {
  uncheckedRuns += runs;
  if (uncheckedRuns < RUNS_BETWEEN_CHECKS) return;
  uncheckedRuns = 0;
  const megabytes = limitAtHand();
  if (megabytes === undefined) return;
  throw new InputError(
    `${subject} has runs past the limit of a heap of ${megabytes} MiB; judge fewer at once, or ${largerHeap(megabytes)}`,
  );
}
