import { type ReadOptions, readCaptures } from "../capture/read-captures.js";
import { Recorder, type Secrets } from "./recorder.js";
import type { Recording } from "./recording.js";

export interface RecordOptions extends ReadOptions, Secrets {}

/** Reads one capture, or several as one recording merged by time, and keeps all of its messages. */
export async function record(paths: readonly string[], options: RecordOptions = {}): Promise<Recording> {
  const recorder = new Recorder(options);
  const files = await readCaptures(paths, recorder, options);
  recorder.end(files);
  const second = files.every(({ rereadable }) => rereadable) ? recorder.forRereading() : undefined;
  if (!second) return recorder.recording();
  await readCaptures(paths, second, { ...options, digest: false });
  second.end(files);
  return second.recording();
}
