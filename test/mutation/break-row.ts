/** From a check's kind to the edits that should break it. */
import {
  addChild,
  addSelected,
  copyOf,
  ensureOn,
  fieldsOn,
  removeFields,
  type Draft,
} from "../../src/examples/draft.js";
import type { Change } from "../../src/examples/mend.js";
import type { ReadMessage } from "../../src/examples/read-back.js";
import { evaluate } from "../../src/judge/evaluation/evaluate.js";
import { find, valuesOf } from "../../src/judge/evaluation/operands.js";
import type { Field } from "../../src/protocols/field.js";
import { elementOf } from "../../src/protocols/mcdata/bit-layout.js";
import type { Predicate } from "../../src/rules/model.js";
import type { Segment } from "../../src/rules/path.js";
import { operandsOf } from "../../src/rules/references.js";
import { editOfComputed } from "./computed-fields.js";
import type { Edit } from "./mutant.js";
import { wrongValue } from "./wrong-values.js";

/** Just outside the tolerance, with room for the second to which a time is cut. */
const PAST_TOLERANCE_MS = 5000;

export function removal(segments: readonly Segment[]): Change {
  return (draft) => removeFields(draft, fieldsOn(draft, segments));
}

/** An enumeration takes another of its names, or else a code that has none. */
function otherName(field: Field, part: Field, right: readonly string[]): string {
  const names = Object.values(elementOf(part, field.name)?.element.coding.names ?? {});
  return names.findLast((name) => ![field.value, ...right].includes(name)) ?? "'1110'B";
}

function earlierValue(
  { path }: Predicate,
  { message }: ReadMessage,
  all: readonly ReadMessage[],
): string | undefined {
  const earlier = all.slice(0, message.index).filter(({ observed }) => observed.message.isRequest);
  const uses = earlier.flatMap((other) =>
    fieldsOn(other.message.draft, path.segments).filter(
      ({ kind }) => kind === "uuid" || other.message.step.from === message.step.from,
    ),
  );
  return uses.at(-1)?.value;
}

function breakingValue(
  predicate: Predicate,
  field: Field,
  read: ReadMessage,
  all: readonly ReadMessage[],
): string | undefined {
  const { evaluation } = read.context;
  const right = operandsOf(predicate).flatMap((operand) => valuesOf(operand, evaluation).values);
  switch (predicate.check.kind) {
    case "none-of":
      return right[0];
    case "at-least":
      return String(Math.min(...right.map(Number)) - 1);
    case "at-most":
      return String(Math.max(...right.map(Number)) + 1);
    case "starts-with":
      return field.kind === "uri" ? "tel:+15550100" : `x${field.value}`;
    case "valid":
    case "matches":
      return "?";
    case "fresh":
      return earlierValue(predicate, read, all);
    case "now":
      return new Date(
        Math.round(read.message.time) * 1000 + evaluation.settings.timerMs("clock") + PAST_TOLERANCE_MS,
      ).toISOString();
    default:
      return field.kind === "enum"
        ? otherName(field, find(predicate.path, evaluation).ancestors[2], right)
        : wrongValue(field, right);
  }
}

/** Changes the octets themselves, where the encoder would put the field right. */
function splice({ span, kind, name }: Field, value: string): Edit["text"] {
  if (!span || span.source.parents.length > 0) return undefined;
  const { start, end, source } = span;
  const isOctet =
    end - start === 1 &&
    (kind === "enum" || !/[ -~]/.test(source.bytes.toString("latin1", start, end)) || name === "payload-iei");
  const text = isOctet ? String.fromCharCode(source.bytes[start] + 1) : value;
  return (sent) => sent.slice(0, start) + text + sent.slice(end);
}

function structuralChange({ check, path: { segments } }: Predicate): Change | undefined {
  switch (check.kind) {
    case "absent":
      return (draft) => ensureOn(draft, segments);
    case "closed":
      return (draft) => addChild(ensureOn(draft, segments)[0], "surplus", "1");
    case "count":
      return (draft) => {
        const [first] = ensureOn(draft, segments);
        const added = addSelected(ensureOn(draft, segments.slice(0, -1))[0], segments.at(-1)!);
        Object.assign(added, copyOf(first));
      };
    default:
      return undefined;
  }
}

/** The ways to break a fact that holds, the likeliest first. */
export function* editsAgainst(
  predicate: Predicate,
  read: ReadMessage,
  all: readonly ReadMessage[],
): Generator<Edit> {
  const { check, path } = predicate;
  const { evaluation, draftOf } = read.context;
  if (check.kind === "any-of") {
    const holding = check.alternatives.find(
      (one) => evaluate({ optional: predicate.optional, ...one }, evaluation).state === "holds",
    );
    if (holding) yield* editsAgainst(holding, read, all);
    return;
  }
  const [subject] = evaluation.messages(path.message);
  const index = typeof subject === "object" ? draftOf(subject)?.index : undefined;
  if (index === undefined) return;
  const { segments } = path;
  const { fields } = find(path, evaluation);
  const taught = editOfComputed(predicate);
  if (taught) yield { index, ...taught };

  const structural = structuralChange(predicate);
  if (structural) return yield { index, early: structural };
  if (check.kind === "present") return yield { index, early: removal(segments), late: removal(segments) };
  // The field is optional, or copies one that is absent. The next edit makes it wrong.
  if (fields.length === 0) return yield { index, early: (draft) => ensureOn(draft, segments) };
  const value = breakingValue(predicate, fields[0], read, all);
  if (value === undefined) return;
  const setIn = (drafts: Draft[]) => drafts.forEach((field) => (field.value = value));
  yield {
    index,
    early: (draft) => setIn(ensureOn(draft, segments)),
    late: (draft) => setIn(fieldsOn(draft, segments)),
  };
  const text = splice(fields[0], value);
  if (text) yield { index, text };
}
