import { expect, it } from "vitest";
import { isTtcnConfig } from "./ttcn-config.js";

it.each(["\r", "\u2028", "\u2029"])("looks for an assignment once in a long run of %j", (separator) => {
  const run = separator.repeat(500_000);
  expect(isTtcnConfig(`${run}a: b`)).toBe(false);
  expect(isTtcnConfig(`${run}a := b`)).toBe(true);
});
