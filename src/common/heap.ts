/**
 * Turns a heap that is about to fill into an InputError, where Node would abort with a native stack trace.
 * No limit on single items bounds their sum, so the loops that keep things call here, and now and then the heap is measured.
 */
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { InputError } from "./errors.js";

const MEBIBYTE = 2 ** 20;
/** In this time the heap grows by a few megabytes at most. */
const MILLISECONDS_BETWEEN_CHECKS = 20;
/** A heap below this size needs no attention. */
const SMALL_HEAP_BYTES = 40 * MEBIBYTE;
/** V8 counts its young generation in the heap's limit, though nothing stays there. */
const YOUNG_GENERATION_BYTES = 48 * MEBIBYTE;
/** V8 collects garbage halfway to the limit, so only a heap that is mostly kept data gets this full. */
export const MOST_HEAP_SHARE = 0.8;

let checkedAt = 0;
let wantsSmallHeap = false;

/** V8 lets garbage grow to three times what is kept. The setting is the whole process's, so only the command asks for it. */
export function keepHeapSmall(): void {
  wantsSmallHeap = true;
}

/** The heap's limit in MiB, if it is nearly reached. */
function limitAtHand(): number | undefined {
  const now = Date.now();
  if (Math.abs(now - checkedAt) < MILLISECONDS_BETWEEN_CHECKS) return undefined;
  checkedAt = now;
  const used = process.memoryUsage().heapUsed;
  if (used < SMALL_HEAP_BYTES) return undefined;
  if (wantsSmallHeap) setFlagsFromString("--heap-growing-percent=30");
  wantsSmallHeap = false;
  const limit = getHeapStatistics().heap_size_limit;
  const room = Math.max(limit - YOUNG_GENERATION_BYTES, limit / 2);
  return used < MOST_HEAP_SHARE * room ? undefined : Math.round(room / MEBIBYTE);
}

function requireRoom(excess: string, remedy: string): void {
  const megabytes = limitAtHand();
  if (megabytes === undefined) return;
  throw new InputError(
    `${excess} past the limit of a heap of ${megabytes} MiB; ${remedy}, or set NODE_OPTIONS=--max-old-space-size=${2 * megabytes}`,
  );
}

export function requireRoomForMessages(file = "the capture"): void {
  requireRoom(`${file} holds messages`, "filter the capture by the UE's address, split it");
}

/** `subject` is what grows with the runs. */
export function requireRoomForRuns(subject: string): void {
  requireRoom(`${subject} has runs`, "judge fewer at once");
}
