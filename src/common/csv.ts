/** CSV for spreadsheets (RFC 4180). */
import { printable } from "./printable.js";

/** A spreadsheet runs a cell that starts like this as a formula, even in quotes. */
const FORMULA = /^\s*[=+\-@]/;

function csvCell(value: string | number): string {
  if (typeof value === "number") return String(value);
  const text = printable(value);
  const inert = FORMULA.test(text) ? `'${text}` : text;
  // Where the list separator is a semicolon, a spreadsheet would start a new cell at one.
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** One line for each row. No cell can become a formula, and control characters are spelt out. */
export function toCsv(rows: readonly (readonly (string | number)[])[]): string {
  return rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("");
}
