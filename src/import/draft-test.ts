/** One test case, to the content of its rule file. */
import { shorten } from "../common/printable.js";
import type { RuleFileSpec } from "../rules/schema.js";
import { nestSteps, type Span } from "./steps/branches.js";
import { oneLine, STEP_LABEL, TABLE_ID } from "./document.js";
import type { DraftTable, Message, Tally } from "./draft-model.js";
import { draftSteps, PROCEDURE, type DraftSteps } from "./steps/draft-steps.js";
import { TableDrafter } from "./rows/draft-tables.js";
import { topicOf, type KnownDefinitions } from "./known-definitions.js";
import type { TestOutline } from "./outline.js";
import { draftKnownBy, draftRecognition, REQUEST_TYPES, type Request } from "./steps/recognition.js";
import { draftChunks, draftTimers, literalsOf, proseTable, quotedValues } from "./steps/step-prose.js";
import type { BehaviourTable, MessageTable } from "./tables.js";

export interface Content {
  readonly spec: Omit<RuleFileSpec, "format">;
  /** The PIXIT names that the file must declare. */
  readonly parameters: readonly string[];
}

const TEST_DOCUMENT = "TS 36.579-7";
const QUOTED_CHARACTERS = 120;
const CITED_TABLE = new RegExp(`Table (${TABLE_ID})`);
const LABELS = new RegExp(String.raw`\b${STEP_LABEL}\b`, "g");

/** A step that stands for a procedure has a range of labels, and a caption may name any of them. */
function covers(range: string, label: string): boolean {
  const [first = "", last = first] = range.split("-");
  const compare = (a: string, b: string): number => a.localeCompare(b, "en", { numeric: true });
  return range === label || (first !== last && compare(first, label) <= 0 && compare(label, last) <= 0);
}

class TestDrafter {
  private readonly steps: DraftSteps;
  private readonly tables: TableDrafter;
  private readonly source: string;
  private readonly withOwnTable = new Set<Message>();

  constructor(
    private readonly test: TestOutline,
    private readonly behaviour: BehaviourTable,
    private readonly known: KnownDefinitions,
    private readonly tally: Tally,
  ) {
    this.source = `${TEST_DOCUMENT} Table ${behaviour.id}`;
    this.steps = draftSteps(behaviour.rows, new Set(test.purposes.keys()), known, tally);
    const tables = test.tables.map((table) => this.withOwnNumber(table));
    this.tables = new TableDrafter(tables, known, tally, this.steps.messages);
  }

  /** Under another clause's number, a table would replace that clause's. */
  private withOwnNumber(table: MessageTable): MessageTable {
    if (table.id.startsWith(`${this.test.id}.`)) return table;
    const id = `${this.test.id}-${table.id}`;
    this.tally.generalTodos.push(
      `Confirm: Table ${table.id} has another clause's number, and is drafted as ${id}`,
    );
    return { ...table, id };
  }

  draft(): Content | undefined {
    const { test, steps, known, tally } = this;
    if (steps.messages.length === 0) return undefined;
    const { nodes, spans } = nestSteps(steps, tally);
    const tables = this.draftTables();
    draftChunks(steps, spans);
    draftTimers(steps, known, tally);
    this.checkQuotedValues();
    const recognise = this.recognise(spans);
    const requirements = test.requirements.map(({ source, paragraphs }) => ({
      source,
      text: paragraphs.join(" ") || source,
    }));
    const todos = [
      ...test.unread,
      ...tally.generalTodos,
      ...requirements.map(
        ({ source, text }) =>
          `Check what ${source} requires (whole under requirements): ${shorten(text, QUOTED_CHARACTERS)}`,
      ),
    ];
    const spec = {
      document: TEST_DOCUMENT,
      test: test.id,
      title: test.title || test.id,
      source: this.source,
      purposes: Object.fromEntries(
        Array.from(test.purposes, ([id, paragraphs]) => [id, oneLine(paragraphs.join(" ")) || id]),
      ),
      recognise,
      // Ahead of every branch, so that no run can miss them.
      steps: [...todos.map((todo, index) => ({ id: `to-do-${index + 1}`, todo })), ...nodes],
      tables,
      requirements,
    };
    return { spec, parameters: this.tables.parameters };
  }

  private draftTables(): Record<string, DraftTable> {
    for (const table of this.tables.inForce()) this.assign(table);
    for (const message of this.steps.messages)
      if (!message.spec.table && !message.given) this.assignDefault(message);
    const tables = this.tables.draft();
    for (const id of this.tables.unused()) this.tally.generalTodos.push(`Table ${id} is used by no step`);
    this.known.add(tables);
    for (const message of this.steps.messages) {
      const table = proseTable(message, this.withOwnTable.has(message), this.source, this.known);
      if (!table) continue;
      message.spec.table = `${this.test.id}-step-${message.key.replace("/", "-")}`;
      tables[message.spec.table] = table;
      this.known.add({ [message.spec.table]: table });
    }
    return tables;
  }

  /** A caption names its steps, and after a semicolon the step of the procedure that they call. */
  private assign({ id, name, usedBy }: MessageTable): void {
    const [own = "", inner = ""] = usedBy.split(";");
    if (!/^\(steps? /i.test(own)) return;
    const cited = CITED_TABLE.exec(own)?.[1] ?? this.behaviour.id;
    if (cited !== this.behaviour.id)
      this.tables.addTodo(
        id,
        `Confirm: the caption cites the steps of Table ${cited}, and those of Table ${this.behaviour.id} stand in`,
      );
    const innerLabel = PROCEDURE.test(inner) ? inner.match(LABELS)?.[0] : undefined;
    const what = topicOf(name)?.what;
    const fits = ({ protocol, start, key, spec }: Message): boolean =>
      spec.table === undefined &&
      (innerLabel === undefined || key.endsWith(`/${innerLabel}`)) &&
      (what === undefined || what.startsWith(`${protocol} ${start.replace(/xx$/, "")}`));
    for (const label of new Set(own.replace(/\b(?:TS|Table) .*/, "").match(LABELS))) {
      const message = this.steps.messages.find((one) => covers(one.label, label) && fits(one));
      if (message) {
        message.spec.table = id;
        this.withOwnTable.add(message);
        this.tables.use(id, message);
      } else
        this.tally.generalTodos.push(
          `Table ${id} names step ${label}, which has no ${name} that lacks a table`,
        );
    }
  }

  private assignDefault({ label, protocol, start, from, answers, text, spec }: Message): void {
    const table = this.known.fitting(`${protocol} ${start}`, from);
    if (table === undefined) {
      this.tally.generalTodos.push(
        `Step ${label}: there is no table for a ${protocol} ${start} from the ${from}`,
      );
      return;
    }
    spec.table = table;
    if (protocol === "SIP" && answers && start !== "ACK") spec.conditions = [`${answers.start}-RSP`];
    if (start === "SEND" && /\b(?:empty|blank) (?:MSRP )?SEND/i.test(text))
      spec.conditions = ["EMPTY_SEND_REQ"];
  }

  private rowsOf({ given, spec }: Message): Request["rows"] {
    return this.known.rowsOf({ ...given, ...spec });
  }

  /** What a user is told to choose shows in some later message; what a message step quotes, in its own. */
  private checkQuotedValues(): void {
    const checked = this.steps.messages.map((message) => ({
      label: message.label,
      values: this.rowsOf(message).flatMap(literalsOf),
    }));
    for (const { label, text, node } of this.steps.steps) {
      if ((node.todo ?? node.observe) !== undefined) continue;
      const values = new Set(
        checked.flatMap((one) => (node.action !== undefined || one.label === label ? one.values : [])),
      );
      for (const value of quotedValues(text).filter((one) => !values.has(one)))
        this.tally.generalTodos.push(`Step ${label}: no row checks "${value}": ${text}`);
    }
  }

  private recognise(spans: readonly Span[]): RuleFileSpec["recognise"] {
    const requests = this.steps.messages
      .filter(({ answers }) => !answers)
      .map((message) => {
        const at = this.steps.steps.findIndex(({ label }) => label === message.label);
        const mayBeSkipped = spans.some(
          ({ kind, first, last }) => kind !== "repeat" && first <= at && at <= last,
        );
        return { message, rows: this.rowsOf(message), mayBeSkipped };
      });
    for (const { label } of draftKnownBy(requests))
      this.tally.generalTodos.push(
        `Step ${label}: give it a known-by that tells its message from the others of its method`,
      );
    const recognise = draftRecognition(requests, this.known.has("lists", REQUEST_TYPES));
    if (recognise.signs.length === 0)
      this.tally.generalTodos.push(
        "Give recognise.signs: no table says what tells this test case's traffic from other traffic",
      );
    return recognise;
  }
}

/** Nothing where the test case has no message step, without which it could not be loaded. */
export function draftTest(test: TestOutline, known: KnownDefinitions, tally: Tally): Content | undefined {
  return test.behaviour && new TestDrafter(test, test.behaviour, known, tally).draft();
}
