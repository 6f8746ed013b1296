/** Finds the bytes that a finding is about. */
import { isoTime } from "../../protocols/build-field.js";
import type { Field, Span } from "../../protocols/field.js";
import { sizeOf } from "../../protocols/spans.js";
import type { FindingBytes } from "../../result/finding-bytes.js";
import type { Finding } from "../../result/report.js";
import type { Operand, Predicate } from "../../rules/model.js";
import { parsePath } from "../../rules/path.js";
import { type EvaluationContext } from "../evaluation/evaluate.js";
import { find, valuesOf } from "../evaluation/operands.js";
import { hasValue, locate, type Located } from "../evaluation/locate.js";
import { excerptsOf, type MarkedMessage } from "./excerpts.js";
import { additionOf, replacementFor } from "./expected-bytes.js";

/** The findings that are about a message's own bytes, and not about its time or its absence. */
const ABOUT_BYTES: readonly Finding["code"][] = [
  "wrong-value",
  "missing-field",
  "unexpected-field",
  "malformed",
  "wrong-status",
  "wrong-message",
  "authentication",
];

function wholeOf({ span, extent }: Field): Span[] {
  return [extent ?? span ?? []].flat();
}

/** The bytes of the value, unless it is empty. */
function valueOf(field: Field): Span[] {
  return field.span && sizeOf(field.span) > 0 ? [field.span] : wholeOf(field);
}

/** A field that is missing or computed has no bytes, so those of the nearest element above it stand for it. */
function enclosing({ ancestors }: Located): Span[] {
  const nearest = ancestors.slice(1).findLast(({ span, extent }) => span ?? extent);
  const content = nearest?.children.find(({ name }) => name === "message-type")?.span?.source;
  // What a decrypted message lacks, it lacks in its plaintext.
  if (content && nearest.protection) return [{ source: content, start: 0, end: content.bytes.length }];
  return nearest ? wholeOf(nearest) : [];
}

/** The values that would have met the check, in the order in which the fields should have had them. */
function rightValues({ check }: Predicate, context: EvaluationContext): string[] {
  const of = (operands: readonly Operand[]): string[] =>
    operands.flatMap((operand) => {
      const { values, fields } = valuesOf(operand, context);
      return fields.some(({ secret }) => secret) ? [] : values;
    });
  switch (check.kind) {
    case "one-of":
    case "includes":
      return of(check.operands);
    case "same-as":
    case "copies": {
      const values = of([{ kind: "field", path: check.path }]);
      return check.reversed ? values.toReversed() : values;
    }
    case "now": {
      const [now = 0] = context.clocks();
      return now < 2 ** 37 ? [isoTime(Math.floor(now) * 1000)] : [];
    }
    default:
      return [];
  }
}

/** Of several readings, the first that is about this message. */
function readingOf(predicate: Predicate): Predicate {
  const { check } = predicate;
  const first =
    check.kind === "any-of" ? check.alternatives.find(({ path }) => path.message === "self") : undefined;
  return first ? readingOf(first) : predicate;
}

/** `surplus` are the children that a closed row forbids. */
export function bytesOfBrokenRow(
  row: Predicate,
  surplus: readonly Field[] | undefined,
  context: EvaluationContext,
  message: MarkedMessage,
): FindingBytes | undefined {
  const reading = readingOf(row);
  const { path, check } = reading;
  if (path.message !== "self") return undefined;
  const found = find(path, context);
  const { fields } = found;
  const marking = (spans: readonly Span[]): FindingBytes => ({
    excerpts: excerptsOf(spans.length > 0 ? spans : enclosing(found), message),
  });
  if (surplus ?? check.kind === "absent") {
    const spans = (surplus ?? fields).flatMap(wholeOf);
    return { ...marking(spans), ...(spans.length > 0 ? { expectedText: "" } : {}) };
  }

  const right = rightValues(reading, context);
  const isList = check.kind === "same-as" || check.kind === "copies";
  const isRight = (field: Field, index: number): boolean =>
    (isList ? right.slice(index, index + 1) : right).some((value) => hasValue(field, value));
  const wrong = fields.filter((field, index) => !isRight(field, index));
  const [first] = wrong;
  if (first && (check.kind !== "includes" || (fields.length === 1 && first.kind !== "token"))) {
    const value = right[isList ? fields.indexOf(first) : 0];
    const isWhole = check.kind === "count" || check.kind === "in-order" || check.kind === "protected";
    const marked = isList ? [first] : wrong;
    return {
      ...marking(marked.flatMap(isWhole ? wholeOf : valueOf)),
      ...(isWhole ? {} : replacementFor(first, value, found)),
    };
  }
  const last = path.segments.at(-1);
  const canWrite = last?.filters.length === 0 && found.depth >= path.segments.length - 1;
  const isValueless = check.kind === "present" && right.length === 0;
  const value = right[isList ? fields.length : 0];
  return {
    ...marking(fields.flatMap(wholeOf)),
    isMissing: true,
    ...(canWrite && (value !== undefined || isValueless) ? additionOf(last, value, found) : {}),
  };
}

/** For a finding that no row made: its path is all that is known, and for a malformed field the decoder's problem. */
export function bytesAtPath(finding: Finding, message: MarkedMessage): FindingBytes | undefined {
  const { code, severity, path = "" } = finding;
  const parsed = parsePath(path);
  if (severity === "note" || !ABOUT_BYTES.includes(code) || (parsed && parsed.message !== "self"))
    return undefined;
  const found = locate(message.observed.tree, parsed?.segments ?? []);
  const words = finding.message.toLowerCase();
  const faults = found.fields.flatMap((field) => {
    const problem = field.problems?.find((one) => words.includes(one.message.toLowerCase()));
    if (!problem) return [];
    return problem.span ?? (parsed ? wholeOf(field) : []);
  });
  if (faults.length > 0 || !parsed) return { excerpts: excerptsOf(faults, message) };
  if (found.fields.length === 0) return { excerpts: excerptsOf(enclosing(found), message), isMissing: true };
  const spans = found.fields.flatMap(code === "unexpected-field" ? wholeOf : valueOf);
  const start =
    code === "wrong-status" || code === "wrong-message"
      ? /^\S+ (\d{3}|[A-Z]+)$/.exec(finding.expected ?? "")?.[1]
      : undefined;
  return {
    excerpts: excerptsOf(spans.length > 0 ? spans : enclosing(found), message),
    ...(start === undefined ? {} : { expectedText: start }),
  };
}
