/** What rules refer to, and whether it exists. */
import { didYouMean } from "../common/nearest.js";
import {
  stepAnswersTo,
  timerStart,
  type Predicate,
  type Operand,
  type RuleProblem,
  type Step,
  type TestCase,
} from "./model.js";
import type { FieldPath } from "./path.js";
import { branchesIn } from "./steps/tree.js";
import { memo } from "../common/memo.js";

/** A predicate, and the alternatives inside it. */
export function predicatesWithin(predicate: Predicate): Predicate[] {
  return predicate.check.kind === "any-of" ? [predicate, ...predicate.check.alternatives] : [predicate];
}

export function operandsOf(predicate: Predicate): Operand[] {
  return predicatesWithin(predicate).flatMap(({ check }): readonly Operand[] => {
    if ("operands" in check) return check.operands;
    return "path" in check ? [{ kind: "field", path: check.path }] : [];
  });
}

/** Every path that a predicate reads: its subjects and what they are compared with. */
export const pathsOf = memo((predicate: Predicate): readonly FieldPath[] => {
  const operands = operandsOf(predicate).flatMap((operand) =>
    operand.kind === "field" ? [operand.path] : [],
  );
  return [...predicatesWithin(predicate).map(({ path }) => path), ...operands];
});

/** Every predicate of a test case, with the nearest place that is known for it. */
export function predicatesOf(test: TestCase): { predicate: Predicate; place: string }[] {
  const at = (place: string, predicates: readonly Predicate[]): { predicate: Predicate; place: string }[] =>
    predicates.map((predicate) => ({ predicate, place }));
  return [
    ...[...test.signs, ...test.otherServices].flatMap((clause) =>
      at(clause.place ?? test.place, clause.predicates),
    ),
    ...branchesIn(test.tree).flatMap(({ place, expectedIf, onlyIf }) =>
      at(place, [...expectedIf, ...onlyIf]),
    ),
    ...test.steps.flatMap((step) => [
      ...("knownBy" in step ? at(step.place, step.knownBy) : []),
      ...(step.kind === "message" ? step.rows.flatMap((row) => at(row.place, [row, ...row.guards])) : []),
    ]),
  ];
}

function stepProblems(step: Step, earlier: readonly Step[], test: TestCase, isAmended: boolean): string[] {
  const problems = step.purposes
    .filter((id) => !test.purposes.some((purpose) => purpose.id === id))
    .map((id) => `no test purpose ${id}`);
  if (step.kind !== "message") return problems;
  // A user's procedure may lack the step that a shipped timer counts lateness from. It then counts from its start.
  const lateFrom = isAmended ? undefined : step.timer?.lateFrom;
  for (const name of [step.answers, step.after, step.timer?.startedBy, lateFrom]) {
    if (
      name !== undefined &&
      !earlier.some((other) => other.kind === "message" && stepAnswersTo(other, name))
    ) {
      const isTimer = name === timerStart(step.timer?.name ?? "");
      problems.push(isTimer ? `no earlier step has "${name}"` : `no earlier message step ${name}`);
    }
  }
  const answered = earlier.findLast(
    (other) => step.answers !== undefined && stepAnswersTo(other, step.answers),
  );
  if (answered?.kind === "message" && (answered.from === step.from || answered.protocol !== step.protocol)) {
    problems.push(
      `step ${step.key} cannot answer step ${answered.key}: it needs the same protocol and the other sender`,
    );
  }
  return problems;
}

/** `isAmended`: it is a shipped test case, whose procedures a user's files may have replaced. */
export function danglingReferences(test: TestCase, isAmended: boolean): RuleProblem[] {
  const keys = test.steps.map((step) => step.key);
  const inPredicates = predicatesOf(test).flatMap(({ predicate, place }) =>
    [
      ...new Set(
        pathsOf(predicate).flatMap(({ message }) => (typeof message === "string" ? [] : message.steps)),
      ),
    ]
      .filter((name) => !test.steps.some((step) => step.kind === "message" && stepAnswersTo(step, name)))
      .map((name) => ({
        place,
        message: `test case ${test.id} has no message step ${name}${didYouMean(name, keys)}`,
      })),
  );
  const inSteps = test.steps.flatMap((step, index) =>
    stepProblems(step, test.steps.slice(0, index), test, isAmended).map((message) => ({
      place: step.place,
      message,
    })),
  );
  return [...inPredicates, ...inSteps];
}
