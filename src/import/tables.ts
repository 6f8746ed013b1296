/** The two kinds of table that a test specification has, read by their headings. */
import { NOTE_LINE, oneLine, withoutCitations, type Cells } from "./document.js";

export interface ElementRow {
  readonly indent: number;
  /** Empty where the row gives the element above another value. */
  readonly name: string;
  readonly value: string;
  readonly comment: string;
  readonly condition: string;
}

export interface MessageTable {
  readonly id: string;
  readonly name: string;
  /** The caption's last bracket, which names the steps or the table that use this one. */
  readonly usedBy: string;
  readonly isVoid: boolean;
  readonly derivation: string;
  readonly rows: readonly ElementRow[];
  readonly notes: readonly string[];
}

/** The list below a default table, which says what each of its conditions means. */
export function readLegend(rows: readonly Cells[]): [name: string, text: string][] {
  const start = rows.findIndex(isLegendHeader);
  return (start < 0 ? [] : rows.slice(start + 1)).flatMap(([name = "", text = ""]) =>
    oneLine(text) === "" ? [] : [[oneLine(name), oneLine(text)] as [string, string]],
  );
}

export interface StepRow {
  /** Empty for an exception, and for a further message of the step above. */
  readonly label: string;
  /** With the table's notes that it refers to. */
  readonly text: string;
  /** Without those notes. */
  readonly ownText: string;
  readonly direction: string;
  readonly message: string;
  readonly purposes: readonly string[];
  readonly verdict: string;
}

export interface BehaviourTable {
  readonly id: string;
  readonly name: string;
  readonly rows: readonly StepRow[];
}

const DERIVATION = /^Derivation path ?:? ?/i;
const MESSAGE_COLUMNS = [/^Information Element/i, /^Value/i, /^Comment/i, /^Reference/i, /^Condition/i];
const SPACES_PER_TAB = 4;

function firstCell(row: Cells | undefined): string {
  return oneLine(row?.[0] ?? "");
}

function isMessageHeader(row: Cells): boolean {
  return MESSAGE_COLUMNS[0]?.test(firstCell(row)) === true;
}

export function isBehaviourTable(rows: readonly Cells[]): boolean {
  return /^St(?:ep)?\.?$/i.test(firstCell(rows[0]));
}

export function isMessageTable(rows: readonly Cells[]): boolean {
  return DERIVATION.test(firstCell(rows[0])) || rows.slice(0, 2).some(isMessageHeader);
}

/** The list of conditions that follows a default table. */
export function isLegendHeader(row: Cells | undefined): boolean {
  return firstCell(row) === "Condition";
}

function indentOf(cell: string): number {
  return cell.slice(0, cell.length - cell.trimStart().length).replaceAll("\t", " ".repeat(SPACES_PER_TAB))
    .length;
}

function elementRows(rows: readonly Cells[], header: Cells | undefined): ElementRow[] {
  const columns = MESSAGE_COLUMNS.map(
    (heading, index) => header?.findIndex((cell) => heading.test(oneLine(cell))) ?? index,
  );
  return rows.flatMap((row) => {
    const [name = "", value = "", comment = "", , condition = ""] = columns.map((at) =>
      oneLine(row[at] ?? ""),
    );
    const stray = oneLine(row.filter((_, at) => !columns.includes(at)).join(" "));
    const own = name || value ? [{ indent: indentOf(row[0] ?? ""), name, value, comment, condition }] : [];
    return stray
      ? [...own, { indent: 0, name: "Cells in no column", value: stray, comment: "", condition: "" }]
      : own;
  });
}

export function readMessageTable(id: string, caption: string, rows: readonly Cells[]): MessageTable {
  const bracket = caption.search(/\((?:steps? |Tables? )/i);
  const legend = rows.findIndex(isLegendHeader);
  const own = rows.slice(0, legend < 0 ? undefined : legend);
  const derivation = own.find((row) => DERIVATION.test(firstCell(row)));
  const isNote = (row: Cells): boolean => NOTE_LINE.test(firstCell(row));
  const content = own.filter((row) => row !== derivation && !isMessageHeader(row) && !isNote(row));
  return {
    id,
    name: caption.slice(0, bracket < 0 ? undefined : bracket).trim(),
    usedBy: bracket < 0 ? "" : withoutCitations(caption.slice(bracket)),
    isVoid: isVoid(caption),
    derivation: withoutCitations(oneLine(derivation?.join(" ") ?? "")).replace(DERIVATION, ""),
    rows: elementRows(content, own.find(isMessageHeader)),
    notes: own.filter(isNote).map((row) => oneLine(row.join(" "))),
  };
}

/** Where tracked changes were flattened, the old caption follows the word without a space. */
export function isVoid(text: string): boolean {
  return /^[Vv]oid(?![a-z])/.test(text);
}

function notesByNumber(rows: readonly Cells[]): Map<string, string> {
  const notes = rows.flatMap((row) => oneLine(row.join(" ")).split(/ (?=NOTE ?\d+ ?:)/i));
  return new Map(notes.map((note) => [NOTE_LINE.exec(note)?.[1] ?? "", note]));
}

export function readBehaviourTable(id: string, name: string, rows: readonly Cells[]): BehaviourTable {
  const isNote = (row: Cells): boolean => NOTE_LINE.test(firstCell(row));
  const isSubheading = (row: Cells): boolean => row.some((cell) => /^U ?- ?S$/.test(oneLine(cell)));
  const notes = notesByNumber(rows.filter(isNote));
  const steps = rows.slice(1).filter((row) => !isNote(row) && !isSubheading(row));
  return {
    id,
    name,
    rows: steps.flatMap((row) => {
      const cells = row.map((cell) => oneLine(cell).replace(/^-$/, ""));
      if (cells.every((cell) => cell === "")) return [];
      const [label = "", text = "", direction = "", message = "", purposes = "", verdict = "", ...stray] =
        cells;
      const cited = new Set(
        Array.from(text.matchAll(/\bNOTE ?(\d+)(?! ?:)/gi), ([, number = ""]) => notes.get(number)),
      );
      return {
        label: label.replace(/ ?- ?/, "-"),
        text: [text, ...stray, ...cited].filter(Boolean).join(" "),
        ownText: text,
        direction,
        message,
        purposes: purposes.match(/\d+/g) ?? [],
        verdict,
      };
    }),
  };
}
