/** From a fact that a message breaks to a change of its draft that should meet it. */
import RandExp from "randexp";
import { evaluate, type DecodedMessage, type EvaluationContext } from "../judge/evaluation/evaluate.js";
import { valuesOf } from "../judge/evaluation/operands.js";
import { hasValue } from "../judge/evaluation/locate.js";
import { schemeOf } from "../protocols/fields/uri.js";
import type { Check, Operand, Predicate } from "../rules/model.js";
import type { FieldPath, Segment } from "../rules/path.js";
import { enumerationAt } from "../rules/predicates/enumerations.js";
import { addSelected, ensureOn, fieldsOn, removeFields, type Draft } from "./draft.js";
import type { DraftMessage, Scene } from "./outlines/outline.js";
import { madeUpValue } from "./usual-values.js";

export type Change = (draft: Draft, scene: Scene) => void;

export interface Mending {
  /** The message to change. A fact may be about another one than its step's. */
  readonly message: DraftMessage;
  readonly change: Change;
}

export interface MendingContext {
  readonly evaluation: EvaluationContext;
  readonly draftOf: (observed: DecodedMessage) => DraftMessage | undefined;
  /** How many changes for this fact have failed. Each attempt takes the next of its readings or values. */
  readonly attempt: number;
}

function messageAt(
  { message }: FieldPath,
  { evaluation, draftOf }: MendingContext,
): DraftMessage | undefined {
  const found = evaluation.messages(message);
  return found === "unseen" || !found[0] ? undefined : draftOf(found[0]);
}

/** A secret decodes to its digest, so its value comes from the draft. */
function valuesFor(operand: Operand, context: MendingContext): readonly string[] {
  const { values, fields } = valuesOf(operand, context.evaluation);
  const source =
    operand.kind === "field" && fields.some(({ secret }) => secret) && messageAt(operand.path, context);
  return source ? fieldsOn(source.draft, operand.path.segments).map(({ value = "" }) => value) : values;
}

/** An identity may be given without a scheme, which SIP cannot do without. */
function setValue(field: Draft, value: string): void {
  const needsScheme =
    field.kind === "uri" && /^(?:header|request-uri)$/.test(field.path[0] ?? "") && !schemeOf(value);
  field.value = needsScheme ? `sip:${encodeURI(value)}` : value;
  field.isAskedFor = true;
}

/** Adds or removes fields until the path has so many. */
function resize(draft: Draft, segments: readonly Segment[], count: number): Draft[] {
  const [last] = segments.slice(-1);
  const fields = fieldsOn(draft, segments);
  removeFields(draft, fields.splice(count));
  while (last && fields.length < count)
    fields.push(addSelected(ensureOn(draft, segments.slice(0, -1))[0] ?? draft, last));
  return fields;
}

function otherValue(field: Draft, barred: readonly string[], scene: Scene): string {
  return enumerationAt(field.path)?.names.find((name) => !barred.includes(name)) ?? madeUpValue(field, scene);
}

/** The shortest text that the pattern matches. */
function textMatching(pattern: string): string {
  return Object.assign(new RandExp(pattern), { randInt: (least: number) => least }).gen();
}

function comparisonChange(
  { path: { segments }, optional }: Predicate,
  check: Extract<Check, { operands: unknown }>,
  context: MendingContext,
): Change | undefined {
  const values = check.operands.flatMap((operand) => valuesFor(operand, context));
  const value = values[context.attempt % values.length];
  if (value === undefined) return undefined;
  const isListed = (field: Draft): boolean => values.some((one) => hasValue(field, one));
  const setEach =
    (valueFor: (field: Draft, scene: Scene) => string | undefined): Change =>
    (draft, scene) => {
      for (const field of ensureOn(draft, segments)) {
        const own = valueFor(field, scene);
        if (own !== undefined) setValue(field, own);
      }
    };
  switch (check.kind) {
    case "one-of":
      return setEach((field) => (isListed(field) ? undefined : value));
    case "at-least":
    case "at-most":
      return setEach(() => value);
    case "starts-with":
      return setEach((field) => value + (field.value ?? ""));
    case "matches":
      return setEach(() => textMatching(value));
    case "none-of":
      if (!optional)
        return setEach((field, scene) => (isListed(field) ? otherValue(field, values, scene) : undefined));
      return (draft) => {
        removeFields(draft, fieldsOn(draft, segments).filter(isListed));
      };
    case "includes":
      return (draft) => {
        const fields = ensureOn(draft, segments);
        if (fields.some(isListed)) return;
        const free =
          fields.find(({ isAskedFor }) => !isAskedFor) ?? resize(draft, segments, fields.length + 1).at(-1);
        if (free) setValue(free, value);
      };
    case "count":
      // Rows that say what the fields are go first, and may make the count right.
      return context.attempt === 0 ? () => undefined : (draft) => resize(draft, segments, Number(value));
    case "in-order":
      return (draft) => {
        for (const { children } of fieldsOn(draft, segments))
          children.sort((a, b) => values.indexOf(a.name) - values.indexOf(b.name));
      };
  }
}

function changeFor(predicate: Predicate, context: MendingContext): Change | undefined {
  const {
    check,
    path: { segments },
  } = predicate;
  if ("operands" in check) return comparisonChange(predicate, check, context);
  switch (check.kind) {
    case "present":
    case "valid":
      return (draft) => ensureOn(draft, segments);
    case "absent":
      return (draft) => resize(draft, segments, 0);
    case "now":
    case "fresh":
      return (draft, scene) => {
        for (const field of ensureOn(draft, segments)) setValue(field, madeUpValue(field, scene));
      };
    case "protected":
      return (draft) => {
        for (const field of ensureOn(draft, segments))
          field.protection = { state: "opened", keyName: "", detail: "" };
      };
    case "same-as":
    case "copies": {
      const values = valuesFor({ kind: "field", path: check.path }, context);
      const ordered = check.reversed ? values.toReversed() : values;
      return (draft) => {
        for (const [index, field] of resize(draft, segments, ordered.length).entries())
          setValue(field, ordered[index] ?? "");
      };
    }
    case "closed": {
      const outcome = evaluate(predicate, context.evaluation);
      const surplus = outcome.state === "broken" ? (outcome.surplus ?? []).map(({ name }) => name) : [];
      return (draft) => {
        for (const field of ensureOn(draft, segments))
          field.children = field.children.filter(({ name }) => !surplus.includes(name));
      };
    }
    default:
      return undefined;
  }
}

/** Undefined where nothing can be done yet, as when the message that it refers to still lacks the field. */
export function mend(predicate: Predicate, context: MendingContext): Mending | undefined {
  const { check, path } = predicate;
  if (check.kind === "any-of") {
    const { alternatives } = check;
    const reading = alternatives[context.attempt % alternatives.length];
    return (
      reading && mend(reading, { ...context, attempt: Math.floor(context.attempt / alternatives.length) })
    );
  }
  const message = messageAt(path, context);
  const change = message && changeFor(predicate, context);
  return change && { message, change };
}
