/**
 * A draft of a test case that is also shipped has tables of the same numbers. The shipped ones know where the
 * specification slips, and other shipped test cases may derive from them.
 */
import { unique } from "../common/grouping.js";
import type { RowsSpec, TableSpec } from "../rules/read/schema.js";
import { rowSpecsOf } from "../rules/tables/conditions.js";
import { NO_FIELD, type Content, type DraftTable } from "./draft-model.js";
import { topicOf, type KnownDefinitions } from "./known-definitions.js";

type RowEntry = RowsSpec[string];

function errataIn(entry: RowEntry): string[] {
  const rows = rowSpecsOf({ entry }).flatMap((row) => [row, ...(row["any-of"] ?? [])]);
  return unique(rows.flatMap(({ erratum }) => erratum ?? []));
}

function pathsIn(rows: RowsSpec | undefined, parent = ""): string[] {
  return Object.entries(rows ?? {}).flatMap(([path, entry]) => [
    parent + path,
    ...[entry]
      .flat()
      .flatMap((row) => (typeof row === "string" ? [] : pathsIn(row.rows, `${parent}${path}/`))),
  ]);
}

/** The document may be another edition, with other steps and tables. */
function isSelfContained(entry: RowEntry): boolean {
  return !/"(?:step |table")/.test(JSON.stringify(entry));
}

/** `drafted` is undefined where the document has no such row. */
function withErrata(
  path: string,
  drafted: RowEntry | undefined,
  twin: TableSpec,
  known: KnownDefinitions,
): RowEntry | undefined {
  const shipped = twin.rows?.[path];
  const isLeftOut = path !== NO_FIELD && !pathsIn(twin.rows).includes(path);
  const errata = shipped === undefined ? (isLeftOut && twin.erratum) || [] : errataIn(shipped);
  if (errata.length === 0) return drafted;
  const standIn = shipped !== undefined && isSelfContained(shipped) ? [shipped].flat() : [];
  const effect = standIn.length > 0 ? "the shipped row stands in" : "the row is not checked";
  const texts = errata.map((id) => `${id}: ${known.erratum(id) ?? ""}`).join(" ");
  const todo = `Confirm: because of an erratum, ${effect}. ${texts} The document has ${drafted === undefined ? "no such row" : JSON.stringify(drafted)}`;
  return [...standIn, { todo }];
}

function renameTables(value: unknown, rename: (id: string) => string): void {
  if (typeof value !== "object" || value === null) return;
  const spec = value as { table?: unknown; derives?: unknown };
  if (typeof spec.table === "string") spec.table = rename(spec.table);
  if (Array.isArray(spec.derives)) spec.derives = (spec.derives as string[]).map(rename);
  for (const member of Object.values(value)) renameTables(member, rename);
}

/** Changes the draft in place: its tables take the known errata, and numbers that replace no shipped table. */
export function reconcileWithShipped(content: Content, known: KnownDefinitions): void {
  const tables: Record<string, DraftTable> = content.tables ?? {};
  const renamed = new Map<string, string>();
  for (const [id, table] of Object.entries(tables)) {
    const twin = known.shippedTestTable(id);
    if (!twin) continue;
    renamed.set(id, `${id}-imported`);
    if (!table.void) table.source ??= `${content.document ?? ""} Table ${id}`;
    if (topicOf(twin.name)?.what !== topicOf(table.name)?.what) continue;
    // The shipped table may derive from a variant of the default that the document names.
    table.derives &&= table.derives.map(
      (parent) => twin.derives?.find((one) => known.shippedTable(one)?.derives?.includes(parent)) ?? parent,
    );
    const { rows = {} } = table;
    // An erratum may also be a row that the document lacks, so that its default table's holds by mistake.
    for (const path of unique([...Object.keys(rows), ...Object.keys(twin.rows ?? {})])) {
      const entry = withErrata(path, rows[path], twin, known);
      if (entry !== undefined) rows[path] = entry;
    }
  }
  const rename = (id: string): string => renamed.get(id) ?? id;
  renameTables(content, rename);
  content.tables = Object.fromEntries(Object.entries(tables).map(([id, table]) => [rename(id), table]));
}
