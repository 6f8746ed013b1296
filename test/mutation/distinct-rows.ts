/** The rows of all test cases. A row that several steps share is listed once, with its places. */
import { groupBy } from "../../src/common/grouping.js";
import { describeRow } from "../../src/rules/describe.js";
import { loadRules } from "../../src/rules/load.js";
import { formatPath } from "../../src/rules/path.js";
import type { Place } from "./prove-row.js";

const rules = await loadRules();

const places: Place[] = rules.tests
  // A mutant of the sign-in would need its SAKKE anew, so test/sign-in/faults.slow.test.ts breaks its rows.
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
    `${row.place}, from the ${step.from} (${row.basis}${row.stimulus && step.from === "SS" ? ", stimulus" : ""}), ${formatPath(row.path)}: ${describeRow(row)}`,
);
