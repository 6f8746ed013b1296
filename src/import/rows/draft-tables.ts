/**
 * The message tables of one file: what each derives from, and whether its references hold. A reference that does not
 * hold leaves a to-do, which names the table that stands in for it, if one does.
 */
import { addTo, unique } from "../../common/grouping.js";
import type { RowsSpec, TableSpec } from "../../rules/read/schema.js";
import { rowSpecsOf } from "../../rules/tables/conditions.js";
import { TABLE_ID } from "../document.js";
import {
  addTableTodo,
  COMMENT,
  NO_FIELD,
  type DraftRow,
  type DraftTable,
  type Message,
  type Tally,
} from "../draft-model.js";
import { declareParameter } from "../declarations.js";
import { draftRows } from "./draft-rows.js";
import { topicOf, type KnownDefinitions, type Topic } from "../known-definitions.js";
import { PIXIT_NAME, type Meaning } from "./phrases.js";
import type { MessageTable } from "../tables.js";

const CITED_TABLE = new RegExp(String.raw`(?:\b(?:TS|RFC) ([\d.-]+),? )?Table (${TABLE_ID})`, "i");
/** A derivation from one of these names the message's format, which the decoders check. */
const CORE_DOCUMENT = /^(?:3GPP |IETF )?(?:RFC|TS (?!3[4-8]\.5))/;

function suffixOf(id: string): string {
  return id.slice(id.lastIndexOf("-"));
}

/** Shipped test cases set the conditions of the shipped table, and would lose a row that the import replaces. */
function noteLostConditions(shipped: TableSpec, rows: RowsSpec): void {
  const conditionsAt = (all: RowsSpec | undefined, path: string): string[] =>
    rowSpecsOf({ [path]: all?.[path] ?? [] }).flatMap(({ when = [], unless = [] }) => [...when, ...unless]);
  const drafted = new Set(Object.keys(rows).flatMap((path) => conditionsAt(rows, path)));
  const lost = unique(Object.keys(rows).flatMap((path) => conditionsAt(shipped.rows, path))).filter(
    (condition) => !drafted.has(condition),
  );
  if (lost.length === 0) return;
  const todo = `This table replaces shipped rows for ${lost.join(", ")}, and has none. Check the rules that set these conditions`;
  addTableTodo(rows, todo);
}

export class TableDrafter {
  private readonly own = new Map<string, MessageTable>();
  private readonly users = new Map<string, Message[]>();
  /** The part that a table is included at. */
  private readonly bases = new Map<string, string>();
  private readonly todos = new Map<string, string[]>();

  constructor(
    tables: readonly MessageTable[],
    private readonly known: KnownDefinitions,
    private readonly tally: Tally,
    private readonly messages: readonly Message[] = [],
  ) {
    for (const table of tables) {
      // A second table of the same number is kept, under another.
      const id = this.own.has(table.id) ? `${table.id}-again-${this.own.size}` : table.id;
      if (id !== table.id)
        this.addTodo(table.id, `Another table has the same number, and is drafted as ${id}`);
      this.own.set(id, { ...table, id });
    }
  }

  use(id: string, message: Message): void {
    addTo(this.users, id, message);
  }

  addTodo(id: string, todo: string): void {
    addTo(this.todos, id, todo);
  }

  inForce(): MessageTable[] {
    return [...this.own.values()].filter(({ isVoid }) => !isVoid);
  }

  /** The tables that no step reaches, once all are drafted. */
  unused(): string[] {
    return this.inForce().flatMap(({ id }) => (this.users.has(id) ? [] : id));
  }

  /** Whole messages come first, because they tell the tables of their parts where they lie and who sends them. */
  draft(): Record<string, DraftTable> {
    const tables = [...this.own.values()];
    const isMessage = ({ id, name }: MessageTable): boolean =>
      this.users.has(id) || topicOf(name)?.base === "";
    const order = [...tables.filter(isMessage), ...tables.filter((table) => !isMessage(table))];
    const drafts = new Map(
      order.map((table) => [table.id, table.isVoid ? this.voidTable(table) : this.table(table)]),
    );
    return Object.fromEntries(tables.map(({ id, name }) => [id, drafts.get(id) ?? { name }]));
  }

  private voidTable({ id }: MessageTable): DraftTable {
    const shipped = this.known.shippedTable(id);
    if (!shipped || shipped.void) return { name: "Void", void: true };
    const todo = "This table is void, but other rules may use it. Give them another, then mark this one void";
    return { name: shipped.name, derives: [id], rows: { [NO_FIELD]: { todo } } };
  }

  private topic({ id, name }: MessageTable): Topic {
    const named = topicOf(name);
    const [user] = this.users.get(id) ?? [];
    const base = this.bases.get(id) ?? (user ? "" : (named?.base ?? ""));
    const what =
      base === "" && user ? `${user.protocol} ${user.start}` : named?.base === base ? named.what : base;
    return { base, what, sender: user?.from ?? named?.sender };
  }

  private table(table: MessageTable): DraftTable {
    const { id, name, notes } = table;
    const topic = this.topic(table);
    const users = this.users.get(id) ?? [];
    const shipped = this.known.shippedTable(id);
    const amends = shipped !== undefined && !shipped.void;
    const derives = [amends ? id : [], this.parentOf(table, topic) ?? []].flat();
    const conditions = unique(this.conditionsOf(table, users));
    const rows = draftRows(
      table,
      {
        ...topic,
        users,
        protocol: topic.what.split(" ")[0],
        isResponse: users[0] ? /^\d/.test(users[0].start) : / \d/.test(topic.what),
        isSentBySs: topic.sender === "SS" || users.some(({ from }) => from === "SS"),
        tally: this.tally,
        hasStep: (label) => this.messages.some(({ key }) => key === label),
        resolve: (check, path) => this.resolve(check, path, id),
      },
      this.todos.get(id) ?? [],
    );
    if (amends) noteLostConditions(shipped, rows);
    return {
      name: name || id,
      ...(derives.length > 0 && { derives }),
      ...(amends && { "keep-rfc-rows": true }),
      ...(conditions.length > 0 ? { conditions } : {}),
      ...(Object.keys(rows).length > 0 ? { rows } : {}),
      [COMMENT]: [table.derivation && `Derivation path: ${table.derivation}`, ...notes]
        .filter(Boolean)
        .join("\n"),
    };
  }

  private conditionsOf({ id, derivation }: MessageTable, users: readonly Message[]): string[] {
    const names = /\bconditions? (.*)$/is.exec(derivation)?.[1]?.match(/[\w-]+/g) ?? [];
    return names.filter((name) => {
      const method = /^([A-Z]+)-RSP$/.exec(name)?.[1];
      if (
        method === undefined ||
        users.length === 0 ||
        users.some(({ answers }) => answers?.start === method)
      )
        return !/^(?:and|with)$/i.test(name);
      this.addTodo(
        id,
        `Confirm: the condition ${name} is left out, because no step answers ${method} with this table`,
      );
      return false;
    });
  }

  private parentOf({ id, derivation }: MessageTable, topic: Topic): string | undefined {
    if (derivation === "" || CORE_DOCUMENT.test(derivation)) return undefined;
    const cited = CITED_TABLE.exec(derivation)?.[2];
    const fault = cited === undefined ? "no table is named" : this.faultOf(cited, id, topic);
    if (fault === undefined) return cited;
    const fitting = this.known.fitting(topic.what, topic.sender);
    const standIn = fitting !== undefined && this.known.link(id, fitting) ? fitting : undefined;
    const remedy = standIn === undefined ? "" : `, so Table ${standIn} stands in`;
    this.addTodo(id, `Confirm: ${fault}${remedy}. The derivation path: ${derivation}`);
    return standIn;
  }

  /** Why one table cannot use another. Where it can, the link is made. */
  private faultOf(cited: string, id: string, topic: Topic): string | undefined {
    const own = this.own.get(cited);
    const held = own ? { name: own.name, void: own.isVoid } : this.known.defaultTable(cited);
    if (!held) return `there is no Table ${cited} here or among the default tables`;
    if (held.void) return `Table ${cited} is void`;
    const other = topicOf(held.name);
    const isOtherSide =
      other?.sender !== undefined && topic.sender !== undefined && other.sender !== topic.sender;
    const isOtherPart = other !== undefined && other.base !== topic.base;
    if (isOtherSide || isOtherPart) return `Table ${cited} is for ${held.name}`;
    if (!this.known.link(id, cited)) return `Table ${cited} leads back to this one`;
    if (own) for (const user of this.users.get(id) ?? []) this.use(cited, user);
    if (own && topic.base !== "") this.bases.set(cited, topic.base);
    return undefined;
  }

  private resolve(check: DraftRow, path: string, id: string): Meaning {
    if (check.table !== undefined) return this.include(check, check.table, path, id);
    const name = [check.is, check.includes, check["any-of"]?.[0]?.is].find((one) => typeof one === "string");
    if (name === undefined || !PIXIT_NAME.test(name)) return { checks: [check] };
    const isNew = declareParameter(name, { text: "Named by an imported table" }, this.known, this.tally);
    return {
      checks: [check],
      doubt: isNew ? `${name} is a new PIXIT name, and is declared under parameters` : undefined,
    };
  }

  private include(check: DraftRow, cited: string, path: string, id: string): Meaning {
    const topic = { base: path, what: path, sender: undefined };
    const fault = this.faultOf(cited, id, topic);
    if (fault === undefined) return { checks: [check] };
    // A misnumbered table still has the right suffix, and its caption names the table that uses it.
    const meant = [...this.own.values()].find(
      (other) => suffixOf(other.id) === suffixOf(cited) && CITED_TABLE.exec(other.usedBy)?.[2] === id,
    );
    if (meant && this.faultOf(meant.id, id, topic) === undefined)
      return { checks: [{ ...check, table: meant.id }], doubt: `${fault}, so Table ${meant.id} stands in` };
    return {
      checks: [{ is: check.is ?? "present" }],
      doubt: `${fault}, so the part's content is not checked`,
    };
  }
}
