import { expect, it } from "vitest";
import { widthOf } from "./text-width.js";

it.each([
  ["INVITE ──→", 10],
  ["緊急", 4],
  ["e\u0301", 1],
  ["\u2764\ufe0f", 2],
  ["\x1b", "\\x1b".length],
])("measures %j as %i columns", (text, columns) => {
  expect(widthOf(text)).toBe(columns);
});
