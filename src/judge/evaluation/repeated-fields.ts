/**
 * A table speaks of one Contact, one part of a type and one media section. Where a message has several, the rows
 * must hold within one of them: the one that fits best is judged, and the others are passed over.
 */
import { groupBy } from "../../common/grouping.js";
import { memo } from "../../common/memo.js";
import type { Field } from "../../protocols/field.js";
import { isMandatory, type Row } from "../../rules/model.js";
import { formatSegments, type Segment } from "../../rules/path.js";
import { evaluateRow, passingOver, type EvaluationContext } from "./evaluate.js";
import { find } from "./operands.js";

/** Parts under these names may be of different media types, or belong together. */
const MIXED_PARTS = new Set(["xml", "json", "part", "signatures"]);
/** Checks that are about all fields of a path together. */
const COLLECTIVE: readonly Row["check"]["kind"][] = ["count", "absent", "none-of", "same-as", "copies"];
/** Bounds the work on a message with hundreds of parts or sections. */
const MOST_CANDIDATES = 16;

export interface Repetition {
  readonly segments: readonly Segment[];
  /** The first row about it. */
  readonly row: Row;
  readonly count: number;
  /** From 1. */
  readonly judged: number;
}

export interface Choice {
  readonly repetitions: readonly Repetition[];
  /** The fields that a row must not see. Rows that see all have no entry. */
  readonly passedOver: ReadonlyMap<Row, readonly Field[]>;
}

/** The rows about one Contact, part or media section. */
interface RowGroup {
  readonly segments: readonly Segment[];
  readonly rows: readonly [Row, ...Row[]];
  readonly inner: readonly RowGroup[];
}

function isSingular(segments: readonly Segment[]): boolean {
  const [first, second = "", third] = segments.map(({ name }) => name.toLowerCase());
  if (segments.length === 3) return first === "body" && second === "sdp" && third === "media";
  if (first === "body") return !MIXED_PARTS.has(second);
  // Accept-Contact rightly has several values, and a filter says which one is meant.
  const isFiltered = segments[1]?.filters.length !== 0;
  return first === "header" && (second === "contact" || (second === "accept-contact" && isFiltered));
}

function groupsAt(depth: number, rows: readonly Row[]): RowGroup[] {
  const members = rows.filter(
    ({ path: { message, segments }, check }) =>
      message === "self" &&
      (segments.length > depth || (segments.length === depth && !COLLECTIVE.includes(check.kind))) &&
      isSingular(segments.slice(0, depth)),
  );
  const byPath = groupBy(members, ({ path }) => formatSegments(path.segments.slice(0, depth)).toLowerCase());
  return [...byPath.values()].flatMap(([first, ...rest]) => {
    const group = first && ([first, ...rest] as const);
    if (!group?.some(({ path }) => path.segments.length > depth)) return [];
    const inner = depth === 2 ? groupsAt(3, group) : [];
    return [{ segments: group[0].path.segments.slice(0, depth), rows: group, inner }];
  });
}

const groupsOf = memo((rows: readonly Row[]) => groupsAt(2, rows));

const NO_REPETITION: Choice = { repetitions: [], passedOver: new Map() };

function merge(choices: readonly Choice[]): Choice {
  if (choices.every((choice) => choice === NO_REPETITION)) return NO_REPETITION;
  return {
    repetitions: choices.flatMap(({ repetitions }) => repetitions),
    passedOver: new Map(choices.flatMap(({ passedOver }) => [...passedOver])),
  };
}

/** One broken row that can fail outweighs all that only warn. */
function misfit({ rows }: RowGroup, { passedOver }: Choice, context: EvaluationContext): number {
  return rows
    .filter((row) => evaluateRow(row, passingOver(passedOver.get(row), context))?.state === "broken")
    .reduce((sum, row) => sum + (isMandatory(row.basis) ? rows.length : 1), 0);
}

function choose(group: RowGroup, context: EvaluationContext, outer: readonly Field[]): Choice {
  const { segments, rows, inner } = group;
  const { fields } = find({ message: "self", segments }, passingOver(outer, context));
  if (fields.length < 2) return merge(inner.map((one) => choose(one, context, outer)));
  const candidates = fields.slice(0, MOST_CANDIDATES).map((field, index) => {
    const others = [...outer, ...fields.filter((other) => other !== field)];
    const own: Choice = {
      repetitions: [{ segments, row: rows[0], count: fields.length, judged: index + 1 }],
      passedOver: new Map(rows.map((row) => [row, others])),
    };
    const choice = merge([own, ...inner.map((one) => choose(one, context, others))]);
    return { choice, misfit: misfit(group, choice, context) };
  });
  return candidates.reduce((best, one) => (one.misfit < best.misfit ? one : best)).choice;
}

export function chooseAmongRepeated(rows: readonly Row[], context: EvaluationContext): Choice {
  return merge(groupsOf(rows).map((group) => choose(group, context, [])));
}
