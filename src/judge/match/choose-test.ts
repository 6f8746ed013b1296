/**
 * Chooses among the test cases that were tried at one request. The SS chose the test case, so candidates are ranked by
 * the SS's deviations, then by the requests left unexplained, then by the UE's deviations. Equals are all reported.
 */
import { isAwaitedStep } from "../../rules/model.js";
import {
  deviationsOf,
  isWhole,
  nextRequestOf,
  requestsOf,
  speaksOfSs,
  type Candidate,
  type Deviations,
  type TrialWindow,
} from "./candidate.js";
import type { Inspector } from "./events.js";

export interface Choice {
  readonly winner: Candidate;
  /** The candidates that the capture cannot tell from the winner. */
  readonly alternatives: readonly Candidate[];
  /** False where the traffic is no run, and the winner is only the nearest test case. */
  readonly isRun: boolean;
  /** Whether the SS kept to the winner throughout, so that no further test case needs to be tried. */
  readonly isClear: boolean;
}

interface Ranked extends Deviations {
  readonly candidate: Candidate;
}

/** A run that is whole comes before a longer one for which the user would have to act again. */
function awaitsUser({ candidate }: Ranked, rivals: readonly Ranked[]): number {
  const next = nextRequestOf(candidate)?.step;
  return Number(
    next?.kind === "message" && next.waitsOnUser && rivals.some((rival) => isWhole(rival.candidate)),
  );
}

/** The best candidates, with all their equals. */
function leaders(ranked: readonly Ranked[]): Ranked[] {
  const compare = (a: Ranked, b: Ranked): number =>
    a.bySs - b.bySs ||
    a.unexplained - b.unexplained ||
    a.byUe - b.byUe ||
    b.candidate.events.size - a.candidate.events.size ||
    awaitsUser(a, ranked) - awaitsUser(b, ranked);
  const sorted = ranked.toSorted(compare);
  return sorted.filter((one) => sorted[0] && compare(one, sorted[0]) === 0);
}

/**
 * Traffic from elsewhere has MCData requests too. It is taken for a test case where the SS sends one of that test case's
 * requests, or else where the test case's beginning is there and at least one side keeps to it.
 */
function looksLikeRun({ candidate, ssContradictions }: Ranked, inspector: Inspector): boolean {
  if (requestsOf(candidate, "SS").some(({ fit }) => fit === "exact" || fit === "unknown")) return true;
  if (!requestsOf(candidate)[0]?.event) return false;
  const departs = requestsOf(candidate, "UE").some(
    ({ step, event }) => event && isAwaitedStep(step) && inspector.departures(event, step) > 0,
  );
  return ssContradictions === 0 || !departs;
}

export function chooseTest(candidates: readonly Candidate[], window: TrialWindow): Choice | undefined {
  const signed = candidates.filter(({ hasSign }) => hasSign);
  const lastOfAll = window.events.findLastIndex((event) => signed.some(({ events }) => events.has(event)));
  const ranked = signed.map((candidate) => ({ candidate, ...deviationsOf(candidate, window, lastOfAll) }));
  const eligible = leaders(
    ranked.filter((one) => !one.candidate.otherService && looksLikeRun(one, window.inspector)),
  );
  // Where the SS contradicts the test case that the UE declares, and runs another to its end, the UE is at fault.
  const namedBySs = leaders(
    ranked.filter(
      ({ candidate, bySs }) =>
        candidate.otherService &&
        !speaksOfSs(candidate.test, candidate.otherService) &&
        bySs === 0 &&
        requestsOf(candidate, "SS").length > 0 &&
        isWhole(candidate),
    ),
  );
  const runs = (eligible[0]?.ssContradictions ?? 0) > 0 && namedBySs.length > 0 ? namedBySs : eligible;
  const [winner, ...others] = runs.length > 0 ? runs : leaders(ranked).slice(0, 1);
  return (
    winner && {
      winner: winner.candidate,
      alternatives: others.map(({ candidate }) => candidate),
      isRun: runs.length > 0,
      isClear: runs.length > 0 && winner.bySs === 0,
    }
  );
}
