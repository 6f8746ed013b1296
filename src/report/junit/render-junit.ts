/**
 * The report as JUnit XML: a suite for each run, a case for each checked step.
 *
 * CI systems show `skipped` as green, so it is never used. A fail is a `failure`, and whatever else keeps
 * the verdict from being a pass is an `error`. The file is free of both exactly when the exit code is 0,
 * so it follows waivers and --wire-only as that does.
 */
import { XMLBuilder } from "fast-xml-parser";
import { printable } from "../../common/printable.js";
import type { Finding, Report, Run, StepReport } from "../../result/report.js";
import { capturesWithoutRun, decidingVerdict, isAdverse, isUnjudged } from "../outcomes.js";
import { describeStep, describeTimer, describeWaiver } from "../wording.js";

export interface JunitOptions {
  readonly wireOnly?: boolean | undefined;
}

interface Case {
  readonly name: string;
  /** Why it did not pass: a verdict, "unchecked", "no-run" or "unreadable". */
  readonly problem?: { readonly type: string; readonly message: string };
  readonly lines: readonly string[];
}

interface Suite {
  readonly name: string;
  /** Tells the cases of one suite from the same steps in another. */
  readonly className: string;
  readonly start?: string | undefined;
  readonly durationMs: number;
  readonly properties: Readonly<Record<string, string>>;
  readonly cases: readonly Case[];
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

/** Jenkins splits a class name at its last dot, into a package and a class. */
function classNameOf(group: string, member: string): string {
  return `${group}.${member.replaceAll(".", "_")}`;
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

function attributes(values: Readonly<Record<string, string | number | undefined>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[`@_${name}`, printable(String(value))]],
    ),
  );
}

function totalsOf(suites: readonly Suite[]): Record<string, string | number> {
  const types = suites.flatMap(({ cases }) => cases.map(({ problem }) => problem?.type));
  const failures = types.filter((type) => type === "fail").length;
  return {
    tests: types.length,
    failures,
    errors: types.filter((type) => type !== undefined).length - failures,
    time: (suites.reduce((sum, { durationMs }) => sum + durationMs, 0) / 1000).toFixed(3),
  };
}

function caseElement({ name, problem, lines }: Case, classname: string): object {
  const text = lines.map(printable).join("\n");
  const head = attributes({ name, classname });
  if (!problem) return text === "" ? head : { ...head, "system-out": text };
  return {
    ...head,
    [problem.type === "fail" ? "failure" : "error"]: { ...attributes(problem), "#text": text },
  };
}

function suiteElement(suite: Suite): object {
  const property = Object.entries(suite.properties).map(([name, value]) => attributes({ name, value }));
  return {
    // JUnit's schema takes a time without fraction or zone; it is UTC.
    ...attributes({
      name: suite.name,
      ...totalsOf([suite]),
      skipped: 0,
      timestamp: suite.start?.slice(0, 19),
    }),
    properties: { property },
    testcase: suite.cases.map((one) => caseElement(one, suite.className)),
  };
}

export function renderJunit(report: Report, { wireOnly = false }: JunitOptions = {}): string {
  const suites = [...report.runs.map((run) => runSuite(run, wireOnly)), ...captureSuites(report)];
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the same class, also published apart
  const builder = new XMLBuilder({
    format: true,
    ignoreAttributes: false,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
  });
  return builder.build({
    "?xml": attributes({ version: "1.0", encoding: "UTF-8" }),
    testsuites: {
      ...attributes({ name: report.tool.name, ...totalsOf(suites) }),
      testsuite: suites.map(suiteElement),
    },
  });
}
