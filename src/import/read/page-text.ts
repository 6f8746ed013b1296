/**
 * The text that "pdftotext -layout" makes of a PDF edition. Pages have a header and a footer, paragraphs are
 * wrapped, and the cells of a table stand side by side (see column-table.ts).
 */
import { CAPTION, CLAUSE, oneLine, type Block } from "../document.js";
import { readColumnTable, startsTable, type PageLine } from "./column-table.js";

const PAGE_HEADER = /^\s*(?:3GPP TS [\d.-]+ version|Release \d+\s{2}|ETSI TS \d).*\bTS [\d .-]+ V\d/;
const PAGE_FOOTER = /^\s*(?:ETSI|3GPP)\s*$/;
const CONTENTS_ENTRY = /\.{5} ?\d+\s*$/;
/** A tab follows a heading's number, which a number at the start of a wrapped line lacks. */
const HEADING_LEAD = new RegExp(String.raw`^ {0,3}${CLAUSE} {2,}(?=[A-Z])`);
/** A test purpose's number, and the source of a quoted requirement, stand alone. */
const STANDS_ALONE = /^(?:\(\d{1,3}\)|\[.*\])$/;
const TABLE_HEADING = /^ *(?:St {2,}Procedure|Information Element {2,}Value)/m;
const CAPTION_LINES = 3;

export function isPageText(text: string): boolean {
  return TABLE_HEADING.test(text);
}

/** The blank lines around a page break say nothing about paragraphs or rows, so they go with its header and footer. */
function pageLines(text: string): PageLine[] {
  return text.split("\f").flatMap((content, page) => {
    const lines = content.split("\n").map((line) => line.trimEnd());
    const first = lines.findIndex((line) => line !== "" && !PAGE_HEADER.test(line));
    const last = lines.findLastIndex((line) => line !== "" && !PAGE_FOOTER.test(line));
    const kept = first < 0 ? [] : lines.slice(first, last + 1).filter((line) => !CONTENTS_ENTRY.test(line));
    return kept.map((line) => ({ text: line, page }));
  });
}

function joined(lines: readonly PageLine[]): Block {
  const text = lines.reduce((all, line) => all + (/\S-$/.test(all) ? "" : " ") + line.text.trim(), "");
  return { kind: "paragraph", text: text.trim() };
}

function paragraphs(lines: readonly PageLine[]): Block[] {
  const groups: PageLine[][] = [[]];
  for (const line of lines) {
    if (line.text === "") groups.push([]);
    else if (STANDS_ALONE.test(line.text.trim())) groups.push([line], []);
    else groups.at(-1)?.push(line);
  }
  return groups.filter((group) => group.length > 0).map(joined);
}

function countUntil(lines: readonly PageLine[], isEnd: (text: string) => boolean): number {
  const end = lines.findIndex(({ text }, index) => index > 0 && isEnd(text));
  return end < 0 ? lines.length : end;
}

function readSection(lines: readonly PageLine[]): Block[] {
  const first = lines[0]?.text ?? "";
  const titleColumn = HEADING_LEAD.exec(first)?.[0].length;
  if (titleColumn !== undefined) {
    const length = countUntil(lines, (text) => text.search(/\S/) < titleColumn - 2);
    return [joined(lines.slice(0, length)), ...paragraphs(lines.slice(length))];
  }
  if (!CAPTION.test(oneLine(first))) return paragraphs(lines);
  const length = countUntil(lines.slice(0, CAPTION_LINES), (text) => text === "" || startsTable(text));
  const { rows, rest } = readColumnTable(lines.slice(length));
  return [joined(lines.slice(0, length)), { kind: "table", rows }, ...paragraphs(rest)];
}

export function readPageText(text: string): Block[] {
  const sections: PageLine[][] = [[]];
  for (const line of pageLines(text)) {
    if (HEADING_LEAD.test(line.text) || CAPTION.test(oneLine(line.text))) sections.push([]);
    sections.at(-1)?.push(line);
  }
  return sections.flatMap(readSection);
}
