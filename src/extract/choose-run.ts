import { InputError } from "../common/errors.js";
import { capturesWithoutRun } from "../report/outcomes.js";
import type { Report, Run } from "../result/report.js";

/** `number` counts from 1. A sign-in counts only where there is no other run, as with `--test` for it. */
export function chooseRun(report: Report, number: number | undefined): Run {
  const found = report.runs.filter(({ evidenceFrames }) => evidenceFrames !== "");
  const tests = found.filter(({ isPreamble }) => !isPreamble);
  const runs = tests.length > 0 ? tests : found;
  const name = report.captures[0]?.name ?? "";
  if (runs.length === 0) {
    const reason =
      capturesWithoutRun(report)[0]?.reason ??
      `${name} has no trace of ${report.parameters.test ?? "a test"}.`;
    throw new InputError(`there is no run to extract. ${reason}`);
  }
  const run = number === undefined ? (runs.length === 1 ? runs[0] : undefined) : runs[number - 1];
  if (run) return run;
  const choices = runs.map(
    ({ test, verdict, ue }, index) => `--run ${index + 1} (${test}, UE ${ue}, ${verdict})`,
  );
  throw new InputError(
    `${name} has ${runs.length === 1 ? "one run" : `${runs.length} runs`}; choose with ${choices.join(" or ")}`,
  );
}
