/** Decides which run, if any, begins with one request. It tries the likeliest test cases first, and others only if need be. */
import { unique } from "../../common/grouping.js";
import { stepAnswersTo, type TestCase } from "../../rules/model.js";
import { pathsOf } from "../../rules/references.js";
import { candidateOf, requestsOf, type Candidate } from "./candidate.js";
import { chooseTest, type Choice } from "./choose-test.js";
import type { Inspector, RequestEvent } from "./events.js";
import { isWrongKind } from "./reading.js";
import type { IndexedStep, TestIndex } from "./test-index.js";
import { FLOOD_LENGTH, Trial } from "./trial.js";

export interface MatchScope {
  readonly index: TestIndex;
  readonly inspector: Inspector;
  /** The test case that the user asked for. */
  readonly asked: TestCase | undefined;
  openingsOf(event: RequestEvent): readonly IndexedStep[];
}

export interface Recognised extends Omit<Choice, "isClear"> {
  /** Set where it is only what remains of the test case that was asked for: its beginning cannot be read, or it is a preamble that breaks off. */
  readonly isRemnant?: boolean;
}

export class Recognition {
  /** Each trial, with the number of requests that it has been given. */
  private readonly trials = new Map<Trial, number>();
  private hasTriedAll = false;

  constructor(
    private readonly first: RequestEvent,
    private readonly scope: MatchScope,
  ) {
    const likely = scope.openingsOf(first).filter((opening) => !this.declaresOtherService(opening));
    this.add([...(scope.asked ? [scope.asked] : []), ...likely.map(({ test }) => test)]);
  }

  /**
   * `events` are the requests from the first one on, and `time` is how far the capture has come. Returns `open` while a
   * later request could change the result, which it never does once `isEnd` is set.
   */
  decide(events: EventList, time: number, isEnd: boolean): Recognised | undefined | "open" {
    for (const [trial, given] of this.trials) {
      let count = given;
      for (let event = events.at(count); event && !trial.isOver; event = events.at(++count))
        trial.accept(event, this.scope.openingsOf(event));
      this.trials.set(trial, count);
      trial.advanceTo(time);
    }
    if (!isEnd && [...this.trials.keys()].some((trial) => !trial.isOver)) return "open";

    const { asked, inspector, index } = this.scope;
    const candidates = [...this.trials.keys()].flatMap(({ test, path }) =>
      path ? [candidateOf(test, path, this.first, inspector)] : [],
    );
    const own = candidates.find(({ test }) => test === asked);
    if (own?.hasSign) return { winner: own, alternatives: [], isRun: true };
    const choice = chooseTest(candidates, {
      events: events.slice(Math.max(0, ...this.trials.values())),
      time,
      inspector,
      beginsRun: (event) => this.scope.openingsOf(event).length > 0,
    });
    // Tolerated traffic is far too common to be tried at every step of every test case.
    if (!choice?.isClear && !this.hasTriedAll && !this.first.background) {
      const window = events.slice(FLOOD_LENGTH);
      const mayBeFlood = window.every((event) => this.isStrayLikeFirst(event));
      if (mayBeFlood && window.length < FLOOD_LENGTH && !isEnd) return "open";
      this.hasTriedAll = true;
      if (!mayBeFlood || window.length < FLOOD_LENGTH) this.add(index.concernedBy(this.first));
      return this.decide(events, time, isEnd);
    }
    const hasBeginning = choice?.isRun === true && isReadable(requestsOf(choice.winner)[0]?.event);
    return own && !hasBeginning && this.isRemnant(own)
      ? { winner: own, alternatives: [], isRun: true, isRemnant: true }
      : choice;
  }

  private isStrayLikeFirst(event: RequestEvent): boolean {
    const { sender, protocol, method } = this.first;
    const isAlike = event.sender === sender && event.protocol === protocol && event.method === method;
    return isAlike && !event.dialog && this.scope.openingsOf(event).length === 0;
  }

  private add(tests: readonly TestCase[]): void {
    const tried = new Set([...this.trials.keys()].map(({ test }) => test));
    for (const test of unique(tests).filter((one) => !tried.has(one)))
      this.trials.set(new Trial(test, this.first, this.scope.index, this.scope.inspector), 0);
  }

  /** Whether the opening request alone shows that the traffic is another test case's. */
  private declaresOtherService({ test, step }: IndexedStep): boolean {
    return test.otherServices.some(
      ({ predicates }) =>
        predicates
          .flatMap(pathsOf)
          .every(
            ({ message }) =>
              typeof message !== "string" && message.steps.every((name) => stepAnswersTo(step, name)),
          ) && this.scope.inspector.holds(predicates, [{ step, event: this.first }], this.first) === true,
    );
  }

  private isRemnant(candidate: Candidate): boolean {
    const requests = requestsOf(candidate);
    // A preamble is all tolerated traffic, so one that breaks off early shows none of its signs.
    if (candidate.test.isPreamble)
      return this.scope.openingsOf(this.first).some(({ test }) => test === candidate.test);
    return (
      !this.first.background &&
      !isReadable(requests[0]?.event) &&
      requests.some(({ event, fit }) => event && !isWrongKind(fit))
    );
  }
}

function isReadable(event: RequestEvent | undefined): boolean {
  return event?.isWhole === true;
}

/** The requests that no run has taken yet. */
export interface EventList {
  at(position: number): RequestEvent | undefined;
  /** The first `count` of them. */
  slice(count: number): RequestEvent[];
}
