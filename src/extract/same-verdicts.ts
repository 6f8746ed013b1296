/** Whether an extract shows what its original does. */
import type { Report, Run, StepReport } from "../result/report.js";

/** Frame numbers change, but times do not. */
export function counterpartOf({ test, start = "" }: Run, ue: string, { runs }: Report): Run | undefined {
  const distance = (run: Run): number => Math.abs(Date.parse(run.start ?? "") - Date.parse(start));
  return runs
    .filter((run) => run.test === test && run.ue === ue)
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** A wrong value must stay wrong even in a step that also fails for another. */
function faultsOf({ findings }: StepReport): string {
  const faults = findings.filter(({ severity }) => severity === "fail").map(({ path, code }) => path ?? code);
  return [...new Set(faults)].sort().join(", ");
}

/** Undefined where every step has the same verdict, and fails for the same fields. */
export function differenceBetween(original: Run, extracted: Run | undefined): string | undefined {
  if (!extracted) return `the extract is not recognised as a run of ${original.test}`;
  for (const [index, step] of original.steps.entries()) {
    const other = extracted.steps[index];
    if (other?.id !== step.id) return `the extract takes another path from step ${step.id} on`;
    if (other.verdict !== step.verdict) {
      const finding = other.findings
        .find(({ severity }) => severity === other.verdict)
        ?.message.replace(/\.$/, "");
      return `step ${step.id} is ${step.verdict} in the capture, but ${other.verdict} in the extract${finding ? ` (${finding})` : ""}`;
    }
    if (faultsOf(other) !== faultsOf(step))
      return `step ${step.id} fails for ${faultsOf(step)} in the capture, but for ${faultsOf(other)} in the extract`;
  }
  const isAlike = extracted.steps.length === original.steps.length && extracted.verdict === original.verdict;
  return isAlike
    ? undefined
    : `the run is ${original.verdict} in the capture, but ${extracted.verdict} in the extract`;
}

/** A sign-in or another run that comes along in part must not fail for what was left out. */
export function newFailIn({ runs }: Report, originals: readonly Run[]): string | undefined {
  const fails = (run: Run): boolean => run.wireVerdict === "fail";
  const fresh = runs.find(
    (run) => fails(run) && !originals.some((one) => one.test === run.test && fails(one)),
  );
  return fresh && `a run of ${fresh.test} fails in the extract, but not in the capture`;
}
