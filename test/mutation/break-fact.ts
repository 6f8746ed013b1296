/** From a check's kind to the edit that violates it. */
import { valuesOf } from "../../src/judge/evaluate.js";
import { hasValue } from "../../src/judge/locate.js";
import type { Field } from "../../src/protocols/field.js";
import type { Check, Fact, Operand } from "../../src/rules/model.js";
import { formatPath } from "../../src/rules/path.js";
import { Untaught, type Slot } from "./bench.js";
import type { Draft } from "./draft.js";
import { fieldsOf, removeAll, sendInClear, setEnum, setValue, type Target } from "./edit-fields.js";
import { insert } from "./insert-fields.js";
import { wrongValue } from "./wrong-values.js";

/** Just outside the tolerance, with room for the second to which a time is cut. */
const PAST_TOLERANCE_MS = 5000;

export function targetOf(draft: Draft, slot: Slot, { path }: Fact): Target {
  return { draft, slot: draft.resolve(slot, path.message)!, segments: path.segments };
}

export function operandsOf(check: Check): readonly Operand[] {
  if ("operands" in check) return check.operands;
  return "path" in check ? [{ kind: "field", path: check.path }] : [];
}

export function operandValues(draft: Draft, slot: Slot, check: Check): string[] {
  return operandsOf(check).flatMap((operand) => valuesOf(operand, draft.scene(slot)).values);
}

/** Values by which some step's message is known. One of them would make the message that step's. */
function identifyingValues(draft: Draft, slot: Slot): string[] {
  const steps = draft.specimen.bench.setup.settings.rules.tests.flatMap((test) => test.steps);
  const facts = steps.flatMap((step) => (step.kind === "message" ? step.knownBy : []));
  return facts.flatMap(({ check }) => operandValues(draft, slot, check));
}

function makeWrong(target: Target, right: readonly string[], index = 0): void {
  const field = fieldsOf(target)[index];
  if (field.kind === "enum") {
    const avoided = [field.value, ...right, ...identifyingValues(target.draft, target.slot)];
    const isWrong = (name: string) => !avoided.includes(name);
    if (setEnum(target, (name) => isWrong(name) && !name.startsWith("reserved")) || setEnum(target, isWrong))
      return;
  }
  const value = wrongValue(field, right);
  if (value === undefined) throw new Untaught(`a wrong value for ${field.name}`, "wrong-values.ts");
  setValue(target, value, index);
}

/** The same field in the sender's latest request that has it. */
export function earlierUse({ draft, slot, segments }: Target): Field | undefined {
  const { slots } = draft.specimen;
  return slots
    .slice(0, slots.indexOf(slot))
    .filter((one) => one.sighting.message.isRequest && !slot.chunks.includes(one))
    .flatMap((one) =>
      draft.fields(one, segments).filter(({ kind }) => kind === "uuid" || one.step.from === slot.step.from),
    )
    .at(-1);
}

/** Breaking one reading may satisfy another, as adding a header that may be absent or zero does. */
function breakReadings(draft: Draft, slot: Slot, readings: readonly Fact[]): void {
  for (let round = 0; round < 2 * readings.length; round++) {
    const holding = readings.find((reading) => draft.state(slot, reading) === "holds");
    if (holding) breakFact(draft, slot, holding);
  }
}

function breakValue(target: Target, fact: Fact, right: readonly string[]): void {
  const { draft, slot } = target;
  const [field] = fieldsOf(target);
  switch (fact.check.kind) {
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
      return setValue(target, new Date(Math.round(draft.line(slot).time) * 1000 + lateMs).toISOString());
    }
    default:
      throw new Untaught(`to violate a check of the kind ${fact.check.kind}`, "break-fact.ts");
  }
}

export function breakFact(draft: Draft, slot: Slot, fact: Fact): void {
  const { check } = fact;
  const target = targetOf(draft, slot, fact);
  if (check.kind === "any-of") return breakReadings(draft, slot, check.readings);
  if (check.kind === "present") return removeAll(target);
  if (check.kind === "absent" || check.kind === "count") return insert(target);
  if (check.kind === "protected") return sendInClear(target);
  const right = operandValues(draft, slot, check);
  if (fieldsOf(target).length > 0) return breakValue(target, fact, right);
  // The field is optional, or copies one that is absent.
  insert(target, right[0]);
  if (fieldsOf(target).length === 0)
    throw new Untaught(`to add ${formatPath(fact.path)}`, "insert-fields.ts");
  if (right.length > 0) breakValue(target, fact, right);
}
