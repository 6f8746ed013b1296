import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import { loadRules } from "../../src/rules/load.js";
import { Bench } from "./bench.js";
import { UNBREAKABLE } from "./ground.js";
import { Proof } from "./prove.js";
import { KILLS } from "./row-mutants.js";

const PAGE = packagePath("docs", "mutation-proof.md");
const COUNTS_TABLE = /^\| Count \|.*\n(?:\|.*\n)+/m;

const { tests } = await loadRules();
const proofs = new Map<string, Proof[]>(tests.map(({ id }) => [id, []]));
const stepCount = tests.flatMap(({ steps }) => steps.filter(({ kind }) => kind === "message")).length;

function countsTable(): string {
  const line = (label: string, name: string) => {
    const counts = [...proofs.values()].map((some) =>
      some.reduce((sum, proof) => sum + (proof.counts.get(name) ?? 0), 0),
    );
    return [label, ...counts, counts.reduce((sum, count) => sum + count)];
  };
  const head = ["Count", ...proofs.keys(), "All"];
  return [
    head,
    head.map(() => "-"),
    line("Message steps", "steps"),
    line("Rows, at each step that has them", "rows"),
    ...Object.keys(UNBREAKABLE).map((name) => line(`Rows with no mutant: ${name}`, name)),
    line("Mutants of rows", "mutants"),
    ...KILLS.map((name) => line(`Caught: ${name}`, name)),
    line("Dropped messages", "drops"),
  ]
    .map((cells) => `| ${cells.join(" | ")} |\n`)
    .join("");
}

describe.each(tests.map(({ id }) => id))("%s", async (id) => {
  const bench = await Bench.of(id);
  let samples: ReturnType<Bench["samples"]> | undefined;

  it.each(bench.steps)("no mutant of step $key from the $from survives", async (step) => {
    const proof = new Proof(await (samples ??= bench.samples()), bench);
    await proof.rows(step);
    await proof.drops(step);
    proofs.get(id)!.push(proof);
    expect(proof.failures.length, proof.failures.join("\n")).toBe(0);
  });
});

describe("all test cases together", () => {
  const all = () => [...proofs.values()].flat();

  it("a row that cannot be reported at one step is reported at another", ({ skip }) => {
    skip(all().length < stepCount, "only some steps were run");
    const owed = all().flatMap((proof) => [...proof.owed]);
    expect(owed.filter((rule) => !all().some(({ killed }) => killed.has(rule)))).toEqual([]);
  });

  it("the manual has these counts (vitest's --update writes them)", async ({ skip }) => {
    skip(
      all().length < stepCount || all().some(({ failures }) => failures.length > 0),
      "the proof is not whole",
    );
    const page = readFileSync(PAGE, "utf8");
    expect(page).toMatch(COUNTS_TABLE);
    await expect(page.replace(COUNTS_TABLE, countsTable())).toMatchFileSnapshot(PAGE);
  });
});
