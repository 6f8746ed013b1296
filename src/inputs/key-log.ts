/** A TLS key log in the NSS format. No message repeats any of its text. */
import { MEBIBYTE, readTextFile } from "../common/text-file.js";
import type { KeyLogEntry } from "../network/secrets.js";
import { idDigitsOf, parseKeyLogLine } from "../network/tls/key-log.js";
import { hexDigits } from "./hex.js";
import type { Read } from "./inputs.js";
import { slip } from "./typed-text.js";

export const LOG_LIMIT_BYTES = 64 * MEBIBYTE;
const LINE_LENGTH = { least: 68, most: 4096 };
const NAMED_BAD_LINES = 10;
const EXPECTED = "a label such as CLIENT_RANDOM, the client random and the whole secret, in hex";

/** Reads a line that went through an editor, a spreadsheet or a hex dump. */
function parseRetyped(line: string): KeyLogEntry | undefined {
  const words = line.replace(/#.*|["'“”‘’\u200b]/g, "").split(/[\s,;]+/);
  const [label = "", ...hex] = words.filter((word) => word !== "");
  const groups = hex.length === 2 ? hex : splitSpacedHex(label, hex.join(" "));
  return parseKeyLogLine([label, ...groups.map((group) => hexDigits(group) ?? "?")].join(" "));
}

/** With spaces inside the hex, only its length tells where the first field ends. */
function splitSpacedHex(label: string, text: string): string[] {
  const digits = hexDigits(text) ?? "";
  const idDigits = idDigitsOf(label.toUpperCase());
  return [digits.slice(0, idDigits), digits.slice(idDigits)];
}

export function readKeyLog(path: string): Read<readonly KeyLogEntry[]> {
  const text = readTextFile(path, LOG_LIMIT_BYTES);
  if (text.trim() === "") return { content: [], warnings: [`${path}: the key log is empty`] };
  const content: KeyLogEntry[] = [];
  const warnings: string[] = [];
  let [number, badLines] = [1, 0];
  for (const [match] of text.matchAll(/[^\n]+|\n/g)) {
    if (match === "\n") number += 1;
    const line = match.trim();
    if (line === "" || /^"?#/.test(line)) continue;
    const mayFit = line.length >= LINE_LENGTH.least && line.length <= LINE_LENGTH.most;
    const entry = mayFit ? (parseKeyLogLine(line) ?? parseRetyped(line)) : undefined;
    if (entry) content.push(entry);
    else if (++badLines <= NAMED_BAD_LINES) warnings.push(`${path}:${number}: skipped; expected ${EXPECTED}`);
  }
  if (content.length === 0) throw slip(path, `no TLS secret in this key log: a line must have ${EXPECTED}`);
  if (badLines > NAMED_BAD_LINES) warnings.push(`${path}: ${badLines} lines skipped in all`);
  return { content, warnings };
}
