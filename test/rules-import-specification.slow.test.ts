/** The import of the specification's own texts, which are not ours to ship. */
import { existsSync, readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { packagePath } from "../src/common/package-root.js";
import { compileRules } from "../src/rules/compile.js";
import { describeFact } from "../src/rules/describe.js";
import { findRuleFiles } from "../src/rules/read/files.js";
import { importRules, type Draft } from "../src/import/import.js";
import { readDocument } from "../src/import/read/read-file.js";
import { isRequestStep, type MessageStep, type Row, type Step, type TestCase } from "../src/rules/model.js";
import { formatPath } from "../src/rules/path.js";
import { ACCEPTED_DIFFERENCES, ERRATA_IN_SAMPLES } from "./fixtures/import/accepted.js";
import { folderOf } from "./rules-import-support.js";
import { run } from "./support/command.js";
import { PASSING_SAMPLES, sample, SAMPLE_FLAGS } from "./support/samples.js";

const TEXTS = packagePath("..", "shared", "spec", "text");

function draftsOf(prefix: string): Draft[] {
  const paths = readdirSync(TEXTS)
    .filter((name) => name.startsWith(prefix))
    .map((name) => `${TEXTS}/${name}`);
  return paths.flatMap((path) => importRules(readDocument(path), path).drafts);
}

/** The peer's requests that can be the last before a step. */
function peerRequests(test: TestCase, step: MessageStep): string {
  const reached = new Set<Step>([step]);
  const isPeers = (one: Step): boolean => isRequestStep(one) && one.from !== step.from;
  for (const later of reached) {
    const index = test.steps.indexOf(later);
    if (!isPeers(later))
      for (const earlier of test.steps) if (earlier.next.includes(index)) reached.add(earlier);
  }
  return test.steps
    .filter((one) => reached.has(one) && isPeers(one))
    .map(({ key }) => key)
    .join(" or ");
}

/**
 * What a step is and where it leads, and what it demands at each path, through every table that it derives from.
 * Sources, stimulus marks and the `if` of a row are not compared.
 */
function claimsOf(test: TestCase): Map<string, Set<string>> {
  const claims = new Map<string, Set<string>>();
  const add = (key: string, claim: string) => claims.set(key, (claims.get(key) ?? new Set()).add(claim));
  for (const step of test.steps.filter(({ kind }) => kind !== "todo")) {
    add(
      `${step.key} (step)`,
      `${step.kind} for TP ${step.purposes.join()} before ${step.next.map((index) => test.steps[index]?.key).join()}`,
    );
    if (step.kind !== "message") continue;
    add(
      `${step.key} (step)`,
      JSON.stringify([
        step.from,
        step.protocol,
        step.start,
        step.answers,
        step.chunks,
        step.timer,
        step.waitsOnUser,
      ]),
    );
    const claim = (row: Row): string =>
      `${describeFact(row).replace("the peer's last request", `step ${peerRequests(test, step)}`)} (${row.basis === "core" ? "table" : row.basis})`;
    for (const row of step.rows)
      if (row.check.kind !== "todo") add(`${step.key} ${formatPath(row.path)}`, claim(row));
  }
  return claims;
}

function differences(shipped: TestCase, draft: TestCase): string[] {
  const [ours, theirs] = [claimsOf(shipped), claimsOf(draft)];
  return [...new Set([...ours.keys(), ...theirs.keys()])].flatMap((key) => {
    const [a, b] = [ours, theirs].map((claims) => [...(claims.get(key) ?? [])].sort().join("; "));
    return a === b ? [] : `${shipped.id} ${key}: ${!a ? "draft only" : !b ? "shipped only" : "differs"}`;
  });
}

interface Run {
  test: string;
  verdict: string;
  steps: { id: string; findings: { severity: string; code: string; path?: string }[] }[];
}

async function judge(captures: readonly string[], rules: string): Promise<Run[]> {
  return JSON.parse(
    (await run(["check", ...captures.map(sample), ...SAMPLE_FLAGS, "--rules", rules, "--format", "json"]))
      .stdout,
  ).runs;
}

function obstacles({ test, steps }: Run): string[] {
  return steps.flatMap(({ id, findings }) =>
    findings
      .filter(({ severity, code }) => code !== "to-do" && !["note", "warning"].includes(severity))
      .map(({ path, code }) => `${test} ${id} ${path ?? code}`),
  );
}

describe.skipIf(!existsSync(TEXTS))("importing the specification's texts", () => {
  it("converts at least 90% of the rows that hold a value, and every message step", () => {
    const drafts = draftsOf("36579-7");
    const sum = (count: (draft: Draft) => number): number =>
      drafts.reduce((all, draft) => all + count(draft), 0);
    expect(sum(({ rows }) => rows.total)).toBe(232);
    expect(sum(({ rows }) => rows.converted) / 232).toBeGreaterThanOrEqual(0.9);
    expect(
      drafts.map(({ name, messageSteps }) => `${name} ${messageSteps.converted}/${messageSteps.total}`),
    ).toEqual([
      "6.1.11.yaml 23/23",
      "6.1.12.yaml 17/17",
      "6.2.13.yaml 14/14",
      "6.3.1.yaml 2/2",
      "6.3.2.yaml 2/2",
    ]);
  });

  it("differs from the shipped rules in the listed rows and steps, and in no others", () => {
    const shipped = compileRules(findRuleFiles()).rules.tests;
    const { rules, problems } = compileRules(findRuleFiles({ user: folderOf(draftsOf("36579-7")) }));
    expect(problems).toEqual([]);
    expect(rules.tests.map(({ id }) => id)).toEqual(shipped.map(({ id }) => id));
    const found = rules.tests.flatMap((draft, index) => differences(shipped[index] ?? draft, draft));
    expect(found.sort()).toEqual(Object.values(ACCEPTED_DIFFERENCES).flat().sort());
  });

  it("leaves only to-dos and errata between a conforming capture and a pass", async () => {
    const runs = await judge(PASSING_SAMPLES, folderOf(draftsOf("36579-7")));
    expect(runs.map(({ test }) => test)).toEqual(PASSING_SAMPLES.map((name) => name.split("-")[0]));
    expect(runs.filter(({ verdict }) => verdict === "pass")).toEqual([]);
    expect(runs.flatMap(obstacles).sort()).toEqual(Object.values(ERRATA_IN_SAMPLES).flat().sort());
  });

  it("replaces our MSRP tables, with the conditions that the shipped test cases pass", async () => {
    const drafts = draftsOf("36579-1");
    const runs = await judge(
      PASSING_SAMPLES.filter((name) => name.startsWith("6.1.")),
      folderOf(drafts),
    );
    expect(drafts[0]?.yaml.match(/void: true/g)).toHaveLength(4);
    expect(runs.map(({ verdict }) => verdict)).toEqual(Array(5).fill("inconclusive"));
    expect(runs.flatMap(obstacles)).toEqual([]);
  });
});
