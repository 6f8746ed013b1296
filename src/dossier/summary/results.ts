/** A campaign's runs, rolled up: by test case, by test purpose, and by the cause of their findings. */
import { isPreTest } from "../../report/basis.js";
import { groupBy, unique } from "../../common/grouping.js";
import type { StepVerdict, Verdict } from "../../result/report.js";
import { worstStepVerdict, worstVerdict } from "../../judge/verdict/roll-up.js";
import type { SavedFinding, SavedRun } from "../../report/json/saved-report.js";
import { covers } from "../../judge/verdict/waivers.js";
import { groupByCause } from "../../report/causes.js";
import { startOf } from "../campaign/annotations.js";
import type { DossierIndex, IndexedRun, IndexedWaiver } from "../format/dossier-index.js";

/** The index before the campaign's own reports are drawn from it. */
export type Contents = Omit<DossierIndex, "verdict" | "files">;

export interface Attempt extends IndexedRun {
  /** Its place among the test case's runs in the whole campaign, by time, from 1. */
  readonly attempt: number;
  readonly run: SavedRun;
  readonly waivers: readonly IndexedWaiver[];
}

export interface PurposeResult {
  readonly id: string;
  readonly text: string;
  readonly verdict: StepVerdict | "unchecked" | "not-run";
  readonly byAttempt: readonly { readonly attempt: Attempt; readonly verdict: StepVerdict | "unchecked" }[];
}

export interface TestResult extends Omit<Contents["tests"][number], "purposes"> {
  readonly attempts: readonly Attempt[];
  readonly verdict: Verdict | "not-run";
  readonly purposes: readonly PurposeResult[];
}

export interface Occurrence {
  readonly attempt: Attempt;
  readonly test: string;
  readonly step: string;
  readonly finding: SavedFinding;
  readonly waivers: readonly IndexedWaiver[];
}

export interface Results {
  /** Of the conformance test cases. Pre-test results do not enter it. */
  readonly verdict: Verdict;
  readonly tests: readonly TestResult[];
  readonly attempts: readonly Attempt[];
  /** Findings that have one cause, the gravest first. */
  readonly causes: readonly (readonly Occurrence[])[];
}

function purposeIn({ run }: Attempt, id: string): StepVerdict | "unchecked" {
  const verdict = run.purposes.find((purpose) => purpose.id === id)?.verdict ?? "not-taken";
  const isPartial = run.steps.some(
    ({ purposes, findings }) =>
      purposes.includes(id) && findings.some(({ severity }) => severity === "unchecked"),
  );
  return verdict === "pass" && isPartial ? "unchecked" : verdict;
}

function rollUpPurpose(id: string, attempts: readonly Attempt[]): Omit<PurposeResult, "id" | "text"> {
  const byAttempt = attempts.map((attempt) => ({ attempt, verdict: purposeIn(attempt, id) }));
  const verdicts = byAttempt.map(({ verdict }) => verdict);
  const worst = worstStepVerdict(verdicts.map((verdict) => (verdict === "unchecked" ? "pass" : verdict)));
  const verdict = worst === "pass" && verdicts.includes("unchecked") ? "unchecked" : worst;
  return { byAttempt, verdict: attempts.length === 0 ? "not-run" : verdict };
}

function causesOf(attempts: readonly Attempt[]): Occurrence[][] {
  const occurrences = attempts.flatMap((attempt) =>
    attempt.run.steps.flatMap(({ id: step, findings }) =>
      findings.map((finding): Occurrence => {
        const waivers = attempt.waivers.filter((waiver) => covers(waiver, step, finding));
        return { attempt, test: attempt.test, step, finding, waivers };
      }),
    ),
  );
  return groupByCause(occurrences);
}

/** `reports` holds each run by its folder. */
export function resultsOf(contents: Contents, reports: ReadonlyMap<string, SavedRun>): Results {
  const filed = contents.captures
    .flatMap(({ runs }) => runs)
    .flatMap((one) => {
      const run = reports.get(one.folder);
      return run ? [{ ...one, run }] : [];
    });
  const byTest = groupBy(
    filed.sort((a, b) => startOf(a) - startOf(b)),
    ({ test }) => test,
  );
  const tests = contents.tests.map((test): TestResult => {
    const attempts = (byTest.get(test.id) ?? []).map((one, at) => ({
      ...one,
      attempt: at + 1,
      waivers: contents.waivers.filter(({ runs }) => runs.includes(one.folder)),
    }));
    const counting = attempts.filter(({ setAside }) => !setAside);
    return {
      ...test,
      attempts,
      verdict: counting.length === 0 ? "not-run" : worstVerdict(counting.map(({ run }) => run.verdict)),
      purposes: test.purposes.map((purpose) => ({ ...purpose, ...rollUpPurpose(purpose.id, counting) })),
    };
  });
  const attempts = tests.flatMap((test) => test.attempts);
  const conformance = tests.filter(({ basis }) => !isPreTest(basis));
  // As in a batch, a capture that shows nothing must not hide behind the others.
  const verdicts = unique([
    ...(conformance.length === 0 ? (["inconclusive"] as const) : []),
    ...conformance.flatMap(({ verdict, selected }): Verdict[] =>
      verdict !== "not-run" ? [verdict] : selected ? ["inconclusive"] : [],
    ),
    ...contents.captures.flatMap(({ runs, setAside }): Verdict[] =>
      runs.length === 0 && !setAside ? ["inconclusive"] : [],
    ),
  ]);
  return { verdict: worstVerdict(verdicts), tests, attempts, causes: causesOf(attempts) };
}

export function disagrees({ simulatorVerdict, run }: Attempt): boolean {
  return simulatorVerdict !== undefined && simulatorVerdict !== run.verdict;
}

export function stepsWith({ run }: Attempt, ...verdicts: StepVerdict[]): string[] {
  return unique(run.steps.filter(({ verdict }) => verdicts.includes(verdict)).map(({ id }) => id));
}
