/** Ties a requirement that a test case quotes to the rows that check it. */
import type { MessageStep, Requirement, Row, TestCase } from "./model.js";

const LONGEST_RANGE = 100;

/** "X items 1 to 3" and "X items 1, 2 and 3" both stand for "X item 1", "X item 2" and "X item 3". */
function clausesOf(source: string): string[] {
  const [clause = "", items] = source.split(" items ");
  if (items === undefined) return [source];
  return items.split(/, | and /).flatMap((item) => {
    const [, first, last] = /^(\d+) to (\d+)$/.exec(item) ?? [];
    if (first === undefined) return [`${clause} item ${item}`];
    const length = Math.min(Number(last) - Number(first) + 1, LONGEST_RANGE);
    return Array.from({ length }, (_, index) => `${clause} item ${Number(first) + index}`);
  });
}

/** Whether a source is a clause or a part of it: "item 1 a" lies under "item 1", and "item 10" does not. */
export function liesUnder(source: string, clause: string): boolean {
  return [clause, ...clausesOf(clause)].some(
    (one) => source === one || source.startsWith(`${one} `) || source.startsWith(`${one}.`),
  );
}

/** A requirement is on the UE, so a row of the SS that cites the same clause does not check it. */
export function rowsChecking({ source }: Requirement, test: TestCase): { step: MessageStep; row: Row }[] {
  return test.steps.flatMap((step) =>
    step.kind === "message" && step.from === "UE"
      ? step.rows
          .filter((row) => row.check.kind !== "todo" && liesUnder(row.clause ?? row.source, source))
          .map((row) => ({ step, row }))
      : [],
  );
}
