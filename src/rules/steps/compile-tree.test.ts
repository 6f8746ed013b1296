import { expect, it } from "vitest";
import { compiledTest, inWords, rowsOf, testCase } from "../../../test/support/judging/rule-files.js";
import type { TestCase } from "../model.js";
import { areParallel, branchesIn, mayPrecede } from "./tree.js";

const request = (id: string, more = "") => `{id: ${id}, from: UE, message: SIP MESSAGE${more}}`;

/** Each step with those that may come after it. */
function laterSteps({ steps }: TestCase): Record<string, string> {
  const later = (step) => steps.filter((other) => mayPrecede(step, other)).map(({ key }) => key);
  return Object.fromEntries(steps.map((step) => [step.key, later(step).join(" ")]));
}

it("orders alternatives, options, repeats and parallel blocks", () => {
  const test = compiledTest(
    testCase([
      `optional: [${request("a")}]`,
      `either: [{steps: [${request("b")}]}, {steps: [${request("c")}, ${request("d")}]}]`,
      `repeat: [${request("e")}, ${request("f")}]`,
      `parallel: [{steps: [${request("g")}, ${request("h")}]}, {steps: [${request("i")}]}]`,
    ]),
  );
  expect(laterSteps(test)).toEqual({
    a: "b c d e f g h i",
    b: "e f g h i",
    c: "d e f g h i",
    d: "e f g h i",
    e: "e f g h i",
    f: "e f g h i",
    g: "h i",
    h: "i",
    i: "g h",
  });
  const [g, h, i] = test.steps.slice(-3);
  expect([areParallel(g, h), areParallel(h, i)]).toEqual([false, true]);
});

it("keeps each branch's conditions", () => {
  const branches = `[{if: {method: A}, steps: [${request("a")}]}, {only-if: {method: B}, steps: []}]`;
  const { tree } = compiledTest(testCase([`either: ${branches}`]));
  expect(branchesIn(tree).map(({ expectedIf, onlyIf }) => [expectedIf.length, onlyIf.length])).toEqual([
    [1, 0],
    [0, 1],
  ]);
});

it("lets a procedure call a procedure, and the outer caller reach inside both", () => {
  const rest = `procedures:
  inner:
    name: inner
    steps:
      - {id: 1, from: UE, message: SIP MESSAGE, table: t}
      - {id: 2, from: SS, message: SIP 200, answers: 1, table: echo}
  outer:
    name: outer
    steps: [{id: a, procedure: inner}, {id: b, procedure: inner}, {id: c, observe: shown}]
conditions: {X: {text: x}, Y: {text: y}}
tables:
  t: {name: t, rows: {version: [A, {is: B, when: X}], method: [C, {is: D, when: Y}]}}
  echo: {name: echo, rows: {version: {same-as: step ./1}}}`;
  const call = "{id: 7, procedure: outer, conditions: X, with: {b/1: {add-conditions: Y}}}";
  const test = compiledTest(testCase([call], rest));
  expect(test.steps.map(({ id, key }) => `${id} ${key}`)).toEqual([
    "7 7/a/1",
    "7 7/a/2",
    "7 7/b/1",
    "7 7/b/2",
    "7/c 7/c",
  ]);
  expect(inWords(rowsOf(test, "7/a/1"))).toEqual(["version = B", "method = C"]);
  expect(inWords(rowsOf(test, "7/b/1"))).toEqual(["version = B", "method = D"]);
  expect(test.steps[3]).toMatchObject({
    answers: "7/b/1",
    rows: [{ check: { path: { message: { steps: ["7/b/1"] } } } }],
  });
});

it("keeps the labels of a procedure that is called without one", () => {
  const test = compiledTest(
    testCase(["{procedure: p}"], `procedures: {p: {name: p, steps: [${request("x")}]}}`),
  );
  expect(test.steps).toMatchObject([{ id: "x", key: "x" }]);
});

it("measures a timer that the user's step starts from the message before it", () => {
  const timed = request("c", ", timer: {name: TDU1, due: at-expiry}");
  const { steps } = compiledTest(testCase([request("a"), "{id: b, observe: shown, starts: TDU1}", timed]));
  expect(steps.map(({ starts }) => starts)).toEqual([["TDU1"], [], []]);
});

it("gives no deadline to a message that can only follow the user's action", () => {
  const action = (id: string) => `{id: ${id}, action: acts}`;
  const { steps } = compiledTest(
    testCase([
      action("a"),
      request("b"),
      request("c"),
      action("d"),
      `optional: [${request("e")}]`,
      request("f"),
    ]),
  );
  const waiting = steps.filter((step) => step.kind === "message" && step.waitsOnUser);
  expect(waiting.map(({ id }) => id)).toEqual(["b", "e"]);
});

it("unfolds a procedure under its caller's label, purposes and tables", () => {
  const rest = `purposes: {1: one}
procedures:
  p:
    name: p
    steps:
      - {id: 2, from: UE, message: SIP MESSAGE, table: t}
      - {id: 3, from: SS, message: SIP 2xx, answers: 2, table: t}
tables:
  t: {name: t, rows: {version: [A, {is: B, when: X}]}}`;
  const test = compiledTest(testCase(["{id: 7, procedure: p, tp: 1, with: {2: {conditions: X}}}"], rest));
  expect(test.steps).toMatchObject([
    { id: "7", key: "7/2", purposes: ["1"], start: "MESSAGE" },
    { id: "7", key: "7/3", purposes: ["1"], start: "2xx", answers: "7/2" },
  ]);
  expect(["7/2", "7/3"].flatMap((key) => inWords(rowsOf(test, key)))).toEqual(["version = B", "version = A"]);
});

it("keeps a step's timer, chunks and errata", () => {
  const timer = "{name: TDU1, started-by: a, due: at-expiry}";
  const step = `{id: b, from: SS, message: MSRP SEND, chunks: [first], erratum: E4, timer: ${timer}}`;
  expect(compiledTest(testCase([request("a"), step])).steps[1]).toMatchObject({
    protocol: "msrp",
    chunks: ["first"],
    errata: ["E4"],
    timer: { name: "TDU1", startedBy: "a", due: "at-expiry" },
  });
});
