/** The import of the specification's own texts, which are not ours to ship. */
import { existsSync, readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import { importRules, type Draft } from "../../src/import/import.js";
import { readDocument } from "../../src/import/read/read-file.js";
import { check } from "../../src/pipeline/check.js";
import type { Run } from "../../src/result/report.js";
import { compileRules } from "../../src/rules/compile.js";
import type { TestCase } from "../../src/rules/model.js";
import { findRuleFiles } from "../../src/rules/read/files.js";
import { folderOf } from "./support.js";
import { sample, SAMPLE_INPUTS } from "../support/judging/samples.js";

const TEXTS = packagePath("..", "shared", "spec", "text");
const TESTS = ["6.1.11", "6.1.12", "6.2.13", "6.3.1", "6.3.2"];

function draftsOf(prefix: string): Draft[] {
  const paths = readdirSync(TEXTS)
    .filter((name) => name.startsWith(prefix))
    .map((name) => `${TEXTS}/${name}`);
  return paths.flatMap((path) => importRules(readDocument(path), path).drafts);
}

function outlineOf({ steps }: TestCase): string[] {
  return steps.flatMap((step) =>
    step.kind === "todo"
      ? []
      : [
          step.key,
          step.kind,
          step.purposes,
          ...(step.kind === "message" ? [step.from, step.start, step.answers] : []),
        ].join(" "),
  );
}

async function judge(
  tests: readonly string[],
  kind: string,
  drafts: readonly Draft[],
): Promise<readonly Run[]> {
  const captures = tests.map((id) => sample(`${id}-${kind}.pcap`));
  return (await check(captures, { ...SAMPLE_INPUTS, rules: folderOf(drafts), jobs: 1 })).runs;
}

function obstacles({ test, steps }: Run): string[] {
  return steps.flatMap(({ id, findings }) =>
    findings
      .filter(({ severity, code }) => code !== "to-do" && !["note", "warning"].includes(severity))
      .map(({ path, code }) => `${test} ${id} ${path ?? code}`),
  );
}

describe.skipIf(!existsSync(TEXTS))("importing the specification's texts", () => {
  const drafts = existsSync(TEXTS) ? draftsOf("36579-7") : [];

  it("converts at least 90% of the rows that hold a value, and every message step", () => {
    const sum = (count: (draft: Draft) => number): number =>
      drafts.reduce((all, draft) => all + count(draft), 0);
    expect(sum(({ rows }) => rows.total)).toBe(232);
    expect(sum(({ rows }) => rows.converted) / 232).toBeGreaterThanOrEqual(0.9);
    expect(drafts.map(({ messageSteps }) => `${messageSteps.converted}/${messageSteps.total}`)).toEqual([
      "23/23",
      "17/17",
      "14/14",
      "2/2",
      "2/2",
    ]);
  });

  it("has only steps that the shipped test cases have, and changes no other test case", () => {
    const shipped = compileRules(findRuleFiles()).rules.tests;
    const { rules, problems } = compileRules(findRuleFiles({ user: folderOf(drafts) }));
    expect(problems).toEqual([]);
    expect(rules.changes?.map(({ definition }) => definition)).toEqual(TESTS.map((id) => `test case ${id}`));
    for (const [index, test] of rules.tests.entries())
      expect(outlineOf(shipped[index]!)).toEqual(expect.arrayContaining(outlineOf(test)));
  });

  it("leaves only to-dos between a conforming capture and a pass, and fails a faulty one", async () => {
    const runs = await judge(TESTS, "pass", drafts);
    expect(runs.flatMap(obstacles)).toEqual([]);
    expect(runs.map(({ verdict }) => verdict)).toEqual(TESTS.map(() => "inconclusive"));
    // The fault in the sample of 6.2.13 is against a sentence of its steps, which the draft has as a to-do.
    expect((await judge(TESTS, "fail", drafts)).map(({ verdict }) => verdict)).toEqual(
      TESTS.map((id) => (id === "6.2.13" ? "inconclusive" : "fail")),
    );
  });

  it("amends our MSRP tables, with the conditions that the shipped test cases set", async () => {
    const defaults = draftsOf("36579-1");
    const runs = await judge(["6.1.11", "6.1.12"], "pass", defaults);
    expect(defaults[0]?.yaml.match(/void: true/g)).toHaveLength(4);
    expect(runs.map(({ verdict }) => verdict)).toEqual(["inconclusive", "inconclusive"]);
    expect(runs.flatMap(obstacles)).toEqual([]);
  });
});
