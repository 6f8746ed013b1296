/** Holds one message, or one leg of a conversation, against one core rule. Severities are decided by the caller. */
import { shortenValue } from "../../common/printable.js";
import { isUnreadable, type Field } from "../../protocols/field.js";
import type { CoreRule } from "../../rules/core/model.js";
import { describePredicate } from "../../rules/describe.js";
import type { Operand, Predicate } from "../../rules/model.js";
import { formatPath, formatSegments, isWithin, type FieldPath } from "../../rules/path.js";
import { find, valuesOf } from "../evaluation/operands.js";
import type { Located } from "../evaluation/locate.js";
import { isComputedPath, type RuleContext } from "./rule-context.js";
import { merged } from "../../common/merged.js";

/** Bounds the work on a message with hundreds of parts or sections. */
const MOST_FOCUSED = 64;

export interface Breach {
  readonly rule: CoreRule;
  readonly message: string;
  readonly source: string;
  readonly path?: string | undefined;
  readonly expected?: string;
  readonly actual?: string;
  /** The fields at fault, and those that they were compared with. */
  readonly fields: readonly Field[];
  readonly compared: readonly Field[];
  /** Where the field is absent: the first path on the way to it that is. */
  readonly missing?: string;
}

export interface RuleOutcome {
  readonly breaches: readonly Breach[];
  /** Why a row could not be checked. */
  readonly unchecked?: string | undefined;
}

const KEPT: RuleOutcome = { breaches: [] };

function followsFromUnreadable(found: Located, compared: readonly Field[]): boolean {
  // A header block or a multipart body may be broken in one place, and sound in the others.
  const above = found.ancestors.slice(found.fields.length === 0 ? 1 : 2);
  return [...above, ...found.fields, ...compared].some(isUnreadable);
}

function showActual({ check }: Predicate, { fields }: Located): string {
  if (fields.length === 0) return "absent";
  if (check.kind === "count") return `${fields.length} of them`;
  const words =
    check.kind === "in-order"
      ? fields.flatMap(({ children }) => children.map(({ name }) => name))
      : fields.map(({ value = "" }) => (value === "" ? "present" : value));
  return shortenValue(words.join(", "));
}

/** A computed field is no part of the message, so the rule says which field a finding is about. */
function shownPath(rule: CoreRule, path: FieldPath): string | undefined {
  if (rule.about !== undefined) return rule.about;
  return isComputedPath(path) ? undefined : formatPath(path);
}

function describeBreach(
  rule: CoreRule,
  row: Predicate,
  found: Located,
  context: RuleContext,
): Omit<Breach, "compared"> {
  const lookup = (operand: Operand): string | undefined => {
    const { values } = valuesOf(operand, context);
    return values.length > 0 ? shortenValue(values.join(", ")) : "absent";
  };
  const isMissing = found.fields.length === 0 && !isComputedPath(row.path);
  const isState = isComputedPath(row.path) && (row.check.kind === "absent" || row.check.kind === "none-of");
  return {
    rule,
    message: rule.finding,
    source: rule.source,
    path: shownPath(rule, row.path),
    expected: isState ? undefined : describePredicate(row, lookup),
    actual: isState && row.check.kind === "none-of" ? undefined : showActual(row, found),
    fields: found.fields,
    missing: isMissing ? formatSegments(row.path.segments.slice(0, found.depth + 1)) : undefined,
  };
}

function applyOnce(rule: CoreRule, context: RuleContext): RuleOutcome | undefined {
  let doubt: string | undefined;
  for (const guard of rule.guards) {
    const outcome = context.evaluate(guard);
    if (outcome.state === "hidden") doubt ??= outcome.cause;
    else if (outcome.state !== "holds") return undefined;
  }
  let breaches: Breach[] | undefined;
  let unchecked: string | undefined;
  for (const row of rule.rows) {
    const outcome = context.evaluate(row);
    if (outcome.state === "holds" || outcome.state === "unfounded") continue;
    if (outcome.state === "unchecked") unchecked ??= `${outcome.parameter} is not given`;
    else if (outcome.state === "hidden" || doubt !== undefined)
      unchecked ??= outcome.state === "hidden" ? outcome.cause : doubt;
    else {
      const found = find(row.path, context);
      const { compared = [] } = outcome;
      if (!followsFromUnreadable(found, compared))
        (breaches ??= []).push(merged(describeBreach(rule, row, found, context), { compared }));
    }
  }
  if (breaches || unchecked !== undefined) return { breaches: breaches ?? [], unchecked };
  return doubt === undefined ? KEPT : undefined;
}

/** Undefined where the rule does not apply. */
function applyRule(rule: CoreRule, context: RuleContext): RuleOutcome | undefined {
  if (!rule.each) return applyOnce(rule, context);
  const { fields } = find(rule.each, context);
  const outcomes = fields
    .slice(0, MOST_FOCUSED)
    .map((field) => applyOnce(rule, context.focusedOn(field, fields)))
    .filter((outcome) => outcome !== undefined);
  if (outcomes.length === 1) return outcomes[0];
  if (outcomes.length === 0) return undefined;
  return {
    breaches: outcomes.flatMap(({ breaches }) => breaches),
    unchecked: outcomes.find(({ unchecked }) => unchecked !== undefined)?.unchecked,
  };
}

/** What lies below a missing field is one fault, and so is a warning about a field that has an error. */
function isRepeat({ rule, missing, path, actual, fields }: Breach, earlier: readonly Breach[]): boolean {
  return earlier.some((other) => {
    if (other.rule === rule && other.path === path && other.actual === actual) return true;
    const isGraver = other.rule.severity === "error" && rule.severity !== "error";
    if (isGraver && fields.some((field) => other.fields.includes(field))) return true;
    const isBelow = missing !== undefined && other.missing !== undefined && isWithin(missing, other.missing);
    return isBelow && (isGraver || other.rule.severity === rule.severity);
  });
}

/** Hears of each rule that applies. */
export type Listener = (rule: CoreRule, outcome: RuleOutcome) => void;

/** Applies the rules that have rows. */
export function applyRules(rules: readonly CoreRule[], context: RuleContext, tell?: Listener): Breach[] {
  const breaches: Breach[] = [];
  for (const rule of rules) {
    const outcome = rule.problems ? undefined : applyRule(rule, context);
    if (!outcome) continue;
    tell?.(rule, outcome);
    for (const breach of outcome.breaches) if (!isRepeat(breach, breaches)) breaches.push(breach);
  }
  return breaches;
}
