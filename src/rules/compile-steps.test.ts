import { expect, it } from "vitest";
import { compiledTest, inWords, rowsOf, testCase } from "../../test/support/rule-files.js";
import type { TestCase } from "./model.js";

const request = (id: string) => `{id: ${id}, from: UE, message: SIP MESSAGE}`;

/** Each step with those that may follow it. */
function graphOf({ steps, firstSteps }: TestCase): Record<string, string> {
  const keys = (indexes: readonly number[]) => indexes.map((index) => steps[index]?.key ?? "end").join(" ");
  return { start: keys(firstSteps), ...Object.fromEntries(steps.map(({ key, next }) => [key, keys(next)])) };
}

it("joins alternatives, options and repeats", () => {
  const test = compiledTest(
    testCase([
      `optional: [${request("a")}]`,
      `either: [{steps: [${request("b")}]}, {steps: [${request("c")}, ${request("d")}]}]`,
      `repeat: [${request("e")}, ${request("f")}]`,
      `optional: [{repeat: [${request("g")}]}]`,
    ]),
  );
  expect(graphOf(test)).toEqual({
    start: "a b c",
    a: "b c",
    b: "e",
    c: "d",
    d: "e",
    e: "f",
    f: "e g end",
    g: "g end",
  });
});

it("puts a branch's condition on its first step only", () => {
  const branches = `[{if: {method: A}, steps: [${request("a")}, ${request("b")}]}, {steps: [${request("c")}]}]`;
  const { steps } = compiledTest(testCase([`either: ${branches}`]));
  expect(steps.map(({ branchIf }) => branchIf.length)).toEqual([1, 0, 0]);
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
