/** Adds what the operator saw to runs that were judged on the wire alone. */
import { basename, normalize } from "node:path";
import { groupBy, unique } from "../../common/grouping.js";
import type { Observation } from "../../inputs/inputs.js";
import type { Finding, Run, StepReport } from "../../result/report.js";
import { rollUp } from "./roll-up.js";
import { merged } from "../../common/merged.js";

export const MERGED_NAME_SEPARATOR = " + ";

export function namesCapture(typed: string, capture: string): boolean {
  const wanted = normalize(typed.replaceAll("\\", "/"));
  return [capture, ...capture.split(MERGED_NAME_SEPARATOR)].some(
    (path) =>
      basename(path) === wanted || normalize(path) === wanted || normalize(path).endsWith(`/${wanted}`),
  );
}

function matches({ test, run: number, capture, scope }: Observation, run: Run, scopeName: string): boolean {
  return (
    (scope?.has(scopeName) ?? true) &&
    test.toLowerCase() === run.test.toLowerCase() &&
    (typeof number !== "number" || number === run.number) &&
    (capture === undefined || namesCapture(capture, run.capture))
  );
}

function isFor(observation: Observation, step: StepReport): boolean {
  return step.kind === "observation" && step.id.toLowerCase() === observation.step.toLowerCase();
}

/** The narrowest entry counts, and of equally narrow ones a fail. */
function precedence({ run, capture, verdict }: Observation): number {
  return (
    (run === "all" ? 0 : 4) +
    (capture === undefined ? 0 : 2) +
    (typeof run === "number" ? 2 : 0) +
    (verdict === "fail" ? 1 : 0)
  );
}

/** Each file has its say through its narrowest entry. Where files disagree, the fail counts. */
function choose(ranked: readonly Observation[], warnings: string[]): Observation | undefined {
  const ofFiles = [...groupBy(ranked, ({ file }) => file).values()].flatMap((entries) => entries.slice(0, 1));
  const [fail, pass] = ["fail", "pass"].map((wanted) => ofFiles.find(({ verdict }) => verdict === wanted));
  if (fail && pass)
    warnings.push(`${pass.place}: the pass contradicts the fail at ${fail.place}, which counts`);
  return fail ?? pass;
}

function observe(step: StepReport, { verdict, note, operator }: Observation): StepReport {
  const observation = { verdict, note, operator };
  if (verdict === "pass") return merged(step, { verdict, observation });
  const { afterDeviationAt } = step;
  const finding: Finding = {
    severity: afterDeviationAt === undefined ? "fail" : "inconclusive",
    code: "observation",
    message: `The operator saw this check fail${afterDeviationAt === undefined ? "" : `, but the SS had left the test at step ${afterDeviationAt}`}`,
    expected: step.description,
    actual: note ?? "failed",
  };
  return {
    ...step,
    verdict: afterDeviationAt === undefined ? "fail" : "inconclusive",
    observation,
    findings: [...step.findings, finding],
  };
}

/** `scopeNameOf` gives the name by which the scope of an observation knows a run's capture. */
export function applyObservations(
  runs: readonly Run[],
  observations: readonly Observation[],
  scopeNameOf = (run: Run): string => run.capture,
): { runs: Run[]; warnings: string[] } {
  const warnings: string[] = [];
  const usable = observations.filter((observation) => {
    const { place, test, step } = observation;
    const matching = runs.filter((run) => matches(observation, run, scopeNameOf(run)));
    if (matching[0] && !matching[0].steps.some((one) => isFor(observation, one))) {
      warnings.push(
        `${place}: step ${step} of ${test} is not a check of the user interface, so the entry is ignored`,
      );
      return false;
    }
    if (matching.length <= 1 || observation.run === "all") return true;
    warnings.push(
      `${place}: the entry for ${test} step ${step} matches ${matching.length} runs, so it applies to none; add "run" or "capture" to it`,
    );
    return false;
  });
  const ranked = usable.toSorted((a, b) => precedence(b) - precedence(a));
  const observed = runs.map((run) => {
    const own = ranked.filter((observation) => matches(observation, run, scopeNameOf(run)));
    const steps = run.steps.map((step) => {
      const observation =
        step.verdict === "unobserved"
          ? choose(
              own.filter((one) => isFor(one, step)),
              warnings,
            )
          : undefined;
      return observation ? observe(step, observation) : step;
    });
    return rollUp({ ...run, steps });
  });
  return { runs: observed, warnings: unique(warnings) };
}
