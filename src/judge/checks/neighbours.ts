/** The message steps that a test case orders before and after one step of a run. A parallel block's are neither. */
import { areParallel } from "../../rules/steps/tree.js";
import type { MessageStep } from "../../rules/model.js";
import type { BoundStep } from "../evaluation/message-context.js";

export interface Neighbour extends BoundStep {
  readonly step: MessageStep;
  readonly position: number;
}

function* neighbours(
  boundSteps: readonly BoundStep[],
  from: number,
  direction: 1 | -1,
): Generator<Neighbour, undefined> {
  const own = boundSteps[from]?.step;
  for (let position = from + direction, other; own && (other = boundSteps[position]); position += direction) {
    const { step, round, exchange, observed } = other;
    if (step.kind === "message" && !areParallel(own, step))
      yield { step, position, round, exchange, observed };
  }
}

/** The nearest first. */
export function messageStepsBefore(
  boundSteps: readonly BoundStep[],
  position: number,
): Generator<Neighbour, undefined> {
  return neighbours(boundSteps, position, -1);
}

/** The nearest first. */
export function messageStepsAfter(
  boundSteps: readonly BoundStep[],
  position: number,
): Generator<Neighbour, undefined> {
  return neighbours(boundSteps, position, 1);
}
