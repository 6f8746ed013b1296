import fc from "fast-check";
import { expect, test } from "vitest";
import {
  mistyped,
  refusal,
  SAVINGS,
  SEEDED,
  typedFile,
  withoutFolder,
} from "../../test/support/typed-files.js";
import { readKeyLog } from "./key-log.js";

const [RANDOM, SECRET] = ["a1".repeat(32), "b2".repeat(48)];
const LINE = `CLIENT_RANDOM ${RANDOM} ${SECRET}`;
const CLEAN = {
  content: [{ label: "CLIENT_RANDOM", id: RANDOM, secret: Buffer.from(SECRET, "hex") }],
  warnings: [],
};

function read(text: string | Buffer) {
  const { content, warnings } = readKeyLog(typedFile("log", text));
  return { content, warnings: warnings.map(withoutFolder) };
}

test.each(Object.entries(SAVINGS))("reads a log in %s", (_, save) => {
  expect(read(save(`# TLS secrets\n\n${LINE}\n`))).toEqual(CLEAN);
});

test.each([
  ["other case and spacing", `  client_random\t${RANDOM.toUpperCase()}   ${SECRET} # run 1`],
  ["quotes", `"${LINE}"`],
  ["cells", `"CLIENT_RANDOM","0x${RANDOM}","0x${SECRET}"`],
  ["colons", LINE.replace(/(a1|b2)(?=\w)/g, "$1:")],
  ["spaces", LINE.replace(/a1|b2/g, "$& ")],
])("reads a line with %s", (_, line) => expect(read(line)).toEqual(CLEAN));

test("a bad line is skipped and named, the first ten of them", () => {
  const { content, warnings } = read(`${LINE}\n\n${`${LINE.slice(0, -2)}\n`.repeat(500)}`);
  expect(content).toEqual(CLEAN.content);
  expect(warnings).toHaveLength(11);
  expect(warnings[0]).toMatch(/^log:3: skipped/);
  expect(warnings[10]).toBe("log: 500 lines skipped in all");
});

test("an empty log is a warning; other text without a secret is an error", () => {
  expect(read("\n")).toEqual({ content: [], warnings: ["log: the key log is empty"] });
  expect(refusal(() => read(`key: ${SECRET}`))).toMatch(/^log: no TLS secret/);
});

test("a log may be larger than other typed files", () => {
  expect(read(`${LINE}\n`.repeat(60_000)).content).toHaveLength(60_000);
});

test("no slip puts a part of a secret into a message", () => {
  fc.assert(
    fc.property(mistyped(`${LINE}\n${LINE}\n`), (text) => {
      expect(refusal(() => read(text)) ?? read(text).warnings.join()).not.toMatch(/a1|b2/);
    }),
    SEEDED,
  );
});
