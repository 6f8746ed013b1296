import { printable, shorten } from "../../common/printable.js";
import type { CheckChange, Direction, ReportDiff, RunChange, RunName, StepChange } from "./diff.js";
import { counted } from "../wording.js";

const LONGEST_VALUE = 200;

const DIRECTION_WORDS: Readonly<Record<Direction, string>> = {
  regression: "REGRESSION",
  improvement: "improvement",
  change: "change",
};

function transition(old: string | undefined, now: string | undefined, absent: string): string {
  return old === now ? `still ${old ?? absent}` : `${old ?? absent} -> ${now ?? absent}`;
}

function checkLines({ subject, source, old, new: now, expected, actual }: CheckChange): string[] {
  const value = (name: string, text: string | undefined): string[] =>
    text === undefined ? [] : [`      ${name} ${shorten(text, LONGEST_VALUE)}`];
  return [
    `    ${subject}: ${transition(old, now, "no finding")}${source === undefined ? "" : `  (${source})`}`,
    ...value("expected", expected),
    ...value("actual  ", actual),
  ];
}

export function describeStepChange({ id, old, new: now }: StepChange): string {
  return `step ${id}: ${transition(old, now, "no such step")}`;
}

function runLines({ test, old, new: now, direction, steps }: RunChange): string[] {
  const origin = (side: string, run: RunName | undefined): string[] =>
    run ? [`  ${side}: ${run.capture}, run ${run.number}`] : [];
  const word = direction ? DIRECTION_WORDS[direction] : "unchanged";
  return [
    `${test}: ${word} (${transition(old?.verdict, now?.verdict, "no run")})`,
    ...origin("old", old),
    ...origin("new", now),
    ...steps.flatMap((step) => [
      `  ${describeStepChange(step)}${step.direction === "regression" ? `  ${DIRECTION_WORDS.regression}` : ""}`,
      ...step.checks.flatMap(checkLines),
    ]),
    "",
  ];
}

export function renderDiff({ runs, notes }: ReportDiff): string {
  const count = (wanted: Direction | undefined): number =>
    runs.filter(({ direction }) => direction === wanted).length;
  const tally = [
    counted(count("regression"), "regression"),
    counted(count("improvement"), "improvement"),
    counted(count("change"), "other change"),
    `${count(undefined)} unchanged`,
  ];
  const summary =
    runs.length === 0 ? "Neither report has a run." : `${counted(runs.length, "run")}: ${tally.join(", ")}.`;
  return [...runs.flatMap(runLines), ...notes, summary].map((line) => `${printable(line)}\n`).join("");
}
