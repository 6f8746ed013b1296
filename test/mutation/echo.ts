/**
 * A real peer copies what it was sent: a response has its request's Call-ID, whatever that is. So after an edit,
 * each later field that the rules tie to another one follows it, and the edit stays the run's only fault.
 */
import { valuesOf } from "../../src/judge/evaluation/evaluate.js";
import { isContentPath, formatSegments, isWithin } from "../../src/rules/path.js";
import type { Row } from "../../src/rules/model.js";
import type { BoundStep } from "./bench.js";
import { operandsOf, operandValues, targetOf } from "./break-fact.js";
import type { Draft } from "./draft.js";
import { fieldsOf, nameOf, removeField, setValue, type Target } from "./edit-fields.js";

const COPYING = ["same-as", "copies", "one-of", "includes", "at-least", "at-most"];

export function overlap(a: string, b: string): boolean {
  return isWithin(a, b) || isWithin(b, a);
}

function follow(draft: Draft, boundStep: BoundStep, row: Row, isCopy: boolean): void {
  const target = targetOf(draft, boundStep, row);
  const operands = operandsOf(row.check).filter(({ kind }) => kind === "field");
  const sources = operands.flatMap((operand) => valuesOf(operand, draft.context(boundStep)).fields);
  // A peer cannot use what it cannot read.
  if (sources.some(({ problems }) => problems?.some(({ level }) => level === "malformed"))) return;
  const values = operandValues(draft, boundStep, { kind: "one-of", operands });
  if (!isCopy) {
    if (values.length > 0 && fieldsOf(target).length > 0) setValue(target, values[0]);
    return;
  }
  if ("reversed" in row.check && row.check.reversed) values.reverse();
  for (const [index, value] of values.entries()) {
    const hasParent = draft.fields(boundStep, target.segments.slice(0, -1)).length > 0;
    if (hasParent && fieldsOf(target)[index]?.value !== value) setValue(target, value, index);
  }
  for (let count = fieldsOf(target).length; count > values.length; count--) {
    const surplus = fieldsOf(target).at(-1)!;
    if (surplus.extent) removeField(target, surplus);
  }
}

export function echo(edited: Target): void {
  const { draft } = edited;
  const { boundSteps } = draft.specimen;
  for (const boundStep of boundSteps.slice(boundSteps.indexOf(edited.boundStep))) {
    for (const row of boundStep.step.rows) {
      const [source] = operandsOf(row.check).flatMap((one) => (one.kind === "field" ? [one.path] : []));
      if (!source || !COPYING.includes(row.check.kind) || row.path.message !== "self") continue;
      // The writer of chunks keeps their ranges true.
      if ([source, row.path].some(({ segments }) => segments[0].name === "chunk")) continue;
      const isEditedMessage =
        boundStep === edited.boundStep ||
        (isContentPath(row.path) && boundStep.chunks.includes(edited.boundStep));
      const followsEdit = source.message === "self" && nameOf(source) === nameOf(edited);
      if (isEditedMessage && (!followsEdit || overlap(nameOf(row.path), nameOf(edited)))) continue;
      if (row.guards.some((guard) => draft.state(boundStep, guard) !== "holds")) continue;
      if (!["broken", "unfounded"].includes(draft.state(boundStep, row))) continue;
      const isCopy =
        "path" in row.check &&
        source.segments[0].name === "header" &&
        source.message === "request" &&
        formatSegments(source.segments) === formatSegments(row.path.segments);
      follow(draft, boundStep, row, isCopy);
    }
  }
}
