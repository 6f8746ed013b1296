/** The rows that get no mutant here, and why. */
import { formatPath } from "../../src/rules/path.js";
import { operandsOf, pathsOf } from "../../src/rules/references.js";
import type { Place } from "./prove-row.js";

const OF_SIGN_IN = /^(?:register|security-|token-response|ipsec)/;

/** An example holds one test case, so no sign-in comes before its messages. */
function needsSignIn({ row }: Place): boolean {
  const facts = [row, ...row.guards.filter(({ check }) => check.kind !== "absent")];
  const isStatedThere = operandsOf(row).some((one) => one.kind === "pixit" && one.name === "tsc_MCX_CSK_ID");
  const isOfSignIn = (fact: (typeof facts)[number]) =>
    pathsOf(fact).every((path) => OF_SIGN_IN.test(formatPath(path)));
  return (
    isStatedThere || facts.some(isOfSignIn) || pathsOf(row).some((path) => OF_SIGN_IN.test(formatPath(path)))
  );
}

export function excuseFor(places: readonly Place[]): string | undefined {
  return places.every(needsSignIn) ? "it compares with a sign-in before the run" : undefined;
}
