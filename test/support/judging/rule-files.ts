/** A lab's rule files for tests, read on top of the shipped ones. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { compileRules } from "../../../src/rules/compile.js";
import { describePredicate } from "../../../src/rules/describe.js";
import { findRuleFiles, type RuleFile } from "../../../src/rules/read/files.js";
import { lintRules } from "../../../src/rules/lint/lint.js";
import type { MessageStep, Row, RuleSet, TestCase } from "../../../src/rules/model.js";
import { formatPath } from "../../../src/rules/path.js";
import { scratchFolder, withoutFolder } from "../typed-files.js";

/** One text is the file lab.yaml. Each file gets the format as its last line, so that line numbers are as written. */
export function ruleFolder(files: string | Record<string, string>): string {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(typeof files === "string" ? { "lab.yaml": files } : files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), `${text}\nformat: mcverdict-rules/1\n`);
  }
  return folder;
}

/** The test case T, with one step on each line from line 4. */
export function testCase(steps: readonly string[], rest = ""): string {
  const head = ["test: T", "recognise: {signs: [{name: any, if: {method: present}}]}", "steps:"];
  return [...head, ...steps.map((step) => `  - ${step}`), rest].join("\n");
}

/** The test case T, whose one step has the table t. Its rows are on the lines from 9. */
export function oneTable(rows: readonly string[], otherTables = ""): string {
  const table = ["tables:", "  t:", "    name: t", "    rows:", ...rows.map((row) => `      ${row}`)];
  return testCase(["{id: 1, from: UE, message: SIP MESSAGE, table: t}"], [...table, otherTables].join("\n"));
}

/** Compiling all shipped rules costs a second, so tables and test cases are read only where the lab's text names one. */
function filesFor(files: Parameters<typeof ruleFolder>[0]): RuleFile[] {
  const text = JSON.stringify(files);
  const namesTest = /\b[67]\.\d+\.\d|\b5\.[\w.]+-\d: /.test(text);
  const namesTable = namesTest || /\b5\.\d|derives|procedure|condition|when|table: (?!t\b)/.test(text);
  return findRuleFiles({ user: ruleFolder(files) }).filter(
    ({ origin, path }) =>
      origin === "user" || !path.includes("/") || (path.startsWith("36.579-7/") ? namesTest : namesTable),
  );
}

/** Fails the test where the rules would be refused. */
export function compiled(files: Parameters<typeof ruleFolder>[0]): RuleSet {
  const { rules, problems } = compileRules(filesFor(files));
  expect(problems).toEqual([]);
  return rules;
}

export function compiledTest(text: string, id = "T"): TestCase {
  return compiled(text).tests.find((test) => test.id === id)!;
}

export function rowsOf(test: TestCase, key = "1"): readonly Row[] {
  return (test.steps.find((step) => step.key === key) as MessageStep).rows;
}

export function inWords(rows: readonly Row[]): string[] {
  return rows.map((row) => `${formatPath(row.path)} = ${describePredicate(row)}`);
}

export function linted(files: Parameters<typeof ruleFolder>[0]): string[] {
  return lintRules(filesFor(files))
    .filter(({ place, severity }) => severity === "error" || !place.startsWith("rules/"))
    .map(({ place, severity, message }) => withoutFolder(`${place}: ${severity}: ${message}`));
}
