/**
 * A table and its conditions, to the flat list of rows that a message is held against.
 *
 * As in the specification, a derived table's row replaces its parent's rows of the same path.
 * `absent`, `ignored` and an included table also replace everything below that path. Within a table,
 * a row whose condition is met replaces the rows of its path that have no condition.
 *
 * A user's table that derives from its own number amends the shipped table of that number.
 */
import { groupBy } from "../../common/grouping.js";
import { didYouMean } from "../../common/nearest.js";
import { completeClosedRows, type Mention } from "./closed-rows.js";
import { entriesOf, hasCheck, type Scope } from "../predicates/compile-predicates.js";
import type { Definition, Library, TableUse } from "../read/library.js";
import type { Row } from "../model.js";
import { isWithin, ROOT, type FieldPath } from "../path.js";
import type { RowSpec, RowsSpec, TableSpec } from "../read/schema.js";
import type { Site } from "../read/site.js";
import { setConditions } from "./conditions.js";
import { pathText, tableEntries, type TableEntry } from "./table-entries.js";

const IGNORED = "ignored";
/** The path of a to-do that is about no one field. */
const NO_FIELD: FieldPath = { message: "self", segments: [{ name: "unparsed", filters: [] }] };
/** Tables that each derive twice from the next would double the work at every level. */
const MOST_TABLES = 200;

/** What nested rows take from the row or table around them. */
type Inherited = Pick<Row, "table" | "basis" | "stimulus" | "guards" | "clause"> & {
  readonly source: string | undefined;
};

interface Derivation {
  readonly library: Library;
  readonly conditions: ReadonlySet<string>;
  /** The tables being derived, to find a cycle. */
  readonly chain: readonly string[];
  readonly base: FieldPath;
  readonly guards: Row["guards"];
  /** What the table that derives from this one, or includes it, is cited as. */
  readonly citation?: string;
}

interface Layer {
  readonly rows: Row[];
  /** Paths at and below which no row of a parent survives. */
  readonly cleared: string[];
  /** A parent's row that cites an RFC stays beside the rows that would replace it. */
  readonly keepsRfcRows?: boolean | undefined;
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

function compileRow({ spec, scope, predicate }: TableEntry, inherited: Inherited): Row {
  if (inherited.source === undefined) scope.site.complain("a row of a rebuilt table must name its source");
  if (!hasCheck(spec) && !spec.rows && spec.table === undefined)
    scope.site.complain("the row has no matcher");
  return {
    ...predicate,
    ...inherited,
    source: inherited.source ?? "",
    ...(spec["if-captured"] ? { ifCaptured: true } : {}),
    ...(spec.finding === undefined ? {} : { finding: spec.finding }),
  };
}

/** A condition that selects no row is a check that nobody has written yet. */
function conditionTodos(
  names: readonly string[],
  table: string | undefined,
  library: Library,
  site: Site,
): Row[] {
  return setConditions(names, table, library, site).map((text) => ({
    path: NO_FIELD,
    check: { kind: "todo", text },
    table: table ?? "",
    place: site.place,
    source: site.place,
    basis: "table",
    stimulus: false,
    guards: [],
  }));
}

/** A path must be spelt as the shipped table has it, filters included, or the row that it was to remove stays. */
function warnOfIdleRemovals({ rows = {} }: TableSpec, shipped: readonly Row[], scope: Scope): void {
  const paths = shipped.map((row) => pathText(row.path));
  const closed = shipped.filter(({ check }) => check.kind === "closed").map((row) => pathText(row.path));
  for (const {
    spec,
    path,
    scope: { site },
  } of entriesOf(rows, scope)) {
    const removed = pathText(path);
    const hasEffect =
      paths.some((one) => isWithin(one, removed)) || closed.some((one) => isWithin(removed, one));
    if (spec.is === IGNORED && !hasEffect)
      site.warn(`the shipped table has no row at ${removed}${didYouMean(removed, paths)}`);
  }
}

class TableDeriver {
  readonly errata = new Set<string>();
  readonly reached: string[] = [];
  private readonly ignored: Mention[] = [];
  private readonly todos: Row[] = [];

  /** A survey takes every row, whatever its conditions. */
  constructor(private readonly isSurvey = false) {}

  start({ id, ...use }: TableUse, library: Library, site: Site, version?: Definition<TableSpec>): Row[] {
    const rows = this.derive(id, site, { ...use, library, chain: [], guards: [] }, version);
    if (this.reached.length > MOST_TABLES)
      site.complain(`table ${id} draws on other tables more than the limit of ${MOST_TABLES} times`);
    return [...completeClosedRows(rows, this.ignored), ...this.todos];
  }

  private derive(id: string, site: Site, outer: Derivation, version?: Definition<TableSpec>): Row[] {
    const { library, chain, base } = outer;
    const table = version ?? library.tables.need(id, site);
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

    const shipped = version?.site.isUsers === false ? undefined : library.tables.replaced(id);
    const amended = spec.derives?.includes(id) ? shipped?.spec : undefined;
    if (shipped && !this.isSurvey) {
      const key = JSON.stringify([id, [...outer.conditions].sort(), pathText(base)]);
      library.replacedTableUses.set(key, { id, conditions: outer.conditions, base });
    }
    this.todos.push(...conditionTodos(spec.conditions ?? [], id, library, table.site.at("conditions")));

    const conditions = new Set([
      ...outer.conditions,
      ...(spec.conditions ?? []),
      ...(amended?.conditions ?? []),
    ]);
    const ownCitation = [document, "Table", id].filter(Boolean).join(" ");
    const citation = spec.shared ? (outer.citation ?? ownCitation) : ownCitation;
    const derivation = { ...outer, conditions, citation, chain: [...chain, id] };
    const parents = (spec.derives ?? []).map((parent) =>
      parent === id && shipped
        ? this.derive(id, tableSite.at("derives"), { ...derivation, chain }, shipped)
        : this.derive(parent, tableSite.at("derives"), derivation),
    );
    const keepsRfcRows = spec["keep-rfc-rows"];
    const own: Layer = { rows: [], cleared: [], keepsRfcRows };
    this.addRows(own, spec.rows ?? {}, tableSite.at("rows"), derivation, {
      table: id,
      basis: basisOf(spec, conditions),
      source: spec.source ?? (spec.rebuilt ? undefined : citation),
      stimulus: spec.stimulus ?? amended?.stimulus ?? false,
      guards: outer.guards,
    });
    if (amended && this.isSurvey)
      warnOfIdleRemovals(spec, parents.flat(), { library, base, site: tableSite.at("rows") });
    return [...parents.map((rows) => ({ rows, cleared: [], keepsRfcRows })), own].reduce(overlay, []);
  }

  private addRows(layer: Layer, specs: RowsSpec, site: Site, derivation: Derivation, outer: Inherited): void {
    const { library, base, conditions } = derivation;
    const entries = tableEntries(specs, { library, site, base });
    const met = entries.filter(({ spec }) => this.isSurvey || applies(spec, conditions));
    const replaced = new Set(met.flatMap(({ spec, path }) => (spec.when && !this.isSurvey ? [path] : [])));
    for (const entry of met) {
      const { spec, path, scope } = entry;
      if (!spec.when && replaced.has(path)) continue;
      if (spec.is === IGNORED || spec.is === "absent" || spec.table !== undefined)
        layer.cleared.push(pathText(path));
      if (spec.is === IGNORED) {
        this.ignored.push({ path, guards: outer.guards });
        continue;
      }

      const inherited: Inherited = {
        table: outer.table,
        basis: spec.basis ?? outer.basis,
        source: spec.source ?? outer.source,
        ...((spec.clause ?? outer.clause) ? { clause: spec.clause ?? outer.clause } : {}),
        stimulus: spec.stimulus ?? outer.stimulus,
        guards: [...outer.guards, ...entry.guards],
      };
      const isOptionalGroup =
        spec.optional === true && !hasCheck(spec) && (spec.rows ?? spec.table) !== undefined;
      if (!isOptionalGroup) layer.rows.push(compileRow(entry, inherited));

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
  if (parent.length === 0) return layer.rows;
  const waiting = new Set(layer.rows);
  const byPath = groupBy(layer.rows, (row) => pathText(row.path));
  const rows = parent.flatMap((row) => {
    const path = pathText(row.path);
    const replacing = byPath.get(path) ?? [];
    const isKept = replacing.length === 0 || (layer.keepsRfcRows === true && row.source.startsWith("RFC "));
    const survives = isKept && !layer.cleared.some((cleared) => isWithin(path, cleared));
    return [...replacing.filter((other) => waiting.delete(other)), ...(survives ? [row] : [])];
  });
  return [...rows, ...waiting];
}

/** Conditions that a test case or a call sets for many steps, so that not every table needs rows for them. */
export interface SharedConditions {
  readonly names: readonly string[];
  readonly site: Site;
}

/** `site` names the table, and `conditionsSite` the conditions. A step may have conditions and no table. */
export function deriveTable(
  id: string | undefined,
  conditions: readonly string[],
  library: Library,
  site: Site,
  conditionsSite = site,
  shared: readonly SharedConditions[] = [],
): DerivedTable {
  const todos = [
    ...conditionTodos(conditions, id, library, conditionsSite),
    ...shared.flatMap((some) => conditionTodos(some.names, id, library, some.site)),
  ];
  const all = new Set([...conditions, ...shared.flatMap(({ names }) => names)]);
  if (id === undefined) return { rows: todos, errata: [] };
  const deriver = new TableDeriver();
  const rows = deriver.start({ id, conditions: all, base: ROOT }, library, site);
  return { rows: [...rows, ...todos], errata: [...deriver.errata] };
}

/** The rows of one version of a table: the user's, or the shipped one that it replaces. */
export function deriveVersion(version: Definition<TableSpec>, use: TableUse, library: Library): Row[] {
  return new TableDeriver().start(use, library, version.site, version);
}

/** Compiles every row for the sake of its problems. Returns the tables that it came through. */
export function surveyTable(id: string, base: FieldPath, library: Library, site: Site): string[] {
  const deriver = new TableDeriver(true);
  deriver.start({ id, conditions: new Set(), base }, library, site);
  return deriver.reached;
}
