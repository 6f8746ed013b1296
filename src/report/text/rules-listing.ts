/** The rules as text, for laying beside the specification. */
import { describeBasis } from "../basis.js";
import { InputError } from "../../common/errors.js";
import { unique } from "../../common/grouping.js";
import { printable } from "../../common/printable.js";
import { consequenceOf, describePredicate, describeGuards } from "../../rules/describe.js";
import {
  messageLabel,
  TEST_BASES,
  type MessageStep,
  type Row,
  type RuleSet,
  type Step,
  type TestCase,
} from "../../rules/model.js";
import type { LintFinding } from "../../rules/lint/lint.js";
import { formatPath } from "../../rules/path.js";
import { counted } from "../wording.js";
import { cell, hanging, joinBlocks } from "./layout.js";

export function renderTestList({ tests }: RuleSet): string {
  const lines = tests.flatMap(({ id, title, basis, steps }) => {
    const rows = steps.reduce((sum, step) => sum + (step.kind === "message" ? step.rows.length : 0), 0);
    const size = `${counted(unique(steps.map((step) => step.id)).length, "step")}, ${counted(rows, "row")}`;
    return hanging(cell(id, 9) + cell(basis, 10) + cell(size, 21), title);
  });
  const bases = TEST_BASES.filter((basis) => tests.some((test) => test.basis === basis));
  return joinBlocks([
    lines,
    ["What a test case rests on:", ...bases.flatMap((basis) => hanging("  ", describeBasis(basis)))],
  ]);
}

/** `among` are the steps that it is listed with, whose labels share a column. */
export function stepLines(step: Step, among: readonly Step[] = [step]): string[] {
  const width = among.reduce((most, { id }) => Math.max(most, id.length + 1), 7);
  const arrow = step.kind !== "message" ? "user" : step.from === "UE" ? "----->" : "<-----";
  const notes = [
    step.description,
    step.purposes.length > 0 && `TP ${step.purposes.join(", ")}`,
    step.kind === "observation" && "needs an observation",
    step.kind === "message" && step.waitsOnUser && "no deadline",
    step.kind === "message" && step.timer && `${step.timer.due.replace("-", " ")} of ${step.timer.name}`,
    step.kind === "message" && step.table !== undefined && `table ${step.table}`,
  ].filter(Boolean);
  const label = step.kind === "message" ? messageLabel(step) : "";
  return hanging(
    `${cell(step.id, width)}${cell(arrow, 8)}${cell(label, Math.max(13, label.length + 1))}`,
    notes.join("; "),
  );
}

export function rowLines(row: Row, step?: MessageStep): string[] {
  const detail = (name: string, text: string): string[] => hanging(cell(`    ${name}`, 15), text);
  return [
    ...hanging("  ", formatPath(row.path)),
    ...detail("expected", describePredicate(row)),
    ...(row.guards.length === 0 ? [] : detail("only if", describeGuards(row))),
    ...detail(
      "source",
      `${row.source} [${row.basis}]; ${step ? `if broken: ${consequenceOf(row, step)}; ` : ""}${row.place}`,
    ),
  ];
}

function errataLines(steps: readonly Step[], { errata }: RuleSet): string[] {
  const alternatives = steps.flatMap((step) =>
    step.kind === "message"
      ? step.rows.flatMap((row) => [row, ...(row.check.kind === "any-of" ? row.check.alternatives : [])])
      : [],
  );
  const cited = new Set([
    ...steps.flatMap((step) => step.errata),
    ...alternatives.map(({ erratum }) => erratum),
  ]);
  return Object.entries(errata).flatMap(([id, text]) => (cited.has(id) ? hanging(cell(id, 7), text) : []));
}

export function renderTest(test: TestCase, rules: RuleSet): string {
  return joinBlocks([
    [
      ...hanging("", `${test.id}  ${test.title}`),
      ...hanging("", `${test.source}; ${test.place}`),
      ...hanging("Basis ", describeBasis(test.basis)),
    ],
    test.purposes.flatMap(({ id, text }) => hanging(cell(`TP ${id}`, 7), text)),
    test.steps.flatMap((step) => stepLines(step, test.steps)),
    errataLines(test.steps, rules),
    [`"mcverdict rules show ${test.id} STEP" lists a step's rows.`],
  ]);
}

export function renderStep(test: TestCase, label: string, rules: RuleSet): string {
  const steps = test.steps.filter(({ id }) => id.toLowerCase() === label.toLowerCase());
  if (steps.length === 0) {
    throw new InputError(
      `${test.id} has no step "${label}": its steps are ${unique(test.steps.map(({ id }) => id)).join(", ")}`,
    );
  }
  const blocks = steps.map((step) => [
    ...stepLines(step),
    ...(step.kind === "message" ? step.rows.flatMap((row) => rowLines(row, step)) : []),
  ]);
  return joinBlocks([...blocks, errataLines(steps, rules)]);
}

/** One line for each finding, in the form that editors and CI servers link to its file. */
export function renderLint(findings: readonly LintFinding[], fileCount: number): string {
  const count = (level: LintFinding["severity"]): string =>
    counted(findings.filter(({ severity }) => severity === level).length, level);
  const counts = `${count("error")}, ${count("warning")}`;
  return joinBlocks([
    findings.map(({ place, severity, message }) => printable(`${place}: ${severity}: ${message}`)),
    [`${counted(fileCount, "rule file")}: ${counts}.`],
  ]);
}
