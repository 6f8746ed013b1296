/**
 * Cuts one UE's requests into runs, as they come. The earliest request that no run has taken is tried as the beginning of
 * a run. Once that is decided, the run's requests leave the queue and the next one is tried. A finished run is handed on
 * and forgotten, so time is linear in the requests, and memory follows the runs that are open.
 */
import { type NamedCondition, type TestCase } from "../../rules/model.js";
import { isWhole, nextRequestOf, requestsOf, type Candidate } from "./candidate.js";
import type { Inspector, PathEntry, RequestEvent } from "./events.js";
import { Recognition, type EventList, type MatchScope, type Recognised } from "./recognition.js";
import type { IndexedStep, TestIndex } from "./test-index.js";
import { merged } from "../../common/merged.js";

/** The requests of a run as one test case reads them. */
export interface MatchedPath {
  readonly test: TestCase;
  readonly path: readonly PathEntry[];
  /** Requests within the run that no step takes. */
  readonly surplus: readonly RequestEvent[];
}

export interface MatchedRun extends MatchedPath {
  /** The other test cases that the traffic fits equally well. */
  readonly alternatives: readonly MatchedPath[];
  /** The condition by which the traffic declares itself another test case's. */
  readonly otherService: NamedCondition | undefined;
  /** False where the traffic is no run, and `test` is only the nearest test case. */
  readonly isRun: boolean;
  /** Whether it is only what remains of the test case that was asked for, with a beginning that cannot be read. */
  readonly isRemnant: boolean;
}

export interface MatchListener {
  run(run: MatchedRun): void;
  /** An MCData request that belongs to no run. */
  unexplained(event: RequestEvent): void;
}

/** A run whose steps are bound. It stays open for the requests that lie within it. */
interface OpenRun {
  readonly recognised: Recognised;
  readonly dialogs: ReadonlySet<object>;
  readonly lastFrame: number;
  readonly others: RequestEvent[];
}

class EventQueue implements EventList {
  private events: RequestEvent[] = [];
  private head = 0;

  at(position: number): RequestEvent | undefined {
    return this.events[this.head + position];
  }

  slice(count: number): RequestEvent[] {
    return this.events.slice(this.head, this.head + count);
  }

  push(event: RequestEvent): void {
    this.events.push(event);
  }

  /** The requests to remove lie near the head, so only that stretch is touched. */
  remove(taken: ReadonlySet<RequestEvent>): void {
    const kept: RequestEvent[] = [];
    for (let left = taken.size, event = this.at(0); left > 0 && event; event = this.at(0)) {
      if (taken.has(event)) left--;
      else kept.push(event);
      this.head++;
    }
    for (const event of kept.reverse()) this.events[--this.head] = event;
    if (this.head * 2 > this.events.length) [this.events, this.head] = [this.events.slice(this.head), 0];
  }
}

export class Matcher {
  private readonly queue = new EventQueue();
  private readonly scope: MatchScope;
  /** Dialogs that were tried as the beginning of a run, and were none. */
  private readonly foreignDialogs = new WeakSet<object>();
  /** Dialogs of which no further request is in the queue, or to come. */
  private readonly endedDialogs = new WeakSet<object>();
  private openRuns: OpenRun[] = [];
  private recognition: Recognition | undefined;
  private time = -Infinity;

  /** With `asked`, traffic that only resembles that test case is a run of it, and so is the remnant of a run. */
  constructor(
    index: TestIndex,
    inspector: Inspector,
    private readonly listener: MatchListener,
    asked?: TestCase,
  ) {
    const openings = new WeakMap<RequestEvent, IndexedStep[]>();
    const openingsOf = (event: RequestEvent): IndexedStep[] => {
      const found = openings.get(event) ?? (event.isOnUsedBranch ? [] : index.openedBy(event, inspector));
      openings.set(event, found);
      return found;
    };
    this.scope = { index, inspector, asked, openingsOf };
  }

  /** The first frame of the runs that are still open, and of the requests that are not yet placed. */
  get openFrom(): number | undefined {
    const firsts = [
      this.queue.at(0),
      ...this.openRuns.flatMap(({ recognised }) => [...recognised.winner.events].slice(0, 1)),
    ];
    const frames = firsts.flatMap((event) => event?.frame ?? []);
    return frames.length === 0 ? undefined : Math.min(...frames);
  }

  /** Takes the next request, in frame order. */
  accept(event: RequestEvent): void {
    this.queue.push(event);
    this.advanceTo(event.time);
  }

  /** Tells the matcher that the capture has reached this time, in seconds. */
  advanceTo(time: number): void {
    this.time = time;
    this.work(false);
  }

  /** Tells the matcher that the capture has ended, and hands on the runs that are still open. */
  finish(): void {
    this.work(true);
    this.handOn(() => true);
  }

  private work(isEnd: boolean): void {
    for (let first = this.queue.at(0); first; first = this.queue.at(0)) {
      const { frame, dialog } = first;
      this.handOn((run) => run.lastFrame < frame && !this.awaitsDialog(run));
      const owner = dialog && this.openRuns.find(({ dialogs }) => dialogs.has(dialog));
      if (owner || (dialog && this.foreignDialogs.has(dialog))) {
        this.setAside(first, owner);
        continue;
      }
      this.recognition ??= new Recognition(first, this.scope);
      const recognised = this.recognition.decide(this.queue, this.time, isEnd);
      if (recognised === "open") return;
      this.recognition = undefined;
      const host = this.openRuns.findLast(({ lastFrame }) => frame < lastFrame);
      if (recognised && (!host || standsAlone(recognised, first)) && (recognised.isRun || !first.background))
        this.open(recognised);
      else this.setAside(first, host && isSurplusIn(host, first) ? host : undefined);
    }
    // A further request may still come before a response that is late.
    this.handOn(
      (run) =>
        !this.awaitsDialog(run) &&
        [...run.recognised.winner.events].every(({ lastTime }) => lastTime <= this.time),
    );
  }

  private open(recognised: Recognised): void {
    const { events } = recognised.winner;
    this.remove(events);
    this.openRuns.push({
      recognised,
      dialogs: new Set([...events].flatMap(({ dialog }) => dialog ?? [])),
      lastFrame: [...events].reduce((last, { lastFrame }) => Math.max(last, lastFrame), 0),
      others: [],
    });
  }

  private setAside(event: RequestEvent, run: OpenRun | undefined): void {
    this.remove(new Set([event]));
    if (event.background) return;
    if (event.dialog && !run?.dialogs.has(event.dialog)) this.foreignDialogs.add(event.dialog);
    if (run) run.others.push(event);
    else this.listener.unexplained(event);
  }

  private remove(events: ReadonlySet<RequestEvent>): void {
    this.queue.remove(events);
    for (const { dialog, endsDialog } of events) if (dialog && endsDialog) this.endedDialogs.add(dialog);
  }

  private awaitsDialog({ dialogs }: OpenRun): boolean {
    return [...dialogs].some((dialog) => !this.endedDialogs.has(dialog));
  }

  private handOn(isFinished: (run: OpenRun) => boolean): void {
    const finished = this.openRuns.filter(isFinished);
    if (finished.length > 0) this.openRuns = this.openRuns.filter((run) => !finished.includes(run));
    for (const run of finished) {
      const { winner, alternatives, isRun, isRemnant = false } = run.recognised;
      const requests = [...winner.events, ...run.others].sort((a, b) => a.frame - b.frame);
      const read = (candidate: Candidate): MatchedPath => withSurplus(candidate, requests, run.lastFrame);
      const matched = read(winner);
      const { otherService } = winner;
      this.listener.run(
        merged(matched, { alternatives: alternatives.map(read), otherService, isRun, isRemnant }),
      );
      const surplus = new Set(matched.surplus);
      for (const event of run.others) if (!surplus.has(event)) this.listener.unexplained(event);
    }
  }
}

/** Within another run, a lone request of the UE is surplus. It is a run of its own once the SS plays its part in it. */
function standsAlone({ winner, isRun, isRemnant }: Recognised, first: RequestEvent): boolean {
  return (
    isRun &&
    !isRemnant &&
    (first.opensDialog || isWhole(winner) || requestsOf(winner, "SS").some(({ event }) => event))
  );
}

/** The rest of another dialog is that dialog's affair, and an answer alone may be to any application's request. */
function isSurplusIn({ dialogs }: OpenRun, event: RequestEvent): boolean {
  return event.dialog ? event.opensDialog && event.isCaptured : event.isCaptured || dialogs.size === 0;
}

/** What follows a run's last message may begin another run, and is surplus only while the run still lacks steps. */
function withSurplus(
  candidate: Candidate,
  requests: readonly RequestEvent[],
  lastFrame: number,
): MatchedPath {
  const { test, path, events } = candidate;
  const isUnfinished = nextRequestOf(candidate) !== undefined;
  return {
    test,
    path,
    surplus: requests.filter((event) => !events.has(event) && (event.frame < lastFrame || isUnfinished)),
  };
}
