/** Helpers for the tests of files that users type. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { onTestFinished } from "vitest";
import { InputError } from "../../src/common/errors.js";

export const SEEDED = { seed: 36579, numRuns: 150 };

/** An empty folder that lasts as long as the running test. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "mcverdict-"));
  try {
    onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  } catch {
    // Outside a test, as in beforeAll, it goes with the whole run's temporary folder.
  }
  return folder;
}

export function typedFile(name: string, content: string | Uint8Array): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

export function withoutFolder(message: string): string {
  return message.replaceAll(join(tmpdir(), "mcverdict-"), "\0").replace(/\0\w{6}[\\/]/g, "");
}

/** The message of the InputError that an action throws, or undefined. Any other error fails the test. */
export function refusal(action: () => unknown): string | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return withoutFolder(error.message);
    throw error;
  }
}

/** Ways to save a text that change nothing in its meaning. */
export const SAVINGS: Readonly<Record<string, (text: string) => string | Buffer>> = {
  "UTF-8": (text) => text,
  "UTF-8 with a BOM and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "lone CR": (text) => text.replaceAll("\n", "\r"),
  "UTF-16 LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16 LE with a BOM": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-16 BE with a BOM": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

/** The text with a few slips of the hand, most of them in its punctuation. */
export function mistyped(text: string): fc.Arbitrary<string> {
  const edit = fc.tuple(
    fc.nat(text.length),
    fc.nat(8),
    fc.constantFrom("", ...`"'{}[]:,;#&*!|>?-=/\\\t\n x0`),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) =>
      edits.reduce((it, [at, cut, typed]) => it.slice(0, at) + typed + it.slice(at + cut), text),
    );
}
