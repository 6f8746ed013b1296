/** A run's steps as a table, with each finding under its step. */
import { append } from "../../common/grouping.js";
import type {
  Finding,
  MessageReport,
  Run,
  Severity,
  StepReport,
  StepVerdict,
  ToleratedMessage,
} from "../../result/report.js";
import {
  counted,
  describeMessage,
  describeStep,
  describeTimer,
  describeWaiver,
  formatOffset,
  VERDICT_WORDS,
} from "../wording.js";
import { foldStep, type FoldedStep } from "../sign-in.js";
import { cell, hanging, type Colour, type Paint } from "./layout.js";
import { merged } from "../../common/merged.js";

const ARROWS = { UE: "----->", SS: "<-----" } as const;
const INDENT = " ".repeat(7);
const SEVERITY_WIDTH = 14;
const STEP_WIDTH = { least: 6, most: 14 };

export const COLOURS: Readonly<Partial<Record<StepVerdict | Severity, Colour>>> = {
  pass: "green",
  fail: "red",
  inconclusive: "yellow",
  unobserved: "yellow",
  unchecked: "yellow",
  warning: "cyan",
  note: "dim",
  "not-taken": "dim",
  "not-reached": "dim",
};

interface Columns {
  readonly step?: string;
  readonly time?: string;
  readonly frame?: string;
  readonly arrow?: string;
  readonly message: string;
  readonly purposes?: string;
}

type Line = (columns: Columns, verdict: string) => string;

/** Long step labels take their room from the message. */
export function lineFor({ steps }: Run): Line {
  const widest = steps.reduce((most, { id }) => Math.max(most, id.length), STEP_WIDTH.least);
  const stepWidth = Math.min(widest, STEP_WIDTH.most);
  return ({ step = "", time = "", frame = "", arrow = "", message, purposes = "" }, verdict) => {
    const cells = [
      cell(step, stepWidth),
      cell(time, 9, "right"),
      cell(frame, 9, "right"),
      ` ${cell(arrow, 7)}`,
      cell(message, 53 - stepWidth),
      cell(purposes, 3),
      verdict,
    ];
    return cells.join(" ").trimEnd();
  };
}

function columnsOf(message: MessageReport): Columns {
  return {
    time: formatOffset(message.offsetMs),
    frame: String(message.frame),
    arrow: ARROWS[message.from],
    message: describeMessage(message),
  };
}

function findingLines(finding: Finding, paint: Paint): string[] {
  const { severity, message, path, expected, actual, source, waiver } = finding;
  const word = severity === "fail" || severity === "inconclusive" ? severity.toUpperCase() : severity;
  const leadWidth = INDENT.length + SEVERITY_WIDTH;
  const details = Object.entries({
    field: path,
    expected,
    actual,
    source,
    waived: waiver && describeWaiver(waiver),
  });
  return [
    ...hanging(INDENT + paint(COLOURS[severity], cell(word, SEVERITY_WIDTH)), message, leadWidth),
    ...details.flatMap(([name, value]) =>
      value === undefined || severity === "note" ? [] : hanging(cell(`${INDENT}  ${name}`, leadWidth), value),
    ),
  ];
}

export function stepLines(step: StepReport, paint: Paint, line: Line): string[] {
  const head = { step: step.id, purposes: step.purposes.join(",") };
  const verdict = paint(COLOURS[step.verdict], VERDICT_WORDS[step.verdict]);
  const [first, ...others] = step.messages;
  const from = step.expects[0]?.from;
  const opening = first
    ? columnsOf(first)
    : { arrow: from ? ARROWS[from] : "user", message: describeStep(step) };
  const timers = step.timers.filter(({ name, result }) => name !== "guard" && result === "pass");
  const seen = step.observation?.verdict === "pass" ? step.observation.note : undefined;
  // Errata and keys are listed once, below the run.
  const findings = step.findings.filter(({ code }) => code !== "erratum" && code !== "protection");
  const aside = (word: string, text: string): string[] =>
    hanging(INDENT + cell(word, SEVERITY_WIDTH), text).map((one) => paint("dim", one));
  return [
    line(merged(opening, head), verdict),
    ...others.map((message) => line(columnsOf(message), "")),
    ...timers.flatMap((timer) => aside("timer", describeTimer(timer))),
    ...(seen === undefined ? [] : aside("observed", seen)),
    ...findings.flatMap((finding) => findingLines(finding, paint)),
  ];
}

function foldedLines(step: StepReport, folded: FoldedStep, paint: Paint, line: Line): string[] {
  const { label, frames, offsetMs, messages } = folded;
  const columns = { time: formatOffset(offsetMs), frame: frames, arrow: "<---->", message: label };
  return [
    line(
      { ...columns, step: step.id, purposes: step.purposes.join(",") },
      paint(COLOURS[step.verdict], VERDICT_WORDS[step.verdict]),
    ),
    ...messages.map((message) => line(columnsOf(message), "")),
    ...step.findings
      .filter(({ severity }) => severity !== "note")
      .flatMap((finding) => findingLines(finding, paint)),
  ];
}

function toleratedLine(message: ToleratedMessage, paint: Paint, line: Line): string {
  return paint(
    "dim",
    line({ ...columnsOf(message), message: `${message.label}  (${message.reason})` }, "tolerated"),
  );
}

export function timelineLines(run: Run, paint: Paint): string[] {
  const { steps, tolerated, unlisted } = run;
  const line = lineFor(run);
  const lines = [
    paint(
      "bold",
      line(
        {
          step: "Step",
          time: "Time (s)",
          frame: "Frame",
          arrow: "UE  SS",
          message: "Message",
          purposes: "TP",
        },
        "Verdict",
      ),
    ),
  ];
  const waiting = [...tolerated];
  const toleratedBefore = (frame: number): string[] =>
    waiting
      .splice(0, waiting.filter((message) => message.frame < frame).length)
      .map((message) => toleratedLine(message, paint, line));

  for (const [index, step] of steps.entries()) {
    if (step.verdict !== "not-taken") {
      append(lines, toleratedBefore(step.messages[0]?.frame ?? 0));
      const folded = foldStep(run, step);
      append(lines, folded ? foldedLines(step, folded, paint, line) : stepLines(step, paint, line));
    } else if (steps[index - 1]?.verdict !== "not-taken") {
      const last =
        steps.slice(index).find((_, offset) => steps[index + offset + 1]?.verdict !== "not-taken") ?? step;
      const message = last === step ? "another branch" : `another branch, to step ${last.id}`;
      lines.push(paint("dim", line({ step: step.id, message }, VERDICT_WORDS["not-taken"])));
    }
  }
  append(lines, toleratedBefore(Infinity));
  if (unlisted > 0)
    lines.push(
      paint("dim", line({ message: `${counted(unlisted, "message")} of other hosts or flows` }, "tolerated")),
    );
  return lines;
}
