/** A thread of a batch: it is sent one recording at a time, and answers with its verdicts. */
import { parentPort, workerData } from "node:worker_threads";
import type { Pixit } from "../inputs/inputs.js";
import { Settings } from "../judge/settings.js";
import type { RuleSet } from "../rules/model.js";
import { judgeInBatch, type FileOptions } from "./judge-files.js";
import type { Setup } from "./setup.js";

export interface WorkerData {
  readonly rules: RuleSet;
  readonly options: Omit<FileOptions, "onProgress">;
}

export interface Job {
  readonly paths: readonly string[];
  /** Left out where it is that of the job before. */
  readonly setup?: (Omit<Setup, "settings"> & { readonly pixit: Pixit }) | undefined;
}

/** A Buffer crosses threads as a bare Uint8Array. */
function withBuffers(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (Array.isArray(value)) return value.map(withBuffers);
  if (typeof value !== "object" || value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, withBuffers(member)]));
}

const { rules, options } = workerData as WorkerData;
let setup: Setup;

parentPort?.on("message", ({ paths, setup: sent }: Job) => {
  if (sent) {
    const secrets = withBuffers(sent.secrets) as Setup["secrets"];
    setup = { ...sent, settings: new Settings(rules, sent.pixit), secrets };
  }
  // A rejection ends the thread, and reaches the batch as its error.
  void judgeInBatch(paths, setup, options).then((verdicts) => parentPort?.postMessage(verdicts));
});
