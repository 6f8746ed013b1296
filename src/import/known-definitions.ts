/** What a draft may refer to: the default tables, procedures, timers and PIXIT names that will be loaded with it. */
import { unique } from "../common/grouping.js";
import { deriveTable } from "../rules/derive-table.js";
import type { Library } from "../rules/library.js";
import type { Party, Row, TrafficRules } from "../rules/model.js";
import type { NodeSpec, RowSpec, RowsSpec, TableSpec } from "../rules/schema.js";
import { Log, Site } from "../rules/site.js";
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

/** Every row of a table as it is written, nested ones too. */
export function rowSpecsOf(rows: RowsSpec | undefined): RowSpec[] {
  return Object.values(rows ?? {})
    .flat()
    .flatMap((row) => (typeof row === "string" ? [] : [row, ...rowSpecsOf(row.rows)]));
}

const DRAFT_FILE = { path: "draft", data: {}, placeOf: () => "draft" };
const LONGEST_CHAIN = 16;

export class KnownDefinitions {
  /** As they were before the import. A test case's own tables are not for others to use: they may name its steps. */
  private readonly before: ReadonlyMap<string, TableSpec>;
  private readonly defaults: Map<string, TableSpec>;
  private readonly parameters: Map<string, string>;
  /** Those that drafted tables derive from or include. */
  private readonly links = new Map<string, string[]>();
  private readonly site = new Site({ file: DRAFT_FILE, log: new Log(), isUsers: true });

  constructor(
    private readonly library: Library,
    private readonly traffic: TrafficRules,
  ) {
    const files = library.files.filter(({ spec }) => spec.test === undefined);
    this.before = new Map(files.flatMap(({ spec }) => Object.entries(spec.tables ?? {})));
    this.defaults = new Map(this.before);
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

  /** The table of this number that an imported one replaces. */
  replaced(id: string): TableSpec | undefined {
    return this.before.get(id);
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
    const spec = this.defaults.get(id);
    return (
      this.links.get(id) ?? [
        ...(spec?.derives ?? []),
        ...rowSpecsOf(spec?.rows).flatMap(({ table }) => table ?? []),
      ]
    );
  }

  /** The declared spelling of a PIXIT name. */
  parameter(name: string): string | undefined {
    return this.parameters.get(name.toLowerCase());
  }

  declareParameter(name: string): void {
    this.parameters.set(name.toLowerCase(), name);
  }

  procedure(id: string): readonly NodeSpec[] | undefined {
    return this.library.procedures.find(id)?.spec.steps;
  }

  has(section: "timers" | "lists", name: string): boolean {
    return this.library[section].find(name) !== undefined;
  }

  /** Whether the judge passes over every request of this method. */
  isTolerated(protocol: string, method: string): boolean {
    return this.traffic.tolerated.some(
      (one) =>
        one.protocol === protocol.toLowerCase() &&
        one.methods.includes(method) &&
        one.predicates.length === 0,
    );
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
