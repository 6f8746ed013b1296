/** The headline of a broken row, made from the field's name, the kind of check and what it compares with. */
import type { Field } from "../../../protocols/field.js";
import type { FindingCode } from "../../../result/report.js";
import { describeMessage } from "../../../rules/describe.js";
import {
  isMandatory,
  type Comparison,
  type Operand,
  type Parameter,
  type Row,
} from "../../../rules/model.js";
import { formatPath, formatSegments, isContentPath, type FieldPath } from "../../../rules/path.js";
import type { Located } from "../../evaluation/locate.js";
import { upperFirst } from "../../verdict/severity-policy.js";
import { nameField, theField } from "./field-names.js";

/** A longer value stands only under the headline, as "expected" or "actual". */
const LONGEST_QUOTED = 48;

export interface BrokenRow {
  readonly row: Row;
  readonly found: Pick<Located, "fields" | "depth">;
  /** The children that a `closed` row does not allow. */
  readonly surplus?: readonly Field[] | undefined;
  readonly isRequest: boolean;
  readonly parameters: readonly Pick<Parameter, "name" | "names">[];
}

function quotable(texts: readonly (string | undefined)[], separator: string): string | undefined {
  const text = texts.join(separator);
  return texts.every(Boolean) && text.length <= LONGEST_QUOTED ? text : undefined;
}

function theMessage({ isRequest, row }: BrokenRow): string {
  if (row.path.message !== "self") return describeMessage(row.path.message);
  return isRequest ? "the request" : "the response";
}

/** Such as "the Contact header has no feature tag text". */
function hasNo(verb: string, segments: FieldPath["segments"], broken: BrokenRow): string {
  const { name, holder } = nameField(segments);
  return `${holder === undefined ? theMessage(broken) : `the ${holder}`} ${verb} no ${name}`;
}

function theOther({ message, segments }: FieldPath, subject: FieldPath): string {
  const isSameField = formatSegments(segments) === formatSegments(subject.segments);
  if (message === "self") return theField(segments);
  return `${isSameField ? "that" : `the ${nameField(segments).name}`} of ${describeMessage(message)}`;
}

function operandInWords(operand: Operand, subject: FieldPath): string | undefined {
  if (operand.kind === "literal") return operand.text;
  if (operand.kind === "pixit") return `the value of ${operand.name}`;
  return operand.kind === "field" && operand.plus === undefined ? theOther(operand.path, subject) : undefined;
}

function wrongComparison(kind: Comparison, operands: readonly Operand[], broken: BrokenRow): string {
  const { row, found, parameters } = broken;
  const field = theField(row.path.segments);
  const [first] = operands;
  const named = first?.kind === "pixit" && parameters.find(({ name }) => name === first.name)?.names;
  if (named && (kind === "one-of" || kind === "includes"))
    return `${isContentPath(row.path) ? theMessage(broken) : field} names another ${named}`;
  const words = operands.map((operand) => operandInWords(operand, row.path));
  const wanted = operands.length === 1 && first?.kind !== "literal" ? words[0] : quotable(words, " or ");
  const actual = quotable(
    found.fields.map(({ value }) => value),
    ", ",
  );
  const isFixed = operands.every((operand) => operand.kind === "literal");
  switch (kind) {
    case "one-of":
      if (wanted === undefined) return `${field} has a wrong value`;
      if (!isFixed) return `${field} does not match ${wanted}`;
      return actual === undefined ? `${field} is not ${wanted}` : `${field} is ${actual}, not ${wanted}`;
    case "none-of":
      return `${field} ${isFixed ? "has a value that is not allowed" : `repeats ${wanted ?? "another value"}`}`;
    case "includes":
      return `${field} lacks ${wanted ?? "a value that it needs"}`;
    case "at-least":
      return `${field} is ${wanted === undefined ? "too low" : `below ${wanted}`}`;
    case "at-most":
      return `${field} is ${wanted === undefined ? "too high" : `above ${wanted}`}`;
    case "starts-with":
      return `${field} does not start ${wanted === undefined ? "as it must" : `with ${wanted}`}`;
    case "count":
      return `${field} comes ${timesOf(found.fields.length)}, not ${isFixed ? timesOf(Number(wanted)) : "as often as it must"}`;
    case "in-order":
      return `the elements of ${field} are out of order`;
    default:
      return `${field} has a wrong value`;
  }
}

function timesOf(count: number): string {
  return ["once", "twice"][count - 1] ?? `${count} times`;
}

function wrongValue(broken: BrokenRow): string {
  const { check, path } = broken.row;
  const field = theField(path.segments);
  if ("operands" in check) return wrongComparison(check.kind, check.operands, broken);
  switch (check.kind) {
    case "same-as":
    case "copies":
      return `${field} does not match ${theOther(check.path, path)}${check.reversed ? ", reversed" : ""}`;
    case "protected":
      return `${field} is sent in clear`;
    case "now":
      return `${field} is not the current time`;
    case "fresh":
      return `${field} was used before`;
    case "valid":
      return `${field} is not well-formed`;
    default:
      return `${field} has none of the allowed forms`;
  }
}

function describe(broken: BrokenRow): { code: FindingCode; sentence: string } {
  const { row, found, surplus } = broken;
  const { segments } = row.path;
  // A message says that an element is encrypted by this child, which no engineer would miss by name.
  if (found.fields.length === 0 && segments[found.depth]?.name === "encrypted-data")
    return {
      code: "missing-field",
      sentence: `${theField(segments.slice(0, found.depth))} is sent in clear`,
    };
  if (found.fields.length === 0)
    return { code: "missing-field", sentence: hasNo("has", segments.slice(0, found.depth + 1), broken) };
  if (row.check.kind === "absent") {
    const verb = isMandatory(row.basis) ? "must have" : "should have";
    return { code: "unexpected-field", sentence: hasNo(verb, segments, broken) };
  }
  if (!surplus) return { code: "wrong-value", sentence: wrongValue(broken) };
  const names =
    quotable(
      surplus.map(({ name }) => name),
      ", ",
    ) ?? `${surplus.length} elements`;
  const { name, holder = name } = nameField(segments);
  return {
    code: "unexpected-field",
    sentence: `the ${holder} holds ${names}, which the table does not allow`,
  };
}

/** Several rows may check one field, so the id has the matcher too, and the value that an `includes` looks for. */
function idOf(code: FindingCode, { path, check }: Row): string {
  const id = `${code}:${formatPath(path)}`;
  if (code !== "wrong-value") return id;
  const [operand] = check.kind === "includes" ? check.operands : [];
  return `${id}:${check.kind}${operand?.kind === "literal" ? `=${operand.text}` : ""}`;
}

export function wordBrokenRow(broken: BrokenRow): { id: string; code: FindingCode; message: string } {
  const { row } = broken;
  const { code, sentence } = describe(broken);
  const generated = row.name === undefined ? upperFirst(sentence) : `Not met: ${row.name}`;
  return { id: idOf(code, row), code, message: row.finding ?? generated };
}
