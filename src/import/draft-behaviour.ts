/** The behaviour tables and message tables of one test case or one clause of procedures, to steps with their tables. */
import { isDeepStrictEqual } from "node:util";
import { STEP_LABEL, TABLE_ID } from "./document.js";
import type { DraftNode, DraftTable, Message } from "./draft-model.js";
import { topicOf } from "./known-definitions.js";
import type { ProcedureOutline } from "./outline.js";
import { TableDrafter } from "./rows/draft-tables.js";
import { nestSteps } from "./steps/branches.js";
import { draftSteps, type DraftStep, type StepContext } from "./steps/draft-steps.js";
import { citedProcedure, procedureNamed } from "./steps/procedure-calls.js";
import { draftKnownBy, type Request } from "./steps/recognition.js";
import { draftChunks, draftTimers, literalsOf, proseTable, quotedValues } from "./steps/step-prose.js";
import type { BehaviourTable, MessageTable } from "./tables.js";

const CITED_TABLE = new RegExp(`Table (${TABLE_ID})`, "i");
const LABELS = new RegExp(String.raw`\b${STEP_LABEL}\b`, "g");

/** A step that stands for a procedure has a range of labels, and a caption may name any of them. */
function covers(range: string, label: string): boolean {
  const [first = "", last = first] = range.split("-");
  const compare = (a: string, b: string): number => a.localeCompare(b, "en", { numeric: true });
  return range === label || (first !== last && compare(first, label) <= 0 && compare(label, last) <= 0);
}

/** The labels that a part of a caption names before it cites their table. */
function labelsIn(text: string): string[] {
  return [...new Set(text.replace(/\b(?:TS|Table) .*/i, "").match(LABELS))];
}

/** Call `steps` for each table that stands by itself, and then `tables` once. */
export class BehaviourDrafter {
  private readonly messages: Message[] = [];
  private readonly rows: DraftStep[] = [];
  private readonly drafted = new Set<BehaviourTable>();
  private readonly withOwnTable = new Set<Message>();

  constructor(
    private readonly clause: ProcedureOutline,
    private readonly document: string,
    private readonly context: StepContext,
  ) {}

  get hasMessages(): boolean {
    return this.messages.length > 0;
  }

  /** The behaviour tables that nothing has led to. */
  get undrafted(): BehaviourTable[] {
    return this.clause.behaviours.filter((table) => !this.drafted.has(table));
  }

  get requests(): Request[] {
    return this.messages
      .filter(({ answers }) => !answers)
      .map((message) => ({ message, rows: this.rowsOf(message) }));
  }

  steps(behaviour: BehaviourTable, prefix = ""): DraftNode[] {
    const { context } = this;
    this.drafted.add(behaviour);
    const steps = draftSteps(behaviour, prefix, context);
    this.messages.push(...steps.messages);
    this.rows.push(...steps.steps);
    const { nodes, spans } = nestSteps(steps, { ...context, parallelSteps: (id) => this.parallelSteps(id) });
    draftChunks(steps, spans);
    draftTimers(steps, context.known, context.tally);
    return nodes;
  }

  /** Step 1 of Table 9.1.3.2-2 is labelled P2.1. A generic procedure may run in parallel too. */
  private parallelSteps(id: string): DraftNode[] | undefined {
    const own = this.undrafted.find((table) => table.id === id);
    if (own) return this.steps(own, `P${id.slice(id.lastIndexOf("-") + 1)}.`);
    const procedure = procedureNamed(id, this.context.known);
    return procedure === undefined ? undefined : [{ id: `P${id}`, procedure }];
  }

  tables(): Record<string, DraftTable> {
    const { known, tally } = this.context;
    const own = this.clause.tables.map((table) => this.withOwnNumber(table));
    const drafter = new TableDrafter(own, known, tally, this.messages);
    for (const table of drafter.inForce()) this.assign(table, drafter);
    for (const message of this.messages)
      if (!message.spec.table && !message.given) this.assignDefault(message);
    const tables = drafter.draft();
    for (const id of drafter.unused()) tally.generalTodos.push(`Table ${id} is used by no step`);
    known.add(tables);
    for (const message of this.messages) {
      const source = `${this.document} Table ${message.behaviour}`;
      const table = proseTable(message, this.withOwnTable.has(message), source, known);
      if (!table) continue;
      const owner = message.behaviour === this.clause.behaviours[0]?.id ? this.clause.id : message.behaviour;
      message.spec.table = `${owner}-step-${message.key.replaceAll("/", "-")}`;
      tables[message.spec.table] = table;
      known.add({ [message.spec.table]: table });
    }
    this.checkQuotedValues();
    for (const { key } of draftKnownBy(this.requests))
      tally.generalTodos.push(
        `Step ${key}: give it a known-by that tells its message from the others of its method`,
      );
    return tables;
  }

  /** Under another clause's number, a table would replace that clause's. */
  private withOwnNumber(table: MessageTable): MessageTable {
    if (table.id.startsWith(`${this.clause.id}.`)) return table;
    const id = `${this.clause.id}-${table.id}`;
    this.context.tally.generalTodos.push(
      `Confirm: Table ${table.id} has another clause's number, and is drafted as ${id}`,
    );
    return { ...table, id };
  }

  /** A caption names its steps, and after a semicolon the step of the procedure that they call. */
  private assign({ id, name, usedBy }: MessageTable, drafter: TableDrafter): void {
    const [own = "", ...inner] = usedBy.split(";");
    if (!/^\(steps? /i.test(own)) return;
    const first = [...this.drafted][0]?.id ?? "";
    const cited = CITED_TABLE.exec(own)?.[1] ?? first;
    const behaviour = [...this.drafted].some((table) => table.id === cited) ? cited : first;
    if (behaviour !== cited)
      drafter.addTodo(
        id,
        `Confirm: the caption cites the steps of Table ${cited}, and those of Table ${first} stand in`,
      );
    const innerSteps = inner.flatMap((part) => {
      const procedure = procedureNamed(citedProcedure(part) ?? "", this.context.known);
      return procedure === undefined ? [] : labelsIn(part).map((label) => ({ procedure, label }));
    });
    const what = topicOf(name)?.what;
    const fits = (message: Message): boolean =>
      message.behaviour === behaviour &&
      message.spec.table === undefined &&
      (what === undefined || what.startsWith(`${message.protocol} ${message.start.replace(/xx$/, "")}`));
    for (const label of labelsIn(own)) {
      const candidates = this.messages.filter((one) => covers(one.label, label) && fits(one));
      const named = candidates.filter((one) => innerSteps.some((step) => isDeepStrictEqual(step, one.inner)));
      // A shipped procedure may label its steps otherwise than the document does. A sole candidate needs no label.
      const isPlain = innerSteps.length === 0 || candidates.length === 1;
      const messages = named.length > 0 ? named : isPlain ? candidates.slice(0, 1) : [];
      for (const message of messages) {
        message.spec.table = id;
        this.withOwnTable.add(message);
        drafter.use(id, message);
      }
      if (messages.length === 0)
        this.context.tally.generalTodos.push(
          `Table ${id} names step ${label}, which has no ${name} that lacks a table`,
        );
    }
  }

  private assignDefault({ key, protocol, start, from, answers, text, spec }: Message): void {
    const table = this.context.known.fitting(`${protocol} ${start}`, from);
    if (table === undefined) {
      if (!start.startsWith("1"))
        this.context.tally.generalTodos.push(
          `Step ${key}: there is no table for a ${protocol} ${start} from the ${from}`,
        );
      return;
    }
    spec.table = table;
    const condition = protocol === "SIP" && answers && start !== "ACK" ? `${answers.start}-RSP` : undefined;
    if (condition !== undefined && !this.context.known.lacksRows(condition)) spec.conditions = [condition];
    if (start === "SEND" && /\b(?:empty|blank) (?:MSRP )?SEND/i.test(text))
      spec.conditions = ["EMPTY_SEND_REQ"];
  }

  private rowsOf({ given, spec }: Message): Request["rows"] {
    return this.context.known.rowsOf({ ...given, ...spec });
  }

  /** What a user is told to choose shows in some later message; what a message step quotes, in its own. */
  private checkQuotedValues(): void {
    const checked = new Map(
      this.messages.map((message) => [message, this.rowsOf(message).flatMap(literalsOf)]),
    );
    for (const { text, node, messages } of this.rows) {
      if (!node || (node.todo ?? node.observe) !== undefined) continue;
      const values = new Set<unknown>([
        ...(node.action === undefined ? messages : this.messages).flatMap((one) => checked.get(one) ?? []),
        ...(node.never === undefined ? [] : Object.values(node["known-by"] ?? {})),
      ]);
      for (const value of quotedValues(text).filter((one) => !values.has(one)))
        this.context.tally.generalTodos.push(`Step ${node.id ?? ""}: no row checks "${value}": ${text}`);
    }
  }
}
