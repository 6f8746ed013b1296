/**
 * Binds requests to steps. Responses need no search: each follows its request.
 *
 * The requests of a run, in time order, are aligned with the paths through the test case, and the path
 * that needs the fewest excuses wins. That is what makes one fault fail one step: a wrong message is cheaper
 * than a missing and a surplus one, and a surplus message is cheaper than a wrong one on another branch.
 */
import { memo } from "../../common/memo.js";
import type { Exchange } from "../../flows/exchange.js";
import { isRequestStep, type MessageStep, type TestCase } from "../../rules/model.js";
import type { Candidates, Fit } from "./candidates.js";

const COST = {
  fit: { exact: 0, unknown: 0.5, unlike: 4, "other-method": 5, impossible: Infinity } satisfies Record<
    Fit,
    number
  >,
  /** A stray message is likelier than one that replaces what the user has yet to ask for. */
  otherMethodForUser: 6.5,
  missing: 3,
  /** A little less, so that a message which cannot be read takes the earliest step that it could be. */
  missingAtEnd: 2.99,
  /** Or a run that breaks off inside an option would look better as one that never took it. */
  detourAtEnd: 0.01,
  surplus: 3,
  /** Passing over the very message that the next step waits for. */
  surplusThatFits: 6,
  surplusUnseen: 1,
  unexpectedBranch: 1,
  /** Of two equal messages the first is the step's. */
  perLaterMessage: 1e-6,
};

/** A step of the path. A request step without exchanges is missing. */
export interface Stop {
  readonly index: number;
  readonly exchanges: readonly Exchange[];
}

export interface Alignment {
  readonly path: readonly Stop[];
  readonly surplus: readonly Exchange[];
  readonly cost: number;
}

/** A way on to the next request step, or to the end, through steps that are not requests. */
interface Edge {
  readonly via: readonly number[];
  readonly to: number;
}

interface State {
  readonly cost: number;
  readonly previous?: State;
  readonly edge?: Edge;
  readonly exchanges: readonly Exchange[];
}

/** The edges from the start, and then those from each step. */
export const edgesOf = memo((test: TestCase): Edge[][] => {
  const follow = (next: readonly number[], via: readonly number[]): Edge[] =>
    next.flatMap((to) => {
      const step = test.steps[to];
      if (!step || isRequestStep(step)) return [{ via, to }];
      return via.includes(to) ? [] : follow(step.next, [...via, to]);
    });
  return [test.firstSteps, ...test.steps.map(({ next }) => next)].map((next) => follow(next, []));
});

/** What a missing step costs from each position, once no request is left. */
function endCostsOf(edges: readonly Edge[][]): number[] {
  const toGo = edges.map(() => 0);
  for (let position = edges.length - 1; position >= 0; position--) {
    const onward = (edges[position] ?? []).filter(({ to }) => to >= position);
    toGo[position] = Math.min(...onward.map(({ to }) => 1 + (toGo[to + 1] ?? -1)));
  }
  return toGo.map((count, position) =>
    count > Math.min(...toGo.slice(0, position)) ? COST.detourAtEnd : COST.missingAtEnd,
  );
}

function priceOf(fit: Fit, step: MessageStep, request: Exchange): number {
  if (fit === "other-method") return step.waitsOnUser ? COST.otherMethodForUser : COST.fit[fit];
  // A message pays once, whether its chunks have a step each or one together.
  const isLaterChunk = request.chunk !== undefined && request.chunk.all[0] !== request;
  return isLaterChunk && step.chunks && fit !== "impossible" ? 0 : COST.fit[fit];
}

class Aligner {
  /** For each count of requests used, the cheapest way to stand after each step; 0 is the start. */
  private readonly table: (State | undefined)[][];
  private readonly edges: Edge[][];
  private readonly branchCosts: number[];
  private readonly endCosts: number[];

  constructor(
    private readonly test: TestCase,
    private readonly requests: readonly Exchange[],
    private readonly candidates: Candidates,
  ) {
    this.edges = edgesOf(test);
    this.endCosts = endCostsOf(this.edges);
    this.table = Array.from({ length: requests.length + 1 }, () => []);
    const [first] = requests;
    this.branchCosts = test.steps.map(({ branchIf }) =>
      first && candidates.contradicts(first, branchIf) ? COST.unexpectedBranch : 0,
    );
  }

  run(): Alignment {
    this.offer(0, 0, { cost: 0, exchanges: [] });
    for (const [used, states] of this.table.entries()) {
      // Skipping only leads forward, so one pass in step order settles each state before it is left.
      for (let position = 0; position <= this.test.steps.length; position++) {
        const state = states[position];
        if (state) this.leave(state, used, position);
      }
    }
    return trace(this.table.at(-1)?.[this.test.steps.length + 1], this.test);
  }

  private offer(used: number, position: number, state: State): void {
    const states = this.table[used];
    if (states && state.cost < (states[position]?.cost ?? Infinity)) states[position] = state;
  }

  private leave(previous: State, used: number, position: number): void {
    const request = this.requests[used];
    let isAwaited = false;
    for (const edge of this.edges[position] ?? []) {
      const step = this.test.steps[edge.to];
      const cost = [...edge.via, edge.to].reduce(
        (sum, index) => sum + (this.branchCosts[index] ?? 0),
        previous.cost,
      );
      const missing = step ? (request ? COST.missing : (this.endCosts[position] ?? 0)) : 0;
      if (edge.to >= position)
        this.offer(used, edge.to + 1, { cost: cost + missing, previous, edge, exchanges: [] });
      if (!request || !step || !isRequestStep(step)) continue;

      const fit = this.candidates.fit(request, step);
      const exchanges = this.takenBy(step, request, used, fit);
      const price = priceOf(fit, step, request);
      this.offer(used + exchanges.length, edge.to + 1, { cost: cost + price, previous, edge, exchanges });
      isAwaited ||= fit === "exact";
    }
    if (!request) return;
    const exchanges = this.restOfMessage(request, used);
    const cost =
      previous.cost +
      this.surplusCost(request, isAwaited) +
      (this.requests.length - used) * COST.perLaterMessage;
    this.offer(used + exchanges.length, position, { cost, previous, exchanges });
  }

  private takenBy(step: MessageStep, request: Exchange, used: number, fit: Fit): Exchange[] {
    return step.chunks && fit !== "other-method" ? [request] : this.restOfMessage(request, used);
  }

  private restOfMessage(request: Exchange, used: number): Exchange[] {
    let end = used + 1;
    while (request.chunk && this.requests[end]?.chunk?.all === request.chunk.all) end++;
    return this.requests.slice(used, end);
  }

  private surplusCost(request: Exchange, isAwaited: boolean): number {
    if (isAwaited) return COST.surplusThatFits;
    if (this.candidates.spare.has(request)) return 0;
    return request.request && !request.request.message.incomplete ? COST.surplus : COST.surplusUnseen;
  }
}

function trace(end: State | undefined, test: TestCase): Alignment {
  const path: Stop[] = [];
  const surplus: Exchange[] = [];
  for (let state = end; state; state = state.previous) {
    const { edge, exchanges } = state;
    if (!edge) surplus.push(...exchanges.slice(0, 1));
    if (edge && edge.to < test.steps.length) path.push({ index: edge.to, exchanges });
    for (const index of edge?.via.toReversed() ?? []) path.push({ index, exchanges: [] });
  }
  return { path: path.reverse(), surplus: surplus.reverse(), cost: end?.cost ?? Infinity };
}

export function align(test: TestCase, requests: readonly Exchange[], candidates: Candidates): Alignment {
  return new Aligner(test, requests, candidates).run();
}
