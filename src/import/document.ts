/** What every reader gives: paragraphs and tables, with nothing left of the file's format. */

export interface Paragraph {
  readonly kind: "paragraph";
  readonly text: string;
}

/** A cell keeps its leading spaces, which are its indentation. Its paragraphs are lines. */
export type Cells = readonly string[];

export interface Table {
  readonly kind: "table";
  readonly rows: readonly Cells[];
}

export type Block = Paragraph | Table;

/** A clause's number, such as 5.3C.1, and a table's, such as 5.5.3.2.1-3A. */
export const CLAUSE = String.raw`\d{1,3}[A-Za-z]?(?:\.\d{1,3}[A-Za-z]?){1,9}`;
export const TABLE_ID = String.raw`${CLAUSE}-\d{1,3}[A-Za-z]{0,2}`;
export const STEP_LABEL = String.raw`\d{1,3}[A-Za-z\d]{0,8}`;

export const CAPTION = new RegExp(String.raw`^Table (${TABLE_ID}) ?: ?(.*)$`);
export const HEADING = new RegExp(String.raw`^(${CLAUSE})(?: ([A-Z].*))?$`);
export const NOTE_LINE = /^NOTE ?(\d*) ?:/i;

/** One spelling for the spaces, quotes and dashes that a word processor varies. */
export function plainCharacters(text: string): string {
  return text
    .replace(/[\u00a0\u2000-\u200a\u202f]/g, " ")
    .replace(/[\u00ad\u200b\ufeff]/g, "")
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/[\u2010-\u2015\u2212]/g, "-");
}

export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, " ").trim();
}

/** Without the numbers by which a specification cites its references: TS 24.282 [31]. */
export function withoutCitations(text: string): string {
  return text.replace(/ ?\[\w{1,5}\]/g, "");
}
