import fc from "fast-check";
import { expect, test } from "vitest";
import { mistyped, refusal, SEEDED } from "../../test/support/typed-files.js";
import { parseYaml } from "./yaml-file.js";

const dataOf = (text: string): unknown => parseYaml(text, "f").data;

test("scalars stay as they were typed", () => {
  expect(dataOf("a: [6.10, 0123, 1e10, no, ~, !!int 5, 'x''y']\nb:\nc: {d}\n1: |\n  x\n")).toEqual({
    a: ["6.10", "0123", "1e10", "no", "~", "5", "x'y"],
    b: "",
    c: { d: "" },
    1: "x\n",
  });
  expect(["", "# only\n", "---\n"].map(dataOf)).toEqual(["", "", ""]);
});

test("aliases and merges are expanded", () => {
  expect(dataOf("a: &x {p: 1, q: 2}\nb: *x\nc: {q: 3, <<: *x}\n---\n")).toEqual({
    a: { p: "1", q: "2" },
    b: { p: "1", q: "2" },
    c: { p: "1", q: "3" },
  });
});

test("__proto__ is an ordinary name", () => {
  expect(Object.keys(dataOf("__proto__: {a: b}") as object)).toEqual(["__proto__"]);
});

test("text pasted from a web page is read", () => {
  expect(dataOf("```yaml\na:\n\u00a0\u00a0-\u00a0b:\u00a0c\n```\n")).toEqual({ a: [{ b: "c" }] });
});

test("a key path has the line of its nearest existing ancestor", () => {
  const file = parseYaml("# title\na:\n  - x\n  - b: 1\n    c: 2\n", "f");
  const paths = [[], ["a", 0], ["a", 1, "c"], ["a", 1, "z", 3], ["a", 0, "length"], ["z"]];
  expect(paths.map((keys) => file.placeOf(keys))).toEqual(["f:2", "f:3", "f:5", "f:4", "f:3", "f:2"]);
});

const laughs = Array.from({ length: 30 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}]`).join("\n");

test.each([
  ["a duplicate", "secret: 1\nb: 2\nsecret: 3", /^f:3: this name is given twice; see f:1$/],
  ["a tab", "a:\n\tsecret: 1", /^f:2: .*tab/],
  ["an open quote", 'a: 1\nb: "secret\nc: 2\nd: 3\n', /^f:2: .*closing quote/],
  ["an open brace", "a: 1\nb: {c: secret\n", /^f:2: .*bracket/],
  ["no space after a colon", "a: 1\nb:secret\nc: 2\n", /^f:2: .*colon/],
  ["a Windows path", 'a: "C:\\secret"', /^f:1: .*backslash/],
  ["two documents", "a: 1\n---\nsecret: 2", /^f:2: a second YAML document/],
  ["an unknown alias", "a: *secret", /^f:1: .*anchor/],
  ["an alias of itself", "a: &secret [*secret]", /^f:1: .*anchor/],
  ["a list as a name", "[secret]: 1", /^f:1: a name must be text/],
  ["aliases that multiply", `k0: &k0 secret\n${laughs}`, /aliases expand to more than/],
  ["deep brackets", "[".repeat(100_000), /^f:1: nested deeper/],
  ["deep dashes", "- ".repeat(100_000), /^f:1: nested deeper/],
  ["too many tokens", "a:" + "\n".repeat(300_000), /limit of 250000 tokens/],
  ["a huge file", "secret".repeat(200_000), /larger than the limit of 1 MiB/],
])("refuses %s without quoting it", (_, text, message) => {
  expect(refusal(() => dataOf(text))).toMatch(message);
  expect(refusal(() => dataOf(text))).not.toContain("secret");
});

test("a mistyped file is read, or refused with a line", () => {
  const sample = 'a: &x\n  - {qq: "qq", b: [1, 2]}\n  - ? qq\n    : |\n      qq\nb: *x\nc: {: qq}\n';
  fc.assert(
    fc.property(mistyped(sample), (text) => /^f:\d+: (?!.*qq)/.test(refusal(() => dataOf(text)) ?? "f:1: ")),
    { ...SEEDED, numRuns: 1000 },
  );
});
