import { describe, expect, it } from "vitest";
import {
  compiledTest,
  inWords,
  oneTable,
  rowsOf,
  testCase,
} from "../../../test/support/judging/rule-files.js";
import { describeGuards } from "../describe.js";

/** The rows of a step that has the table t. */
function derived(tables: Record<string, string>, conditions = "[]") {
  const lines = Object.entries(tables).map(([id, table]) => `  ${id}: {name: ${id}, ${table}}`);
  const step = `{id: 1, from: UE, message: SIP MESSAGE, table: t, conditions: ${conditions}}`;
  return rowsOf(compiledTest(testCase([step], ["document: TS 1", "tables:", ...lines].join("\n"))));
}

describe("matchers", () => {
  it("compiles each of them", () => {
    const rows = {
      "method: MESSAGE": "method = MESSAGE",
      "header/Subject: {is: {text: absent}}": "header/Subject = absent",
      "request-uri: PX_MCDATA_GROUP_A": "request-uri = px_MCData_Group_A_ID",
      "transport: {one-of: [UDP, TCP]}": "transport = UDP or TCP",
      "version: {none-of: [a], optional: true}": "version = not a, if present",
      "header/Require: {includes: timer}": "header/Require = includes timer",
      "header/Expires: {at-least: {same-as: header/Min-SE, plus: 1}}":
        "header/Expires = at least as header/Min-SE plus 1",
      "header/Max-Forwards: {at-most: 70}": "header/Max-Forwards = at most 70",
      "header/Via/branch: {starts-with: z9}": "header/Via/branch = starts with z9",
      "header/Contact: {count: 1}": "header/Contact = exactly 1 of them",
      "header/Call-ID: {same-as: step 1}": "header/Call-ID = as in step 1",
      "header/Route: {copies: 'invite:header/Record-Route', reversed: true}":
        "header/Route = as Record-Route in the INVITE, reversed",
      "header/To: {any-of: [{is: valid}, {path: header/From, is: absent}]}":
        "header/To = well-formed, or From absent",
      "header/Date: now": "header/Date = the current date and time",
      "body/signalling: protected": "body/signalling = protected (encrypted)",
    };
    const compiled = rowsOf(compiledTest(oneTable(Object.keys(rows))));
    expect(inWords(compiled)).toEqual(Object.values(rows));
    expect(compiled[1]?.check).toEqual({ kind: "one-of", operands: [{ kind: "literal", text: "absent" }] });
  });

  it("reads a flag in each spelling of YAML", () => {
    const rows = rowsOf(
      compiledTest(oneTable(["method: [{is: A, optional: True}, {is: B, optional: FALSE}]"])),
    );
    expect(inWords(rows)).toEqual(["method = A, if present", "method = B"]);
  });

  it("spells out a list", () => {
    const text = `${oneTable(["method: {one-of: [{list: mine}, C]}"])}\nlists: {mine: [A, B]}`;
    expect(inWords(rowsOf(compiledTest(text)))).toEqual(["method = A or B or C"]);
  });
});

describe("derivation", () => {
  const parent = "rows: {method: [A, B], header/To: {rows: {tag: x}}, version: C}";

  it("replaces all the parent's rows of a path, in their place, and keeps those below it", () => {
    const rows = derived({ p: parent, t: "derives: p, rows: {status: 1, header/To: valid, method: D}" });
    expect(inWords(rows)).toEqual([
      "method = D",
      "header/To = well-formed",
      "header/To/tag = x",
      "version = C",
      "status = 1",
    ]);
    expect(rows.map(({ source }) => source.replace("TS 1 Table ", ""))).toEqual(["t", "t", "p", "p", "t"]);
  });

  it.each([
    ["absent", ["header/To = absent"]],
    ["ignored", []],
    ["{table: q}", ["header/To = present", "header/To/display-name = y"]],
  ])("lets %s replace what lies below too", (row, expected) => {
    const rows = derived({
      p: parent,
      q: "rows: {display-name: y}",
      t: `derives: p, rows: {header/To: ${row}}`,
    });
    expect(inWords(rows).filter((line) => line.startsWith("header"))).toEqual(expected);
  });

  it("lets a later parent win", () => {
    const rows = derived({ p: "rows: {method: A, status: 1}", q: "rows: {method: B}", t: "derives: [p, q]" });
    expect(inWords(rows)).toEqual(["method = B", "status = 1"]);
  });

  it("hands basis, source, stimulus and guards down to nested rows, and only guards to an included table", () => {
    const row = "{basis: impl, source: S, stimulus: true, if: {method: A}, table: q, rows: {tag: x}}";
    const rows = derived({ q: "rows: {display-name: y}", t: `rows: {header/To: ${row}}` });
    expect(rows.map((one) => [one.basis, one.source, one.stimulus, describeGuards(one)])).toEqual([
      ["impl", "S", true, "method is A"],
      ["table", "TS 1 Table q", false, "method is A"],
      ["impl", "S", true, "method is A"],
    ]);
  });

  it("judges the rows of an optional group only where it is present", () => {
    const rows = derived({ t: "rows: {header/To: {optional: true, rows: {tag: x}}}" });
    expect([inWords(rows), rows.map(describeGuards)]).toEqual([
      ["header/To/tag = x"],
      ["header/To is present"],
    ]);
  });

  it("never lets a rebuilt table's row pose as the table's own", () => {
    expect(derived({ t: "rebuilt: true, rows: {method: {is: A, source: RFC 1}}" })).toMatchObject([
      { basis: "core", source: "RFC 1" },
    ]);
  });
});

describe("conditions", () => {
  const rows = "rows: {method: [A, {is: B, when: [X, Y]}], status: {is: 1, unless: Y}}";

  it.each([
    ["[]", ["method = A", "status = 1"]],
    ["X", ["method = B", "status = 1"]],
    ["[Y, MCDATA]", ["method = B"]],
  ])("picks rows under %s", (conditions, expected) => {
    expect(inWords(derived({ t: rows }, conditions))).toEqual(expected);
  });

  it("passes a table's conditions to its parents and included tables, and not to a table that derives from it", () => {
    const tables = {
      q: "rows: {tag: {is: x, when: X}}",
      g: "rows: {method: {is: A, when: X}}",
      p: "derives: g, conditions: X, rows: {header/To: {table: q}}",
      t: "derives: p, rows: {status: {is: 1, when: X}}",
    };
    expect(inWords(derived(tables))).toEqual(["method = A", "header/To = present", "header/To/tag = x"]);
  });
});
