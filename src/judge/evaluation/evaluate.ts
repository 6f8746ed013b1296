/** Holds one fact against the messages of a run. What the outcome means for a verdict is decided elsewhere. */
import { append } from "../../common/grouping.js";
import { memo } from "../../common/memo.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import { computed } from "../../protocols/build-field.js";
import { isValid } from "../../protocols/fields/equality.js";
import type { Field } from "../../protocols/field.js";
import { describeMessage } from "../../rules/describe.js";
import type {
  Check,
  Comparison,
  MentionedChild,
  Predicate,
  Operand,
  Alternative,
  Row,
} from "../../rules/model.js";
import { formatPath, type FieldPath } from "../../rules/path.js";
import { parameterAt } from "../../rules/pixit-path.js";
import { operandsOf } from "../../rules/references.js";
import { compare } from "./compare.js";
import { holdsPlainly } from "./plain-predicates.js";
import { hasValue, isDeniedFeature, locate, type Located } from "./locate.js";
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
  if (passedOver === undefined || passedOver.length === 0) return context;
  return Object.assign(Object.create(context) as EvaluationContext, { passedOver });
}

export type Outcome =
  | { readonly state: "holds"; readonly alternative?: Alternative }
  /** `compared` are the other messages' fields that it differs from; `surplus` the children that `closed` forbids. */
  | { readonly state: "broken"; readonly compared?: readonly Field[]; readonly surplus?: readonly Field[] }
  | { readonly state: "hidden"; readonly cause: string; readonly isMessageMissing?: boolean }
  | { readonly state: "unchecked"; readonly parameter: string }
  /** The field that it is compared with is absent. */
  | { readonly state: "unfounded"; readonly cause: string };

const HOLDS: Outcome = { state: "holds" };
const NOT_CONTENT = /^(?:@|header$|secret$|wrapper$)/;
/** Of several readings or values, the most favourable counts. */
const PREFERENCE: readonly Outcome["state"][] = ["holds", "unchecked", "hidden", "unfounded", "broken"];

function holdsIf(condition: boolean, compared?: readonly Field[]): Outcome {
  return condition ? HOLDS : { state: "broken", compared };
}

function mostFavourable(outcomes: readonly Outcome[]): Outcome {
  let best: Outcome | undefined;
  for (const outcome of outcomes)
    if (!best || PREFERENCE.indexOf(outcome.state) < PREFERENCE.indexOf(best.state)) best = outcome;
  return best ?? { state: "broken" };
}

export function find(
  path: FieldPath,
  context: EvaluationContext,
): Located & { readonly isMessageMissing?: boolean } {
  const messages = context.messages(path.message);
  if (messages === "unseen" || messages.length === 0) {
    const isAbsent = messages !== "unseen" && path.segments.length === 0;
    const hidden = isAbsent ? undefined : `${describeMessage(path.message)} is not in the capture`;
    return { fields: [], hidden, ancestors: [], depth: 0, isMessageMissing: true };
  }
  const [only] = messages;
  if (only && messages.length === 1) return locate(only.tree, path.segments, context.passedOver);
  const found = messages.map(({ tree }) => locate(tree, path.segments, context.passedOver));
  return found.reduce((all, one) => ({
    ...one,
    fields: [...all.fields, ...one.fields],
    hidden: all.hidden ?? one.hidden,
  }));
}

function hiddenValue({ fields, hidden }: Located): string | undefined {
  return (
    hidden ?? fields.find(({ value, hidden: cause }) => value === undefined && cause !== undefined)?.hidden
  );
}

interface Values {
  readonly values: readonly string[];
  readonly fields: readonly Field[];
  /** Why the values are not known. */
  readonly unknown?: Outcome;
}

export function valuesOf(operand: Operand, context: EvaluationContext): Values {
  if (operand.kind === "literal") return { values: [operand.text], fields: [] };
  if (operand.kind === "pixit") {
    const value = context.settings.confirmedValue(operand.name);
    if (value !== undefined) return { values: [value], fields: [] };
    const unknown: Outcome = { state: "unchecked", parameter: operand.name };
    return { values: [], fields: [], ...(context.settings.isNeeded(operand.name) ? { unknown } : {}) };
  }
  if (operand.kind === "template") {
    const valueOf = (name: string): string | undefined => context.settings.confirmedValue(name);
    const parameter = operand.names.find((name) => valueOf(name) === undefined);
    if (parameter !== undefined)
      return { values: [], fields: [], unknown: { state: "unchecked", parameter } };
    return {
      values: [operand.text.replace(/\{([^{}]*)\}/g, (_, name: string) => valueOf(name) ?? "")],
      fields: [],
    };
  }
  const found = find(operand.path, context);
  const cause = hiddenValue(found);
  if (cause !== undefined) {
    return {
      values: [],
      fields: [],
      unknown: { state: "hidden", cause, isMessageMissing: found.isMessageMissing },
    };
  }
  const { plus } = operand;
  const values = found.fields.map(({ value = "" }) =>
    plus === undefined ? value : String(Number(value) + plus),
  );
  // A header block that was cut may have had more values.
  const cut = found.ancestors.find(({ name }) => name === "header")?.hidden;
  if (cut !== undefined) return { values, fields: found.fields, unknown: { state: "hidden", cause: cut } };
  if (values.length > 0) return { values, fields: found.fields };
  const lacking = `there is no ${formatPath(operand.path)} to compare with`;
  return { values, fields: found.fields, unknown: { state: "unfounded", cause: lacking } };
}

function checkComparison(
  kind: Comparison,
  operands: readonly Operand[],
  fields: readonly Field[],
  context: EvaluationContext,
): Outcome {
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
}

function checkList(
  check: Extract<Check, { kind: "same-as" | "copies" }>,
  fields: readonly Field[],
  context: EvaluationContext,
): Outcome {
  const other = valuesOf({ kind: "field", path: check.path }, context);
  const values = check.reversed ? other.values.toReversed() : other.values;
  const isSame =
    values.length === fields.length && fields.every((field, index) => hasValue(field, values[index] ?? ""));
  const isNoneOnBothSides = check.kind === "copies" && other.unknown?.state === "unfounded";
  if (other.unknown && !isNoneOnBothSides && !(isSame && values.length > 0)) return other.unknown;
  return holdsIf(isSame, other.fields);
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

function checkValues(
  { path, check }: Predicate,
  fields: readonly Field[],
  context: EvaluationContext,
): Outcome {
  if ("operands" in check) return checkComparison(check.kind, check.operands, fields, context);
  if ("path" in check) return checkList(check, fields, context);
  if (check.kind === "now") return holdsIf(fields.every((field) => isNow(field, context)));
  if (check.kind === "fresh") return holdsIf(fields.every((field) => isFresh(field, path, context)));
  return holdsIf(fields.every(({ kind, value }) => value !== undefined && isValid(kind, value)));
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

/** A sender cannot be blamed for leaving out what it was to copy, where the original lacks it too. */
function checkAbsence({ check, optional = false }: Predicate, context: EvaluationContext): Outcome {
  if (optional || check.kind !== "same-as" || check.path.message !== "request") return holdsIf(optional);
  return valuesOf({ kind: "field", path: check.path }, context).unknown ?? holdsIf(false);
}

function checkParameter(parameter: string, predicate: Predicate, context: EvaluationContext): Outcome {
  const value = context.settings.confirmedValue(parameter);
  const { check, optional } = predicate;
  if (check.kind === "present" || check.kind === "absent")
    return holdsIf((value === undefined) === (check.kind === "absent"));
  if (value === undefined) return optional ? HOLDS : { state: "unchecked", parameter };
  return checkValues(predicate, [computed(parameter, "text", value)], context);
}

/** A message that follows the SS, where the PIXIT file says otherwise, is not at fault: one of those two is. */
function unlessDisputed(broken: Outcome, row: Row, context: EvaluationContext): Outcome {
  const names = operandsOf(row).flatMap((one) =>
    one.kind === "pixit" ? one.name : one.kind === "template" ? one.names : [],
  );
  const { stated, otherwise: settings } = context.settings.dispute(names) ?? {};
  const otherwise = Object.assign(Object.create(context) as EvaluationContext, { settings });
  if (!stated || evaluate(row, otherwise).state !== "holds") return broken;
  const { parameter, observed } = stated;
  const cause = `the SS states another ${parameter.name} (frame ${observed.message.last.frame}) than the PIXIT file gives; mend the file or the SS`;
  return { state: "hidden", cause };
}

/** An alternative is optional where its row is, unless it says otherwise. */
const alternativesOf = memo(({ check, optional }: Predicate) =>
  (check.kind === "any-of" ? check.alternatives : []).map((alternative) => ({
    alternative,
    predicate: { ...alternative, optional: alternative.optional ?? optional },
  })),
);

function checkAlternatives(row: Predicate, context: EvaluationContext): Outcome {
  const outcomes: Outcome[] = [];
  for (const { alternative, predicate } of alternativesOf(row)) {
    const outcome = evaluate(predicate, context);
    if (outcome.state === "holds") return { state: "holds", alternative };
    outcomes.push(outcome);
  }
  return mostFavourable(outcomes);
}

export function evaluate(predicate: Predicate, context: EvaluationContext): Outcome {
  const holds = holdsPlainly(predicate, context);
  if (holds !== undefined) return holdsIf(holds);
  const { check } = predicate;
  if (check.kind === "todo") return { state: "unchecked", parameter: "" };
  if (check.kind === "any-of") return checkAlternatives(predicate, context);

  const parameter = parameterAt(predicate.path);
  if (parameter !== undefined) return checkParameter(parameter, predicate, context);

  const found = find(predicate.path, context);
  const { fields, hidden } = found;
  if (hidden !== undefined)
    return { state: "hidden", cause: hidden, isMessageMissing: found.isMessageMissing };
  if (check.kind === "absent") return holdsIf(fields.length === 0);
  if (fields.length === 0 && check.kind !== "copies") return checkAbsence(predicate, context);
  if (check.kind === "present") return HOLDS;
  if (check.kind === "closed") return checkClosed(check.mentioned, fields, context);
  if (check.kind === "protected") {
    const clear = fields.filter(({ protection }) => !protection);
    const cause = clear.find((field) => field.hidden !== undefined)?.hidden;
    return cause === undefined ? holdsIf(clear.length === 0) : { state: "hidden", cause };
  }
  const cause = check.kind === "count" ? undefined : hiddenValue(found);
  return cause === undefined ? checkValues(predicate, fields, context) : { state: "hidden", cause };
}

/** Undefined where the row does not apply. */
export function evaluateRow(row: Row, context: EvaluationContext): Outcome | undefined {
  const isOmitted = (operand: Operand): boolean =>
    operand.kind === "pixit" && !context.settings.isNeeded(operand.name);
  if ("operands" in row.check && row.check.operands.every(isOmitted)) return undefined;
  let unknownGuard: Outcome | undefined;
  for (const guard of row.guards) {
    const outcome = evaluate(guard, context);
    if (outcome.state === "broken") return undefined;
    if (outcome.state !== "holds") unknownGuard ??= outcome;
  }
  const outcome = evaluate(row, context);
  const own = outcome.state === "broken" ? unlessDisputed(outcome, row, context) : outcome;
  // A row that holds anyway does not depend on whether it applies.
  return own.state === "holds" ? own : (unknownGuard ?? own);
}

export function allHold(predicates: readonly Predicate[], context: EvaluationContext): boolean {
  return predicates.every((predicate) => evaluate(predicate, context).state === "holds");
}
