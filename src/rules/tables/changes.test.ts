/** A lab's rule files cannot mean less than they say, nor take from the shipped rules in silence. */
import { describe, expect, it } from "vitest";
import { parseYaml } from "../../common/yaml-file.js";
import { ruleChanges } from "./changes.js";
import { deriveTable } from "./derive-table.js";
import { describeChange, describeRow } from "../describe.js";
import { Library } from "../read/library.js";
import { conditionSlips, idleConditions } from "../lint/conditions.js";
import { formatPath } from "../path.js";
import { surveyTables } from "./survey-tables.js";

const CONDITIONS = `
conditions:
  GROUP: {text: A group}
  LONELY: {text: Nothing depends on it}
  ALWAYS: {text: Any message, no-rows: Every table is for it}`;
const SHIPPED = `
lists: {methods: [MESSAGE]}
tables:
  base: {name: Base, rows: {version: SIP/2.0}}
  default:
    name: Default
    derives: base
    rows:
      method: MESSAGE
      header/Via[1]/branch: present
      header/Subject: {is: group, when: GROUP}`;

function judged(lab: string, conditions: string[] = [], table = "default", shipped = CONDITIONS + SHIPPED) {
  const library = new Library();
  library.add(parseYaml(`format: mcverdict-rules/1${shipped}`, "shipped"), false);
  library.add(parseYaml(`format: mcverdict-rules/1\n${lab}`, "lab"), true);
  const { rows } = deriveTable(table, conditions, library, library.files[1].site);
  surveyTables([], library);
  const changes = ruleChanges(library).map(describeChange);
  expect(library.log.problems.all).toEqual([]);
  return {
    rows: rows.map((row) => `${formatPath(row.path)}: ${describeRow(row)}`),
    warnings: [...library.log.warnings.all, ...conditionSlips(library), ...idleConditions(library)].map(
      ({ message }) => message,
    ),
    changes,
  };
}

const amending = (rows: string) => `tables: {default: {name: Ours, derives: default, rows: {${rows}}}}`;

describe("a table that derives from its own number", () => {
  it("changes one row, removes another, and keeps the rest", () => {
    expect(judged(amending('method: INVITE, "header/Via[1]/branch": ignored'), ["GROUP"])).toEqual({
      rows: ["version: SIP/2.0", "method: INVITE", "header/Subject: group"],
      changes: [
        "table default changes the shipped row method: was MESSAGE; is now INVITE",
        "table default loses the shipped row header/Via[1]/branch: present",
      ],
      warnings: [],
    });
  });

  it("changes nothing by adding a row", () => {
    expect(judged(amending("header/Date: present")).changes).toEqual([]);
  });

  it("changes a row by making it advice", () => {
    expect(judged(amending("method: {is: MESSAGE, basis: should}")).changes).toEqual([
      "table default changes the shipped row method: was MESSAGE; is now MESSAGE (a warning only)",
    ]);
  });

  it("is told where it removes nothing", () => {
    expect(judged(amending("header/Via/branch: ignored")).warnings).toEqual([
      "the shipped table has no row at header/Via/branch (the nearest is header/Via[1]/branch)",
    ]);
  });
});

describe("a definition that replaces a shipped one", () => {
  it("is listed with the inherited and conditional rows that it loses", () => {
    expect(judged("tables: {default: {name: Ours, rows: {method: MESSAGE}}}", ["GROUP"]).changes).toEqual([
      "table default loses the shipped row version: SIP/2.0",
      "table default loses the shipped row header/Via[1]/branch: present",
      "table default loses the shipped row header/Subject: group",
    ]);
  });

  it("is listed only where it differs", () => {
    expect(judged("lists: {methods: [MESSAGE]}").changes).toEqual([]);
    expect(judged("lists: {methods: [INFO]}").changes).toEqual([
      "the shipped list methods is replaced whole",
    ]);
  });
});

describe("a condition", () => {
  const todo = (name: string) => `unparsed: to do: no table has a row for the condition ${name}`;

  it("that no table has rows for leaves a to-do, whether a step or a table sets it", () => {
    const { rows, warnings } = judged(
      "tables: {t: {name: t, derives: default, conditions: BANANA}}",
      ["LONELY"],
      "t",
    );
    expect(rows.slice(-2)).toEqual([todo("BANANA"), todo("LONELY")]);
    expect(warnings).toEqual([
      "no table has a row for the condition LONELY, so the test case cannot pass",
      expect.stringMatching(/^the condition BANANA is not declared/),
      "no table has a row for the condition BANANA, so the test case cannot pass",
    ]);
  });

  it("needs no rows where its declaration says why", () => {
    expect(judged("", ["ALWAYS"])).toEqual(judged(""));
  });

  it("draws a warning where only other tables have rows for it", () => {
    expect(judged("", ["GROUP"], "base")).toMatchObject({
      rows: ["version: SIP/2.0"],
      warnings: ["the condition GROUP has no effect here: only other tables have rows for it"],
    });
  });

  it("works without a declaration, as in released files, and draws a warning", () => {
    const { rows, warnings } = judged(
      "tables: {t: {name: t, rows: {method: {is: A, when: GRUOP}}}}",
      ["GRUOP"],
      "t",
    );
    expect(rows).toEqual(["method: A"]);
    expect(warnings).toContain(
      'the condition GRUOP is not declared under "conditions" (the nearest is GROUP)',
    );
  });

  it("leaves no to-do in rules that declare none, as an old dossier holds them", () => {
    expect(judged("", ["MO_CALL"], "base", SHIPPED).rows).toEqual(["version: SIP/2.0"]);
  });
});
