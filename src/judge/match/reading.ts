/** One way to read the requests so far as a run of one test case, and how such readings are ranked. */
import type { AwaitedStep, Step } from "../../rules/model.js";
import { pathOf, stateKey, type State, type Trail, type Transition } from "./automaton.js";
import type { Fit, RequestEvent } from "./events.js";

/**
 * Readings are compared by these counts, in this order; less is better. Every request starts out unexplained, and one of
 * the SS as a deviation too, and binding it to a step takes that back. So passing a request over changes no count.
 */
export interface Counts {
  readonly ssDeviations: number;
  readonly unexplained: number;
  /** Wrong requests, and gaps. A gap counts once however many requests it omits, as a burst of lost frames may take many. */
  readonly ueDeviations: number;
  /** The last two only settle ties. */
  readonly wrongRequests: number;
  readonly guesses: number;
}

/**
 * Why a reading may have run into the next run. The next request decides:
 * - `interrupted`: it has passed over a request that begins a test case;
 * - `ended`: the same, and nothing showed that its own run goes on. Only its own dialogs can resume it;
 * - `awaited-opening`: it has bound such a request to the step that was awaited, though it suits a beginning better;
 * - `stray-opening`: it has bound such a request to any other step.
 */
export type Doubt = "interrupted" | "ended" | "awaited-opening" | "stray-opening";

export interface Reading {
  readonly state: State;
  readonly trail: Trail | undefined;
  readonly counts: Counts;
  /** The dialogs of its requests, each with the name that its step gives it, if any. */
  readonly dialogs: ReadonlyMap<object, string | undefined>;
  /** The request steps that it has passed over. One of them may still come late. */
  readonly omitted: readonly Step[];
  /** Whether the SS has left out a request since its last one. */
  readonly hasOmittedSs: boolean;
  readonly hasExactRequest: boolean;
  /** When its last message came, in seconds. */
  readonly lastTime: number;
  readonly doubt?: Doubt | undefined;
}

export function emptyReading(state: State, time: number): Reading {
  return {
    state,
    trail: undefined,
    counts: { ssDeviations: 0, unexplained: 0, ueDeviations: 0, wrongRequests: 0, guesses: 0 },
    dialogs: new Map(),
    omitted: [],
    hasOmittedSs: false,
    hasExactRequest: false,
    lastTime: time,
  };
}

export function compareReadings({ counts: a }: Reading, { counts: b }: Reading): number {
  return (
    a.ssDeviations - b.ssDeviations ||
    a.unexplained - b.unexplained ||
    a.ueDeviations - b.ueDeviations ||
    a.wrongRequests - b.wrongRequests ||
    a.guesses - b.guesses
  );
}

/** Readings with the same key have the same future, so only the best of them is kept. */
export function readingKey({ state, dialogs, hasOmittedSs, doubt }: Reading): string {
  return `${stateKey(state)} ${dialogs.size} ${hasOmittedSs} ${doubt ?? ""}`;
}

/** A step that a reading could bind a request to. */
export interface Move {
  readonly step: AwaitedStep;
  readonly fit: Fit;
  readonly transition: Transition;
}

export function isAwaited({ fit, transition }: Move): boolean {
  return fit === "exact" && transition.omitted.length === 0 && transition.unexpectedBranches === 0;
}

export function isInDialogOf({ dialogs }: Reading, { dialog }: RequestEvent): boolean {
  return dialog !== undefined && dialogs.has(dialog);
}

export function isWrongKind(fit: Fit | undefined): boolean {
  return fit === "unlike" || fit === "other-method";
}

function withDialog(
  reading: Reading,
  dialog: object | undefined,
  name: string | undefined,
): Reading["dialogs"] {
  if (!dialog || reading.dialogs.has(dialog)) return reading.dialogs;
  // A name passes on to the newest dialog that a step gives it to, as in each round of a repeat.
  const others = [...reading.dialogs].map(([known, its]) => [known, its === name ? undefined : its] as const);
  return new Map([...others, [dialog, name]]);
}

/** The reading after a transition that binds the event. */
export function withRequest(
  reading: Reading,
  transition: Transition,
  event: RequestEvent,
  fit: Fit,
  dialogName: string | undefined,
): Reading {
  const { counts } = reading;
  const isBySs = event.sender === "SS";
  // What precedes the first request is missing because the capture begins late.
  const omitsSs =
    reading.trail !== undefined && transition.omitted.some((step) => "from" in step && step.from === "SS");
  const hasOmittedSs = reading.hasOmittedSs || omitsSs;
  // A keep-alive needs no explaining, so it never draws a run onto a branch that is not expected.
  const isExplained = event.background !== "spare" || transition.unexpectedBranches === 0;
  const keepsToTest = isBySs && isExplained && (fit === "exact" || fit === "unknown");
  return {
    state: transition.state,
    trail: transition.trail,
    counts: {
      ssDeviations: counts.ssDeviations + Number(isBySs && hasOmittedSs) - Number(keepsToTest),
      unexplained: counts.unexplained - Number(isExplained),
      ueDeviations: counts.ueDeviations + Number(transition.omitted.length > 0) + Number(isWrongKind(fit)),
      wrongRequests: counts.wrongRequests + Number(isWrongKind(fit)),
      guesses:
        counts.guesses +
        transition.omitted.length +
        transition.unexpectedBranches +
        Number(fit === "unknown") +
        Number(!event.isCaptured),
    },
    dialogs: withDialog(reading, event.dialog, dialogName),
    omitted: transition.omitted.length === 0 ? reading.omitted : [...reading.omitted, ...transition.omitted],
    hasOmittedSs: hasOmittedSs && !isBySs,
    hasExactRequest: reading.hasExactRequest || fit === "exact" || fit === "altered",
    lastTime: event.lastTime,
  };
}

/** The reading with a request at a step that it had passed over. The gap stays a deviation, now one of order. */
export function withLateRequest(reading: Reading, step: Step, event: RequestEvent): Reading {
  const path = pathOf(reading.trail);
  const position = path.findLastIndex((entry) => entry.step === step && !entry.event);
  const trail = path
    .with(position, { step, event, fit: "exact" })
    .reduce<Trail | undefined>((previous, entry) => ({ ...entry, previous }), undefined);
  const { counts } = reading;
  return {
    ...reading,
    trail,
    counts: {
      ...counts,
      ssDeviations: counts.ssDeviations - Number(event.sender === "SS"),
      unexplained: counts.unexplained - 1,
    },
    omitted: reading.omitted.toSpliced(reading.omitted.lastIndexOf(step), 1),
    lastTime: event.lastTime,
  };
}
