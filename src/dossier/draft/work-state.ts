/** How far a campaign has come: each test case's attempts, and then what is still missing. */
import { groupBy, unique } from "../../common/grouping.js";
import { printable } from "../../common/printable.js";
import { isPreTest } from "../../report/basis.js";
import { MARKS } from "../../report/document/presentation.js";
import { cell, hanging, joinBlocks } from "../../report/text/layout.js";
import { shortfallsOf, VERDICT_WORDS } from "../../report/wording.js";
import type { Run } from "../../result/report.js";
import { describeResults } from "../summary/campaign-document.js";
import { missingParticulars } from "../campaign/particulars.js";
import { describeSetAside } from "../summary/result-blocks.js";
import type { Attempt, Contents, Results, TestResult } from "../summary/results.js";

export interface WorkState {
  readonly contents: Contents;
  readonly results: Results;
  /** By the run's folder. */
  readonly runs: ReadonlyMap<string, Run>;
  /** The captures that hold traffic which no key opened, with the kinds of key that they need. */
  readonly lackingKeys: readonly { readonly name: string; readonly kinds: readonly string[] }[];
}

const LEAD_WIDTH = 16;

function nameOf({ run }: Attempt): string {
  return run.number > 1 ? `${run.capture} run ${run.number}` : run.capture;
}

function testLines(
  { id, title = "(not in the rules)", basis, verdict, attempts }: TestResult,
  results: Results,
): string[] {
  const attemptLine = (attempt: Attempt): string => {
    const remarks = attempt.setAside ? describeSetAside(attempt, results) : shortfallsOf(attempt.run);
    const lead = cell(`  #${attempt.attempt}`, 8) + cell(VERDICT_WORDS[attempt.run.verdict], 14);
    return printable(`${lead}${nameOf(attempt)}  ${remarks.join("; ")}`.trimEnd());
  };
  return [
    printable(
      `${id.padEnd(7)} ${cell(MARKS[verdict].word, 14)}${title}${isPreTest(basis) ? " (pre-test)" : ""}`,
    ),
    ...attempts.map(attemptLine),
  ];
}

function withoutRun({ name, error, otherTraffic }: Contents["captures"][number]): string {
  if (error !== undefined) return `${error}; replace it, or void it`;
  const test = otherTraffic.map(({ nearestTest }) => nearestTest).find(Boolean) ?? "ID";
  return `${name} gave no run; list it as {files: ${name}, test: ${test}}, or void it`;
}

function missingLines({ contents, results, runs, lackingKeys }: WorkState): string[] {
  const { tests, attempts } = results;
  const counting = attempts.filter(({ setAside }) => !setAside);
  const unobserved = counting.flatMap((attempt) => {
    const steps = unique(
      attempt.run.steps.flatMap(({ id, verdict }) => (verdict === "unobserved" ? id : [])),
    );
    return steps.length === 0 ? [] : `${attempt.test} step ${steps.join(", ")} in ${nameOf(attempt)}`;
  });
  const wanted = counting.flatMap(({ folder, test }) =>
    (runs.get(folder)?.steps ?? []).flatMap(({ findings }) =>
      findings.flatMap(({ code, remedy, message }) =>
        code === "needs-pixit" ? { need: remedy ?? message, test } : [],
      ),
    ),
  );
  const ids = (isMeant: (test: TestResult) => boolean): string =>
    tests
      .filter(isMeant)
      .map(({ id }) => id)
      .join(", ");
  const unselected = ids(({ selected }) => !selected);
  const missing = {
    Attempts: [ids(({ verdict }) => verdict === "not-run")],
    Observations: unobserved,
    Keys: lackingKeys.map(({ name, kinds }) => `${kinds.join(" and ")} for ${name}`),
    "PIXIT values": [...groupBy(wanted, ({ need }) => need)].map(
      ([need, own]) => `${need} (${unique(own.map(({ test }) => test)).join(", ")})`,
    ),
    Decisions: [
      ...contents.captures.filter(({ runs: own, setAside }) => own.length === 0 && !setAside).map(withoutRun),
      unselected && `Run, but not under "tests": ${unselected}`,
    ],
    Particulars: [missingParticulars(contents.particulars, tests).join(", ")],
  };
  const lines = Object.entries(missing).flatMap(([title, texts]) =>
    texts
      .filter(Boolean)
      .flatMap((text, at) => hanging(cell(at === 0 ? `  ${title}` : "", LEAD_WIDTH), text)),
  );
  return lines.length === 0 ? ["Nothing is missing."] : ["Still missing", ...lines];
}

export function renderWorkState(state: WorkState): string {
  const { results } = state;
  return joinBlocks([
    results.tests.flatMap((test) => testLines(test, results)),
    hanging("", `So far: ${results.verdict}. ${describeResults(results)}`),
    missingLines(state),
  ]);
}
