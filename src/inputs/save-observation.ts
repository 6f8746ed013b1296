/** Records one observation in the operator's own file. Nothing is written unless it reads back as meant. */
import { existsSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { encodeText, loadTextFile, PLAIN_STYLE, type TextFile } from "../common/text-file.js";
import { writeWhole } from "../common/write-whole.js";
import type { Observation } from "./inputs.js";
import { observationOf, REQUIRED_FIELDS, subjectKey, subjectOf, type Row } from "./observation-row.js";
import { hasTableName, observationsOf, sheetOf } from "./observations.js";
import { LIMIT_BYTES, slip } from "./typed-text.js";

function loadOrStart(path: string): TextFile {
  const file = existsSync(path) ? loadTextFile(path, LIMIT_BYTES) : undefined;
  if (!hasTableName(path) || file?.text.trim()) return file ?? { text: "", style: PLAIN_STYLE };
  const header = [...REQUIRED_FIELDS, "note"].join(/\.tsv$/i.test(path) ? "\t" : ",");
  // Without the mark, Excel reads UTF-8 as Windows-1252.
  return { text: `${header}\n`, style: file?.style ?? { ...PLAIN_STYLE, bom: true } };
}

/** Control characters would make the file binary, or act on whoever prints it. */
function savable(text = ""): string {
  return text
    .replace(/\r\n?/g, "\n")
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}\u00a0\u2028\u2029\ufeff]/gu, " ")
    .trim();
}

/** Replaces the entry with the same test, step, run and capture, or adds one. Creates a missing file. */
export function saveObservation(path: string, entry: Omit<Observation, "place">): void {
  const outcome = { verdict: entry.verdict, note: savable(entry.note), operator: savable(entry.operator) };
  const { test, step, run = "", capture = "" } = entry;
  const whole = { test, step, run: String(run), capture, ...outcome };
  const key = subjectKey(subjectOf({ fields: whole, place: path }));
  const isSubject = (row: Row): boolean => subjectKey(subjectOf(row)) === key;

  const { text, style } = loadOrStart(path);
  const before = sheetOf(text, path);
  const matches = before.rows.flatMap((row, index) => (isSubject(row) ? index : []));
  const edited = before.edit(matches, matches.length > 0 ? outcome : whole);

  const after = sheetOf(edited, path);
  const others = (rows: readonly Row[]): unknown[] =>
    rows.filter((row) => !isSubject(row)).map((row) => observationOf({ ...row, place: path }));
  const saved = observationsOf(after, path).content.find((it) => subjectKey(it) === key);
  const isSaved = saved?.verdict === outcome.verdict && (saved.note ?? "") === outcome.note;
  if (!isSaved || !isDeepStrictEqual(others(before.rows), others(after.rows))) {
    throw slip(path, "this entry cannot be saved without changing others; write out the file's YAML aliases");
  }
  writeWhole(path, encodeText({ text: edited, style }));
}
