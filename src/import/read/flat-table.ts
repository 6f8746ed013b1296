/**
 * Rebuilds the rows of a table whose cells come one to a line, with the empty ones left out. Only what a cell says
 * can tell its column. A cell that fits no column starts a row of its own, which later becomes a to-do.
 */
import { NOTE_LINE, STEP_LABEL, type Cells } from "../document.js";
import { isElementName, isPartRow } from "../vocabulary.js";

const MESSAGE_HEADER = ["Information Element", "Value/remark", "Comment", "Reference", "Condition"];
export const STEP_HEADER = ["St", "Procedure", "U - S", "Message", "TP", "Verdict"];
const [NAME, VALUE, COMMENT, REFERENCE, CONDITION] = [0, 1, 2, 3, 4] as const;
const [TEXT, DIRECTION, MESSAGE, PURPOSE, VERDICT] = [1, 2, 3, 4, 5] as const;

const LABEL = new RegExp(`^${STEP_LABEL}(?: ?- ?${STEP_LABEL})?$`);
const PROSE = /^[A-Za-z]{2}/;
export const LOOKS_LIKE_VALUE =
  /^(?:["'\d]|(?:px|tsc)_|(?:not )?present$|any (?:allowed )?value|same )|described in/i;
const LOOKS_LIKE_REFERENCE = /^(?:3GPP |IETF )?(?:TS|RFC) ?\d/;
const LOOKS_LIKE_CONDITION = /^(?:NOT )?(?:UDP|TCP|[A-Z]{2,20}[_-]\w+)(?:(?:,| AND| OR)(?: NOT)? [\w-]+)*$/;

function append(row: string[], column: number, cell: string): void {
  row[column] = row[column] ? `${row[column]}\n${cell}` : cell;
}

function stepColumn(cell: string, row: readonly string[]): number {
  if (/^(?:<-+|-+>|[←→])$/.test(cell)) return DIRECTION;
  if (/^[PF]$/.test(cell)) return VERDICT;
  if (/^\d[\d, ]*$/.test(cell)) return PURPOSE;
  return row[DIRECTION] ? MESSAGE : TEXT;
}

function stepRows(cells: readonly string[]): Cells[] {
  const start = cells.findIndex(
    (cell) => !/^(?:St|Procedure|Message(?: Sequence)?|TP|Verdict|U ?- ?S)$/i.test(cell),
  );
  const rows = [[...STEP_HEADER]];
  for (const [index, cell] of cells.entries()) {
    if (start < 0 || index < start || cell === "-") continue;
    const next = cells[index + 1] ?? "";
    const row = rows.length > 1 ? rows.at(-1) : undefined;
    if (LABEL.test(cell) && PROSE.test(next) && !/^(?:EXCEPTION|NOTE)/.test(next)) rows.push([cell]);
    else if (NOTE_LINE.exec(cell)?.[1]) rows.push([cell]);
    else if (!row || cell.startsWith("EXCEPTION")) rows.push(["-", cell]);
    else append(row, stepColumn(cell, row), cell);
  }
  return rows;
}

/** Nothing where the cell starts a row. */
function messageColumn(cell: string, next: string, row: readonly string[]): number | undefined {
  const isValue = LOOKS_LIKE_VALUE.test(cell);
  if (row.length === 1 && isPartRow(row[NAME] ?? "")) return isValue ? VALUE : COMMENT;
  if (isElementName(cell) || NOTE_LINE.test(cell)) return undefined;
  if (row.length === 1 && isValue) return VALUE;
  if (LOOKS_LIKE_CONDITION.test(cell)) return CONDITION;
  if (LOOKS_LIKE_REFERENCE.test(cell)) return REFERENCE;
  if (isValue || (LOOKS_LIKE_VALUE.test(next) && !row[CONDITION])) return undefined;
  return row.length <= COMMENT ? row.length : undefined;
}

function messageRows(cells: readonly string[]): Cells[] {
  const legend = cells.findIndex((cell, index) => cell === "Condition" && cells[index + 1] === "Explanation");
  const content = cells
    .slice(0, legend < 0 ? undefined : legend)
    .filter((cell) => !MESSAGE_HEADER.includes(cell));
  const derivation = /^Derivation path/i.test(content[0] ?? "") ? [content.splice(0, 1)] : [];
  const rows: string[][] = [];
  for (const [index, cell] of content.entries()) {
    const row = rows.at(-1);
    const column = row && messageColumn(cell, content[index + 1] ?? "", row);
    if (row && column !== undefined) append(row, column, cell);
    // A second value, as for another condition, has no name before it.
    else rows.push(LOOKS_LIKE_VALUE.test(cell) ? ["", cell] : [cell]);
  }
  return [...derivation, MESSAGE_HEADER, ...rows];
}

export function rowsOfFlatTable(cells: readonly string[]): Cells[] {
  const [first = ""] = cells;
  const isMessage = /^(?:Derivation path|Information Element$)/i.test(first);
  const rows =
    first === "St" ? stepRows(cells) : isMessage ? messageRows(cells) : cells.map((cell) => [cell]);
  return rows.map((row) => Array.from(row, (cell: string | undefined) => cell ?? ""));
}
