/** What a finished trial amounts to: whether the traffic is its test case, and how far each side departed from it. */
import {
  isRequestStep,
  stepAnswersTo,
  type NamedCondition,
  type Party,
  type TestCase,
} from "../../rules/model.js";
import { pathsOf } from "../../rules/references.js";
import type { Inspector, PathEntry, RequestEvent } from "./events.js";
import { isWrongKind } from "./reading.js";

export interface Candidate {
  readonly test: TestCase;
  readonly path: readonly PathEntry[];
  readonly events: ReadonlySet<RequestEvent>;
  /** Whether one of the test case's signs holds. */
  readonly hasSign: boolean;
  /** The condition by which the traffic declares itself another test case's. */
  readonly otherService: NamedCondition | undefined;
}

/** The requests that the trials saw, and what else decides how a candidate is ranked. */
export interface TrialWindow {
  readonly events: readonly RequestEvent[];
  /** The latest time that the capture is known to reach, in seconds. */
  readonly time: number;
  readonly inspector: Inspector;
  beginsRun(event: RequestEvent): boolean;
}

export interface Deviations {
  /** Requests of the SS that are there, and are not what the test case has. */
  readonly ssContradictions: number;
  /** Those, and the requests that the SS left out. */
  readonly bySs: number;
  readonly unexplained: number;
  readonly byUe: number;
}

export function candidateOf(
  test: TestCase,
  path: readonly PathEntry[],
  first: RequestEvent,
  inspector: Inspector,
): Candidate {
  const holds = ({ predicates }: NamedCondition): boolean =>
    inspector.holds(predicates, path, first) === true;
  const hasSign = test.signs.some(holds);
  const otherServices = hasSign ? test.otherServices.filter(holds) : [];
  return {
    test,
    path,
    events: new Set(path.flatMap(({ event }) => event ?? [])),
    hasSign,
    otherService: otherServices.find((condition) => speaksOfSs(test, condition)) ?? otherServices[0],
  };
}

/** Whether a condition rests on what the SS sent, and not only on the UE's messages. */
export function speaksOfSs({ steps }: TestCase, { predicates }: NamedCondition): boolean {
  const names = predicates
    .filter(({ path, check }) => check.kind !== "absent" || path.segments.length > 0)
    .flatMap(pathsOf)
    .flatMap(({ message }) => (typeof message === "string" ? [] : message.steps));
  return steps.some(
    (step) =>
      step.kind === "message" && step.from === "SS" && names.some((name) => stepAnswersTo(step, name)),
  );
}

/** The request steps of a path, with a message's chunks counted once. */
export function requestsOf({ path }: Pick<Candidate, "path">, from?: Party): PathEntry[] {
  return path.filter(
    ({ step, chunk = 0 }) => isRequestStep(step) && chunk === 0 && step.from === (from ?? step.from),
  );
}

export function isWhole(candidate: Pick<Candidate, "path">): boolean {
  return requestsOf(candidate).every(({ event }) => event);
}

/** The first request that a run lacks after its last one. */
export function nextRequestOf(candidate: Pick<Candidate, "path">): PathEntry | undefined {
  const requests = requestsOf(candidate);
  return requests[requests.findLastIndex(({ event }) => event) + 1];
}

/** The requests that a candidate neither binds nor leaves to a later run, up to the last that any rival binds. */
function leftovers(candidate: Candidate, window: TrialWindow, lastOfAll: number): RequestEvent[] {
  const { events, inspector } = window;
  const last = events.findLastIndex((event) => candidate.events.has(event));
  const nextRun = events.findIndex((event, at) => at > last && !event.background && window.beginsRun(event));
  return events
    .slice(0, Math.min(nextRun < 0 ? Infinity : nextRun, lastOfAll + 1))
    .filter((event) => !candidate.events.has(event) && !event.background && event.isCaptured)
    .filter((event) => inspector.toleranceIn(candidate.test, event) === undefined);
}

/**
 * A request of the UE that is missing at the end is no deviation here: a UE must not get a shorter test case by falling
 * silent. One of the SS is, once it is overdue.
 */
export function deviationsOf(candidate: Candidate, window: TrialWindow, lastOfAll: number): Deviations {
  const left = leftovers(candidate, window, lastOfAll);
  const requests = requestsOf(candidate);
  const taken = requests.slice(0, requests.findLastIndex(({ event }) => event) + 1);
  const bySs = requestsOf({ path: taken }, "SS");
  const lastTime = taken.at(-1)?.event?.lastTime ?? Infinity;
  const next = nextRequestOf(candidate)?.step;
  const isSsOverdue =
    next?.kind === "message" &&
    next.from === "SS" &&
    (window.time - lastTime) * 1000 > window.inspector.timerMs("guard");
  const ssContradictions =
    bySs.filter(({ fit }) => fit === "altered" || isWrongKind(fit)).length +
    left.filter(({ sender }) => sender === "SS").length;
  return {
    ssContradictions,
    bySs: ssContradictions + Number(bySs.some(({ event }) => !event)) + Number(isSsOverdue),
    unexplained: left.length,
    byUe: requestsOf({ path: taken }, "UE").filter(({ event, fit }) => !event || isWrongKind(fit)).length,
  };
}
