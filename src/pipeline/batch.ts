/** Judges the recordings of a batch on several threads. They share nothing, so the result is that of one thread. */
import { existsSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { STANDARD_INPUT } from "../capture/source.js";
import type { CaptureVerdicts } from "../judge/judge-capture.js";
import { judgeInBatch, type FileOptions } from "./judge-files.js";
import type { PlannedRecording } from "./plan.js";
import type { Setup } from "./setup.js";
import type { Job, WorkerData } from "./worker.js";

/** A thread takes about as long to start as this many bytes take to judge; a small file counts as 2 MiB. */
const THREAD_WORTHY_BYTES = 128 * 2 ** 20;
const LEAST_BYTES_PER_FILE = 2 * 2 ** 20;
const WORKER = new URL("worker.js", import.meta.url);

export interface BatchOptions extends Omit<FileOptions, "onProgress"> {
  readonly jobs?: number | undefined;
  readonly onProgress?: ((share: number | undefined) => void) | undefined;
}

type Judge = (recording: PlannedRecording, onProgress: FileOptions["onProgress"]) => Promise<CaptureVerdicts>;

function threadCount(recordings: readonly PlannedRecording[], jobs: number | undefined): number {
  const paths = recordings.flatMap((recording) => recording.paths);
  // Only the main thread has standard input, and only the bundle has the worker's file.
  if (recordings.length === 1 || paths.includes(STANDARD_INPUT) || !existsSync(WORKER)) return 1;
  const sizeOf = (path: string): number => (existsSync(path) ? statSync(path).size : 0);
  const bytes = paths.reduce((sum, path) => sum + Math.max(sizeOf(path), LEAST_BYTES_PER_FILE), 0);
  const useful = Math.min(availableParallelism(), Math.ceil(bytes / THREAD_WORTHY_BYTES));
  return Math.min(recordings.length, jobs ?? useful);
}

function judgeOn(worker: Worker): Judge {
  const failure = new Promise<never>((_, reject) => {
    worker.once("error", reject).once("exit", () => {
      reject(new Error("a thread ended without a result"));
    });
  });
  failure.catch(() => undefined);
  let known: Setup | undefined;
  return ({ paths, setup }) => {
    const verdicts = new Promise<CaptureVerdicts>((resolve) => worker.once("message", resolve));
    const { settings, ...rest } = setup;
    const job: Job = { paths, setup: setup === known ? undefined : { ...rest, pixit: settings.pixit } };
    known = setup;
    worker.postMessage(job);
    return Promise.race([verdicts, failure]);
  };
}

/** The recordings share their rules. */
export async function judgeBatch(
  recordings: readonly PlannedRecording[],
  { jobs, onProgress, withFields, withPassedRows, digest }: BatchOptions,
): Promise<CaptureVerdicts[]> {
  const rules = recordings[0]?.setup.settings.rules;
  if (!rules) return [];
  const workerData: WorkerData = { rules, options: { withFields, withPassedRows, digest } };
  const workers = Array.from(
    { length: threadCount(recordings, jobs) - 1 },
    () => new Worker(WORKER, { workerData, execArgv: [] }),
  );
  const here: Judge = ({ paths, setup }, onRead) =>
    judgeInBatch(paths, setup, { withFields, withPassedRows, digest, onProgress: onRead });

  const verdicts: CaptureVerdicts[] = [];
  const queue = recordings.entries();
  let done = 0;
  const work = async (judge: Judge): Promise<void> => {
    for (const [index, recording] of queue) {
      verdicts[index] = await judge(recording, (read, total) =>
        onProgress?.(total && (done + read / total) / recordings.length),
      );
      done++;
      onProgress?.(done / recordings.length);
    }
  };
  try {
    await Promise.all([here, ...workers.map(judgeOn)].map(work));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return verdicts;
}
