/** Rolls findings up to steps, test purposes, runs and reports. */
import { unique } from "../../common/grouping.js";
import type { Finding, Run, StepReport, StepVerdict, Verdict } from "../../result/report.js";

const WORST_FIRST: readonly StepVerdict[] = [
  "fail",
  "inconclusive",
  "unobserved",
  "not-reached",
  "pass",
  "none",
  "not-taken",
];

export function worstStepVerdict(verdicts: readonly StepVerdict[]): StepVerdict {
  return WORST_FIRST.find((verdict) => verdicts.includes(verdict)) ?? "not-taken";
}

/** Nothing at all is no pass. */
export function worstVerdict(verdicts: readonly Verdict[]): Verdict {
  if (verdicts.includes("fail")) return "fail";
  return verdicts.length === 0 || verdicts.includes("inconclusive") ? "inconclusive" : "pass";
}

export function verdictOfFindings(findings: readonly Finding[]): Verdict {
  const severities = findings.map(({ severity }) => severity);
  return worstVerdict(["pass", ...severities.filter((one) => one === "fail" || one === "inconclusive")]);
}

function asVerdict({ verdict }: StepReport): Verdict {
  if (verdict === "fail" || verdict === "inconclusive") return verdict;
  return verdict === "unobserved" || verdict === "not-reached" ? "inconclusive" : "pass";
}

export function hasUnchecked({ findings }: StepReport): boolean {
  return findings.some(({ severity }) => severity === "unchecked");
}

/** One missing key shuts several parts, and is one thing to supply. */
function byKeyAlone(remedy: string): string {
  return remedy.replace(/^The [\w ]+ with (.+?), and that key is missing/, "The key $1 is missing");
}

function needsOf({ test, steps }: Pick<Run, "test" | "steps">): string[] {
  const remedies = steps.flatMap(({ findings }) => findings.flatMap(({ remedy }) => remedy ?? []));
  const observations = steps
    .filter(({ verdict }) => verdict === "unobserved")
    .map(({ id }) => `Record {test: ${test}, step: ${id}, verdict: pass or fail} for --observations`);
  return unique([...remedies.map(byKeyAlone), ...observations]);
}

/** Sets a run's verdicts from its steps. */
export function rollUp(run: Run): Run {
  const { steps } = run;
  const wireVerdict = worstVerdict(steps.filter(({ kind }) => kind === "message").map(asVerdict));
  const verdict = worstVerdict([...steps.map(asVerdict), steps.some(hasUnchecked) ? "inconclusive" : "pass"]);
  const purposes = run.purposes.map((purpose) => ({
    ...purpose,
    verdict: worstStepVerdict(
      steps.filter((step) => step.purposes.includes(purpose.id)).map((step) => step.verdict),
    ),
  }));
  return { ...run, verdict, wireVerdict, purposes, needs: verdict === "inconclusive" ? needsOf(run) : [] };
}
