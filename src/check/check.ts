import { InputError } from "../common/errors.js";
import type { CaptureVerdicts } from "../judge/judge-capture.js";
import type { Report } from "../judge/report-model.js";
import { assembleReport } from "./assemble.js";
import { judgeInBatch, listRecordings } from "./judge-files.js";
import { readSetup, type Inputs } from "./setup.js";

export interface CheckOptions extends Inputs {
  /** Reads the captures as one recording, where each would otherwise be judged alone. */
  readonly merge?: boolean | undefined;
  /** Adds each step's decoded messages to the report. */
  readonly withFields?: boolean | undefined;
  /** Told the share of the work that is done, from 0 to 1; undefined for input of unknown size. */
  readonly onProgress?: ((share: number | undefined) => void) | undefined;
}

/**
 * Does what `mcverdict check` does, and returns the report that `--format json` prints.
 * Throws an InputError where the command exits with 2, except for one unreadable capture of several,
 * which is reported under `captures`.
 */
export async function check(
  captures: string | readonly string[],
  options: CheckOptions = {},
): Promise<Report> {
  const setup = await readSetup(options);
  const recordings = listRecordings([captures].flat(), options.merge);
  const verdicts: CaptureVerdicts[] = [];
  for (const [index, paths] of recordings.entries()) {
    const onProgress = (read: number, total: number | undefined): void =>
      options.onProgress?.(total === undefined ? undefined : (index + read / total) / recordings.length);
    verdicts.push(await judgeInBatch(paths, setup, { withFields: options.withFields, onProgress }));
  }
  const error = verdicts.length === 1 ? verdicts[0]?.capture.error : undefined;
  if (error !== undefined) throw new InputError(error);
  return assembleReport(setup, verdicts);
}
