/** Judges the recordings of a batch on several threads. They share nothing, so the result is that of one thread. */
import { EventEmitter, once } from "node:events";
import { existsSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { STANDARD_INPUT } from "../../capture/source.js";
import { requireRoomForRuns } from "../../common/heap.js";
import type { CaptureVerdicts } from "../../judge/judge-capture.js";
import { judgeInBatch, type FileOptions } from "../judge-files.js";
import type { PlannedRecording } from "../plan.js";
import { newQueue, takeFrom } from "./shared-queue.js";
import type { Setup } from "../setup.js";
import type { Answer, Job, WorkerData } from "./worker.js";

/** A thread takes about as long to start as this many bytes take to judge; a small file counts as 2 MiB. */
const THREAD_WORTHY_BYTES = 128 * 2 ** 20;
const LEAST_BYTES_PER_FILE = 2 * 2 ** 20;
const WORKER = new URL("worker.js", import.meta.url);

export interface BatchOptions extends Omit<FileOptions, "onProgress"> {
  readonly jobs?: number | undefined;
  readonly onProgress?: ((share: number | undefined) => void) | undefined;
}

function threadCount(recordings: readonly PlannedRecording[], jobs: number | undefined): number {
  const paths = recordings.flatMap((recording) => recording.paths);
  // Only the main thread has standard input, and only the bundle has the worker's file.
  if (recordings.length === 1 || paths.includes(STANDARD_INPUT) || !existsSync(WORKER)) return 1;
  const sizeOf = (path: string): number => (existsSync(path) ? statSync(path).size : 0);
  const bytes = paths.reduce((sum, path) => sum + Math.max(sizeOf(path), LEAST_BYTES_PER_FILE), 0);
  const useful = Math.min(availableParallelism(), Math.ceil(bytes / THREAD_WORTHY_BYTES));
  return Math.min(recordings.length, jobs ?? useful);
}

/** Recordings that share a setup still do so in the thread, where each setup is made once. */
function jobsOf(recordings: readonly PlannedRecording[]): Job[] {
  const sent = new Map<Setup, Job["setup"]>();
  return recordings.map(({ paths, setup }) => {
    const { settings, ...rest } = setup;
    const plain = sent.get(setup) ?? { ...rest, pixit: settings.pixit };
    sent.set(setup, plain);
    return { paths, setup: plain };
  });
}

/** The recordings share their rules. */
export async function judgeBatch(
  recordings: readonly PlannedRecording[],
  { jobs, onProgress, withFields, withPassedRows, digest }: BatchOptions,
): Promise<CaptureVerdicts[]> {
  const rules = recordings[0]?.setup.settings.rules;
  if (!rules) return [];
  const options = { withFields, withPassedRows, digest };
  const verdicts: CaptureVerdicts[] = [];
  let done = 0;
  const keep = ({ index, verdicts: own }: Answer): void => {
    verdicts[index] = own;
    requireRoomForRuns("the batch");
    done++;
    onProgress?.(done / recordings.length);
  };
  const queue = newQueue();
  const isShipped = rules.files.every(({ origin }) => origin === "shipped");
  const workers = Array.from({ length: threadCount(recordings, jobs) - 1 }, () => {
    const workerData: WorkerData = {
      rules: isShipped ? undefined : rules,
      options,
      jobs: jobsOf(recordings),
      queue,
    };
    return new Worker(WORKER, { workerData, execArgv: [] });
  });
  const threads = new EventEmitter();
  let failure: Error | undefined;
  const waiting: Answer[] = [];
  for (const worker of workers) {
    worker.on("message", (answer: Answer) => {
      waiting.push(answer);
      threads.emit("news");
    });
    worker.on("error", (error: Error) => {
      failure = error;
      threads.emit("news");
    });
  }
  const keepAnswers = (): void => {
    if (failure) throw failure;
    waiting.splice(0).forEach(keep);
  };
  try {
    for (const [index, { paths, setup }] of takeFrom(queue, recordings)) {
      const onRead: FileOptions["onProgress"] = (read, total) =>
        onProgress?.(total && (done + read / total) / recordings.length);
      keep({ index, verdicts: await judgeInBatch(paths, setup, { ...options, onProgress: onRead }) });
      keepAnswers();
    }
    while (done < recordings.length) {
      await once(threads, "news");
      keepAnswers();
    }
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return verdicts;
}
