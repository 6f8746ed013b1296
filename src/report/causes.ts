/** Findings of many runs, grouped by what caused them. */
import { groupBy } from "../common/grouping.js";
import type { Finding, Severity } from "../result/report.js";

const GRAVEST_FIRST: readonly Severity[] = ["fail", "inconclusive", "unchecked", "warning"];

export interface Occurrence {
  readonly test: string;
  readonly step: string;
  readonly finding: Pick<Finding, "severity" | "path" | "source"> & { readonly code: string };
}

/** A row is one cause wherever it is broken. A finding without a row is one only within its step. */
function causeOf({ test, step, finding }: Occurrence): string {
  const { code, path, source } = finding;
  return JSON.stringify([code, source, path ?? [test, step]]);
}

/** The gravest first. Notes are left out. */
export function groupByCause<One extends Occurrence>(occurrences: readonly One[]): One[][] {
  const bySeverity = groupBy(occurrences, ({ finding }) => finding.severity);
  return GRAVEST_FIRST.flatMap((severity) => [...groupBy(bySeverity.get(severity) ?? [], causeOf).values()]);
}
