/** The PIXIT names and conditions that a draft uses and no other rule file declares. */
import { unique } from "../common/grouping.js";
import { rowSpecsOf } from "../rules/tables/conditions.js";
import { addTableTodo, type Content, type Tally } from "./draft-model.js";
import type { KnownDefinitions } from "./known-definitions.js";

/** Returns whether this draft is the one that declares the name. */
export function declareParameter(
  name: string,
  spec: Tally["parameters"][string],
  known: KnownDefinitions,
  { parameters }: Tally,
): boolean {
  if (known.parameter(name) === undefined) {
    known.declareParameter(name);
    parameters[name] = spec;
  }
  return Object.hasOwn(parameters, known.parameter(name) ?? "");
}

/**
 * Declares the new conditions of a draft's tables, and gives a to-do to each table that sets one which selects no row.
 * All of the document's tables must have been drafted, since any of them may have the rows.
 */
export function settleConditions(
  { tables = {} }: Content,
  legend: ReadonlyMap<string, string>,
  known: KnownDefinitions,
): Content["conditions"] {
  const used = Object.values(tables).flatMap(({ conditions = [], rows }) => [
    ...conditions,
    ...rowSpecsOf(rows).flatMap(({ when = [], unless = [] }) => [...when, ...unless]),
  ]);
  for (const table of Object.values(tables)) {
    for (const name of table.conditions?.filter((one) => known.lacksRows(one)) ?? []) {
      const todo = `No table has a row for the condition ${name}. Import or write its rows, or say under "no-rows" why it needs none`;
      table.rows = addTableTodo(table.rows ?? {}, todo);
    }
  }
  return Object.fromEntries(
    unique(used)
      .filter((name) => known.takeUndeclared(name))
      .map((name) => [name, { text: legend.get(name) ?? "Named by an imported table" }]),
  );
}
