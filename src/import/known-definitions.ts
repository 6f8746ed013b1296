/** What a draft may refer to: the default tables, procedures, timers and PIXIT names that will be loaded with it. */
import { unique } from "../common/grouping.js";
import { deriveTable } from "../rules/tables/derive-table.js";
import type { Library } from "../rules/read/library.js";
import type { Party, Row } from "../rules/model.js";
import type { NodeSpec, TableSpec } from "../rules/read/schema.js";
import { Log, Site } from "../rules/read/site.js";
import { lacksRows, tablesUsedBy } from "../rules/tables/conditions.js";
import { keyOf, messageTypeOf, partOf } from "./vocabulary.js";

/** What a table's name says that it describes. */
export interface Topic {
  /** The part, or "" for a whole message. */
  readonly base: string;
  /** A protocol with a method or status, an MCData message, or else the part. */
  readonly what: string;
  readonly sender: Party | undefined;
}

export function topicOf(name: string): Topic | undefined {
  const sender = /\bfrom the (UE|SS)\b/.exec(name)?.[1] as Party | undefined;
  const message = /^(?:SIP|MSRP|HTTP) (?:[A-Z]+|\d{3})\b/.exec(name)?.[0];
  if (message !== undefined) return { base: "", what: message, sender };
  const base = partOf(name);
  return base === undefined ? undefined : { base, what: messageTypeOf(name) ?? base, sender };
}

const DRAFT_FILE = { path: "draft", data: {}, placeOf: () => "draft" };
const LONGEST_CHAIN = 16;

export class KnownDefinitions {
  private readonly shipped: ReadonlyMap<string, TableSpec>;
  /** A test case's own tables are not for others to use: they may name its steps. */
  private readonly defaults: Map<string, TableSpec>;
  private readonly parameters: Map<string, string>;
  /** Those that drafted tables derive from or include. */
  private readonly links = new Map<string, string[]>();
  private readonly site = new Site({ file: DRAFT_FILE, log: new Log(), isUsers: true });

  private readonly declaredConditions = new Set<string>();

  constructor(private readonly library: Library) {
    const files = library.files.filter(({ spec }) => spec.test === undefined);
    const shipped = files.filter(({ site }) => !site.isUsers);
    this.shipped = new Map(shipped.flatMap(({ spec }) => Object.entries(spec.tables ?? {})));
    this.defaults = new Map(files.flatMap(({ spec }) => Object.entries(spec.tables ?? {})));
    this.parameters = new Map(
      library.parameters
        .all()
        .flatMap(([name, { spec }]) =>
          [name, ...(spec.aliases ?? [])].map((one) => [one.toLowerCase(), name]),
        ),
    );
  }

  defaultTable(id: string): TableSpec | undefined {
    return this.defaults.get(id);
  }

  shippedTable(id: string): TableSpec | undefined {
    return this.shipped.get(id);
  }

  /** The table of this number in a shipped test case. */
  shippedTestTable(id: string): TableSpec | undefined {
    const tests = this.library.files.filter(({ spec, site }) => spec.test !== undefined && !site.isUsers);
    return tests.find(({ spec }) => spec.tables?.[id])?.spec.tables?.[id];
  }

  erratum(id: string): string | undefined {
    return this.library.errata.find(id)?.spec;
  }

  /** Makes an imported default table known by its name, before its rows are drafted. */
  announce(id: string, spec: TableSpec): void {
    this.defaults.set(id, spec);
  }

  /** The default table for a message or a part from one side. */
  fitting(what: string, sender: Party | undefined): string | undefined {
    const fits = [...this.defaults].filter(([, spec]) => {
      const topic = spec.void ? undefined : topicOf(spec.name);
      return topic?.what === what && topic.sender === sender;
    });
    // Not a variant, such as the SEND of a chunk.
    return (fits.find(([, { name }]) => /-from-the-(?:ue|ss)$/.test(keyOf(name))) ?? fits[0])?.[0];
  }

  /** Records that one table uses another, unless that closes a cycle or makes too long a chain. */
  link(from: string, to: string): boolean {
    let reached = [to];
    for (let length = 0; reached.length > 0; length++) {
      if (reached.includes(from) || length === LONGEST_CHAIN) return false;
      reached = unique(reached.flatMap((id) => this.linksOf(id)));
    }
    this.links.set(from, unique([...(this.links.get(from) ?? []), to]));
    return true;
  }

  private linksOf(id: string): string[] {
    const versions = [this.defaults.get(id) ?? [], this.shipped.get(id) ?? []].flat();
    return [...(this.links.get(id) ?? []), ...versions.flatMap(tablesUsedBy)].filter((used) => used !== id);
  }

  /** The declared spelling of a PIXIT name. */
  parameter(name: string): string | undefined {
    return this.parameters.get(name.toLowerCase());
  }

  declareParameter(name: string): void {
    this.parameters.set(name.toLowerCase(), name);
  }

  /** For the names of a draft that was given up. */
  forgetParameters(names: readonly string[]): void {
    for (const name of names) this.parameters.delete(name.toLowerCase());
  }

  /** Whether the caller is the one to declare this condition. Two files must not both do so. */
  takeUndeclared(condition: string): boolean {
    if (this.has("conditions", condition) || this.declaredConditions.has(condition)) return false;
    this.declaredConditions.add(condition);
    return true;
  }

  lacksRows(condition: string): boolean {
    return lacksRows(condition, this.library);
  }

  procedure(id: string): readonly NodeSpec[] | undefined {
    return this.library.procedures.find(id)?.spec.steps;
  }

  addProcedure(id: string, spec: { name: string; steps: NodeSpec[] }): void {
    this.library.procedures.add(id, { spec, site: this.site, document: undefined }, true);
  }

  has(section: "timers" | "lists" | "conditions", name: string): boolean {
    return this.library[section].find(name) !== undefined;
  }

  isShippedTest(id: string): boolean {
    return this.library.files.some(({ spec, site }) => spec.test === id && !site.isUsers);
  }

  /** Lets `rowsOf` see drafted tables. */
  add(tables: Readonly<Record<string, TableSpec>>): void {
    for (const [id, spec] of Object.entries(tables))
      this.library.tables.add(id, { spec, site: this.site, document: undefined }, true);
  }

  rowsOf({ table, conditions = [] }: Pick<NodeSpec, "table" | "conditions">): Row[] {
    return table === undefined ? [] : deriveTable(table, conditions, this.library, this.site).rows;
  }
}
