/** The traceability matrix: what a test case asks, the rule that checks it, and what that rule rests on. */
import { unique } from "../../common/grouping.js";
import { consequenceOf, describePredicate, describeGuards } from "../../rules/describe.js";
import {
  BASES,
  messageLabel,
  type Basis,
  type MessageStep,
  type Requirement,
  type Row,
  type Step,
  type TestCase,
} from "../../rules/model.js";
import { formatPath } from "../../rules/path.js";
import { rowsChecking } from "../../rules/requirements.js";

export interface Entry {
  readonly kind: "step" | "row" | "requirement";
  /** One label, or for a requirement all that check it. */
  readonly step: string;
  /** A message, a field's path, or a requirement in our words. */
  readonly subject: string;
  readonly check: string;
  /** The table that states a row. */
  readonly table: string;
  readonly source: string;
  readonly bases: readonly Basis[];
  readonly ifBroken: string;
  readonly shownBy: "packets" | "observation" | "nothing" | "user action";
  /** Files and lines. */
  readonly rules: readonly string[];
}

export interface Matrix {
  readonly test: TestCase;
  /** Each step is followed by its rows, and the requirements come last. */
  readonly entries: readonly Entry[];
}

/** How sure a rule is. */
export const BASIS_MEANINGS: Readonly<Record<Basis, string>> = {
  table: "read in a table of the test specification",
  purpose: "stated in a test purpose, of a test case whose tables we do not hold",
  core: 'follows from a "shall" of a core specification or an RFC',
  should: "only recommended, or not enforced because the texts disagree",
  suite: "the official test suite, which was read and not run",
  "later-release": "known only from a later release than the test's",
  impl: "seen in implementations, not read in a specification",
  recalled: "from memory, not confirmed",
};

const WORST_FIRST = ["fail", "inconclusive", "unchecked", "warning"];

function describeMessageStep(step: MessageStep): string {
  return [
    step.description,
    step.answers === undefined ? "" : `answers step ${step.answers}`,
    step.timer ? `${step.timer.due.replace("-", " ")} of ${step.timer.name}` : "",
    step.waitsOnUser ? "no deadline" : "",
  ]
    .filter(Boolean)
    .join("; ");
}

function natureOf(step: Step): Pick<Entry, "subject" | "check" | "ifBroken" | "shownBy"> {
  const subject = step.description;
  switch (step.kind) {
    case "action":
      return { subject, check: "", ifBroken: "", shownBy: "user action" };
    case "observation":
      return { subject, check: "the operator's observation", ifBroken: "fail", shownBy: "observation" };
    case "todo":
      return { subject, check: "to do", ifBroken: "unchecked", shownBy: "nothing" };
    case "never":
    case "message":
      return {
        subject: `${messageLabel(step)} from the ${step.from}`,
        check: step.kind === "never" ? `does not come within ${step.within}` : describeMessageStep(step),
        ifBroken: step.from === "UE" ? "fail" : "inconclusive",
        shownBy: "packets",
      };
  }
}

function stepEntry(step: Step, { source }: TestCase): Entry {
  const table = step.kind === "message" ? (step.table ?? "") : "";
  return {
    kind: "step",
    step: step.key,
    ...natureOf(step),
    table,
    source,
    bases: ["table"],
    rules: [step.place],
  };
}

function rowEntry(row: Row, step: MessageStep): Entry {
  return {
    kind: "row",
    step: step.key,
    subject: formatPath(row.path),
    check: describePredicate(row) + (row.guards.length === 0 ? "" : `; only if ${describeGuards(row)}`),
    table: row.table,
    source: row.source,
    bases: [row.basis],
    ifBroken: consequenceOf(row, step),
    shownBy: row.check.kind === "todo" ? "nothing" : "packets",
    rules: [row.place],
  };
}

function requirementEntry(requirement: Requirement, test: TestCase): Entry {
  const { source, text: subject, notShown, place } = requirement;
  const steps = test.steps
    .filter(({ id }) => requirement.steps.includes(id))
    .map((step) => stepEntry(step, test));
  const rows = rowsChecking(requirement, test).map(({ row, step }) => rowEntry(row, step));
  const checks = [...steps, ...rows].filter(
    ({ shownBy }) => shownBy === "packets" || shownBy === "observation",
  );
  const parts = [
    checks.some(({ kind }) => kind === "step") ? `step ${requirement.steps.join(", ")} as a whole` : "",
    unique(rows.map((row) => row.subject)).join(", "),
    notShown === undefined ? "" : `not shown: ${notShown}`,
  ].filter(Boolean);
  const isOnWire = checks.some(({ shownBy }) => shownBy === "packets");
  return {
    kind: "requirement",
    step: unique(checks.map(({ step }) => step)).join(", "),
    subject,
    check: parts.length === 0 ? "nothing checks it" : parts.join("; "),
    table: "",
    source,
    bases: BASES.filter((basis) => checks.some(({ bases }) => bases.includes(basis))),
    ifBroken: WORST_FIRST.find((effect) => checks.some(({ ifBroken }) => ifBroken === effect)) ?? "",
    shownBy: isOnWire ? "packets" : (checks[0]?.shownBy ?? "nothing"),
    rules: checks.length === 0 ? [place] : unique(checks.flatMap(({ rules }) => rules)),
  };
}

export function matrixOf(test: TestCase): Matrix {
  const steps = test.steps.flatMap((step) => [
    stepEntry(step, test),
    ...(step.kind === "message" ? step.rows.map((row) => rowEntry(row, step)) : []),
  ]);
  return { test, entries: [...steps, ...test.requirements.map((one) => requirementEntry(one, test))] };
}

export function beyondPackets({ entries }: Matrix): Entry[] {
  return entries.filter(({ shownBy }) => shownBy === "observation" || shownBy === "nothing");
}

/** A row counts once for each step that it is checked at. */
export function rowCountsByBasis(
  matrices: readonly Matrix[],
): { basis: Basis; rows: number; canFail: number }[] {
  const rows = matrices.flatMap(({ entries }) => entries.filter(({ kind }) => kind === "row"));
  return BASES.map((basis) => {
    const own = rows.filter(({ bases }) => bases.includes(basis));
    return { basis, rows: own.length, canFail: own.filter(({ ifBroken }) => ifBroken === "fail").length };
  });
}
