/** An alignment to slots: each step of the path with its message. */
import { byTime, type Exchange } from "../../flows/exchange.js";
import { isRequestStep, stepAnswersTo, type MessageStep, type TestCase } from "../../rules/model.js";
import { align, type Stop } from "./align.js";
import type { Candidates } from "./candidates.js";
import { messagesOfBoundSteps, type BoundStep } from "../evaluation/message-context.js";

export interface Binding {
  readonly test: TestCase;
  readonly boundSteps: readonly BoundStep[];
  /** Requests within the run that no step took; of a chunked message, its first chunk. */
  readonly surplus: readonly Exchange[];
  /** Every request of the run, bound or surplus. */
  readonly requests: ReadonlySet<Exchange>;
  readonly cost: number;
}

function answerBoundSteps(step: MessageStep, round: number, earlier: readonly BoundStep[]): BoundStep[] {
  const isAnswered = (boundStep: BoundStep): boolean => stepAnswersTo(boundStep.step, step.answers ?? "");
  const latest = earlier.findLast(isAnswered);
  const answered: BoundStep[] = [];
  for (let index = earlier.length - 1; earlier[index]?.round === latest?.round && index >= 0; index--) {
    const boundStep = earlier[index];
    if (boundStep && isAnswered(boundStep)) answered.unshift(boundStep);
  }
  if (answered.length === 0) return [{ step, round }];
  return answered.map(({ exchange: asked }) => {
    const exchange = asked?.protocol === step.protocol && !asked.awaited ? asked : undefined;
    return { step, round, exchange, observed: step.start === "ACK" ? exchange?.ack : exchange?.response };
  });
}

function boundStepsOf(test: TestCase, path: readonly Stop[]): BoundStep[] {
  const boundSteps: BoundStep[] = [];
  let round = 0;
  for (const [position, { index, exchanges }] of path.entries()) {
    const step = test.steps[index];
    if (!step) continue;
    if (index <= (path[position - 1]?.index ?? -1)) round++;
    if (step.kind === "message" && step.answers !== undefined)
      boundSteps.push(...answerBoundSteps(step, round, boundSteps));
    else if (exchanges.length === 0) boundSteps.push({ step, round });
    for (const exchange of exchanges) boundSteps.push({ step, round, exchange, observed: exchange.request });
  }
  return boundSteps;
}

export function bind(test: TestCase, requests: readonly Exchange[], candidates: Candidates): Binding {
  const { path, surplus, cost } = align(test, requests, candidates);
  const boundSteps = boundStepsOf(test, path);
  const last = messagesOfBoundSteps(boundSteps)
    .map(({ message }) => message.first)
    .sort(byTime)
    .at(-1);
  const isOver = boundSteps.findLast(({ step }) => isRequestStep(step))?.exchange !== undefined;
  // What follows the run's last message may begin another run, unless it is in a session that is still open.
  const within = surplus.filter(
    (exchange) => (last && byTime(exchange.at, last) < 0) || (exchange.session !== undefined && !isOver),
  );
  const bound = boundSteps.flatMap(({ step, exchange }) =>
    exchange && isRequestStep(step) ? [exchange] : [],
  );
  return {
    test,
    boundSteps,
    surplus: within.filter((exchange) => !candidates.spare.has(exchange)),
    requests: new Set([...bound, ...within.flatMap((exchange) => exchange.chunk?.all ?? [exchange])]),
    cost,
  };
}
