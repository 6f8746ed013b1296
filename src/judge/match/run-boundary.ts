/**
 * Where a run ends. An unfinished run must not take the requests of the attempt that follows it, so a request that
 * begins a test case puts a reading in doubt (see `Doubt`).
 */
import { roleOf } from "../../protocols/protocols.js";
import { isAwaitedStep, type AwaitedStep, type TestCase } from "../../rules/model.js";
import type { StepAutomaton } from "./automaton.js";
import type { Inspector, RequestEvent } from "./events.js";
import { isAwaited, isInDialogOf, type Doubt, type Move, type Reading } from "./reading.js";
import type { IndexedStep, TestIndex } from "./test-index.js";

export class RunBoundary {
  private readonly repeatedOpenings = new Set<AwaitedStep>();

  constructor(
    private readonly test: TestCase,
    private readonly first: RequestEvent,
    private readonly index: TestIndex,
    private readonly inspector: Inspector,
    private readonly automaton: StepAutomaton,
  ) {}

  isOverdue({ lastTime }: Reading, time: number): boolean {
    return (time - lastTime) * 1000 > this.inspector.timerMs("guard");
  }

  /** Whether no request is missing. With `isFinal`, no optional one may wait on the user or on a timer either. */
  isComplete({ state, trail }: Reading, isFinal = false): boolean {
    if (this.automaton.finish(state, trail).omitted.length > 0) return false;
    const mayComeLate = (step: AwaitedStep): boolean =>
      (step.kind === "never" || step.waitsOnUser || step.timer !== undefined) &&
      this.automaton.take(state, trail, { step }) !== undefined;
    return !isFinal || !this.test.steps.filter(isAwaitedStep).some(mayComeLate);
  }

  /** How sure it is that a request which could begin a run belongs to this one; `ended` where it does not. */
  doubtOnOpening(
    reading: Reading,
    event: RequestEvent,
    move: Move,
    openings: readonly IndexedStep[],
    best = reading,
  ): Doubt | undefined {
    const { step, fit, transition } = move;
    if (fit === "other-method") return "ended";
    if (event === this.first) return fit === "unlike" ? "stray-opening" : undefined;
    if (!reading.hasExactRequest || this.isLeftBehind(reading, best, event, move)) return "ended";
    const isNext = fit !== "unlike" && transition.omitted.length === 0;
    const asStep = fit === "unlike" ? Infinity : this.inspector.departures(event, step);
    const asOpening = Math.min(...openings.map((opening) => this.inspector.departures(event, opening.step)));
    if (asStep < asOpening || (isNext && asStep === asOpening)) return undefined;
    // The SS chooses the test case, so its request is taken for what it suits best.
    if (event.sender === "SS") return "ended";
    if (this.isComplete(reading)) return "ended";
    if (isNext) return "awaited-opening";
    // Only its own repeats follow an off-network message, and they would confirm any reading.
    return roleOf(event.protocol) === "peer-to-peer" || this.isOverdue(reading, event.time)
      ? "ended"
      : "stray-opening";
  }

  /** Whether a better reading has gone on without this one, which must then not catch up on the next run's requests. */
  private isLeftBehind(reading: Reading, best: Reading, event: RequestEvent, move: Move): boolean {
    // The better reading only went on by passing over this very request of the SS.
    if (best.hasOmittedSs && isAwaited(move) && best.omitted.includes(move.step) && event.sender === "SS")
      return this.isOverdue(reading, event.time);
    if (best.counts.ssDeviations < reading.counts.ssDeviations) return true;
    const explainsLess = best.counts.unexplained < reading.counts.unexplained;
    return explainsLess && (this.isComplete(best) || this.isOverdue(reading, event.time));
  }

  passOver(reading: Reading, event: RequestEvent, openings: readonly IndexedStep[]): Reading | undefined {
    const { doubt } = reading;
    if (event.background) return this.beginsAnew(reading, event, openings) ? undefined : reading;
    if (isInDialogOf(reading, event) || doubt === "ended") return reading;
    if (doubt === "interrupted") return { ...reading, doubt: "ended" };
    if (
      doubt === "stray-opening" ||
      (doubt === "awaited-opening" && event.sender === "SS" && openings.length === 0)
    )
      return undefined;
    if (openings.length === 0) return reading;
    const mayBeSurplus = event.sender === "UE" && !event.dialog && !this.isOverdue(reading, event.time);
    return { ...reading, doubt: mayBeSurplus ? "interrupted" : "ended" };
  }

  /**
   * Whether tolerated traffic begins this test case again, as the REGISTER of a new sign-in does. One such request in
   * the thick of a run is only a repeat.
   */
  private beginsAnew(reading: Reading, event: RequestEvent, openings: readonly IndexedStep[]): boolean {
    const own = openings.find(({ test }) => test === this.test);
    if (!own) return false;
    this.repeatedOpenings.add(own.step);
    return (
      this.repeatedOpenings.size >= Math.min(2, this.index.openingsOf(this.test).length) ||
      this.isOverdue(reading, event.time) ||
      this.isComplete(reading)
    );
  }
}
