/** One row for each run, each selected test case that has none, and each capture that gave none. */
import { toCsv } from "../../common/csv.js";
import { describeDecision } from "./result-blocks.js";
import { stepsWith, type Attempt, type Contents, type Results, type TestResult } from "./results.js";

const COLUMNS = [
  "test",
  "title",
  "selected",
  "attempt",
  "verdict",
  "wire_verdict",
  "simulator_verdict",
  "failed_steps",
  "undecided_steps",
  "waivers",
  "start",
  "ue",
  "capture",
  "run",
  "folder",
  "remark",
  "set_aside",
  "basis",
] as const;

type Line = Partial<Record<(typeof COLUMNS)[number], string | number | undefined>>;

function attemptLine(attempt: Attempt): Line {
  const { run, folder, simulatorVerdict, waivers } = attempt;
  return {
    attempt: attempt.attempt,
    verdict: run.verdict,
    wire_verdict: run.wireVerdict,
    simulator_verdict: simulatorVerdict,
    failed_steps: stepsWith(attempt, "fail").join(" "),
    undecided_steps: stepsWith(attempt, "inconclusive", "unobserved").join(" "),
    waivers: waivers.length,
    start: run.start,
    ue: run.ue,
    capture: run.capture,
    run: run.number,
    folder,
    remark: run.needs.join(". "),
    set_aside: attempt.setAside && describeDecision(attempt.setAside),
  };
}

function testLines({ id, title, basis, selected, attempts }: TestResult): Line[] {
  const lines = attempts.length === 0 ? [{ verdict: "not-run" }] : attempts.map(attemptLine);
  return lines.map((line) => ({ test: id, title, basis, selected: selected ? "yes" : "no", ...line }));
}

export function summaryCsv({ captures }: Contents, { tests }: Results): string {
  const barren = captures
    .filter(({ runs }) => runs.length === 0)
    .map(({ name, error, setAside }): Line => ({
      verdict: "inconclusive",
      capture: name,
      remark: error ?? "No test case was recognised",
      set_aside: setAside && describeDecision(setAside),
    }));
  const lines = [...tests.flatMap(testLines), ...barren];
  return toCsv([COLUMNS, ...lines.map((line) => COLUMNS.map((column) => line[column] ?? ""))]);
}
