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

export function deserialiseRules(text: string): RuleSet {
  const lines = text.split("\n");
  const rules = JSON.parse(lines[0] ?? "") as RuleSet;
  for (const step of rules.tests.flatMap(({ steps }) => steps)) {
    if (step.kind !== "message") continue;
    const numbers = step.rows as unknown as readonly number[];
    let rows: Row[] | undefined;
    Object.defineProperty(step, "rows", {
      get: () => (rows ??= numbers.map((number) => JSON.parse(lines[number] ?? "") as Row)),
    });
  }
  return rules;
}
