/** Holds one fact against the messages of a run. What the outcome means for a verdict is decided elsewhere. */
import { append } from "../../common/grouping.js";
import { memo } from "../../common/memo.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import { computed } from "../../protocols/build-field.js";
import { isValid } from "../../protocols/fields/equality.js";
import type { Field } from "../../protocols/field.js";
import type {
  Check,
  Comparison,
  MentionedChild,
  Predicate,
  Operand,
  Alternative,
  Row,
} from "../../rules/model.js";
import type { FieldPath } from "../../rules/path.js";
import { parameterAt } from "../../rules/pixit-path.js";
import { operandsOf } from "../../rules/references.js";
import { compare } from "./compare.js";
import { hasValue, isDeniedFeature, locate } from "./locate.js";
import { find, hiddenOutcome, hiddenValue, valuesAt, valuesOf } from "./operands.js";
import type { Settings } from "../settings.js";

/** All that evaluation reads of a message. */
export type DecodedMessage = Pick<ObservedMessage, "tree"> & Partial<Pick<ObservedMessage, "sender">>;

/** What a fact can see. */
export interface EvaluationContext {
  readonly settings: Settings;
  /** Empty where the run has no such message; `unseen` where it has one that the capture lacks. */
  messages(reference: FieldPath["message"]): readonly DecodedMessage[] | "unseen";
  /** The run's requests before this message that may have the field's value at this path. */
  earlierRequests(path: FieldPath, field: Field): readonly ObservedMessage[];
  /** The times, in seconds since 1970, that this message could rightly call now. */
  clocks(): Iterable<number>;
  /** Of several Contacts, parts or media sections, those that are not the one being judged. */
  readonly passedOver?: readonly Field[];
}

export function passingOver(
  passedOver: readonly Field[] | undefined,
  context: EvaluationContext,
): EvaluationContext {
  return passedOver === undefined || passedOver.length === 0 ? context : changed(context, { passedOver });
}

function changed(
  context: EvaluationContext,
  { settings = context.settings, passedOver = context.passedOver }: Partial<EvaluationContext>,
): EvaluationContext {
  return {
    settings,
    passedOver,
    messages: (reference) => context.messages(reference),
    earlierRequests: (path, field) => context.earlierRequests(path, field),
    clocks: () => context.clocks(),
  };
}

export type Outcome =
  | { readonly state: "holds"; readonly alternative?: Alternative }
  /** `compared` are the other messages' fields that it differs from; `surplus` the children that `closed` forbids. */
  | { readonly state: "broken"; readonly compared?: readonly Field[]; readonly surplus?: readonly Field[] }
  | { readonly state: "hidden"; readonly cause: string; readonly isMessageMissing?: boolean }
  | { readonly state: "unchecked"; readonly parameter: string }
  /** The field that it is compared with is absent. */
  | { readonly state: "unfounded"; readonly cause: string };

export type Evaluator = (context: EvaluationContext) => Outcome;
type ValueCheck = (fields: readonly Field[], context: EvaluationContext) => Outcome;

const HOLDS: Outcome = { state: "holds" };
const BROKEN: Outcome = { state: "broken" };
const NOT_CONTENT = /^(?:@|header$|secret$|wrapper$)/;
/** Of several readings or values, the most favourable counts. */
const PREFERENCE: readonly Outcome["state"][] = ["holds", "unchecked", "hidden", "unfounded", "broken"];

function holdsIf(condition: boolean, compared?: readonly Field[]): Outcome {
  return condition ? HOLDS : compared ? { state: "broken", compared } : BROKEN;
}

function mostFavourable(outcomes: readonly Outcome[]): Outcome {
  let best: Outcome | undefined;
  for (const outcome of outcomes)
    if (!best || PREFERENCE.indexOf(outcome.state) < PREFERENCE.indexOf(best.state)) best = outcome;
  return best ?? BROKEN;
}

function comparison(kind: Comparison, operands: readonly Operand[]): ValueCheck {
  const literals = operands.filter((operand) => operand.kind === "literal").map(({ text }) => text);
  if (literals.length === operands.length) return (fields) => holdsIf(compare(kind, fields, literals));
  return (fields, context) => {
    const values: string[] = [];
    const compared: Field[] = [];
    const unknown: Outcome[] = [];
    for (const operand of operands) {
      const one = valuesOf(operand, context);
      append(values, one.values);
      append(compared, one.fields);
      if (one.unknown) unknown.push(one.unknown);
    }
    const known = holdsIf(compare(kind, fields, values), compared);
    // A value that is not known may be the one that is forbidden, or the one that is allowed.
    if (kind === "none-of") return known.state === "broken" ? known : (unknown[0] ?? known);
    return known.state === "holds" ? known : mostFavourable([known, ...unknown]);
  };
}

function sameList({ kind, path, reversed }: Extract<Check, { kind: "same-as" | "copies" }>): ValueCheck {
  return (fields, context) => {
    const other = valuesAt(path, context);
    const values = reversed ? other.values.toReversed() : other.values;
    const isSame =
      values.length === fields.length && fields.every((field, index) => hasValue(field, values[index] ?? ""));
    const isNoneOnBothSides = kind === "copies" && other.unknown?.state === "unfounded";
    if (other.unknown && !isNoneOnBothSides && !(isSame && values.length > 0)) return other.unknown;
    return holdsIf(isSame, other.fields);
  };
}

function isFresh(field: Field, path: FieldPath, context: EvaluationContext): boolean {
  const self = context.messages("self");
  const sender = self === "unseen" ? undefined : self[0]?.sender;
  // Each side has identifiers of its own, but a UUID is unique everywhere.
  return !context
    .earlierRequests(path, field)
    .filter((earlier) => field.kind === "uuid" || earlier.sender === sender)
    .flatMap((earlier) => locate(earlier.tree, path.segments).fields)
    .some((used) => used !== field && hasValue(used, field.value ?? ""));
}

function isNow({ value = "" }: Field, context: EvaluationContext): boolean {
  const seconds = Date.parse(value) / 1000;
  for (const now of context.clocks()) {
    if (Math.abs(seconds - now) * 1000 <= context.settings.timerMs("clock")) return true;
  }
  return false;
}

function valueCheck({ path, check }: Predicate): ValueCheck {
  if ("operands" in check) return comparison(check.kind, check.operands);
  if ("path" in check) return sameList(check);
  if (check.kind === "now")
    return (fields, context) => holdsIf(fields.every((field) => isNow(field, context)));
  if (check.kind === "fresh")
    return (fields, context) => holdsIf(fields.every((field) => isFresh(field, path, context)));
  return (fields) => holdsIf(fields.every(({ kind, value }) => value !== undefined && isValid(kind, value)));
}

/** Computed fields, XML attributes and a part's own headers are not content that a table would list. */
function isContent(parent: Field, child: Field): boolean {
  return child.span !== undefined && !NOT_CONTENT.test(child.name) && !isDeniedFeature(parent, child);
}

function checkClosed(
  mentioned: readonly MentionedChild[],
  fields: readonly Field[],
  context: EvaluationContext,
): Outcome {
  const allowed = mentioned
    .filter(({ guards }) => !guards.some((guard) => evaluate(guard, context).state === "broken"))
    .map(({ name }) => name.toLowerCase());
  const surplus = fields.flatMap((field) =>
    field.children.filter((child) => isContent(field, child) && !allowed.includes(child.name.toLowerCase())),
  );
  if (surplus.length > 0) return { state: "broken", surplus };
  const cause = fields.find(({ hidden }) => hidden !== undefined)?.hidden;
  return cause === undefined ? HOLDS : { state: "hidden", cause };
}

function checkProtected(fields: readonly Field[]): Outcome {
  const clear = fields.filter(({ protection }) => !protection);
  const cause = clear.find((field) => field.hidden !== undefined)?.hidden;
  return cause === undefined ? holdsIf(clear.length === 0) : { state: "hidden", cause };
}

function parameterEvaluator(parameter: string, predicate: Predicate): Evaluator {
  const { check, optional } = predicate;
  const checkValues = valueCheck(predicate);
  return (context) => {
    const value = context.settings.confirmedValue(parameter);
    if (check.kind === "present" || check.kind === "absent")
      return holdsIf((value === undefined) === (check.kind === "absent"));
    if (value === undefined) return optional ? HOLDS : { state: "unchecked", parameter };
    return checkValues([computed(parameter, "text", value)], context);
  };
}

function alternativesEvaluator(
  alternatives: readonly Alternative[],
  optional: boolean | undefined,
): Evaluator {
  const readings = alternatives.map((alternative) => ({
    alternative,
    // An alternative is optional where its row is, unless it says otherwise.
    evaluator: evaluatorOf({ ...alternative, optional: alternative.optional ?? optional }),
  }));
  return (context) => {
    const outcomes: Outcome[] = [];
    for (const { alternative, evaluator } of readings) {
      const outcome = evaluator(context);
      if (outcome.state === "holds") return { state: "holds", alternative };
      outcomes.push(outcome);
    }
    return mostFavourable(outcomes);
  };
}

function fieldEvaluator(predicate: Predicate): Evaluator {
  const { path, check, optional = false } = predicate;
  const { kind } = check;
  const mentioned = check.kind === "closed" ? check.mentioned : undefined;
  const original = check.kind === "same-as" && check.path.message === "request" && !optional && check.path;
  const checkValues = valueCheck(predicate);
  return (context) => {
    const found = find(path, context);
    const { fields, hidden } = found;
    if (hidden !== undefined) return hiddenOutcome(hidden, found);
    if (kind === "absent") return holdsIf(fields.length === 0);
    if (fields.length === 0 && kind !== "copies") {
      // A sender cannot be blamed for leaving out what it was to copy, where the original lacks it too.
      return original ? (valuesAt(original, context).unknown ?? BROKEN) : holdsIf(optional);
    }
    if (kind === "present") return HOLDS;
    if (kind === "protected") return checkProtected(fields);
    if (mentioned) return checkClosed(mentioned, fields, context);
    const cause = kind === "count" ? undefined : hiddenValue(found);
    return cause === undefined ? checkValues(fields, context) : { state: "hidden", cause };
  };
}

/** Predicates come in many shapes, which makes them slow to read. So each is read once, into a function. */
export const evaluatorOf = memo((predicate: Predicate): Evaluator => {
  const { path, check, optional } = predicate;
  if (check.kind === "todo") return () => ({ state: "unchecked", parameter: "" });
  if (check.kind === "any-of") return alternativesEvaluator(check.alternatives, optional);
  const parameter = parameterAt(path);
  return parameter === undefined ? fieldEvaluator(predicate) : parameterEvaluator(parameter, predicate);
});

export function evaluate(predicate: Predicate, context: EvaluationContext): Outcome {
  return evaluatorOf(predicate)(context);
}

/** A message that follows the SS, where the PIXIT file says otherwise, is not at fault: one of those two is. */
function unlessDisputed(broken: Outcome, row: Row, context: EvaluationContext): Outcome {
  const names = operandsOf(row).flatMap((one) =>
    one.kind === "pixit" ? one.name : one.kind === "template" ? one.names : [],
  );
  const { stated, otherwise: settings } = context.settings.dispute(names) ?? {};
  if (!stated || evaluate(row, changed(context, { settings })).state !== "holds") return broken;
  const { parameter, observed } = stated;
  const cause = `the SS states another ${parameter.name} (frame ${observed.message.last.frame}) than the PIXIT file gives; mend the file or the SS`;
  return { state: "hidden", cause };
}

const rowEvaluatorOf = memo((row: Row) => {
  const { check } = row;
  const guards = row.guards.map(evaluatorOf);
  const own = evaluatorOf(row);
  const parameters =
    "operands" in check && check.operands.every((one) => one.kind === "pixit") && check.operands;
  return (context: EvaluationContext): Outcome | undefined => {
    if (parameters && !parameters.some(({ name }) => context.settings.isNeeded(name))) return undefined;
    let unknownGuard: Outcome | undefined;
    for (const guard of guards) {
      const outcome = guard(context);
      if (outcome.state === "broken") return undefined;
      if (outcome.state !== "holds") unknownGuard ??= outcome;
    }
    const outcome = own(context);
    const final = outcome.state === "broken" ? unlessDisputed(outcome, row, context) : outcome;
    // A row that holds anyway does not depend on whether it applies.
    return final.state === "holds" ? final : (unknownGuard ?? final);
  };
});

/** Undefined where the row does not apply. */
export function evaluateRow(row: Row, context: EvaluationContext): Outcome | undefined {
  return rowEvaluatorOf(row)(context);
}

export function allHold(predicates: readonly Predicate[], context: EvaluationContext): boolean {
  return predicates.every((predicate) => evaluate(predicate, context).state === "holds");
}
