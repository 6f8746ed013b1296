/** A matched path to bound steps: each step of the path with its message, responses included. */
import type { Exchange, ObservedMessage } from "../../flows/exchange.js";
import { hasStatus, stepAnswersTo, type MessageStep, type Step, type TestCase } from "../../rules/model.js";
import type { BoundStep } from "../evaluation/message-context.js";
import type { PathEntry } from "./events.js";

export interface Binding {
  readonly test: TestCase;
  readonly boundSteps: readonly BoundStep[];
  /** Requests within the run that no step took; of a chunked message, its first chunk. */
  readonly surplus: readonly Exchange[];
  /** Every request of the run, bound or surplus. */
  readonly requests: ReadonlySet<Exchange>;
  /** Requests within the run that this test case alone tolerates, with the reason. */
  readonly tolerated: ReadonlyMap<Exchange, string>;
}

function answerIn(exchange: Exchange, step: MessageStep): ObservedMessage | undefined {
  if (step.start === "ACK") return exchange.ack;
  if (!step.start.startsWith("1")) return exchange.response;
  return exchange.extras.find(({ message }) => hasStatus(step, message.start));
}

export function boundStepsOf(path: readonly PathEntry[]): BoundStep[] {
  const boundSteps: BoundStep[] = [];
  const rounds = new Map<Step, number>();
  const taken: { readonly step: Step; readonly exchanges: readonly Exchange[] }[] = [];
  for (const { step, event, chunk } of path) {
    const round = (rounds.get(step) ?? -1) + 1;
    rounds.set(step, round);
    let exchanges =
      chunk === undefined ? (event?.exchanges ?? []) : (event?.exchanges.slice(chunk, chunk + 1) ?? []);
    if (step.kind === "message" && step.answers !== undefined) {
      const { answers, protocol } = step;
      const asked = taken.findLast((earlier) => stepAnswersTo(earlier.step, answers))?.exchanges ?? [];
      exchanges = asked.filter((exchange) => exchange.protocol === protocol && !exchange.awaited);
      for (const exchange of exchanges)
        boundSteps.push({ step, round, exchange, observed: answerIn(exchange, step) });
    } else {
      for (const exchange of exchanges)
        boundSteps.push({ step, round, exchange, observed: exchange.request });
    }
    if (exchanges.length === 0) boundSteps.push({ step, round, exchange: undefined, observed: undefined });
    taken.push({ step, exchanges });
  }
  return boundSteps;
}
