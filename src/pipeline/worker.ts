/** A thread of a batch: it is sent one recording's paths at a time, and answers with its verdicts. */
import { parentPort, workerData } from "node:worker_threads";
import type { Pixit } from "../inputs/inputs.js";
import { Settings } from "../judge/settings.js";
import type { RuleSet } from "../rules/model.js";
import { judgeInBatch, type FileOptions } from "./judge-files.js";
import type { Setup } from "./setup.js";

export interface WorkerData extends Omit<Setup, "settings"> {
  readonly rules: RuleSet;
  readonly pixit: Pixit;
  readonly options: Omit<FileOptions, "onProgress">;
}

/** A Buffer crosses threads as a bare Uint8Array. */
function withBuffers(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (Array.isArray(value)) return value.map(withBuffers);
  if (typeof value !== "object" || value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, withBuffers(member)]));
}

const { rules, pixit, options, secrets, ...rest } = workerData as WorkerData;
const setup: Setup = {
  ...rest,
  settings: new Settings(rules, pixit),
  secrets: withBuffers(secrets) as Setup["secrets"],
};

parentPort?.on("message", (paths: string[]) => {
  // A rejection ends the thread, and reaches the batch as its error.
  void judgeInBatch(paths, setup, options).then((verdicts) => parentPort?.postMessage(verdicts));
});
