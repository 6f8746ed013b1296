/** What the report's verdicts leave implicit, for formats that must sort what passed from what did not. */
import type { CaptureReport, Finding, Report, Run, StepReport, Verdict } from "../result/report.js";

/** Whether a finding keeps its run from passing. */
export function isAdverse({ severity }: Finding): boolean {
  return severity !== "warning" && severity !== "note";
}

/** The verdict that the exit code follows: the waived one where there is one. */
export function decidingVerdict(
  judged: Pick<Run, "verdict" | "wireVerdict" | "waived">,
  wireOnly = false,
): Verdict {
  return (judged.waived ?? judged)[wireOnly ? "wireVerdict" : "verdict"];
}

/** Whether a step was neither on the path taken nor a check. */
export function isUnjudged({ verdict }: StepReport): boolean {
  return verdict === "not-taken" || verdict === "none";
}

/** Each capture that gave no run, and why. Each of them keeps the report from passing. */
export function capturesWithoutRun({ captures, runs }: Report): { capture: CaptureReport; reason: string }[] {
  const judged = new Set(runs.map((run) => run.capture));
  return captures
    .filter(({ name }) => !judged.has(name))
    .map((capture) => {
      const { sip, msrp, http } = capture.messages;
      const holds = `${sip} SIP, ${msrp} MSRP and ${http} HTTP messages`;
      return {
        capture,
        reason: capture.error ?? `No test case is recognised in ${capture.name}, which holds ${holds}.`,
      };
    });
}
