/**
 * The rows of one message table, to the rows of a rule file. Every row that holds a value ends as checks, as a to-do,
 * or as both where the checks are only a proposal; it counts as converted only if it leaves no to-do.
 */
import { addTo, unique } from "../../common/grouping.js";
import { isWithin } from "../../rules/path.js";
import type { RowsSpec } from "../../rules/read/schema.js";
import { COMMENT, NO_FIELD, type DraftRow, type Tally } from "../draft-model.js";
import { meaningOf, type Meaning, type Subject } from "./phrases.js";
import { featureOf, isFeatureRow, isPartType, partOfType, placeRows, type PlacedRow } from "./place-rows.js";
import type { MessageTable } from "../tables.js";
import { isPartRow, isStimulus, messageTypeOf } from "../vocabulary.js";

export interface RowContext extends Omit<Subject, "path" | "comment" | "tableName"> {
  /** The part that the table describes, or "" for a whole message. */
  readonly base: string;
  readonly protocol: string | undefined;
  readonly isSentBySs: boolean;
  readonly tally: Tally;
  /** Settles the tables and PIXIT names that a check refers to. */
  readonly resolve: (check: DraftRow, path: string) => Meaning;
}

type Placed = Meaning & { readonly path: string };
type Condition = Pick<DraftRow, "when" | "unless" | "if">;

const DEMAND = /\b(?:shall|must)\b/i;
const COMMENT_DEMANDS = "the comment makes a demand, which is not checked";
const CONDITION_NAME = /^(?!(?:AND|OR|NOT)$)[A-Za-z][\w-]*$/;
const TAG_WITHOUT_PLUS = /(?<=^header\/(?:Accept-)?Contact[[/])(?=g\.)/;

/** Nothing where the rule language cannot say it in one row. */
function conditionOf(text: string): Condition | undefined {
  if (text === "") return {};
  if (text === "UDP") return { if: { "self:transport": "UDP" } };
  if (text === "TCP") return { if: { "self:transport": { "none-of": ["UDP"] } } };
  const [wanted = "", ...unless] = text.split(/^NOT | AND NOT /);
  const when = wanted === "" ? [] : wanted.split(/ ?, ?| OR /i);
  const isPlain = [...when, ...unless].every(
    (name) => CONDITION_NAME.test(name) && !/^(?:UDP|TCP)$/.test(name),
  );
  if (!isPlain || (when.length > 1 && unless.length > 0)) return undefined;
  return { ...(when.length > 0 ? { when } : {}), ...(unless.length > 0 ? { unless } : {}) };
}

function partPath(path: string): string {
  return path.split("/", 2).join("/");
}

function isAbsence({ checks }: Meaning): boolean {
  return checks[0]?.is === "absent";
}

function featureCheck(row: PlacedRow, path: string): Placed | undefined {
  const feature = featureOf(row);
  if (!feature) return undefined;
  const { tag, value } = feature;
  if (path.includes(`[${tag}`)) return { path, checks: [{ is: "present" }] };
  return { path: `${path}/${tag}`, checks: [value === undefined ? { is: "present" } : { includes: value }] };
}

/** A feature tag needs its "+" (RFC 3840 9). Where a table leaves it out, both spellings pass. */
function inBothSpellings(placed: Placed): Placed {
  const path = placed.path.replace(TAG_WITHOUT_PLUS, "+");
  if (path === placed.path) return placed;
  const checks = placed.checks.map((check) => ({
    "any-of": [check, { path: placed.path, ...check }],
    [COMMENT]: 'The table has the tag without "+"',
  }));
  return { ...placed, path, checks };
}

class RowDrafter {
  private readonly rows = new Map<string, DraftRow[]>();
  private readonly placed: readonly PlacedRow[];
  private readonly presentParts: ReadonlySet<string>;

  constructor(
    private readonly table: MessageTable,
    private readonly context: RowContext,
  ) {
    this.placed = placeRows(table.rows, context.base, context.protocol);
    const stated = this.placed.filter(
      ({ value, condition }) => value && !condition && !/not present/i.test(value),
    );
    this.presentParts = new Set(stated.map(({ path = "" }) => partPath(path)));
  }

  draft(todos: readonly string[]): RowsSpec {
    for (const todo of todos) addTo(this.rows, NO_FIELD, { todo });
    for (const row of this.placed) {
      if (row.value !== "") this.context.tally.count("rows", this.addValue(row));
      else if (!row.hasChildren) this.addBareName(row);
      else if (DEMAND.test(row.comment)) this.addTodo(NO_FIELD, `Confirm: ${COMMENT_DEMANDS}`, row);
    }
    this.exemptFromAbsences();
    return Object.fromEntries(
      Array.from(this.rows, ([path, checks]) => [this.relative(path), this.tidy(path, checks)]),
    );
  }

  /** A row with neither value nor children may ask for its element, or only name it. */
  private addBareName(row: PlacedRow): void {
    const cause = row.path === undefined ? "The element is not known" : "The row has no value";
    this.addTodo(NO_FIELD, cause, row);
  }

  private addValue(row: PlacedRow): boolean {
    const condition = conditionOf(row.condition);
    const placed = row.path === undefined ? undefined : this.understand(row, row.path);
    if (!placed || !condition || placed.path === this.context.base) {
      const cause =
        row.path === undefined
          ? "The element is not known"
          : `The ${condition ? "value" : "condition"} is not understood`;
      const isOwn = row.path !== undefined && row.path !== this.context.base && condition && !row.hasChildren;
      this.addTodo(isOwn ? (row.path ?? "") : NO_FIELD, cause, row, condition);
      return false;
    }
    const resolved = placed.checks.map((check) => this.context.resolve(check, placed.path));
    for (const check of resolved.flatMap(({ checks }) => checks)) {
      const guards = (check.if ?? condition.if) ? { if: { ...check.if, ...condition.if } } : {};
      addTo(this.rows, placed.path, { ...check, ...condition, ...guards });
    }
    const doubts = unique([placed, ...resolved].flatMap(({ doubt }) => doubt ?? []));
    // Only "fresh" is read from a comment.
    if (DEMAND.test(row.comment) && placed.checks[0]?.is !== "fresh") doubts.push(COMMENT_DEMANDS);
    for (const doubt of doubts) this.addTodo(placed.path, `Confirm: ${doubt}`, row, condition);
    return doubts.length === 0;
  }

  private addTodo(path: string, cause: string, row: PlacedRow, condition?: Condition): void {
    const cells = [row.name, row.value, row.comment, row.condition].filter(Boolean).join(" | ");
    addTo(this.rows, path, { todo: `${cause}. The row: ${cells}`, ...condition });
  }

  private understand(row: PlacedRow, path: string): Placed | undefined {
    if (isFeatureRow(row)) {
      const feature = featureCheck(row, path);
      return feature && inBothSpellings(feature);
    }
    if (
      /^header\/Accept-Contact.*\/(?:require|explicit)$/.test(path) &&
      path.endsWith(row.value.slice(1, -1))
    )
      return inBothSpellings({ path, checks: [{ is: "present" }] });
    const meaning = meaningOf(row.value, {
      ...this.context,
      path,
      comment: row.comment,
      tableName: this.table.name,
    });
    if (!meaning) return undefined;
    if (this.context.base !== "" || !path.startsWith("body/"))
      return meaning.checks.some(({ table }) => table)
        ? undefined
        : { ...meaning, path: path.replace(/^header\/Via\//, "header/Via[1]/") };
    return this.inPart(row, path, meaning);
  }

  private inPart(row: PlacedRow, path: string, meaning: Meaning): Placed {
    const part = partPath(path);
    if (isAbsence(meaning) && (path === part || isPartType(path))) {
      // Several MCData messages share one media type, so that one of them may be there in place of another.
      const type = this.presentParts.has(part) ? messageTypeOf(row.partLabel ?? "") : undefined;
      return type === undefined
        ? { ...meaning, path: part }
        : { path: `${part}/message-type`, checks: [{ "none-of": [type] }] };
    }
    if (meaning.checks.some(({ table }) => table) || isPartRow(row.name)) return { ...meaning, path: part };
    const typed = isPartType(path) ? partOfType(row.value) : undefined;
    if (typed === undefined) return { ...meaning, path };
    if (part === "body/part") return { ...meaning, path: part };
    // A part is found by its media type.
    const doubt =
      typed === part
        ? undefined
        : `this is not the media type of a ${row.partLabel ?? ""}, whose own is checked`;
    return { path: part, checks: [{ is: "present" }], doubt };
  }

  /** What lies in an element is not asked for under a condition that takes the element away. */
  private exemptFromAbsences(): void {
    const absences = [...this.rows]
      .map(([path, checks]) => ({
        path: path === "data" ? "body" : path,
        conditions: checks.flatMap(({ is, when = [] }) => (is === "absent" ? when : [])),
      }))
      .filter(({ conditions }) => conditions.length > 0);
    for (const [path, checks] of this.rows) {
      const conditions = absences.flatMap((one) =>
        path !== one.path && isWithin(path, one.path) ? one.conditions : [],
      );
      if (conditions.length === 0) continue;
      for (const check of checks)
        if (!check.when) check.unless = unique([...(check.unless ?? []), ...conditions]);
    }
  }

  private relative(path: string): string {
    const { base } = this.context;
    return base === "" || path === NO_FIELD ? path : path.slice(base.length + 1);
  }

  /** Without repeats, and without a "present" that an included table implies. */
  private tidy(path: string, checks: readonly DraftRow[]): DraftRow[] {
    const scope = ({ when, unless, if: guards }: DraftRow): string => JSON.stringify([when, unless, guards]);
    const included = new Set(checks.filter(({ table }) => table).map(scope));
    const needed = checks.filter((check) => check.is !== "present" || !included.has(scope(check)));
    const distinct = [...new Map(needed.map((check) => [JSON.stringify(check), check])).values()];
    if (!this.context.isSentBySs || !isStimulus(path)) return distinct;
    return distinct.map((check) => (check.todo === undefined ? { ...check, stimulus: true } : check));
  }
}

/** `todos` are those of the table as a whole. */
export function draftRows(table: MessageTable, context: RowContext, todos: readonly string[]): RowsSpec {
  return new RowDrafter(table, context).draft(todos);
}
