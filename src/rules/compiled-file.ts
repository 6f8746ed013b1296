/**
 * The form in which the build stores the compiled rules: one line of JSON for the rule set, and one for each
 * distinct row. Rows are nine tenths of the whole and a capture needs few, so a step's are parsed when it is first asked.
 */
import { unicodeEscape } from "../common/unicode-escape.js";
import type { Row, RuleSet } from "./model.js";

export function serialiseRules(rules: RuleSet): string {
  const lines = new Map<string, number>();
  const lineOf = (row: Row): number => {
    const text = JSON.stringify(row);
    if (!lines.has(text)) lines.set(text, lines.size + 1);
    return lines.get(text) ?? 0;
  };
  const tests = rules.tests.map((test) => ({
    ...test,
    steps: test.steps.map((step) =>
      step.kind === "message" ? { ...step, rows: step.rows.map(lineOf) } : step,
    ),
  }));
  return asciiOnly([JSON.stringify({ ...rules, tests }), ...lines.keys()].join("\n"));
}

/** ASCII is read and parsed faster. */
function asciiOnly(json: string): string {
  return json.replace(/[^\n -~]/g, unicodeEscape);
}

const LINE_FEED = 0x0a;

export function deserialiseRules(file: Buffer): RuleSet {
  const starts = [0];
  for (let end = file.indexOf(LINE_FEED); end >= 0; end = file.indexOf(LINE_FEED, end + 1))
    starts.push(end + 1);
  const parseLine = (number: number): unknown =>
    JSON.parse(file.toString("latin1", starts[number], starts[number + 1]));
  // Steps with the same row share it, and so all that is worked out from it.
  const parsed = new Map<number, Row>();
  const rowAt = (number: number): Row => {
    if (!parsed.has(number)) parsed.set(number, parseLine(number) as Row);
    return parsed.get(number) as Row;
  };
  const rules = parseLine(0) as RuleSet;
  for (const { steps } of rules.tests) {
    for (const step of steps) {
      if (step.kind !== "message") continue;
      const numbers = step.rows as unknown as readonly number[];
      let rows: Row[] | undefined;
      Object.defineProperty(step, "rows", { get: () => (rows ??= numbers.map(rowAt)) });
    }
  }
  return rules;
}
