import { expect, it } from "vitest";
import { liesUnder } from "./requirements.js";

it.each([
  ["TS 1 6.2 item 1", "TS 1 6.2 item 1", true],
  ["TS 1 6.2 item 1 a", "TS 1 6.2 item 1", true],
  ["TS 1 6.2 item 10", "TS 1 6.2 item 1", false],
  ["TS 1 6.2 item 8 b ii", "TS 1 6.2 item 8 b i", false],
  ["TS 1 6.2.1", "TS 1 6.2", true],
  ["TS 1 6.21", "TS 1 6.2", false],
  ["TS 1 6.2", "TS 1 6.2 item 1", false],
  ["TS 1 6.2 item 3 a", "TS 1 6.2 items 1 to 4", true],
  ["TS 1 6.2 item 5", "TS 1 6.2 items 1 to 4", false],
  ["TS 1 6.2 item 9", "TS 1 6.2 items 7, 9 and 10", true],
  ["TS 1 6.2 item 8", "TS 1 6.2 items 7, 9 and 10", false],
])("%s under %s: %s", (source, clause, expected) => {
  expect(liesUnder(source, clause)).toBe(expected);
});
