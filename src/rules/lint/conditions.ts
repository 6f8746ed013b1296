/**
 * Conditions are not declared, and rule files carry over the specification's whether or not a row has a use for
 * them. So a condition that is only set, or only tested, counts as a slip only where something more points to one.
 */
import type { Library } from "../library.js";
import type { RuleProblem } from "../model.js";
import { isOneSlipAway } from "../near-miss.js";
import type { NodeSpec, RowsSpec } from "../schema.js";
import type { Site } from "../site.js";

/** Shorter names that are one letter apart may well be two conditions, as for a call's two directions. */
const SHORTEST_TO_COMPARE = 8;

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

function setIn(steps: readonly NodeSpec[] | undefined, site: Site): Mention[] {
  return (steps ?? []).flatMap((step, index) => {
    const at = site.at(index);
    return [
      ...mentions(step.conditions, at.at("conditions")),
      ...Object.entries(step.with ?? {}).flatMap(([label, given]) =>
        mentions(given.conditions, at.at("with", label, "conditions")),
      ),
      ...(step.either ?? []).flatMap((branch, nth) => setIn(branch.steps, at.at("either", nth, "steps"))),
      ...setIn(step.optional, at.at("optional")),
      ...setIn(step.repeat, at.at("repeat")),
    ];
  });
}

function looksLike(name: string, other: string): boolean {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, "");
  return plain(name) === plain(other) || (name.length >= SHORTEST_TO_COMPARE && isOneSlipAway(name, other));
}

function strays(own: readonly Mention[], others: readonly Mention[]): (Mention & { meant?: string })[] {
  const names = new Set(others.map(({ name }) => name));
  return own
    .filter(({ name }) => !names.has(name))
    .map((stray) => ({ ...stray, meant: [...names].find((other) => looksLike(stray.name, other)) }));
}

export function conditionSlips(library: Library): RuleProblem[] {
  const tables = library.tables.all().map(([, table]) => table);
  const tested = tables.flatMap(({ spec, site }) => testedIn(spec.rows, site.at("rows")));
  const set = [
    ...tables.flatMap(({ spec, site }) => mentions(spec.conditions, site.at("conditions"))),
    ...[...library.tests.all(), ...library.procedures.all()].flatMap(([, { spec, site }]) =>
      setIn(spec.steps, site.at("steps")),
    ),
  ];
  // A default table has rows for test cases that nobody has written yet. A test case's own table has none.
  const ownTables = new Set<unknown>(
    library.tests.all().flatMap(([, { spec }]) => Object.values(spec.tables ?? {})),
  );
  const testedInOwn = new Set(
    tables
      .flatMap(({ spec, site }) => (ownTables.has(spec) ? testedIn(spec.rows, site) : []))
      .map(({ name }) => name),
  );
  const slip = (site: Site, lead: string, meant: string | undefined): RuleProblem => ({
    place: site.place,
    message: meant === undefined ? lead : `${lead}; is ${meant} meant?`,
  });
  return [
    ...strays(tested, set)
      .filter(({ name, meant }) => meant !== undefined || testedInOwn.has(name))
      .map(({ name, site, meant }) => slip(site, `no step or table sets the condition ${name}`, meant)),
    ...strays(set, tested)
      .filter(({ meant }) => meant !== undefined)
      .map(({ name, site, meant }) => slip(site, `no row depends on the condition ${name}`, meant)),
  ];
}
