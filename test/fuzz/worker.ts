/** Runs cases for run.js, which can stop this thread when one hangs or fills the heap. */
import { readFileSync } from "node:fs";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { type Case, makeInput, pumpBytesOf, runInput, type Target } from "./target.js";

/** Four times the input may take this many times as long. Quadratic work takes sixteen. */
const MOST_GROWTH = 9;
/** Below this, times are mostly noise. */
const SUSPICIOUS_MS = 200;
const TIMINGS = 3;

const { folder, folderChanges } = workerData as { folder: string; folderChanges: MessagePort };

// A thread may not change the working folder, as dossiers and extracts do, so the main thread does it.
process.chdir = (path) => {
  const done = new Int32Array(new SharedArrayBuffer(4));
  folderChanges.postMessage({ path, done });
  Atomics.wait(done, 0, 0);
};
const { TARGETS } = await import("./targets.js");

async function timed(target: Target, input: Buffer): Promise<{ outcome: string; cpuMs: number }> {
  const before = process.cpuUsage();
  const outcome = await runInput(target, input, folder);
  const { user, system } = process.cpuUsage(before);
  return { outcome, cpuMs: (user + system) / 1000 };
}

async function requireLinearTime(target: Target, quarter: Buffer, whole: Buffer): Promise<void> {
  let [smallMs, largeMs] = [Infinity, Infinity];
  for (let round = 0; round < TIMINGS; round++) {
    smallMs = Math.min(smallMs, (await timed(target, quarter)).cpuMs);
    largeMs = Math.min(largeMs, (await timed(target, whole)).cpuMs);
    if (largeMs < SUSPICIOUS_MS || (round > 0 && largeMs < MOST_GROWTH * smallMs)) return;
  }
  const [small, large] = [smallMs, largeMs].map(Math.round);
  throw new Error(
    `Time grows too fast: ${small} ms for ${quarter.length} bytes, ${large} ms for ${whole.length}`,
  );
}

async function runCase(which: Case & { file?: string }): Promise<{ outcome: string; cpuMs: number }> {
  const target = TARGETS[which.target];
  if (which.file !== undefined) return timed(target, readFileSync(which.file));
  const input = makeInput(target, which);
  const result = await timed(target, input);
  const pumpBytes = pumpBytesOf(which);
  if (pumpBytes > 0 && result.cpuMs >= SUSPICIOUS_MS)
    await requireLinearTime(target, makeInput(target, which, pumpBytes / 4), input);
  return result;
}

parentPort?.on("message", (which: Case) => {
  void runCase(which)
    .catch((error: Error) => ({ fault: error.stack ?? String(error) }))
    .then((result) => parentPort?.postMessage(result));
});
parentPort?.postMessage(Object.entries(TARGETS).map(([name, { cases }]) => [name, cases]));
