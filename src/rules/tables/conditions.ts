/** Which conditions a table has rows for. A condition that selects no row would make a test mean less than it says. */
import { memo } from "../../common/memo.js";
import { didYouMean } from "../../common/nearest.js";
import type { Library } from "../read/library.js";
import type { RowSpec, RowsSpec, TableSpec } from "../read/schema.js";
import type { Site } from "../read/site.js";

/** Every row of a table as it is written, nested ones too. */
export function rowSpecsOf(rows: RowsSpec | undefined): RowSpec[] {
  return Object.values(rows ?? {})
    .flat()
    .flatMap((row) => (typeof row === "string" ? [] : [row, ...rowSpecsOf(row.rows)]));
}

/** The tables that one derives from or includes. */
export function tablesUsedBy({ derives = [], rows }: Pick<TableSpec, "derives" | "rows">): string[] {
  return [...derives, ...rowSpecsOf(rows).flatMap(({ table }) => table ?? [])];
}

/** A shipped table that a user's replaces still counts: the rows that are lost with it are reported as changes. */
function versionsOf(id: string, { tables }: Library): TableSpec[] {
  return [tables.find(id) ?? [], tables.replaced(id) ?? []].flat().map(({ spec }) => spec);
}

const testedIn = memo((spec: TableSpec) => [
  ...rowSpecsOf(spec.rows).flatMap(({ when = [], unless = [] }) => [...when, ...unless]),
  ...(spec["advisory-unless"] ?? []),
]);

/** The conditions that a table has rows for, itself or through the tables that it uses. */
export function conditionsTestedBy(id: string, library: Library): Set<string> {
  const ids = new Set([id]);
  for (const each of ids) for (const used of versionsOf(each, library).flatMap(tablesUsedBy)) ids.add(used);
  return new Set([...ids].flatMap((each) => versionsOf(each, library).flatMap(testedIn)));
}

function needsRows(name: string, { conditions }: Library): boolean {
  // Rules from before conditions were declared, as an old dossier holds them, must give the verdicts that they gave.
  return conditions.all().length > 0 && conditions.find(name)?.spec["no-rows"] === undefined;
}

/** Whether a test case that sets this condition would check less than it says. */
export function lacksRows(name: string, library: Library): boolean {
  const hasRows = ([id]: [string, unknown]): boolean =>
    versionsOf(id, library).some((spec) => testedIn(spec).includes(name));
  return needsRows(name, library) && !library.tables.all().some(hasRows);
}

export function describeUndeclared(name: string, { conditions }: Library): string {
  const declared = conditions.all().map(([one]) => one);
  return `the condition ${name} is not declared under "conditions"${didYouMean(name, declared)}`;
}

/** Notes that `site` sets these conditions for a table, and gives a to-do's text for each that no table implements. */
export function setConditions(
  names: readonly string[],
  id: string | undefined,
  library: Library,
  site: Site,
): string[] {
  return names.flatMap((name) => {
    library.conditionsSet.add(name);
    if (library.conditions.lacks(name)) site.warn(describeUndeclared(name, library));
    if (!library.isWhole) return [];
    if (lacksRows(name, library)) {
      site.warn(`no table has a row for the condition ${name}, so the test case cannot pass`);
      return `no table has a row for the condition ${name}`;
    }
    if (site.isUsers && needsRows(name, library)) {
      const key = `${site.place} ${name}`;
      const hasEffect = id !== undefined && conditionsTestedBy(id, library).has(name);
      if (hasEffect || !library.usersConditions.has(key))
        library.usersConditions.set(key, { name, place: site.place, hasEffect });
    }
    return [];
  });
}
