/** Judges a capture while it is still being written. */
import { statSync } from "node:fs";
import type { FileSummary } from "../../capture/read-captures.js";
import { MERGED_NAME_SEPARATOR } from "../../judge/verdict/observations.js";
import { PartByPart, type JudgedRecording, type PartOptions } from "../part-by-part.js";
import { planRecording, type Batch, type PlanOptions } from "../plan.js";
import type { Setup } from "../setup.js";
import { GrowingKeyLogs } from "./growing-key-logs.js";
import { readGrowing } from "./read-growing.js";
import { awaitFirstCapture } from "./ring-buffer.js";

/** The verdicts so far are worked out no more often than this, and take no more than this share of the time. */
const LEAST_UPDATE_MS = 100;
const MOST_UPDATE_SHARE = 0.25;

export interface FollowOptions extends PartOptions {
  /** Ends the following. What has been written by then is still judged. */
  readonly signal: AbortSignal;
  /** Told the verdicts so far whenever frames have come. A run that is under way has `pendingFrom`. */
  readonly onUpdate: (judged: JudgedRecording) => void;
}

/** A batch of one recording, whose setup is for `followCapture`. It waits while a folder has no capture yet. */
export async function planFollowing(
  paths: readonly string[],
  options: PlanOptions,
  signal: AbortSignal,
): Promise<Batch> {
  await awaitFirstCapture(paths, signal);
  const recording = await planRecording(paths, options);
  // An observation holds for the recording under whatever name the files still to come give it.
  const observations = recording.setup.observations.map((entry) => ({ ...entry, scope: undefined }));
  return { setup: { ...recording.setup, observations }, recordings: [recording] };
}

function isUnchanged({ path, size }: FileSummary): boolean {
  const status = statSync(path, { throwIfNoEntry: false });
  return status?.isFile() === true && status.size === size;
}

/**
 * `paths` are a pipe, or files and folders that are read as one recording, the oldest file first. It returns the final
 * verdicts when the pipe ends, or at the signal.
 */
export async function followCapture(
  paths: readonly string[],
  setup: Setup,
  options: FollowOptions,
): Promise<JudgedRecording> {
  const parts = new PartByPart(paths.join(MERGED_NAME_SEPARATOR), setup, options);
  const keyLogs = new GrowingKeyLogs(setup.inputs.keylog);
  let hasNews = false;
  let nextUpdate = 0;
  const poll = async (): Promise<void> => {
    for (const lines of keyLogs.newLines()) parts.sink.keyLog(lines);
    const start = performance.now();
    if (!hasNews || start < nextUpdate || options.signal.aborted) return;
    hasNews = false;
    options.onUpdate(await parts.verdicts());
    nextUpdate = start + Math.max(LEAST_UPDATE_MS, (performance.now() - start) / MOST_UPDATE_SHARE);
  };
  const frame: typeof parts.sink.frame = (one) => {
    hasNews = true;
    return parts.sink.frame(one);
  };
  const files = await readGrowing(paths, { ...parts.sink, frame }, { signal: options.signal, poll });
  for (const lines of keyLogs.newLines()) parts.sink.keyLog(lines);
  return parts.finish(files, files.every(isUnchanged));
}
