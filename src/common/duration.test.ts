import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "../../test/support/typed-files.js";
import { formatDuration, parseDurationMs } from "./duration.js";

test.each([
  ["120 ms", 120],
  ["15s", 15_000],
  ["1.1 s", 1100],
  ["0,5 s", 500],
  ["0,500 s", 500],
  [" 2\u00a0MIN ", 120_000],
  ["3 seconds", 3000],
  ["0 ms", 0],
])("reads %j", (text, ms) => expect(parseDurationMs(text)).toBe(ms));

test.each(["", "120", "1,500 s", "1 500 ms", "-1 s", "2 m", "1e3 ms", "1 s 2 ms"])("refuses %j", (text) =>
  expect(parseDurationMs(text)).toBeUndefined(),
);

test.each([
  [120, "120 ms"],
  [0.26, "0.3 ms"],
  [999.97, "1 s"],
  [-1500, "-1.5 s"],
  [300_000, "300 s"],
])("shows %d ms as %s", (ms, text) => expect(formatDuration(ms)).toBe(text));

test("whole milliseconds read back as they were shown", () => {
  fc.assert(
    fc.property(fc.nat(), (ms) => parseDurationMs(formatDuration(ms)) === ms),
    SEEDED,
  );
});
