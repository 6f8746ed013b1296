/**
 * Rebuilds a table whose cells stand side by side in text, each wrapped within its column. No rule marks rows or
 * columns, and the columns move from page to page. Text that fits no column goes into a cell beyond the last, which
 * later becomes a to-do.
 */
import { groupBy } from "../../common/grouping.js";
import { NOTE_LINE, type Cells } from "../document.js";
import { isElementName } from "../vocabulary.js";
import { LOOKS_LIKE_VALUE, STEP_HEADER } from "./flat-table.js";

export interface PageLine {
  readonly text: string;
  readonly page: number;
}

/** Words that single spaces join, and the column of the text at which they start. */
interface Piece {
  readonly text: string;
  readonly start: number;
}

interface Columns {
  readonly starts: readonly number[];
  /** Those of the starts at which a cell of this page begins. */
  readonly filled: readonly number[];
  readonly hasHeadings: boolean;
}

const PIECE = /\S+(?: \S+)*/g;
const DERIVATION = /^\s*Derivation path/i;
const STEP_HEADINGS = /^\s*St +Procedure\b/;
const MESSAGE_HEADINGS = /^\s*Information Element {2}/i;
/** The second line of the headings, and the end of a heading that was too wide for its column. */
const HEADING_REST = /^\s*(?:U ?- ?S\s+Message(?:\s+[a-z]{1,3})?|[a-z]{1,3})$/;
const MESSAGE_COLUMNS = ["Information Element", "Value/remark", "Comment", "Reference", "Condition"];
const LEGEND = /^\s*Condition {2,}Explanation/;
/** A row of steps mostly fills all six cells on its first line, if only with a dash. */
const STEP_LINE =
  /^ *(\S+) +(\S.*?) +(<-+|-+>|[←→]|(?<= {2})-) +(\S+(?: \S+)*?) +(-|\d[\d, ]{0,20}?) {2,}([PF-])$/d;
/** A row that leaves its direction and message empty, as a void step or a generic procedure may. */
const SPARSE_STEP_LINE =
  /^ {0,5}(\d[\w-]*) +([A-Z]\S*(?: \S+)*)()()(?: {2,}(-|\d[\d, ]{0,20}?))?(?: {2,}([PF-]))?$/d;
const LONGEST_LINE = 400;
/** A word is broken only where it is wider than its column. The Condition column is the narrowest. */
const SHORTEST_BROKEN = { Condition: 7, other: 14 };
const STARTS_A_WORD = /^(?:\(|(?:or|and|not|as|if|in|is|of|for|set|the|with)\b(?![-_.]))/i;
/** How far a cell on a page without headings may lie from where its column is expected. */
const COLUMN_TOLERANCE = 5;

export function startsTable(text: string): boolean {
  return DERIVATION.test(text) || STEP_HEADINGS.test(text) || MESSAGE_HEADINGS.test(text);
}

function piecesOf(text: string): Piece[] {
  return Array.from(text.matchAll(PIECE), (match) => ({ text: match[0], start: match.index }));
}

function isBrokenWord(line: string, next: string, shortest: number): boolean {
  if (/\S-$/.test(line)) return true;
  const isClosed = /^(["']).*\1$|[,;]$/.test(line);
  return !line.includes(" ") && line.length >= shortest && !isClosed && !STARTS_A_WORD.test(next);
}

function unwrap(lines: readonly string[], shortest = SHORTEST_BROKEN.other): string {
  return lines
    .map((line, at) => (at === 0 || isBrokenWord(lines[at - 1] ?? "", line, shortest) ? line : ` ${line}`))
    .join("");
}

/** The rest of a wrapped label can look like a sparse row, but not beside a verdict or after another sparse row. */
function sparseRowIn(text: string, above: readonly string[][] | undefined): RegExpExecArray | null {
  const match = SPARSE_STEP_LINE.exec(text);
  const [label, , direction] = above ?? [];
  if (!match || label?.at(-1)?.match(/\w-$/)) return null;
  return !direction?.[0] || match[6] !== undefined || /^Void\b/.test(match[2] ?? "") ? match : null;
}

function stepRows(lines: readonly PageLine[]): Cells[] {
  const rows: string[][][] = [];
  /** Where the cells of the open row start. */
  let starts: number[] = [];
  for (const { text } of lines) {
    const row = rows.at(-1);
    const match = text.length > LONGEST_LINE ? null : (STEP_LINE.exec(text) ?? sparseRowIn(text, row));
    if (match) {
      rows.push(match.slice(1).map((cell: string | undefined) => [cell ?? ""]));
      const [procedure = 0, direction = 0, , purpose = Infinity] =
        match.indices?.slice(2).map((span) => span?.[0]) ?? [];
      starts = [0, procedure - 1, Infinity, match[3] ? direction : Infinity, purpose - 2];
    } else if (NOTE_LINE.test(text.trim()) && text.search(/\S/) < (starts[1] ?? Infinity))
      rows.push([[text.trim()]]);
    else if (row?.length === 1) row[0]?.push(text.trim());
    else {
      // Only one space may part a wrapped label from the procedure's text.
      const cut = starts[1] ?? 0;
      for (const { text: cell, start } of piecesOf(
        text[cut] === " " ? `${text.slice(0, cut)} ${text.slice(cut)}` : text,
      ))
        row?.[starts.findLastIndex((one) => one <= start)]?.push(cell);
    }
  }
  return [
    STEP_HEADER,
    ...rows.map((row) => row.map((cell, at) => (at === 0 && row.length > 1 ? cell.join("") : unwrap(cell)))),
  ];
}

/** Headings are centred and cells are not, so a cell starts before the end of its own heading. */
function startsUnderHeadings(headings: readonly Piece[], pieces: readonly Piece[]): number[] {
  const ends = headings.map(({ start, text }) => start + text.length);
  return headings.map((heading, column) => {
    const own = pieces.filter(({ start }) => start >= (ends[column - 1] ?? 0) && start < (ends[column] ?? 0));
    return column === 0
      ? 0
      : own.reduce((least, { start }) => Math.min(least, start), own[0]?.start ?? heading.start - 3);
  });
}

/** Without headings, the columns of the page before are stretched until they fit this page's cells best. */
function stretchedStarts(before: readonly number[], pieces: readonly Piece[]): number[] {
  const seen = [...new Set(pieces.map(({ start }) => start))].filter((start) => start > (before[1] ?? 0) / 2);
  const distance = (starts: readonly number[], start: number): number =>
    Math.min(...starts.map((one) => Math.abs(one - start)));
  const candidates = Array.from({ length: 41 }, (_, step) => {
    const percent = step - 20;
    const starts = before.map((start) => Math.round(start * (1 + percent / 100)));
    return { starts, misfit: seen.reduce((sum, start) => sum + distance(starts, start), Math.abs(percent)) };
  });
  const { starts } = candidates.reduce((best, one) => (one.misfit < best.misfit ? one : best));
  return starts.map((start) => {
    const near = seen.filter((one) => Math.abs(one - start) <= COLUMN_TOLERANCE);
    return near.length === 0 ? start : Math.min(...near);
  });
}

/** One line's text in each column, and after them whatever fits none. The first cell keeps its indentation. */
function cellsOf(text: string, { starts, filled, hasHeadings }: Columns): string[] {
  const cells = [...starts.map(() => ""), ""];
  // A full cell is parted from its neighbour by one space only.
  const words = text.replace(/(?<=\S) (?=\S)/g, (space, at: number) =>
    filled.includes(at + 1) ? "\n" : space,
  );
  for (const { text: cell, start } of piecesOf(words)) {
    const column = starts.findLastIndex((one) => one <= start + 1);
    const offset = start - (starts[column] ?? 0);
    const fits = hasHeadings || offset <= (column === 0 ? (starts[1] ?? 0) / 2 : 2 * COLUMN_TOLERANCE);
    const at = fits ? column : starts.length;
    cells[at] = cells[at] === "" ? (at === 0 ? " ".repeat(start) : "") + cell : `${cells[at] ?? ""} ${cell}`;
  }
  return cells;
}

function isWrappedName(above: string, name: string): boolean {
  if (above === "") return false;
  if (isElementName(unwrap([above, name]))) return true;
  return !isElementName(name) && (/\S-$/.test(above) || (/^[a-z(]/.test(name) && / .* /.test(above)));
}

/** `above` is the line before. A row without a name gives the element another value, under a condition. */
function startsRow([name = "", value = "", ...others]: Cells, above: Cells, conditionAt: number): boolean {
  if (name !== "")
    return !isWrappedName(above[0]?.trim() ?? "", name.trim()) || (value !== "" && above[1] === "");
  if (value === "") return false;
  const [condition = "", conditionAbove = ""] = [others[conditionAt - 2], above[conditionAt]];
  if (above[1] === "" || (condition !== "" && conditionAbove === "")) return true;
  return condition !== "" && LOOKS_LIKE_VALUE.test(value) && !/(?:,| AND| OR| NOT)$/.test(conditionAbove);
}

function messageRows(lines: readonly PageLine[]): Cells[] {
  let [names, starts]: [string[], number[]] = [[], []];
  const rows: Cells[][] = [];
  for (const page of groupBy(lines, (line) => line.page).values()) {
    const headings = page.find(({ text }) => MESSAGE_HEADINGS.test(text));
    const body = page.filter((line) => line !== headings).map(({ text }) => text);
    const pieces = body.flatMap(piecesOf);
    if (headings) {
      const found = piecesOf(headings.text);
      names = found.map(({ text }) => MESSAGE_COLUMNS.find((name) => name.startsWith(text)) ?? text);
      starts = startsUnderHeadings(found, pieces);
    } else starts = stretchedStarts(starts, pieces);
    const filled = starts.filter((start) => pieces.some((piece) => piece.start === start));
    for (const text of body) {
      const cells = cellsOf(text, { starts, filled, hasHeadings: headings !== undefined });
      const above = rows.at(-1)?.at(-1);
      if (!above || startsRow(cells, above, names.indexOf("Condition"))) rows.push([cells]);
      else rows.at(-1)?.push(cells);
    }
  }
  const cellOf = (row: readonly Cells[], at: number): string =>
    (at === 0 ? (/^ */.exec(row[0]?.[0] ?? "")?.[0] ?? "") : "") +
    unwrap(
      row.map((cells) => cells[at]?.trim() ?? "").filter(Boolean),
      names[at] === "Condition" ? SHORTEST_BROKEN.Condition : SHORTEST_BROKEN.other,
    );
  return [names, ...rows.map((row) => [...names, ""].map((_, at) => cellOf(row, at)))];
}

function wholeWidth(lines: readonly PageLine[]): Cells[] {
  const text = unwrap(lines.map((line) => line.text.trim()));
  return text === "" ? [] : text.split(/ (?=NOTE ?\d* ?:)/i).map((cell) => [cell]);
}

function messageTable(lines: readonly PageLine[]): Cells[] {
  const indexOr = (index: number, otherwise: number): number => (index < 0 ? otherwise : index);
  const legend = indexOr(
    lines.findIndex(({ text }) => LEGEND.test(text)),
    lines.length,
  );
  const own = lines.slice(0, legend);
  const isNote = ({ text }: PageLine): boolean => /^ {0,4}NOTE/i.test(text) && NOTE_LINE.test(text.trim());
  const notes = indexOr(own.findIndex(isNote), own.length);
  const headings = indexOr(
    own.findIndex(({ text }) => MESSAGE_HEADINGS.test(text)),
    notes,
  );
  // A derivation path that is repeated on a later page belongs to the headings.
  const body = own.slice(headings, notes).filter(({ text }) => !DERIVATION.test(text));
  return [
    ...wholeWidth(own.slice(0, headings)),
    ...(body.length > 0 ? messageRows(body) : []),
    ...wholeWidth(own.slice(notes)),
  ];
}

/** Text at the left margin, after a blank line, that has no gap between columns. */
function isProse({ text }: PageLine, index: number, lines: readonly PageLine[]): boolean {
  return (
    lines[index - 1]?.text === "" &&
    /^\S/.test(text) &&
    !/ {2}/.test(text) &&
    !NOTE_LINE.test(text) &&
    !isElementName(text) &&
    !startsTable(text)
  );
}

/** `lines` follow the caption. `rest` is what follows the table. */
export function readColumnTable(lines: readonly PageLine[]): { rows: Cells[]; rest: readonly PageLine[] } {
  const end = lines.findIndex(isProse);
  const filled = lines.slice(0, end < 0 ? undefined : end).filter(({ text }) => text !== "");
  let isInHeadings = false;
  const content = filled.filter(({ text }) => {
    const isRest = isInHeadings && HEADING_REST.test(text);
    isInHeadings = isRest || STEP_HEADINGS.test(text) || MESSAGE_HEADINGS.test(text);
    return !isRest && !STEP_HEADINGS.test(text);
  });
  const first = filled[0]?.text ?? "";
  const rest = end < 0 ? [] : lines.slice(end);
  if (STEP_HEADINGS.test(first)) return { rows: stepRows(content), rest };
  return { rows: startsTable(first) ? messageTable(content) : filled.map(({ text }) => [text]), rest };
}
