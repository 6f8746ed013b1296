/** A violation that is no message of a step: what a side did to a connection, or to the dialog between steps. */
import type { Party } from "../../../common/party.js";
import type { Stamp } from "../../../common/stamp.js";
import { isRequestStep } from "../../../rules/model.js";
import type { BoundStep } from "../../evaluation/message-context.js";
import type { Violation } from "../../verdict/severity-policy.js";

export interface Incident {
  readonly by: Party;
  readonly at: Stamp;
  /** The place on the run's path of the step that reports it. */
  readonly position: number;
  readonly violation: Violation;
  readonly doubt?: string | undefined;
}

/** The place of the first message step that had not happened by a frame, or -1. */
export function positionAfter(boundSteps: readonly BoundStep[], { frame }: Stamp): number {
  // An answer may come late, so the requests show how far the run had come.
  const reached = boundSteps.findLastIndex(
    ({ step, exchange }) =>
      isRequestStep(step) && exchange && !exchange.awaited && exchange.at.frame <= frame,
  );
  return boundSteps.findIndex(
    ({ step, observed }, position) =>
      position > reached && step.kind === "message" && (observed?.at.frame ?? Infinity) > frame,
  );
}
