/** What the readers share: how typed names and values are compared, and when they may be repeated. */
import { distance } from "fastest-levenshtein";
import { InputError } from "../common/errors.js";
import { printable, shorten } from "../common/printable.js";
import { MEBIBYTE } from "../common/text-file.js";

export const LIMIT_BYTES = MEBIBYTE;
const SHOWN_LENGTH = 60;
const SHOWN_WARNINGS = 20;

export function slip(place: string, cause: string): InputError {
  return new InputError(`${place}: ${cause}`);
}

/** Drops what pasting adds: invisible characters, spaces at the ends, and quotes of any style around all. */
export function tidy(text: string): string {
  const visible = text.replace(/[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]/g, "").trim();
  return (/^["'“”„‘’«](.*)["'“”‘’»]$/s.exec(visible)?.[1] ?? visible).trim();
}

/** The letters and digits of a name, in lower case: `Key_Period` and `key period` are one name. */
export function fold(name: string): string {
  // Unicode's classes are slow to compile, and few names need them.
  if (/^[ -~]*$/.test(name)) return name.toLowerCase().replace(/[^a-z\d]/g, "");
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** Makes a look-up from each meaning's other spellings. Case, spaces and punctuation do not count. */
export function speller<Meaning extends string>(
  spellings: Readonly<Record<Meaning, readonly string[]>>,
): (typed: string) => Meaning | undefined {
  const meanings = new Map<string, Meaning>();
  for (const meaning of Object.keys(spellings) as Meaning[]) {
    for (const spelling of [meaning, ...spellings[meaning]]) meanings.set(fold(spelling), meaning);
  }
  return (typed) => meanings.get(fold(typed));
}

/** Whether a name is close enough to another to be a slip of the finger. */
export function isNear(typed: string, name: string): boolean {
  const [left, right] = [fold(typed), fold(name)];
  const edits = Math.min(3, Math.ceil(right.length / 5));
  return Math.abs(left.length - right.length) <= edits && distance(left, right) <= edits;
}

/** Whether text holds as much hex or base64 in a row as a key would. */
export function mayBeSecret(text: string): boolean {
  return /[\da-f]{16}/i.test(text.replace(/0x|[\s:,-]/gi, "")) || /[a-z\d+/]{22}=|[a-z\d+/]{40}/i.test(text);
}

/** Text from a file, fit for a message. Files get mixed up, so this guards against keys in any of them. */
export function shown(text: string): string {
  return mayBeSecret(text) ? "(text not shown)" : `"${printable(shorten(text, SHOWN_LENGTH))}"`;
}

/** Keeps a file with a slip on each line from flooding the terminal. */
export function firstWarnings(warnings: readonly string[], path: string): readonly string[] {
  const more = warnings.length - SHOWN_WARNINGS;
  return more > 1 ? [...warnings.slice(0, SHOWN_WARNINGS), `${path}: ${more} more warnings`] : warnings;
}
