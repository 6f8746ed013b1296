/** A row that waits for a misspelt condition never applies. Conditions that select no row are found in derivation. */
import type { Library } from "../read/library.js";
import type { RuleProblem } from "../model.js";
import type { RowsSpec } from "../read/schema.js";
import type { Site } from "../read/site.js";
import { describeUndeclared } from "../tables/conditions.js";

interface Mention {
  readonly name: string;
  readonly site: Site;
}

function mentions(names: readonly string[] | undefined, site: Site): Mention[] {
  return (names ?? []).map((name) => ({ name, site }));
}

function testedIn(rows: RowsSpec | undefined, site: Site): Mention[] {
  return Object.entries(rows ?? {}).flatMap(([path, value]) =>
    [value].flat().flatMap((row, index) => {
      if (typeof row === "string") return [];
      const at = Array.isArray(value) ? site.at(path, index) : site.at(path);
      return [
        ...mentions(row.when, at.at("when")),
        ...mentions(row.unless, at.at("unless")),
        ...testedIn(row.rows, at.at("rows")),
      ];
    }),
  );
}

export function conditionSlips(library: Library): RuleProblem[] {
  // A default table has rows for test cases that nobody has written yet. A test case's own table has none.
  // Beside a user's files the shipped test cases may come ready-made, so their conditions are not known here.
  const hasUsers = library.files.some(({ site }) => site.isUsers);
  const ownTables = new Set<unknown>(
    library.tests
      .all()
      .flatMap(([, { spec, site }]) => (hasUsers && !site.isUsers ? [] : Object.values(spec.tables ?? {}))),
  );
  return library.tables.all().flatMap(([, { spec, site }]) =>
    [
      ...testedIn(spec.rows, site.at("rows")),
      ...mentions(spec["advisory-unless"], site.at("advisory-unless")),
    ].flatMap(({ name, site: { place } }) => {
      if (library.conditions.lacks(name)) return { place, message: describeUndeclared(name, library) };
      const isNeverSet = ownTables.has(spec) && !library.conditionsSet.has(name);
      return isNeverSet ? { place, message: `no step or table sets the condition ${name}` } : [];
    }),
  );
}

export function idleConditions({ usersConditions }: Library): RuleProblem[] {
  return [...usersConditions.values()].flatMap(({ name, place, hasEffect }) =>
    hasEffect
      ? []
      : { place, message: `the condition ${name} has no effect here: only other tables have rows for it` },
  );
}
