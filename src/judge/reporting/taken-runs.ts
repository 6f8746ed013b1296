/** A user's test case competes with the shipped ones. Where it wins traffic from one of them, the report says so. */
import { memo } from "../../common/memo.js";
import type { Stamp } from "../../common/stamp.js";
import type { RuleSet } from "../../rules/model.js";
import type { ClassifiedTraffic } from "../match/classified-traffic.js";
import { findRuns, type FoundRun } from "../match/find-runs.js";

const withShippedTests = memo((rules: RuleSet) => ({
  ...rules,
  tests: rules.tests.filter(({ isUsers }) => !isUsers),
}));

export function takenRunWarnings(
  runs: readonly FoundRun[],
  classified: ClassifiedTraffic,
  end: Stamp | undefined,
  capture: string,
): string[] {
  // A run with alternatives names them itself.
  const own = runs.filter(
    ({ binding, isRun, alternatives }) => isRun && binding.test.isUsers && alternatives.length === 0,
  );
  if (own.length === 0) return [];
  const ownerOf = new Map(
    own.flatMap(({ binding }) => Array.from(binding.requests, (one) => [one, binding.test] as const)),
  );
  const shipped = findRuns(classified, undefined, end, withShippedTests(classified.settings.rules)).runs;
  return shipped.flatMap(({ binding: { test, requests }, isRun }) => {
    const request = isRun ? [...requests].find((one) => ownerOf.has(one)) : undefined;
    const taker = request && ownerOf.get(request);
    if (!taker) return [];
    return `${capture}: the traffic at frame ${request.at.frame} is judged as your test case ${taker.id}, and also fits the shipped ${test.id}; choose with --test`;
  });
}
