/** Tells a Word document from text by its content. */
import { readFileSync, statSync } from "node:fs";
import { fileError, InputError } from "../../common/errors.js";
import { MEBIBYTE, readTextFile } from "../../common/text-file.js";
import type { Block } from "../document.js";
import { readDocx } from "./read-docx.js";
import { readText } from "./read-text.js";

const FILE_LIMIT_BYTES = 64 * MEBIBYTE;
const ZIP = "PK\x03\x04";
const SAVE_AS_DOCX = "open the specification in Word and save it as .docx";
const OTHER_FORMATS = [
  ["\xd0\xcf\x11\xe0", `an old Word file (.doc), or one with a password; ${SAVE_AS_DOCX}`],
  ["{\\rtf", `an RTF file; ${SAVE_AS_DOCX}`],
  ["%PDF", 'a PDF file; make text of it with "pdftotext -layout", and import that text'],
] as const;

/** Nothing for a pipe, which can be read only once and is taken for text. */
function bytesOf(path: string): Buffer | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return undefined;
    if (stats.size <= FILE_LIMIT_BYTES) return readFileSync(path);
    throw new InputError(`${path}: the file is larger than the limit of ${FILE_LIMIT_BYTES / MEBIBYTE} MiB`);
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

export function readDocument(path: string): Block[] {
  const bytes = bytesOf(path);
  const start = bytes?.toString("latin1", 0, 8) ?? "";
  if (bytes && start.startsWith(ZIP)) return readDocx(bytes, path);
  const [, format] = OTHER_FORMATS.find(([magic]) => start.startsWith(magic)) ?? [];
  if (format === undefined) return readText(readTextFile(path));
  throw new InputError(`${path}: this is ${format}`);
}
