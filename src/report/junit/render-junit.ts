/**
 * The report as JUnit XML: a suite for each run, a case for each checked step.
 *
 * CI systems show `skipped` as green, so it is never used. A fail is a `failure`, and whatever else keeps
 * the verdict from being a pass is an `error`. The file is free of both exactly when the exit code is 0,
 * so it follows waivers and --wire-only as that does.
 */
import type { Finding, Report, Run, StepReport } from "../../result/report.js";
import { capturesWithoutRun, decidingVerdict, isAdverse, isUnjudged } from "../outcomes.js";
import { describeStep, describeTimer, describeWaiver } from "../wording.js";
import { classNameOf, renderSuites, type Case, type Suite } from "./junit-xml.js";

export interface JunitOptions {
  readonly wireOnly?: boolean | undefined;
}

const WITHOUT_FINDING: Readonly<Record<string, string>> = {
  unobserved: "No observation was given for this check of the user interface",
  "not-reached": "The run did not reach this step",
};

function findingLines({
  severity,
  message,
  path,
  expected,
  actual,
  source,
  frame,
  remedy,
  waiver,
}: Finding): string[] {
  const details = Object.entries({
    field: path,
    expected,
    actual,
    source,
    frame,
    "to decide it": remedy,
    waived: waiver && describeWaiver(waiver),
  });
  return [
    `${severity}: ${message}`,
    ...details.flatMap(([name, value]) => (value === undefined ? [] : `  ${name}: ${value}`)),
  ];
}

function problemOf(step: StepReport, wireOnly: boolean): Case["problem"] {
  const findings = step.findings.filter(({ waiver }) => !waiver);
  const verdict = step.waivedVerdict ?? step.verdict;
  const isUnchecked = !wireOnly && findings.some(({ severity }) => severity === "unchecked");
  const type = verdict === "pass" && isUnchecked ? "unchecked" : verdict;
  if (type === "pass") return undefined;
  const cause = findings.find(({ severity }) => severity === type) ?? findings.find(isAdverse);
  return { type, message: `${type}: ${cause?.message ?? WITHOUT_FINDING[type] ?? describeStep(step)}` };
}

function stepCases({ steps }: Run, wireOnly: boolean): Case[] {
  const seen = new Map<string, number>();
  return steps
    .filter((step) => !isUnjudged(step) && (!wireOnly || step.kind === "message"))
    .map((step) => {
      const repetition = (seen.get(step.id) ?? 0) + 1;
      seen.set(step.id, repetition);
      const [first] = step.expects;
      const subject = first ? `${first.label} from the ${first.from}` : step.description;
      return {
        name: `step ${step.id}${repetition > 1 ? ` (${repetition})` : ""}: ${subject}`,
        problem: problemOf(step, wireOnly),
        lines: [
          ...step.findings.filter(({ severity }) => severity !== "note").flatMap(findingLines),
          ...step.timers.map(describeTimer),
        ],
      };
    });
}

/** A run can fall short although each step passed, as where the capture does not tell which test case it is. */
function casesOf(run: Run, wireOnly: boolean): Case[] {
  const cases = stepCases(run, wireOnly);
  const type = decidingVerdict(run, wireOnly);
  if (type === "pass" || cases.some(({ problem }) => problem)) return cases;
  const message = `${type}: ${run.needs[0] ?? "the run has no verdict"}`;
  return [...cases, { name: "the run as a whole", problem: { type, message }, lines: run.needs }];
}

function runSuite(run: Run, wireOnly: boolean): Suite {
  const { test, title, capture, number, ue, verdict, wireVerdict } = run;
  return {
    name: `${test} ${title}, run ${number} in ${capture}`,
    className: classNameOf(test, `run ${number} in ${capture}`),
    start: run.start,
    durationMs: run.durationMs,
    properties: {
      test,
      ...(run.basis && { basis: run.basis }),
      ...(run.edition !== undefined && { edition: run.edition }),
      capture,
      ue,
      verdict,
      wireVerdict,
      ...(run.waived && { waivedVerdict: decidingVerdict(run, wireOnly) }),
    },
    cases: casesOf(run, wireOnly),
  };
}

function captureSuites(report: Report): Suite[] {
  return capturesWithoutRun(report).map(({ capture, reason }) => {
    const problem = { type: capture.error === undefined ? "no-run" : "unreadable", message: reason };
    return {
      name: capture.name,
      className: classNameOf("no run", capture.name),
      durationMs: 0,
      properties: { capture: capture.name },
      cases: [{ name: "the capture holds a run", problem, lines: [reason] }],
    };
  });
}

export function renderJunit(report: Report, { wireOnly = false }: JunitOptions = {}): string {
  const suites = [...report.runs.map((run) => runSuite(run, wireOnly)), ...captureSuites(report)];
  return renderSuites(report.tool.name, suites);
}
