/** From a check's kind to the edit that violates it. */
import { valuesOf } from "../../src/judge/evaluation/evaluate.js";
import { hasValue } from "../../src/judge/evaluation/locate.js";
import type { Field } from "../../src/protocols/field.js";
import type { Check, Predicate, Operand } from "../../src/rules/model.js";
import { formatPath } from "../../src/rules/path.js";
import { Untaught, type BoundStep } from "./bench.js";
import type { Draft } from "./draft.js";
import { fieldsOf, removeAll, sendInClear, setEnum, setValue, type Target } from "./edit-fields.js";
import { insert } from "./insert-fields.js";
import { wrongValue } from "./wrong-values.js";

/** Just outside the tolerance, with room for the second to which a time is cut. */
const PAST_TOLERANCE_MS = 5000;

export function targetOf(draft: Draft, boundStep: BoundStep, { path }: Predicate): Target {
  return { draft, boundStep: draft.resolve(boundStep, path.message)!, segments: path.segments };
}

export function operandsOf(check: Check): readonly Operand[] {
  if ("operands" in check) return check.operands;
  return "path" in check ? [{ kind: "field", path: check.path }] : [];
}

export function operandValues(draft: Draft, boundStep: BoundStep, check: Check): string[] {
  return operandsOf(check).flatMap((operand) => valuesOf(operand, draft.context(boundStep)).values);
}

/** Values by which some step's message is known. One of them would make the message that step's. */
function identifyingValues(draft: Draft, boundStep: BoundStep): string[] {
  const steps = draft.specimen.bench.setup.settings.rules.tests.flatMap((test) => test.steps);
  const predicates = steps.flatMap((step) => (step.kind === "message" ? step.knownBy : []));
  return predicates.flatMap(({ check }) => operandValues(draft, boundStep, check));
}

function makeWrong(target: Target, right: readonly string[], index = 0): void {
  const field = fieldsOf(target)[index];
  if (field.kind === "enum") {
    const avoided = [field.value, ...right, ...identifyingValues(target.draft, target.boundStep)];
    const isWrong = (name: string) => !avoided.includes(name);
    if (setEnum(target, (name) => isWrong(name) && !name.startsWith("reserved")) || setEnum(target, isWrong))
      return;
  }
  const value = wrongValue(field, right);
  if (value === undefined) throw new Untaught(`a wrong value for ${field.name}`, "wrong-values.ts");
  setValue(target, value, index);
}

/** The same field in the sender's latest request that has it. */
export function earlierUse({ draft, boundStep, segments }: Target): Field | undefined {
  const { boundSteps } = draft.specimen;
  return boundSteps
    .slice(0, boundSteps.indexOf(boundStep))
    .filter((one) => one.observed.message.isRequest && !boundStep.chunks.includes(one))
    .flatMap((one) =>
      draft
        .fields(one, segments)
        .filter(({ kind }) => kind === "uuid" || one.step.from === boundStep.step.from),
    )
    .at(-1);
}

/** Breaking one reading may satisfy another, as adding a header that may be absent or zero does. */
function breakAlternatives(draft: Draft, boundStep: BoundStep, alternatives: readonly Predicate[]): void {
  for (let round = 0; round < 2 * alternatives.length; round++) {
    const holding = alternatives.find((alternative) => draft.state(boundStep, alternative) === "holds");
    if (holding) breakPredicate(draft, boundStep, holding);
  }
}

function breakValue(target: Target, predicate: Predicate, right: readonly string[]): void {
  const { draft, boundStep } = target;
  const [field] = fieldsOf(target);
  switch (predicate.check.kind) {
    case "one-of":
    case "same-as":
    case "copies":
      return makeWrong(target, right);
    case "includes":
      for (const [index, one] of fieldsOf(target).entries())
        if (one.secret || right.some((value) => hasValue(one, value))) makeWrong(target, right, index);
      return;
    case "none-of":
      return setValue(target, right[0]);
    case "at-least":
      return setValue(target, String(Math.min(...right.map(Number)) - 1));
    case "at-most":
      return setValue(target, String(Math.max(...right.map(Number)) + 1));
    case "starts-with":
      return setValue(target, field.kind === "uri" ? "tel:+15550100" : `x${field.value}`);
    case "valid":
      return setValue(target, "?");
    case "fresh":
      return setValue(target, earlierUse(target)!.value!);
    case "now": {
      const lateMs = draft.specimen.bench.setup.settings.timerMs("clock") + PAST_TOLERANCE_MS;
      return setValue(target, new Date(Math.round(draft.line(boundStep).time) * 1000 + lateMs).toISOString());
    }
    default:
      throw new Untaught(`to violate a check of the kind ${predicate.check.kind}`, "break-fact.ts");
  }
}

export function breakPredicate(draft: Draft, boundStep: BoundStep, predicate: Predicate): void {
  const { check } = predicate;
  const target = targetOf(draft, boundStep, predicate);
  if (check.kind === "any-of") return breakAlternatives(draft, boundStep, check.alternatives);
  if (check.kind === "present") return removeAll(target);
  if (check.kind === "absent" || check.kind === "count") return insert(target);
  if (check.kind === "protected") return sendInClear(target);
  const right = operandValues(draft, boundStep, check);
  if (fieldsOf(target).length > 0) return breakValue(target, predicate, right);
  // The field is optional, or copies one that is absent.
  insert(target, right[0]);
  if (fieldsOf(target).length === 0)
    throw new Untaught(`to add ${formatPath(predicate.path)}`, "insert-fields.ts");
  if (right.length > 0) breakValue(target, predicate, right);
}
