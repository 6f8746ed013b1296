/** The rows of all test cases. A line of a rule file that several steps share is listed once, with its places. */
import { groupBy } from "../../src/common/grouping.js";
import { describePredicate } from "../../src/rules/describe.js";
import { loadRules } from "../../src/rules/load.js";
import { formatSegments } from "../../src/rules/path.js";
import type { Place } from "./prove-row.js";

const rules = await loadRules();

const places: Place[] = rules.tests
  // Each reading of a sign-in takes a second for its pairings. test/sign-in has its faults.
  .filter(({ isPreamble }) => !isPreamble)
  // The shortest test case makes the quickest mutants.
  .toSorted((a, b) => a.steps.length - b.steps.length)
  .flatMap((test) =>
    test.steps.flatMap((step) =>
      step.kind === "message" ? step.rows.map((row) => ({ rules, test, step, row })) : [],
    ),
  );

export const DISTINCT_ROWS = groupBy(
  places,
  ({ step, row }) =>
    `${row.place}, from the ${step.from}, ${formatSegments(row.path.segments.slice(-1))}: ${describePredicate(row)}`,
);
