import { readCaptures } from "../capture/read-captures.js";
import { InputError } from "../common/errors.js";
import { record } from "../flows/record.js";
import { countMessages } from "../protocols/collect/counts.js";
import { judgeCapture, type CaptureVerdicts, type ReportDetail } from "../judge/judge-capture.js";
import { MERGED_NAME_SEPARATOR } from "../judge/verdict/observations.js";
import { PartByPart, type JudgedRecording, type PartOptions } from "./part-by-part.js";
import type { Setup } from "./setup.js";

export interface FileOptions extends ReportDetail {
  /** Whether the files' digests are computed. The default is true. */
  readonly digest?: boolean | undefined;
  readonly onProgress?: ((bytesRead: number, bytesTotal: number | undefined) => void) | undefined;
}

/** Reads and judges one recording, and keeps it for those who show its bytes. */
export async function judgeFiles(
  paths: readonly string[],
  setup: Setup,
  { digest, onProgress, ...detail }: FileOptions = {},
): Promise<JudgedRecording> {
  const recording = await record(paths, { ...setup.secrets, digest, onProgress });
  return {
    ...judgeCapture(recording, setup.settings, { ...detail, test: setup.test, ue: setup.ue }),
    recording,
  };
}

/** Reads and judges one recording, and forgets its messages on the way. */
export async function judgeInParts(
  paths: readonly string[],
  setup: Setup,
  { digest, onProgress, ...options }: FileOptions & PartOptions = {},
): Promise<JudgedRecording> {
  const parts = new PartByPart(paths.join(MERGED_NAME_SEPARATOR), setup, options);
  const files = await readCaptures(paths, parts.sink, { digest, onProgress });
  return parts.finish(
    files,
    files.every(({ rereadable }) => rereadable),
  );
}

/** For one recording of a batch: only its verdicts are kept, and its being unreadable is one of them. */
export async function judgeInBatch(
  paths: readonly string[],
  setup: Setup,
  options: FileOptions = {},
): Promise<CaptureVerdicts> {
  try {
    const { capture, runs, otherTraffic, warnings } = await judgeInParts(paths, setup, options);
    return { capture, runs, otherTraffic, warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const name = paths.join(MERGED_NAME_SEPARATOR);
    const capture = {
      name,
      files: [],
      messages: countMessages([]),
      health: [],
      error: error.message,
    };
    return { capture, runs: [], otherTraffic: [], warnings: [] };
  }
}
