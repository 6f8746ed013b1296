/** Observations as a table from a spreadsheet. An edit rewrites only the lines that it must. */
import { parse, type Options } from "csv-parse/sync";
import {
  fieldOf,
  REQUIRED_FIELDS,
  unknownField,
  type FieldName,
  type Row,
  type Sheet,
} from "./observation-row.js";
import { slip } from "./typed-text.js";

const SEPARATORS = [",", ";", "\t", "|"];
const HEADER_WITHIN_LINES = 50;
const LONGEST_HEADER = 20_000;
/** A spreadsheet runs a cell that starts with one of these. Apostrophes count, so that defusing can be undone. */
const FORMULA = /^'*[=+\-@]/;

export interface Header {
  /** From 0. */
  readonly index: number;
  readonly separator: string;
  readonly names: readonly string[];
}

/** A record on the lines from `start` up to `end`, counted from 0. */
interface TableRecord {
  readonly cells: readonly string[];
  readonly start: number;
  readonly end: number;
}

function dialect(separator: string): Options {
  return { delimiter: separator, record_delimiter: "\n", relax_column_count: true, trim: true };
}

/** Undefined where the quotes are not in order. */
function cellsOf(text: string, options: Options): string[] | undefined {
  try {
    return parse(text, options)[0];
  } catch {
    return undefined;
  }
}

/** The first line that names the required columns, under any separator. Lines above it are a title. */
export function findHeader(text: string, mayBeComment: boolean): Header | undefined {
  const lines = text.split("\n", HEADER_WITHIN_LINES);
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  for (const [index, line] of lines.entries()) {
    if (line.length > LONGEST_HEADER || (!mayBeComment && line.trimStart().startsWith("#"))) continue;
    for (const separator of new Set([declared ?? ",", ...SEPARATORS])) {
      const names = cellsOf(line, { ...dialect(separator), relax_quotes: true }) ?? [];
      const fields = names.map(fieldOf);
      if (REQUIRED_FIELDS.every((field) => fields.includes(field))) return { index, separator, names };
    }
  }
  return undefined;
}

/** A record ends at the first line end outside a quoted cell. */
function recordsOf(lines: readonly string[], header: Header, path: string): TableRecord[] {
  const records: TableRecord[] = [];
  const first = header.index + 1;
  const isSkipped = (line: string): boolean => /^\s*(?:#|$)/.test(line);
  const badQuote = (start: number): Error =>
    slip(`${path}:${start + 1}`, 'a quoted cell is not closed properly; a " inside one is written twice');
  const options = dialect(header.separator);
  try {
    parse(lines.slice(first).join("\n"), {
      ...options,
      relax_quotes: true,
      comment: "#",
      comment_no_infix: true,
      skip_empty_lines: true,
      on_record: (cells: string[], context) => {
        const end = first + context.lines;
        records.push({ cells, start: end - cells.join("").split("\n").length, end });
        return null;
      },
    });
  } catch {
    const after = records.at(-1)?.end ?? first;
    throw badQuote(lines.findIndex((line, index) => index >= after && !isSkipped(line)));
  }
  // A stray quote is forgiven within a line. Across lines, it would swallow the rows between.
  const stray = records.find(
    ({ start, end }) => end - start > 1 && !cellsOf(lines.slice(start, end).join("\n"), options),
  );
  if (stray) throw badQuote(stray.start);
  return records;
}

function columnsOf({ names }: Header, place: string, warnings: string[]): (FieldName | undefined)[] {
  const columns = names.map(fieldOf);
  return names.map((name, index) => {
    const field = columns[index];
    if (!field && name.trim() !== "") warnings.push(unknownField(name, place));
    if (!field || columns.indexOf(field) === index) return field;
    if (field !== "note") throw slip(place, `two columns give the ${field}; rename or remove one`);
    warnings.push(`${place}: only the first column of notes is read`);
    return undefined;
  });
}

function undefuse(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

function rowOf({ cells }: TableRecord, columns: readonly (FieldName | undefined)[], place: string): Row {
  if (cells.slice(columns.length).join("") !== "") {
    throw slip(place, "the row has more cells than the header; put quotes around a cell with a separator");
  }
  const fields: Row["fields"] = {};
  cells.forEach((cell, index) => {
    const field = columns[index];
    if (field) fields[field] = undefuse(cell);
  });
  return { fields, place };
}

/** An empty row, a ruled line, or the header again. */
function isLayout({ cells }: TableRecord): boolean {
  const fields = cells.map(fieldOf);
  return /^[\s:=-]*$/.test(cells.join("")) || REQUIRED_FIELDS.every((field) => fields.includes(field));
}

function lineOf(cells: readonly string[], separator: string): string {
  const safe = cells.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell));
  // Any separator is quoted, since a spreadsheet may split by another one than the file's.
  const needsQuotes = (cell: string): boolean => /["\n,;\t|#]|^\s|\s$/.test(cell) || cell.includes(separator);
  return safe.map((cell) => (needsQuotes(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(separator);
}

export function csvSheet(text: string, header: Header, path: string): Sheet {
  const { separator } = header;
  const lines = text.replace(/\n$/, "").split("\n");
  const warnings: string[] = [];
  const columns = columnsOf(header, `${path}:${header.index + 1}`, warnings);
  const records = recordsOf(lines, header, path);
  const entries = records.flatMap((record) => {
    if (isLayout(record)) return [];
    const row = rowOf(record, columns, `${path}:${record.start + 1}`);
    const isCaption = !row.fields.step && !row.fields.verdict && record.cells.filter(Boolean).length <= 2;
    if (isCaption) warnings.push(`${row.place}: the row has no step and no verdict; it is ignored`);
    return isCaption ? [] : { record, row };
  });

  function edit(rowIndexes: readonly number[], fields: Row["fields"]): string {
    const added = (Object.keys(fields) as FieldName[]).filter((it) => fields[it] && !columns.includes(it));
    const widened = [...columns, ...added];
    const filled = (cells: readonly string[]): string => {
      const texts = widened.map((field, index) => (field && fields[field]) ?? undefuse(cells[index] ?? ""));
      return lineOf(texts, separator);
    };
    const edited: (string | undefined)[] = [...lines];
    const append = (index: number, cells: readonly string[]): void => {
      edited[index] = [lines[index], ...cells].join(separator);
    };
    append(header.index, added);
    for (const { cells, end } of added.length > 0 ? records : []) {
      append(end - 1, Array<string>(Math.max(0, widened.length - cells.length)).fill(""));
    }
    for (const { record } of rowIndexes.flatMap((index) => entries[index] ?? [])) {
      edited.fill(undefined, record.start, record.end)[record.start] = filled(record.cells);
    }
    if (rowIndexes.length === 0) edited.splice(entries.at(-1)?.record.end ?? header.index + 1, 0, filled([]));
    return `${edited.filter((line) => line !== undefined).join("\n")}\n`;
  }
  return { rows: entries.map(({ row }) => row), warnings, edit };
}
