/**
 * Cuts a UE's requests into runs. Each request that no run has claimed is tried as the start of every test
 * case: the requests that could follow it are bound on trial, and the test case's signs say whether it is one.
 */
import { groupBy } from "../../common/grouping.js";
import type { Exchange, Session } from "../../flows/exchange.js";
import { isRequestStep, type NamedCondition, type MessageStep, type TestCase } from "../../rules/model.js";
import { edgesOf } from "./align.js";
import { bind, type Binding } from "./binding.js";
import type { Candidates } from "./candidates.js";
import { allHold } from "../evaluation/evaluate.js";
import { MessageContext } from "../evaluation/message-context.js";

/** Far more than any test case without a session has, and a bound on the work where no run ever starts. */
const MOST_STANDALONE_REQUESTS = 64;

/** Far more chunks than the largest SDS takes. Judging a run is quadratic in its length. */
const MOST_SESSION_REQUESTS = 1000;
export const TOO_LONG = `the session goes past the limit of ${MOST_SESSION_REQUESTS} requests, and the rest is set aside`;
const MISFIT = "the start of this traffic is missing, and it may be another test case's";

export interface FoundRun {
  readonly binding: Binding;
  /** The clause by which the traffic declares itself another test case's. */
  readonly otherService?: NamedCondition | undefined;
  /** Why no fail in it can be trusted. */
  readonly doubt?: string | undefined;
}

export interface Found {
  readonly runs: readonly FoundRun[];
  /** Candidates that no run has, by session or one by one. */
  readonly unclaimed: readonly (readonly Exchange[])[];
}

function requestSteps(test: TestCase): MessageStep[] {
  return test.steps.filter(isRequestStep);
}

function needsSession(test: TestCase): boolean {
  return requestSteps(test).some(({ start, protocol }) => start === "INVITE" || protocol === "msrp");
}

function entrySteps(test: TestCase): MessageStep[] {
  return (edgesOf(test)[0] ?? []).flatMap(({ to }) => test.steps.slice(to, to + 1).filter(isRequestStep));
}

class RunFinder {
  private readonly claimed = new Set<Exchange>();
  private readonly ownRuns = new Set<Exchange>();
  private readonly tooLong = new Set<Session>();
  private readonly list: readonly Exchange[];
  private readonly entries: readonly MessageStep[];

  constructor(
    private readonly candidates: Candidates,
    private readonly asked: TestCase | undefined,
  ) {
    this.list = candidates.list;
    this.entries = candidates.settings.rules.tests.flatMap(entrySteps);
  }

  find(): Found {
    const runs = this.sweep((start) => this.recognise(start));
    const { asked } = this;
    if (asked && !runs.some(({ binding }) => binding.test === asked)) {
      runs.push(...this.sweep((start) => this.fragment(asked, start)));
    }
    const left = this.list.filter(
      (exchange) => !this.claimed.has(exchange) && !this.candidates.spare.has(exchange),
    );
    const unclaimed = groupBy(left, (exchange) => exchange.session ?? exchange);
    return { runs, unclaimed: [...unclaimed.values()] };
  }

  private sweep(attempt: (start: number) => FoundRun | undefined): FoundRun[] {
    const runs: FoundRun[] = [];
    const tried = new Set<Session | undefined>();
    for (const [start, exchange] of this.list.entries()) {
      if (this.claimed.has(exchange) || (exchange.session && tried.has(exchange.session))) continue;
      tried.add(exchange.session);
      const run = attempt(start);
      if (!run) continue;
      runs.push(exchange.session && this.tooLong.has(exchange.session) ? { ...run, doubt: TOO_LONG } : run);
      for (const request of run.binding.requests) this.claimed.add(request);
    }
    return runs;
  }

  private recognise(start: number): FoundRun | undefined {
    const matches = this.candidates.settings.rules.tests.flatMap((test) => {
      const binding = this.tryAt(test, start);
      if (!binding) return [];
      const { settings, traffic } = this.candidates;
      const context = new MessageContext({ settings, traffic, boundSteps: binding.boundSteps }, {});
      const holds = ({ predicates }: NamedCondition): boolean => allHold(predicates, context);
      return test.signs.some(holds) ? [{ binding, otherService: test.otherServices.find(holds) }] : [];
    });
    // The test that was asked for has the first claim, and a test's own traffic comes before a look-alike's.
    const rank = ({ binding, otherService }: FoundRun): number =>
      binding.test === this.asked ? 0 : otherService ? 2 : 1;
    return matches.sort((a, b) => rank(a) - rank(b) || a.binding.cost - b.binding.cost)[0];
  }

  /** What is left of a run whose first request cannot be read, so that no sign could name it. */
  private fragment(test: TestCase, start: number): FoundRun | undefined {
    const binding = this.tryAt(test, start);
    if (!binding) return undefined;
    const requests = binding.boundSteps.flatMap(({ step, exchange }) =>
      isRequestStep(step) ? [{ step, exchange }] : [],
    );
    const opening = requests[0]?.exchange?.request;
    if (opening && !opening.message.incomplete) return undefined;
    const fits = requests.flatMap(({ step, exchange }) =>
      exchange ? [this.candidates.fit(exchange, step)] : [],
    );
    const misfits = fits.filter((fit) => fit !== "exact" && fit !== "unknown").length;
    return misfits === fits.length
      ? undefined
      : { binding, doubt: misfits + binding.surplus.length > 0 ? MISFIT : undefined };
  }

  private tryAt(test: TestCase, start: number): Binding | undefined {
    const opener = this.list[start];
    if (!opener || needsSession(test) !== (opener.session !== undefined)) return undefined;
    if (requestSteps(test).every((step) => this.candidates.fit(opener, step) === "impossible"))
      return undefined;
    const binding = opener.session
      ? bind(test, this.sessionWindow(opener.session, start), this.candidates)
      : this.bindStandalone(test, start);
    const isBound = binding.boundSteps.some(({ exchange }) => exchange === opener);
    return isBound || opener.session ? binding : undefined;
  }

  /** A second start normally begins another run. It is surplus where the SS then answers the first. */
  private bindStandalone(test: TestCase, start: number): Binding {
    const alone = bind(test, this.standaloneWindow(test, start, 0), this.candidates);
    const missing = alone.boundSteps.find(({ step, exchange }) => isRequestStep(step) && !exchange)?.step;
    if (!missing || !isRequestStep(missing) || missing.from !== "SS") return alone;
    const longer = bind(test, this.standaloneWindow(test, start, 1), this.candidates);
    const { settings, traffic } = this.candidates;
    const position = longer.boundSteps.findIndex(({ step }) => step === missing);
    const context = new MessageContext(
      { settings, traffic, boundSteps: longer.boundSteps },
      longer.boundSteps[position] ?? {},
      position,
    );
    const echoes = missing.rows.filter(
      ({ check }) => check.kind === "same-as" && check.path.message !== "self",
    );
    return echoes.length > 0 && longer.surplus.length > 0 && allHold(echoes, context) ? longer : alone;
  }

  private opensRun(exchange: Exchange): boolean {
    return this.entries.some((step) => this.candidates.fit(exchange, step) === "exact");
  }

  /** The session's requests, and the UE's other MCData requests meanwhile. */
  private sessionWindow(session: Session, start: number): Exchange[] {
    const requests: Exchange[] = [];
    let remaining = session.exchanges.filter((exchange) => !this.candidates.tolerated.has(exchange)).length;
    let counted = 0;
    for (let index = start; remaining > 0 && index < this.list.length; index++) {
      const exchange = this.list[index];
      if (exchange?.session === session) remaining--;
      if (!exchange || this.claimed.has(exchange)) continue;
      if (
        exchange.session
          ? exchange.session === session
          : exchange.request && !this.startsOwnRun(exchange, index)
      ) {
        if (!this.candidates.spare.has(exchange) && ++counted > MOST_SESSION_REQUESTS)
          this.tooLong.add(session);
        else requests.push(exchange);
      }
    }
    return requests;
  }

  /** A request of a test case that we hold is that test case's, even while a session is open. */
  private startsOwnRun(exchange: Exchange, index: number): boolean {
    if (this.ownRuns.has(exchange)) return true;
    const run = this.opensRun(exchange) ? this.recognise(index) : undefined;
    if (!run || run.otherService) return false;
    for (const request of run.binding.requests) this.ownRuns.add(request);
    return true;
  }

  /** The requests up to the next one that can only be the start of another run, or past some such starts. */
  private standaloneWindow(test: TestCase, start: number, startsToPass: number): Exchange[] {
    const steps = requestSteps(test);
    const requests: Exchange[] = [];
    let reached = -1;
    let starts = 0;
    for (let index = start; index < this.list.length && requests.length < MOST_STANDALONE_REQUESTS; index++) {
      const exchange = this.list[index];
      if (!exchange || this.claimed.has(exchange)) continue;
      const fitting = steps.findIndex(
        (step, at) => at > reached && this.candidates.fit(exchange, step) === "exact",
      );
      if (index > start && fitting < 0 && this.opensRun(exchange) && ++starts > startsToPass) break;
      if (exchange.session) continue;
      reached = Math.max(reached, fitting);
      requests.push(exchange);
    }
    return requests;
  }
}

/** With `asked`, traffic that only resembles that test case is a run of it, and so is a run's remainder. */
export function findRuns(candidates: Candidates, asked: TestCase | undefined): Found {
  return new RunFinder(candidates, asked).find();
}
