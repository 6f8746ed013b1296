import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { refusal, SAVINGS, scratchFolder, typedFile } from "../../test/support/typed-files.js";
import { encodeText, loadTextFile, MEBIBYTE, readTextFile } from "./text-file.js";

const TEXT = "note: Grüße, 試験 📻\nstep: 1\n";
const WESTERN = Buffer.from([0x93, 0x80, 0xfc, 0x94, 0x0d, 0x0a]);

describe.each(Object.entries(SAVINGS))("%s", (_, save) => {
  test("gives the plain text, and encodes back to the same bytes", () => {
    const path = typedFile("f", save(TEXT));
    expect(readTextFile(path)).toBe(TEXT);
    expect(encodeText(loadTextFile(path))).toEqual(readFileSync(path));
  });
});

test("what is not UTF-8 is Windows-1252, for as long as the text fits it", () => {
  const file = loadTextFile(typedFile("f", WESTERN));
  expect(file.text).toBe("“€ü”\n");
  expect(encodeText(file)).toEqual(WESTERN);
  expect(encodeText({ ...file, text: "ü→\n" }).toString()).toBe("\ufeffü→\r\n");
});

test.each([
  ["a capture", "d4c3b2a1020004000000000000000000", /^f: this is not a text file/],
  ["a workbook", "504b0304140000000800", /save it as CSV/],
  ["UTF-16 that is cut", "fffe610062", /not a text file/],
])("refuses %s", (_, hex, message) => {
  expect(refusal(() => readTextFile(typedFile("f", Buffer.from(hex, "hex"))))).toMatch(message);
});

test("names a folder, a missing file and a file past the limit", () => {
  expect(refusal(() => readTextFile(scratchFolder()))).toMatch(/it is a folder/);
  expect(refusal(() => readTextFile(join(scratchFolder(), "f")))).toBe(
    "f: cannot read: no such file or folder",
  );
  expect(readTextFile(typedFile("f", "x".repeat(MEBIBYTE)), MEBIBYTE)).toHaveLength(MEBIBYTE);
  expect(refusal(() => readTextFile(typedFile("f", "x".repeat(MEBIBYTE + 1)), MEBIBYTE))).toMatch(/1 MiB/);
});
