/**
 * A specification as text. A table follows its caption, in one of three layouts: each cell led by a tab, with a blank
 * line after each row; each cell on a line of its own (flat-table.ts); or as on a PDF's pages (page-text.ts).
 */
import { CAPTION, HEADING, oneLine, plainCharacters, type Block, type Cells } from "../document.js";
import { rowsOfFlatTable } from "./flat-table.js";
import { isPageText, readPageText } from "./page-text.js";

const BOOKMARK = /\[bookmark: [^\]\n]{0,80}\]/g;
const CHANGE_MARK = /^<.{0,40}\b(?:changes?|modifi\w+)\b.{0,40}>$/i;
const CAPTION_LINES = 3;

function isBlank(line: string): boolean {
  return !line.startsWith("\t") && line.trim() === "";
}

function startsSection(line: string): boolean {
  const text = line.startsWith("\t") ? "" : oneLine(line);
  return CAPTION.test(text) || HEADING.test(text) || CHANGE_MARK.test(text);
}

function paragraphs(lines: readonly string[]): Block[] {
  return lines.filter((line) => line.trim() !== "").map((text) => ({ kind: "paragraph", text }));
}

/** A cell that ends in an empty paragraph looks like the end of its row, and leaves two halves of one. */
function joinHalves(pieces: readonly string[][]): Cells[] {
  const width = pieces.reduce((widest, { length }) => Math.max(widest, length), 0);
  const rows: string[][] = [];
  for (const piece of pieces) {
    const last = rows.at(-1);
    if (last && last.length > 1 && last.length + piece.length === width)
      rows[rows.length - 1] = last.concat(piece);
    else rows.push(piece);
  }
  return rows;
}

function rowsOfTabbedTable(lines: readonly string[]): Cells[] {
  const pieces: string[][] = [];
  let cells: string[] = [];
  for (const [index, line] of lines.entries()) {
    if (line.startsWith("\t")) {
      if (isBlank(lines[index - 1] ?? "")) pieces.push((cells = []));
      cells.push(line.slice(1));
    } else if (!isBlank(line)) cells.push(`${cells.pop() ?? ""}\n${line}`);
  }
  return joinHalves(pieces);
}

/** A caption goes on while its bracket is open. */
function captionLength(lines: readonly string[]): number {
  if (!/\([^()]*$/.test(lines[0] ?? "")) return 1;
  const closing = lines.slice(0, CAPTION_LINES).findIndex((line, at) => at > 0 && /^[^\t(]*\)/.test(line));
  return Math.max(closing, 0) + 1;
}

function readSection(lines: readonly string[]): Block[] {
  if (!CAPTION.test(oneLine(lines[0] ?? "")))
    return paragraphs(lines.filter((line) => !CHANGE_MARK.test(oneLine(line))));
  const length = captionLength(lines);
  const caption = paragraphs([lines.slice(0, length).join(" ")]);
  const body = lines.slice(length);
  if (!body.find((line) => !isBlank(line))?.startsWith("\t"))
    return [...caption, { kind: "table", rows: rowsOfFlatTable(body.map(oneLine).filter(Boolean)) }];
  const lastCell = body.findLastIndex((line) => line.startsWith("\t"));
  const blank = body.findIndex((line, at) => at > lastCell && isBlank(line));
  const end = blank < 0 ? body.length : blank;
  return [
    ...caption,
    { kind: "table", rows: rowsOfTabbedTable(body.slice(0, end)) },
    ...paragraphs(body.slice(end)),
  ];
}

export function readText(text: string): Block[] {
  const plain = plainCharacters(text);
  if (isPageText(plain)) return readPageText(plain);
  const sections: string[][] = [[]];
  for (const line of plain.replace(BOOKMARK, "").split("\n")) {
    if (startsSection(line)) sections.push([]);
    sections.at(-1)?.push(line);
  }
  return sections.flatMap(readSection);
}
