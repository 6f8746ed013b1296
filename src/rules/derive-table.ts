/**
 * A table and its conditions, to the flat list of rows that a message is held against.
 *
 * As in the specification, a derived table's row replaces its parent's rows of the same path.
 * `absent`, `ignored` and an included table also replace everything below that path. Within a table,
 * a row whose condition is met replaces the rows of its path that have no condition.
 */
import { groupBy } from "../common/grouping.js";
import { completeClosedRows, type Mention } from "./closed-rows.js";
import {
  compilePredicates,
  compileAlternative,
  entriesOf,
  hasCheck,
  type Scope,
} from "./compile-predicates.js";
import type { Library } from "./library.js";
import type { Row } from "./model.js";
import { formatPath, isWithin, ROOT, type FieldPath } from "./path.js";
import type { RowSpec, RowsSpec, TableSpec } from "./schema.js";
import type { Site } from "./site.js";

const IGNORED = "ignored";
/** Tables that each derive twice from the next would double the work at every level. */
const MOST_TABLES = 200;

/** What nested rows take from the row or table around them. */
type Inherited = Pick<Row, "table" | "basis" | "stimulus" | "guards"> & {
  readonly source: string | undefined;
};

interface Derivation {
  readonly library: Library;
  readonly conditions: ReadonlySet<string>;
  /** The tables being derived, to find a cycle. */
  readonly chain: readonly string[];
  readonly base: FieldPath;
  readonly guards: Row["guards"];
}

interface Layer {
  readonly rows: Row[];
  /** Paths at and below which no row of a parent survives. */
  readonly cleared: string[];
}

export interface DerivedTable {
  readonly rows: Row[];
  /** Errata of the tables as such, which no one row carries. */
  readonly errata: string[];
}

function applies(spec: RowSpec, conditions: ReadonlySet<string>): boolean {
  return (
    (spec.when?.some((name) => conditions.has(name)) ?? true) &&
    !spec.unless?.some((name) => conditions.has(name))
  );
}

function basisOf(spec: TableSpec, conditions: ReadonlySet<string>): Row["basis"] {
  if (spec["advisory-unless"]?.every((name) => !conditions.has(name))) return "should";
  return spec.basis ?? (spec.rebuilt ? "core" : "table");
}

function compileRow(spec: RowSpec, path: FieldPath, scope: Scope, inherited: Inherited): Row {
  if (inherited.source === undefined) scope.site.complain("a row of a rebuilt table must name its source");
  if (!hasCheck(spec) && !spec.rows && spec.table === undefined)
    scope.site.complain("the row has no matcher");
  return {
    ...compileAlternative(spec, path, scope),
    ...inherited,
    source: inherited.source ?? "",
    place: scope.site.place,
    ...(spec["if-captured"] ? { ifCaptured: true } : {}),
    ...(spec.finding === undefined ? {} : { finding: spec.finding }),
  };
}

class TableDeriver {
  readonly errata = new Set<string>();
  readonly reached: string[] = [];
  private readonly ignored: Mention[] = [];

  /** A survey takes every row, whatever its conditions. */
  constructor(private readonly isSurvey = false) {}

  start(id: string, site: Site, top: Pick<Derivation, "library" | "conditions" | "base">): Row[] {
    const rows = this.derive(id, site, { ...top, chain: [], guards: [] });
    if (this.reached.length > MOST_TABLES)
      site.complain(`table ${id} draws on other tables more than the limit of ${MOST_TABLES} times`);
    return completeClosedRows(rows, this.ignored);
  }

  private derive(id: string, site: Site, outer: Derivation): Row[] {
    const { library, chain } = outer;
    const table = library.tables.need(id, site);
    if (!table || this.reached.push(id) > MOST_TABLES) return [];
    const { spec, document } = table;
    const tableSite = table.site.reachedFrom(site);
    if (spec.void) site.complain(`table ${id} is void`);
    if (chain.includes(id)) {
      site.complain(`tables derive from each other in a cycle: ${[...chain, id].join(" > ")}`);
      return [];
    }
    for (const erratum of spec.erratum ?? [])
      if (library.errata.need(erratum, tableSite.at("erratum"))) this.errata.add(erratum);

    const conditions = new Set([...outer.conditions, ...(spec.conditions ?? [])]);
    const derivation = { ...outer, conditions, chain: [...chain, id] };
    const parents = (spec.derives ?? []).map((parent) =>
      this.derive(parent, tableSite.at("derives"), derivation),
    );
    const own: Layer = { rows: [], cleared: [] };
    this.addRows(own, spec.rows ?? {}, tableSite.at("rows"), derivation, {
      table: id,
      basis: basisOf(spec, conditions),
      source: spec.source ?? (spec.rebuilt ? undefined : [document, "Table", id].filter(Boolean).join(" ")),
      stimulus: spec.stimulus ?? false,
      guards: outer.guards,
    });
    return [...parents.map((rows) => ({ rows, cleared: [] })), own].reduce(overlay, []);
  }

  private addRows(layer: Layer, specs: RowsSpec, site: Site, derivation: Derivation, outer: Inherited): void {
    const { library, base, conditions } = derivation;
    const entries: { spec: RowSpec; path: FieldPath; scope: Scope }[] = [
      ...entriesOf(specs, { library, site, base }),
    ];
    const met = entries.filter(({ spec }) => this.isSurvey || applies(spec, conditions));
    const replaced = new Set(met.flatMap(({ spec, path }) => (spec.when && !this.isSurvey ? [path] : [])));
    for (const { spec, path, scope } of met) {
      if (!spec.when && replaced.has(path)) continue;
      if (spec.is === IGNORED || spec.is === "absent" || spec.table !== undefined)
        layer.cleared.push(formatPath(path));
      if (spec.is === IGNORED) {
        this.ignored.push({ path, guards: outer.guards });
        continue;
      }

      const inherited: Inherited = {
        table: outer.table,
        basis: spec.basis ?? outer.basis,
        source: spec.source ?? outer.source,
        stimulus: spec.stimulus ?? outer.stimulus,
        guards: [...outer.guards, ...compilePredicates(spec.if, library, scope.site.at("if"), base)],
      };
      const isOptionalGroup =
        spec.optional === true && !hasCheck(spec) && (spec.rows ?? spec.table) !== undefined;
      if (!isOptionalGroup) layer.rows.push(compileRow(spec, path, scope, inherited));

      const guards: Row["guards"] = spec.optional
        ? [...inherited.guards, { path, check: { kind: "present" } }]
        : inherited.guards;
      const below = { ...derivation, base: path, guards };
      if (spec.table !== undefined)
        layer.rows.push(...this.derive(spec.table, scope.site.at("table"), below));
      if (spec.rows) this.addRows(layer, spec.rows, scope.site.at("rows"), below, { ...inherited, guards });
    }
  }
}

/** A replacing row takes the place of the row it replaces, so that a part's row stays before its fields'. */
function overlay(parent: Row[], layer: Layer): Row[] {
  const waiting = new Set(layer.rows);
  const byPath = groupBy(layer.rows, (row) => formatPath(row.path));
  const rows = parent.flatMap((row) => {
    const path = formatPath(row.path);
    const replacing = byPath.get(path) ?? [];
    const survives = replacing.length === 0 && !layer.cleared.some((cleared) => isWithin(path, cleared));
    return survives ? [row] : replacing.filter((other) => waiting.delete(other));
  });
  return [...rows, ...waiting];
}

export function deriveTable(
  id: string,
  conditions: readonly string[],
  library: Library,
  site: Site,
): DerivedTable {
  const deriver = new TableDeriver();
  const rows = deriver.start(id, site, { library, conditions: new Set(conditions), base: ROOT });
  return { rows, errata: [...deriver.errata] };
}

/** Compiles every row for the sake of its problems. Returns the tables that it came through. */
export function surveyTable(id: string, base: FieldPath, library: Library, site: Site): string[] {
  const deriver = new TableDeriver(true);
  deriver.start(id, site, { library, conditions: new Set(), base });
  return deriver.reached;
}
