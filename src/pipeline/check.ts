import { InputError } from "../common/errors.js";
import type { ReportDetail } from "../judge/judge-capture.js";
import type { Report } from "../result/report.js";
import { assembleReport } from "./assemble.js";
import { judgeBatch } from "./batch/batch.js";
import { planBatch, type Batch, type PlanOptions } from "./plan.js";

export interface CheckOptions extends PlanOptions, ReportDetail {
  /** How many captures of a batch are judged at once. By default every core is used, where the batch is large enough. */
  readonly jobs?: number | undefined;
  /** False leaves the captures' digests empty. On a large capture they take longer than the judging. */
  readonly digest?: boolean | undefined;
  /** Told the share of the work that is done, from 0 to 1; undefined for input of unknown size. */
  readonly onProgress?: ((share: number | undefined) => void) | undefined;
}

export async function checkBatch({ setup, recordings }: Batch, options: CheckOptions): Promise<Report> {
  const { jobs = 1 } = options;
  if (!Number.isInteger(jobs) || jobs < 1)
    throw new InputError("--jobs: expected a whole number, at least 1");
  const verdicts = await judgeBatch(recordings, options);
  const error = verdicts.length === 1 ? verdicts[0]?.capture.error : undefined;
  if (error !== undefined) throw new InputError(error);
  return assembleReport(setup, verdicts);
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
  return checkBatch(await planBatch([captures].flat(), options), options);
}
