/**
 * Waivers accept known findings. They leave every computed verdict as it is, and add beside it the verdict that
 * follows without those findings.
 */
import type { Waiver } from "../../inputs/inputs.js";
import type { Finding, Run, StepReport, WaiverReport, WaiverTerms } from "../../result/report.js";
import { namesCapture } from "./observations.js";
import { rollUp, verdictOfFindings } from "./roll-up.js";

type Subject = Pick<Waiver, "step" | "finding" | "accepts">;
type Waivable = Pick<Finding, "severity" | "path" | "actual"> & { readonly code: string };

function isSame(one: string, other: string | undefined): boolean {
  return one.toLowerCase() === other?.toLowerCase();
}

/** A waiver with a value accepts that value alone, so that a new fault in the same field is not hidden. */
export function covers(waiver: Subject, step: string, finding: Waivable): boolean {
  return (
    finding.severity !== "note" &&
    isSame(waiver.step, step) &&
    isSame(waiver.finding, finding.path ?? finding.code) &&
    (waiver.accepts === undefined || waiver.accepts === finding.actual)
  );
}

/** A waiver holds to the end of its last day. `today` is YYYY-MM-DD. */
export function hasExpired({ expires }: Pick<Waiver, "expires">, today: string): boolean {
  return expires !== undefined && expires < today;
}

function isFor({ test, run: number, capture }: Waiver, run: Run): boolean {
  return (
    isSame(test, run.test) &&
    (number === undefined || Number(number) === run.number) &&
    (capture === undefined || namesCapture(capture, run.capture))
  );
}

function termsOf({ by, date, reason, expires, accepts }: Waiver): WaiverTerms {
  return { by, date, reason, expires, accepts };
}

function withoutWaived(step: StepReport): StepReport {
  const findings = step.findings.filter(({ waiver }) => !waiver);
  const isDecidedByWaived = step.findings.some(({ waiver, severity }) => waiver && severity === step.verdict);
  return { ...step, findings, verdict: isDecidedByWaived ? verdictOfFindings(findings) : step.verdict };
}

function waiveStep(step: StepReport, waivers: readonly Waiver[], used: Set<Waiver>): StepReport {
  const findings = step.findings.map((finding) => {
    const covering = waivers.filter((waiver) => covers(waiver, step.id, finding));
    covering.forEach((waiver) => used.add(waiver));
    return covering[0] ? { ...finding, waiver: termsOf(covering[0]) } : finding;
  });
  if (!findings.some(({ waiver }) => waiver)) return step;
  return { ...step, findings, waivedVerdict: withoutWaived({ ...step, findings }).verdict };
}

function waiveRun(run: Run, waivers: readonly Waiver[], used: Set<Waiver>): Run {
  const own = waivers.filter((waiver) => isFor(waiver, run));
  const steps = run.steps.map((step) => waiveStep(step, own, used));
  if (steps.every(({ waivedVerdict }) => waivedVerdict === undefined)) return run;
  const { verdict, wireVerdict } = rollUp({ ...run, steps: steps.map(withoutWaived) });
  return { ...run, steps, waived: { verdict, wireVerdict } };
}

export function describeIdleWaiver(waiver: Omit<WaiverReport, "by" | "date" | "reason">): string {
  const { test, step, finding, accepts, expires = "", state } = waiver;
  const value = accepts === undefined ? "" : ` with the value "${accepts}"`;
  const cause =
    state === "expired"
      ? `expired on ${expires}`
      : `is unused: no such run has the finding ${finding}${value}`;
  return `the waiver for ${test} step ${step} ${cause}`;
}

export function applyWaivers(
  runs: readonly Run[],
  waivers: readonly Waiver[],
  today: string,
): { runs: Run[]; waivers: WaiverReport[]; warnings: string[] } {
  const used = new Set<Waiver>();
  const valid = waivers.filter((waiver) => !hasExpired(waiver, today));
  const waived = runs.map((run) => waiveRun(run, valid, used));
  const warnings: string[] = [];
  const reports = waivers.map((waiver): WaiverReport => {
    const { test, step, finding, place } = waiver;
    const state = used.has(waiver) ? "used" : hasExpired(waiver, today) ? "expired" : "unused";
    const report = { test, step, finding, ...termsOf(waiver), state } as const;
    if (state !== "used") warnings.push(`${place}: ${describeIdleWaiver(report)}`);
    return report;
  });
  return { runs: waived, waivers: reports, warnings };
}
