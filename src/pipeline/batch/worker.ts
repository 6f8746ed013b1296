/** A thread of a batch: it takes one recording at a time, and answers with its verdicts. */
import { parentPort, workerData } from "node:worker_threads";
import type { Pixit } from "../../inputs/inputs.js";
import type { CaptureVerdicts } from "../../judge/judge-capture.js";
import { Settings } from "../../judge/settings.js";
import { loadRules } from "../../rules/load.js";
import type { RuleSet } from "../../rules/model.js";
import { judgeInBatch, type FileOptions } from "../judge-files.js";
import type { Setup } from "../setup.js";
import { takeFrom, type Queue } from "./shared-queue.js";

export interface WorkerData {
  /** Missing for the shipped rules, which the thread reads faster than they could be sent. */
  readonly rules: RuleSet | undefined;
  readonly options: Omit<FileOptions, "onProgress">;
  readonly jobs: readonly Job[];
  readonly queue: Queue;
}

export interface Job {
  readonly paths: readonly string[];
  readonly setup: Omit<Setup, "settings"> & { readonly pixit: Pixit };
}

export interface Answer {
  /** The job's place in the batch. */
  readonly index: number;
  readonly verdicts: CaptureVerdicts;
}

/** A Buffer crosses threads as a bare Uint8Array. */
function withBuffers(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (Array.isArray(value)) return value.map(withBuffers);
  if (typeof value !== "object" || value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, withBuffers(member)]));
}

const { rules: given, options, jobs, queue } = workerData as WorkerData;
const rules = given ?? (await loadRules());
const setups = new Map<Job["setup"], Setup>();

// An error ends the thread, and reaches the batch as its own.
for (const [index, { paths, setup: sent }] of takeFrom(queue, jobs)) {
  const setup = setups.get(sent) ?? {
    ...sent,
    settings: new Settings(rules, sent.pixit),
    secrets: withBuffers(sent.secrets) as Setup["secrets"],
  };
  setups.set(sent, setup);
  const answer: Answer = { index, verdicts: await judgeInBatch(paths, setup, options) };
  parentPort?.postMessage(answer);
}
