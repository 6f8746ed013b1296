import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { linted, oneTable, testCase } from "../../../test/support/judging/rule-files.js";
import { mistyped, scratchFolder, SEEDED, typedFile } from "../../../test/support/typed-files.js";
import { findRuleFiles } from "../read/files.js";
import { lintRules } from "./lint.js";

const ASK = "{id: 1, from: UE, message: SIP MESSAGE}";
const send = (id: string, more = "") => `{id: ${id}, from: SS, message: MSRP SEND, ${more}}`;
const either = (...branches: string[]) =>
  `either: [${branches.map((steps) => `{steps: [${steps}]}`).join(", ")}]`;

/** Each case has one slip, and so one finding, which starts as given. */
function finds(cases: readonly (readonly [text: string, start: string])[]): void {
  it.each(cases.map(([text, start]) => [start, text]))("%s", (start, text) => {
    const lead = `lab.yaml:${start}`;
    expect(linted(text).map((finding) => (finding.startsWith(lead) ? lead : finding))).toEqual([lead]);
  });
}

it("finds nothing in the shipped rules", () => {
  expect(lintRules(findRuleFiles())).toEqual([]);
});

describe("the shape of a file", () => {
  finds([
    ["titel: x", '1: error: unknown key "titel" (the nearest is title)'],
    [
      oneTable(["method: {is: A, optinal: true}"]),
      '9: error: unknown key "optinal" (the nearest is optional)',
    ],
    [oneTable(["method: {includes: {lst: a}}"]), '9: error: unknown key "lst" (the nearest is list)'],
    [testCase([ASK, send("2", "tabel: t")]), '5: error: unknown key "tabel" (the nearest is table)'],
    [oneTable(["method: {is: A, basis: guess}"]), '9: error: basis: expected one of "table"|"suite"'],
    [oneTable(["method:"]), "9: error: method: no value"],
    [oneTable(["method: A", "method: B"]), "10: error: this name is given twice"],
    ["tables:\n  t: {rows: {}}", "2: error: name: missing, or the wrong kind of value"],
    ["title: [x", "2: error: not valid YAML"],
    [`steps: [${ASK}]`, '1: error: steps need a "test" beside them'],
    ["timers: {x: {text: x, default: soon}}", "1: error: expected a time with its unit"],
  ]);

  it.each(["", "px_MCData_ID_User_A: sip:a@b\nother: 1", "- a"])(
    "says once that %j is no rule file",
    (text) => {
      expect(
        lintRules(findRuleFiles({ user: typedFile("x.yaml", text) })).map(({ message }) => message),
      ).toEqual(['this is no rule file: one starts with "format: mcverdict-rules/1"']);
    },
  );
});

describe("rows and tables", () => {
  finds([
    [oneTable(["method: {is: A, includes: B}"]), "9: error: one matcher to a row, not is and includes"],
    [oneTable(["method: {basis: core}"]), "9: error: the row has no matcher"],
    [oneTable(["method: {any-of: [{is: A}, {name: b}]}"]), "9: error: an alternative needs a matcher"],
    [oneTable(["method: {is: {}}"]), "9: error: a value needs one of text, template, list and same-as"],
    [oneTable(["status: {is: {text: 1, plus: 1}}"]), '9: error: "plus" needs same-as'],
    [oneTable(["status: {at-least: many}"]), "9: error: at-least needs a number, not many"],
    [
      oneTable(["header/Route: Not present"]),
      '9: error: "Not present" would be compared as text: write "is: absent"',
    ],
    [oneTable(["method: {is: {list: service}}"]), "9: error: no list service (the nearest is services)"],
    [
      oneTable(["request-uri: px_MCData_MSX"]),
      "9: error: no PIXIT parameter px_MCData_MSX (the nearest is px_MCData_MSF)",
    ],
    [oneTable(["method: {is: A, erratum: X1}"]), "9: error: no erratum X1 (the nearest is E1)"],
    [
      oneTable(["method: {same-as: step 2}"]),
      "9: error: test case T has no message step 2 (the nearest is 1)",
    ],
    [oneTable(["body/sdp: {table: sdq}"]), "9: error: no table sdq (the nearest is sdp)"],
    [oneTable(["method: {todo: see the note}"]), "9: warning: to do: see the note"],
    [
      "tables:\n  t: {name: t, rows: {tag: x}}",
      "2: warning: nothing uses table t, and its paths fit no message",
    ],
    ["tables:\n  t: {name: t, derives: 5.5.12.1-2}", "2: error: table 5.5.12.1-2 is void"],
    [
      "tables:\n  t: {name: t, rebuilt: true, rows: {method: A}}",
      "2: error: a row of a rebuilt table must name its source",
    ],
    [
      "tables:\n  t: {name: t, derives: u}\n  u: {name: u, derives: t}",
      "3: error: tables derive from each other in a cycle: t > u > t",
    ],
  ]);

  it("stops where tables multiply", () => {
    const tables = Array.from(
      { length: 60 },
      (_, n) => `  t${n}: {name: t, derives: [t${n + 1}, t${n + 1}]}`,
    );
    expect(linted(["tables:", ...tables, "  t60: {name: t}"].join("\n"))[0]).toBe(
      "lab.yaml:2: error: table t0 draws on other tables more than the limit of 200 times",
    );
  });

  it("finds a name that two of the lab's files define", () => {
    expect(linted({ "a.yaml": "lists: {l: [a]}", "b.yaml": "\nlists: {l: [b]}" })).toEqual([
      "b.yaml:2: error: list l is also at a.yaml:1",
    ]);
  });
});

describe("steps", () => {
  const second = (step: string, rest = "") => testCase([ASK, step], rest);
  const timer = (name: string, by: string) => `timer: {name: ${name}, started-by: ${by}, due: at-expiry}`;
  finds([
    [testCase(["{id: 1, action: a}"]), "1: error: a test case needs a message step"],
    [
      second("{id: 2, action: a, observe: b}"),
      "5: error: a step needs exactly one of: message, never, action",
    ],
    [second("{action: a}"), "5: error: a step needs an id"],
    [second("{id: 2, message: SIP BYE}"), '5: error: a message needs "from"'],
    [
      second("{id: 2, from: UE, message: BYE}"),
      "5: error: expected SIP, MSRP, HTTP or MONP, and a method or status",
    ],
    [second("{id: 2, from: SS, message: SIP 200}"), '5: error: "answers" is needed by a response or an ACK'],
    [second("{id: 2, from: SS, message: SIP 200, answers: 3}"), "5: error: no earlier message step 3"],
    [second("{id: 2, from: UE, message: SIP 200, answers: 1}"), "5: error: step 2 cannot answer step 1"],
    [second("{id: 2, from: UE, message: SIP BYE, chunks: [only]}"), "5: error: only MSRP has chunks"],
    [second(send("2", "table: none")), "5: error: no table none"],
    [second(send("2", "tp: 9")), "5: error: no test purpose 9"],
    [second(send("2", timer("TDU9", "1"))), "5: error: no timer TDU9 (the nearest is TDU1)"],
    [second(send("2", timer("TDU1", "7"))), "5: error: no earlier message step 7"],
    [second("{id: 2, procedure: 5.3.34}"), "5: error: no procedure 5.3.34 (the nearest is 5.3.33)"],
    [second("{id: 2, procedure: 5.3.33, with: {9: {}}}"), "5: error: procedure 5.3.33 has no step 9"],
    [second("{id: 2, procedure: 5.3.33, table: sdp}"), '5: error: "table" has no effect beside "procedure"'],
    [
      second("{id: 2, procedure: p}", "procedures: {p: {name: p, steps: [{id: 1, procedure: p}]}}"),
      "6: error: procedure p calls itself",
    ],
    [second("{id: 2, todo: see the note}"), "5: warning: to do: see the note"],
    [second(send("1")), "5: error: step 1 is also at lab.yaml:4, on the same path"],
    [second("{id: 1, procedure: 5.3.33}"), "5: error: step 1 is also at lab.yaml:4, on the same path"],
    [
      second(either(send("a"), `${send("b")}, {id: c, from: UE, message: MSRP 200, answers: a}`)),
      "5: error: step c is unreachable: it needs step a, which no path has before it",
    ],
    [
      second("{id: 2, from: UE, message: SIP MESSAGE, outranks: location}"),
      '5: error: no traffic is tolerated as "location"',
    ],
    [second(either("{id: 2a, observe: a}", "{id: 2b, observe: b}")), "5: error: this branch is unreachable"],
    [second("optional: [{id: 2, observe: a}]"), "5: warning: an option without a request is always taken"],
    [
      second(
        either(send("a"), send("b", "table: t")),
        "tables: {t: {name: t, rows: {method: {same-as: step a}}}}",
      ),
      "6: error: no path has both step b and step a",
    ],
  ]);

  it("lets branches share a label, and a step repeat", () => {
    expect(linted(testCase([either(send("a"), send("a")), `repeat: [${send("b")}]`]))).toEqual([]);
  });
});

describe("test cases", () => {
  const withRequirement = (requirement: string) =>
    `${oneTable(["method: {is: A, source: TS 1 item 10}"])}requirements: [{text: a, ${requirement}}]`;
  finds([
    [`test: T\nsteps: [${ASK}]`, '1: error: test case T has no "signs" under "recognise"'],
    [testCase([ASK], "purposes:\n  1: one"), "6: error: no step has test purpose 1"],
    [withRequirement("source: TS 1 item 1"), "10: warning: nothing checks TS 1 item 1"],
    [withRequirement("source: TS 2, steps: 11"), "10: error: no step 11 (the nearest is 1)"],
  ]);

  it.each(["source: TS 1", "source: TS 2, steps: 1", "source: TS 2, not-shown: internal"])(
    "accepts %s",
    (text) => {
      expect(linted(withRequirement(text))).toEqual([]);
    },
  );
});

describe("several slips", () => {
  it("are all listed, by file and line, whatever their kinds", () => {
    const findings = linted({
      "b.yaml": oneTable([
        "metod: A",
        "status: {iss: 1}",
        "header/Contcat: absent",
        "body/sdp: {table: none}",
      ]),
      "a.yaml": `title: x\nsteps: [${ASK}]`,
    });
    expect(findings.map((finding) => /^\S+ \w+/.exec(finding)?.[0])).toEqual([
      "a.yaml:2: error",
      "b.yaml:9: error",
      "b.yaml:10: error",
      "b.yaml:11: warning",
      "b.yaml:12: error",
    ]);
  });

  it.each(["tables: {u: {name: [u", "tables: {u: {nam: u}}"])(
    "do not include the uses of what %j lost",
    (text) => {
      const findings = linted({ "a.yaml": text, "b.yaml": oneTable(["body/sdp: {table: u}", "metod: A"]) });
      expect(findings.filter((finding) => finding.startsWith("b.yaml"))).toEqual([
        expect.stringMatching(/^b.yaml:10: /),
      ]);
    },
  );

  it("never crash the linter, and always have a file and a line", () => {
    const user = join(scratchFolder(), "lab.yaml");
    const shipped = typedFile("none.yaml", "format: mcverdict-rules/1");
    const rows = [
      "method: [A, {one-of: [{same-as: 'step 1:status'}], when: X}]",
      "body/sdp: {rows: {'media[1]': absent}}",
    ];
    fc.assert(
      fc.property(mistyped(`format: mcverdict-rules/1\n${oneTable(rows)}`), (text) => {
        writeFileSync(user, text);
        for (const { place } of lintRules(findRuleFiles({ user, shipped })))
          expect(place).toMatch(/lab\.yaml:\d+$/);
      }),
      SEEDED,
    );
  });
});

it("warns of a condition for every step only where no step has rows for it", () => {
  const lintedWith = (table: string) =>
    linted(
      testCase(
        [
          "{id: 1, from: UE, message: SIP MESSAGE, table: t}",
          "{id: 2, from: SS, message: SIP 202, answers: 1}",
        ],
        `step-conditions: MCD_1to1\ntables: {t: {name: t, rows: {${table}}}}`,
      ),
    );
  expect(lintedWith("method: MESSAGE")).toEqual([expect.stringContaining("MCD_1to1 has no effect here")]);
  expect(lintedWith("body/mcdata-info: {table: 5.5.3.2.1-3}")).toEqual([]);
});
