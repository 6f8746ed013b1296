/**
 * Tries one test case on the requests from a given one on. Each request moves a bounded set of readings forward: a
 * reading binds it to a step, or passes over it. The trial is over when no reading can take another request.
 */
import { isAwaitedStep, type AwaitedStep, type TestCase } from "../../rules/model.js";
import { pathOf, StepAutomaton, type Transition } from "./automaton.js";
import type { Fit, Inspector, PathEntry, RequestEvent } from "./events.js";
import {
  compareReadings,
  emptyReading,
  isAwaited,
  isInDialogOf,
  isWrongKind,
  readingKey,
  withLateRequest,
  withRequest,
  type Move,
  type Reading,
} from "./reading.js";
import { RunBoundary } from "./run-boundary.js";
import { runConditions } from "./run-conditions.js";
import type { IndexedStep, TestIndex } from "./test-index.js";
import { merged } from "../../common/merged.js";
import { flatMap } from "../../common/grouping.js";

/** A conforming run has one or two readings, and each fault adds a few. */
export const MOST_READINGS = 24;
/** A run that has taken none of this many requests in a row, outside its own dialogs, is over. */
export const MOST_FOREIGN_REQUESTS = 256;
/**
 * No test case has this many MCData requests in a row that lead nowhere. Any stray request starts many trials that lack
 * their test case's opening, so those end here, or a flood would take minutes.
 */
export const FLOOD_LENGTH = 8;

export class Trial {
  private readonly automaton: StepAutomaton;
  private readonly steps: readonly AwaitedStep[];
  private readonly endedDialogs = new Set<object>();
  private readonly boundary: RunBoundary;
  private readings: Reading[];
  private best: Reading | undefined;
  /** The reading that has come furthest, also if it is in doubt. */
  private furthest: Reading | undefined;
  /** The requests since one of them last took the trial further. */
  private foreign = { requests: 0, mcdata: 0 };
  private hasOpening = false;

  constructor(
    readonly test: TestCase,
    private readonly first: RequestEvent,
    index: TestIndex,
    private readonly inspector: Inspector,
  ) {
    this.automaton = new StepAutomaton(test, runConditions(test, first, inspector));
    this.boundary = new RunBoundary(test, first, index, inspector, this.automaton);
    this.steps = test.steps.filter(isAwaitedStep);
    this.readings = [emptyReading(this.automaton.start, first.time)];
  }

  get isOver(): boolean {
    return this.readings.length === 0;
  }

  /** The best path so far, completed to the test case's end. Undefined where no step takes the first request. */
  get path(): PathEntry[] | undefined {
    const open = this.readings.filter(({ trail, doubt }) => trail && doubt === "awaited-opening");
    const [best] = [...(this.best ? [this.best] : []), ...open].sort(compareReadings);
    return best && pathOf(this.automaton.finish(best.state, best.trail).trail);
  }

  /** `openings` are the steps with which the request could begin a run. */
  accept(event: RequestEvent, openings: readonly IndexedStep[]): void {
    this.advanceTo(event.time);
    if (event.dialog && event.endsDialog) this.endedDialogs.add(event.dialog);
    const fits = flatMap(this.steps, (step) => {
      const fit = this.inspector.fit(event, step, this.test);
      return fit ? [{ step, fit }] : [];
    });
    const [passed, bound]: [Reading[], Reading[]] = [[], []];
    for (const reading of this.readings) {
      const moves = this.movesOf(reading, event, fits);
      const successors = flatMap(moves, (move) => {
        const successor = this.bind(reading, event, move, openings);
        return successor ? [{ move, successor }] : [];
      });
      bound.push(...successors.map(({ successor }) => successor));
      bound.push(...this.bindLate(reading, event, fits, openings));
      const mustBind = successors.some(({ move, successor }) => isAwaited(move) && !successor.doubt);
      const unchanged =
        event === this.first || mustBind ? undefined : this.boundary.passOver(reading, event, openings);
      if (unchanged) passed.push(unchanged);
    }
    if (event === this.first) this.hasOpening = openings.some(({ test }) => test === this.test);
    this.countForeign(event, bound);
    // Those that passed come first, so that of two equal requests the earlier one is the step's.
    this.keepBest([...passed, ...bound]);
  }

  /** Ends a run that lacks nothing, once none of its optional steps can still be due. */
  advanceTo(time: number): void {
    this.readings = this.readings.filter(
      (reading) =>
        reading.doubt === "awaited-opening" ||
        !this.boundary.isOverdue(reading, time) ||
        !this.boundary.isComplete(reading, true),
    );
  }

  /** Some reading can bind nearly any request, so only one that leads further counts as the run's own. */
  private countForeign(event: RequestEvent, bound: readonly Reading[]): void {
    const before = this.furthest;
    for (const reading of bound)
      if (!this.furthest || compareReadings(reading, this.furthest) < 0) this.furthest = reading;
    const isOwn = this.furthest !== before || this.readings.some((reading) => isInDialogOf(reading, event));
    const { requests, mcdata } = this.foreign;
    this.foreign = isOwn
      ? { requests: 0, mcdata: 0 }
      : { requests: requests + 1, mcdata: mcdata + Number(!event.background) };
  }

  private keepBest(successors: readonly Reading[]): void {
    const byKey = new Map<string, Reading>();
    for (const reading of successors) {
      const key = readingKey(reading);
      const rival = byKey.get(key);
      if (!rival || compareReadings(reading, rival) < 0) byKey.set(key, reading);
    }
    const ranked = [...byKey.values()].sort(compareReadings).slice(0, MOST_READINGS);
    const leader = ranked.find(({ doubt }) => doubt !== "awaited-opening" && doubt !== "stray-opening");
    if (leader && (!this.best || compareReadings(leader, this.best) < 0)) this.best = leader;
    const isFlawless = this.best?.counts.ueDeviations === 0 && !this.automaton.awaitsRequest(this.best.state);
    const { requests, mcdata } = this.foreign;
    const isOver =
      isFlawless || requests > MOST_FOREIGN_REQUESTS || (!this.hasOpening && mcdata > FLOOD_LENGTH);
    this.readings = isOver ? [] : ranked.filter((reading) => this.canGoOn(reading));
  }

  private canGoOn({ state, doubt, dialogs, omitted }: Reading): boolean {
    if (doubt === "awaited-opening") return true;
    if (doubt === "ended" && [...dialogs.keys()].every((dialog) => this.endedDialogs.has(dialog)))
      return false;
    return omitted.length > 0 || this.automaton.awaitsRequest(state);
  }

  private movesOf(reading: Reading, event: RequestEvent, fits: readonly Omit<Move, "transition">[]): Move[] {
    const moves = flatMap(fits, ({ step, fit }) => {
      const transition = this.take(reading, event, step, fit);
      const move = transition && { step, fit, transition };
      return move && this.isPlausible(reading, event, move) && suitsDialog(reading, event, move)
        ? [move]
        : [];
    });
    const forbidden = moves.find(({ step }) => step.kind === "never");
    if (forbidden) return [forbidden];
    // The very message that is awaited is never taken for a wrong one of another step.
    return moves.some(isAwaited) ? moves.filter(({ fit }) => !isWrongKind(fit)) : moves;
  }

  /** Binds a whole message, or its chunks one after the other to the steps that take single chunks. */
  private take(reading: Reading, event: RequestEvent, step: AwaitedStep, fit: Fit): Transition | undefined {
    const { chunks } = event;
    const { state, trail } = reading;
    if (!chunks || step.kind === "never" || !step.chunks || fit === "other-method")
      return this.automaton.take(state, trail, { step, event, fit });
    const takes = (one: AwaitedStep, chunk: number): boolean =>
      one.kind === "message" &&
      one.from === event.sender &&
      (one.chunks?.some((at) => at === chunks[chunk]) ?? false);
    let whole = takes(step, 0)
      ? this.automaton.take(state, trail, { step, event, fit, chunk: 0 })
      : undefined;
    for (let chunk = 1; whole && chunk < chunks.length; chunk++) {
      const sofar: Transition = whole;
      const next = flatMap(this.steps, (one) =>
        takes(one, chunk)
          ? (this.automaton.take(sofar.state, sofar.trail, { step: one, event, fit, chunk }) ?? [])
          : [],
      ).find(({ omitted }) => omitted.length === 0);
      if (!next) break;
      whole = { ...sofar, state: next.state, trail: next.trail };
    }
    return whole;
  }

  private isPlausible(reading: Reading, event: RequestEvent, { step, fit, transition }: Move): boolean {
    const isNext = transition.omitted.length === 0;
    if (step.kind === "never") {
      const isInTime = (event.time - reading.lastTime) * 1000 <= this.inspector.timerMs(step.within);
      return isNext && isInTime && fit === "exact" && event !== this.first;
    }
    if (event.background === "spare") return isNext;
    if (!isWrongKind(fit)) return true;
    // A stray request is likelier than one that stands in for what the user has yet to ask for.
    if (step.waitsOnUser && event !== this.first) return isNext && fit === "unlike";
    return isNext && (isInDialogOf(reading, event) || !this.boundary.isOverdue(reading, event.time));
  }

  private bind(
    reading: Reading,
    event: RequestEvent,
    move: Move,
    openings: readonly IndexedStep[],
  ): Reading | undefined {
    const { step, fit, transition } = move;
    const successor = withRequest(
      reading,
      transition,
      event,
      fit,
      step.kind === "never" ? undefined : step.dialog,
    );
    if (step.kind === "never" || isInDialogOf(reading, event)) return successor;
    if (reading.doubt === "ended") return undefined;
    if (reading.doubt === "interrupted") {
      const path = pathOf(transition.trail);
      const entry = path.findLast((one) => one.event === event);
      // The UE's request may be part of its next attempt, unless it is what the SS's latest request called for.
      const previous = path.findLast((one) => one.event && one.event !== event)?.event;
      const isReaction = previous?.sender === "SS" && fit === "exact" && openings.length === 0;
      const mayGoOn = event.sender === "SS" || isReaction;
      return mayGoOn && entry && this.inspector.refersBack(entry, path) ? successor : undefined;
    }
    if (reading.doubt && fit !== "exact" && fit !== "unknown") return undefined;
    // The UE's next request would follow a new beginning just as well, so only the SS's lifts the doubt.
    if (reading.doubt === "stray-opening" && reading.hasExactRequest && event.sender === "UE")
      return { ...successor, doubt: reading.doubt };
    if (openings.length === 0 || event.background) return successor;
    const doubt = this.boundary.doubtOnOpening(reading, event, move, openings, this.best);
    return doubt === "ended" ? undefined : merged(successor, { doubt });
  }

  /** A request that is the very one which the reading has passed over is that step's, though out of order. */
  private bindLate(
    reading: Reading,
    event: RequestEvent,
    fits: readonly Omit<Move, "transition">[],
    openings: readonly IndexedStep[],
  ): Reading[] {
    if (reading.omitted.length === 0 || event.background === "spare") return [];
    const isOwn = event.dialog ? isInDialogOf(reading, event) : !reading.doubt && openings.length === 0;
    const takesWhole = (step: AwaitedStep): boolean =>
      step.kind === "message" &&
      (!step.chunks || (step.chunks.includes("only") && event.chunks?.length === 1));
    const late = fits.find(
      ({ step, fit }) => fit === "exact" && reading.omitted.includes(step) && takesWhole(step),
    );
    return late && isOwn ? [withLateRequest(reading, late.step, event)] : [];
  }
}

/** A step that names its dialog takes only that dialog's requests. Any other takes those of any dialog of the run. */
function suitsDialog(reading: Reading, event: RequestEvent, { step, fit, transition }: Move): boolean {
  if (!event.dialog) return true;
  const name = step.kind === "message" ? step.dialog : undefined;
  if (reading.dialogs.has(event.dialog))
    return name === undefined || reading.dialogs.get(event.dialog) === name;
  if (event.opensDialog) return fit !== "other-method";
  // The capture lacks the start of this dialog, so it is the run's only where the run lacks a dialog too.
  if (fit === "other-method") return false;
  if (name !== undefined) return ![...reading.dialogs.values()].includes(name);
  return (
    reading.dialogs.size === 0 || transition.omitted.some((one) => "start" in one && one.start === "INVITE")
  );
}
