/** The first pages: verdicts, what did not pass, what is needed, and the test purposes. */
import { basisTag, isPreTest } from "../basis.js";
import { groupBy, unique } from "../../common/grouping.js";
import type { Report, Run, StepReport, StepVerdict } from "../../result/report.js";
import { hasUnchecked } from "../../judge/verdict/roll-up.js";
import { describeChange } from "../../rules/describe.js";
import { capturesWithoutRun, unreadTexts } from "../outcomes.js";
import { counted, formatTime, shortfallsOf } from "../wording.js";
import { heading, lines, list, muted, strong, table, titled } from "./blocks.js";
import type { Block, Mark, Row, Text } from "./model.js";
import { findingText, runLabel, runLink } from "./run-blocks.js";

function banner(report: Report): Block {
  const { verdict, wireVerdict, runs, captures } = report;
  const tally = [...groupBy(runs, (run) => run.verdict)].map(([name, { length }]) => `${length} ${name}`);
  const warnings = runs
    .flatMap(({ steps }) => steps.flatMap(({ findings }) => findings))
    .filter(({ severity }) => severity === "warning").length;
  const withoutRun = capturesWithoutRun(report).length;
  const preTests = runs.filter(({ basis }) => isPreTest(basis)).length;
  const sentences = [
    unreadTexts(report).slice(0, 1),
    `${counted(runs.length, "run")} in ${counted(captures.length, "capture")}${runs.length > 1 ? `: ${tally.join(", ")}` : ""}.`,
    preTests > 0
      ? `${counted(preTests, "run")} gave a pre-test result, which is no conformance verdict.`
      : [],
    runs.length === 1 ? runs.flatMap(shortfallsOf).map((text) => `${text}.`) : [],
    withoutRun > 0 && runs.length > 0 ? `${counted(withoutRun, "capture")} gave no run.` : [],
    verdict === wireVerdict ? [] : `From the packets alone: ${wireVerdict}.`,
    report.waived ? `With waivers: ${report.waived.verdict}.` : [],
    warnings > 0 ? `The findings hold ${counted(warnings, "warning")}.` : [],
    report.parameters.draft ? "The PIXIT file is a draft." : [],
    report.rules.changes
      ? `The lab's rules make ${counted(report.rules.changes.length, "change")} to the shipped ones.`
      : [],
  ];
  return { kind: "banner", mark: verdict, text: sentences.flat().join(" ") };
}

function runsTable({ runs }: Report): Block[] {
  const rows = runs.map((run, index) => ({
    cells: [
      { mark: run.verdict },
      runLink(index),
      lines([[strong(run.test), ` ${run.title}`], muted(basisTag(run.basis))]),
      lines([
        run.capture,
        muted([run.ue && `UE ${run.ue}`, run.start && formatTime(run.start)].filter(Boolean).join(", ")),
      ]),
      { mark: run.wireVerdict },
    ],
    passed: run.verdict === "pass",
  }));
  return table({ Verdict: 14, Run: 6, "Test case": 31, Capture: 35, "Packets alone": 14 }, rows);
}

type Shortfall = readonly [mark: Mark, step: string, text: Text, source?: string | undefined];

function shortfallsOfStep({ id, verdict, description, findings }: StepReport): Shortfall[] {
  const unchecked = findings.filter(({ severity }) => severity === "unchecked");
  const shortfalls = findings
    .filter(({ severity }) => severity === "fail" || severity === "inconclusive")
    .map((finding): Shortfall => [
      finding.severity,
      id,
      findingText({ ...finding, remedy: undefined }),
      finding.source,
    ]);
  if (unchecked.length > 0)
    shortfalls.push(["unchecked", id, lines(unique(unchecked.map(({ message }) => message)))]);
  if (verdict === "unobserved") shortfalls.push([verdict, id, description]);
  return shortfalls;
}

function shortfallsOfRun({ steps }: Run): Shortfall[] {
  const unreached = unique(steps.filter(({ verdict }) => verdict === "not-reached").map(({ id }) => id));
  return [
    ...steps.flatMap(shortfallsOfStep),
    ...(unreached.length === 0 ? [] : [["not-reached", "", `Steps: ${unreached.join(", ")}`] as const]),
  ];
}

function shortfallsTable(report: Report): Block[] {
  const ofRuns = report.runs.flatMap((run, index) =>
    shortfallsOfRun(run).map(([mark, step, text, source = ""]): Row => ({
      cells: [{ mark }, runLink(index), step, text, source],
    })),
  );
  const ofCaptures = capturesWithoutRun(report).map(({ reason }): Row => ({
    cells: [{ mark: "inconclusive" }, "", "", reason, ""],
  }));
  return table({ Result: 14, Run: 6, Step: 12, Reason: 48, Source: 20 }, [...ofRuns, ...ofCaptures]);
}

function needs(report: Report): Block[] {
  const all = report.runs.flatMap((run, index) =>
    run.needs.map((need) => ({ need, label: runLabel(index) })),
  );
  const ofRuns = [...groupBy(all, ({ need }) => need)].map(([need, entries]) =>
    report.runs.length === 1 ? need : `${entries.map(({ label }) => label).join(", ")}: ${need}`,
  );
  const ofCaptures = capturesWithoutRun(report).map(({ capture: { name, error } }) =>
    error === undefined
      ? `${name}: name the test case with --test, or give keys with --keys or --keylog`
      : `${name}: supply a capture that can be read`,
  );
  return list([...ofRuns, ...ofCaptures]);
}

interface PurposeResult {
  readonly test: string;
  readonly id: string;
  readonly text: string;
  readonly mark: StepVerdict | "unchecked";
  readonly label: string;
}

function purposeResults(run: Run, index: number): PurposeResult[] {
  return run.purposes.map(({ id, text, verdict }) => {
    const isPartial =
      verdict === "pass" && run.steps.some((step) => step.purposes.includes(id) && hasUnchecked(step));
    return { test: run.test, id, text, mark: isPartial ? "unchecked" : verdict, label: runLabel(index) };
  });
}

function isSettled({ mark }: PurposeResult): boolean {
  return mark === "pass" || mark === "not-taken";
}

/** Each run's verdict is given: a pass in one run does not hide a fail in another. */
function purposesTable({ runs }: Report): Block[] {
  const purposes = groupBy(runs.flatMap(purposeResults), ({ test, id }) => `${test} TP ${id}`);
  const rows = [...purposes].map(([name, results]): Row => {
    const settledLast = results.toSorted((a, b) => Number(isSettled(a)) - Number(isSettled(b)));
    const verdicts = [...groupBy(settledLast, ({ mark }) => mark)].map(([mark, same]): Text =>
      runs.length === 1 ? { mark } : [{ mark }, ` ${same.map(({ label }) => label).join(", ")}`],
    );
    return {
      cells: [lines(verdicts), name, results[0]?.text ?? ""],
      passed: results.every(isSettled),
    };
  });
  return table({ Verdict: runs.length === 1 ? 14 : 24, "Test purpose": 15, "What it shows": 71 }, rows);
}

/** The run's own pages follow at once, so a table of runs and of their findings would only repeat them. */
export function singleRunBlocks(report: Report, ofRun: readonly Block[]): Block[] {
  return [banner(report), ...ofRun, ...consequenceBlocks(report)];
}

export function summaryBlocks(report: Report): Block[] {
  return [
    heading(1, "Summary", "summary"),
    banner(report),
    ...runsTable(report),
    ...titled(heading(2, "What did not pass", "did-not-pass"), shortfallsTable(report)),
    ...consequenceBlocks(report),
  ];
}

function consequenceBlocks(report: Report): Block[] {
  return [
    ...titled(heading(2, "What is needed for a verdict", "needed"), needs(report)),
    ...titled(heading(2, "Warnings about the inputs", "warnings"), list(report.warnings)),
    ...titled(
      heading(2, "Changes to the shipped rules", "rule-changes"),
      list((report.rules.changes ?? []).map((change) => `${change.place}: ${describeChange(change)}`)),
    ),
    ...titled(heading(2, "Test purposes", "purposes"), purposesTable(report)),
  ];
}
