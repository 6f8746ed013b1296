import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { compiledTest } from "../../../test/support/judging/rule-files.js";
import { withoutFolder } from "../../../test/support/typed-files.js";
import { loadRules } from "../../rules/load.js";
import { beyondPackets, matrixOf } from "./matrix.js";
import { renderCoverage } from "./render-coverage.js";

const RULES = `test: T
source: Main
steps:
  - {id: 1, action: acts}
  - {id: 2, from: UE, message: SIP MESSAGE, table: ue}
  - {id: 3, from: SS, message: SIP 200, answers: 2, table: ss}
  - {id: 4, observe: "=shows <b>|*it*"}
tables:
  ue:
    name: ue
    rows:
      method: {is: A, source: TS 1 item 1 a, basis: core}
      version: {is: +B, source: TS 1 item 10, basis: should, if: {transport: UDP}}
      status: {todo: later, source: TS 1 item 3}
  ss:
    name: ss
    rows:
      status: {is: 200, stimulus: true, source: TS 1 item 2}
      reason: OK
requirements:
  - {source: TS 1 item 1, text: first}
  - {source: TS 1 item 10, text: tenth}
  - {source: TS 1 item 2, text: only the SS's row cites it}
  - {source: TS 1 item 3, text: only a to-do cites it}
  - {source: TS 1 item 4, text: by a step, steps: 2}
  - {source: TS 1 item 5, text: by the operator, steps: 4}
  - {source: TS 1 item 6, text: hidden, not-shown: internal}`;

function csvRecords(text: string): Record<string, string>[] {
  return parse(withoutFolder(text), { columns: true });
}

function columns(kind: string, names: readonly string[]): string[] {
  return csvRecords(renderCoverage([compiledTest(RULES)], "csv"))
    .filter((record) => record.Kind === kind)
    .map((record) => names.map((name) => record[name]).join(" | "));
}

describe("the matrix", () => {
  it("gives each step with what breaking it does", () => {
    expect(columns("step", ["Step", "Source", "If broken", "Shown by", "Rule"])).toEqual([
      "1 | Main |  | user action | lab.yaml:4",
      "2 | Main | fail | packets | lab.yaml:5",
      "3 | Main | inconclusive | packets | lab.yaml:6",
      "4 | Main | fail | observation | lab.yaml:7",
    ]);
  });

  it("gives each row with its source, basis and consequence", () => {
    expect(columns("row", ["Step", "Subject", "Check", "Source", "Basis", "If broken", "Rule"])).toEqual([
      "2 | method | A | TS 1 item 1 a | core | fail | lab.yaml:12",
      "2 | version | '+B; only if transport is UDP | TS 1 item 10 | should | warning | lab.yaml:13",
      "2 | status | to do: later | TS 1 item 3 | table | unchecked | lab.yaml:14",
      "3 | status | 200 | TS 1 item 2 | table | inconclusive | lab.yaml:18",
      "3 | reason | OK | Table ss | table | warning | lab.yaml:19",
    ]);
  });

  it("ties each requirement to the UE's rows under its clause, or to its steps", () => {
    expect(columns("requirement", ["Source", "Check", "Basis", "If broken", "Shown by", "Rule"])).toEqual([
      "TS 1 item 1 | method | core | fail | packets | lab.yaml:12",
      "TS 1 item 10 | version | should | warning | packets | lab.yaml:13",
      "TS 1 item 2 | nothing checks it |  |  | nothing | lab.yaml:23",
      "TS 1 item 3 | nothing checks it |  |  | nothing | lab.yaml:24",
      "TS 1 item 4 | step 2 as a whole | table | fail | packets | lab.yaml:5",
      "TS 1 item 5 | step 4 as a whole | table | fail | observation | lab.yaml:7",
      "TS 1 item 6 | not shown: internal |  |  | nothing | lab.yaml:27",
    ]);
  });

  it("lists what packets cannot show", () => {
    const listed = beyondPackets(matrixOf(compiledTest(RULES))).map(
      ({ kind, source }) => `${kind} ${source}`,
    );
    expect(listed).toEqual([
      "row TS 1 item 3",
      "step Main",
      ...[2, 3, 5, 6].map((item) => `requirement TS 1 item ${item}`),
    ]);
  });
});

describe("the formats", () => {
  it("keep text as text", () => {
    const tests = [compiledTest(RULES)];
    expect(renderCoverage(tests, "csv")).toContain(",'=shows <b>|*it*,");
    expect(renderCoverage(tests, "markdown")).toContain(String.raw`| =shows \<b\>\|\*it\* |`);
  });

  it("count rows by basis", () => {
    const text = renderCoverage([compiledTest(RULES)], "text");
    expect(text).toMatch(/^table +3 +0 .*\nsuite +0 +0 .*\npurpose +0 +0 .*\ncore +1 +1 .*\nshould +1 +0 /m);
  });

  it("hold every step, row and requirement of the shipped rules, and the text fits the page", async () => {
    const { tests } = await loadRules();
    const steps = tests.flatMap((test) => test.steps);
    const rows = steps.flatMap((step) => (step.kind === "message" ? step.rows : []));
    const requirements = tests.flatMap((test) => test.requirements);
    expect(csvRecords(renderCoverage(tests, "csv"))).toHaveLength(
      steps.length + rows.length + requirements.length,
    );
    expect(
      renderCoverage(tests, "text")
        .split("\n")
        .filter((line) => line.length > 100),
    ).toEqual([]);
  });
});
