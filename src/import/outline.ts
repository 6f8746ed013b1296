/** Sorts a document's paragraphs and tables into test cases, generic procedures and default tables. */
import { CAPTION, HEADING, oneLine, withoutCitations, type Block, type Cells } from "./document.js";
import {
  isBehaviourTable,
  isLegendHeader,
  isMessageTable,
  isVoid,
  readBehaviourTable,
  readLegend,
  readMessageTable,
  type BehaviourTable,
  type MessageTable,
} from "./tables.js";

export interface TestOutline {
  readonly id: string;
  readonly title: string;
  /** The paragraphs of each, by its number. */
  readonly purposes: Map<string, string[]>;
  readonly requirements: { readonly source: string; readonly paragraphs: string[] }[];
  /** The main behaviour, and those that run in parallel to some of its steps. */
  readonly behaviours: BehaviourTable[];
  readonly tables: MessageTable[];
  /** What its procedure and message contents say outside the tables that we read. */
  readonly unread: string[];
}

/** A clause of generic procedures. Each behaviour table is one procedure, or runs in parallel to one. */
export interface ProcedureOutline {
  readonly id: string;
  readonly behaviours: BehaviourTable[];
  readonly tables: MessageTable[];
}

export interface Outline {
  readonly tests: TestOutline[];
  readonly procedures: ProcedureOutline[];
  /** What the document says that its conditions mean. */
  readonly legend: Map<string, string>;
  readonly defaults: MessageTable[];
  /** The captions of other tables outside any test case. */
  readonly skipped: string[];
}

/** Every test case of a 3GPP test specification has these clauses below its own number. */
const [PURPOSES, REQUIREMENTS, PROCEDURE, CONTENTS] = [".1", ".2", ".3.2", ".3.3"];
const TEST_CLAUSE = /^(?:Test Purpose|Test description)/i;
const MAIN_BEHAVIOUR = /^(.+)\.3\.2-\w+$/;
const MAIN_CAPTION = /^Main behaviou?r/i;

function isMain({ name }: BehaviourTable): boolean {
  return MAIN_CAPTION.test(name);
}

export function mainBehaviourOf({ behaviours }: TestOutline): BehaviourTable | undefined {
  return behaviours.find(isMain) ?? behaviours[0];
}

class Outliner {
  readonly outline: Outline = { tests: [], procedures: [], legend: new Map(), defaults: [], skipped: [] };
  private readonly tests = new Map<string, TestOutline>();
  private readonly titles = new Map<string, string>();
  private test: TestOutline | undefined;
  private clause = "";
  private caption: { id: string; text: string } | undefined;
  /** A heading's number, where its title is the next paragraph. */
  private number: string | undefined;
  /** Where the paragraphs of a purpose or a requirement go. */
  private paragraphs: string[] | undefined;

  paragraph(text: string): void {
    this.endCaption();
    const [, id, caption = ""] = CAPTION.exec(text) ?? [];
    const [, number, title] = HEADING.exec(text) ?? [];
    if (this.number !== undefined) this.heading(this.number, (id ?? number) ? "" : text);
    const isTitle = this.number !== undefined;
    this.number = title === undefined ? number : undefined;
    if (id !== undefined) this.caption = { id, text: caption };
    else if (number !== undefined && title !== undefined) this.heading(number, title);
    else if (number === undefined && !isTitle && this.test) this.prose(text, this.test);
  }

  table(rows: readonly Cells[]): void {
    const { caption } = this;
    this.caption = undefined;
    for (const [name, text] of readLegend(rows)) this.outline.legend.set(name, text);
    if (caption) this.captionedTable(caption.id, caption.text, rows);
    else if (!isLegendHeader(rows[0])) this.leaveUnread("A table without a caption", rows);
  }

  /** A caption that no table follows, as a void table's. */
  endCaption(): void {
    if (this.caption) this.table([]);
  }

  private captionedTable(id: string, caption: string, rows: readonly Cells[]): void {
    const testId = MAIN_CAPTION.test(caption) ? MAIN_BEHAVIOUR.exec(id)?.[1] : undefined;
    if (testId !== undefined && (!this.test || this.test.behaviours.some(isMain))) this.open(testId);
    const procedure = this.outline.procedures.findLast((one) => id.startsWith(`${one.id}.`));
    const owner = this.test ?? procedure;
    if (isVoid(caption) || isMessageTable(rows))
      (owner?.tables ?? this.outline.defaults).push(readMessageTable(id, caption, rows));
    else if (isBehaviourTable(rows))
      (owner ?? this.openProcedure(id)).behaviours.push(readBehaviourTable(id, caption, rows));
    else this.leaveUnread(`Table ${id}: ${caption}`, rows);
  }

  /** The steps of clause 5.3.9 are in Table 5.3.9.3-1, and its messages in Table 5.3.9.4-1 and so on. */
  private openProcedure(table: string): ProcedureOutline {
    const procedure = { id: table.replace(/\.\w+-\w+$/, ""), behaviours: [], tables: [] };
    this.outline.procedures.push(procedure);
    return procedure;
  }

  private leaveUnread(name: string, rows: readonly Cells[]): void {
    if (this.test) this.test.unread.push(`${name}: ${rows.flat().map(oneLine).filter(Boolean).join(" | ")}`);
    else this.outline.skipped.push(name);
  }

  private open(id: string): void {
    this.test = this.tests.get(id);
    if (this.test) return;
    const title = this.titles.get(id) ?? "";
    this.test = { id, title, purposes: new Map(), requirements: [], behaviours: [], tables: [], unread: [] };
    this.tests.set(id, this.test);
    this.outline.tests.push(this.test);
  }

  private heading(number: string, title: string): void {
    this.titles.set(number, title);
    this.paragraphs = undefined;
    if (this.test && !number.startsWith(`${this.test.id}.`)) this.test = undefined;
    if (TEST_CLAUSE.test(title)) this.open(number.slice(0, number.lastIndexOf(".")));
    this.clause = this.test ? number.slice(this.test.id.length) : "";
  }

  private prose(text: string, test: TestOutline): void {
    const purpose = this.clause === PURPOSES ? /^\((\d{1,3})\)(.*)$/.exec(text) : null;
    const source =
      this.clause === REQUIREMENTS ? /^\[((?:TS|RFC|3GPP|IETF) .{1,200})\]$/.exec(text)?.[1] : undefined;
    if (purpose) test.purposes.set(purpose[1] ?? "", (this.paragraphs = [purpose[2] ?? ""]));
    else if (source !== undefined) {
      const cited = withoutCitations(source).replace(/,? (?:sub)?clauses?/i, "");
      test.requirements.push({ source: cited, paragraphs: (this.paragraphs = []) });
    } else if (this.paragraphs) this.paragraphs.push(text);
    else if (this.clause === REQUIREMENTS && !text.startsWith("References"))
      test.requirements.push({
        source: `Clause ${test.id}${REQUIREMENTS}`,
        paragraphs: (this.paragraphs = [text]),
      });
    else if ([PROCEDURE, CONTENTS].includes(this.clause) && !/^None\.?$/i.test(text))
      test.unread.push(`Clause ${test.id}${this.clause} says: ${text}`);
  }
}

export function outlineOf(blocks: readonly Block[]): Outline {
  const outliner = new Outliner();
  for (const block of blocks) {
    if (block.kind === "table") outliner.table(block.rows);
    else outliner.paragraph(oneLine(block.text));
  }
  outliner.endCaption();
  return outliner.outline;
}
