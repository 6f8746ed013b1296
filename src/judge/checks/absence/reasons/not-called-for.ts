/** Why a sender may have had no cause, or no way, to send a message. */
import type { Stamp } from "../../../../common/stamp.js";
import { roleOf } from "../../../../protocols/protocols.js";
import { isRequestStep } from "../../../../rules/model.js";
import { areParallel } from "../../../../rules/steps/tree.js";
import type { BoundStep } from "../../../evaluation/message-context.js";
import { signInsOf } from "../../../evaluation/stated-values.js";
import { CORRECT_THE_SS } from "../../../verdict/severity-policy.js";
import { eventsOn, isEnding, stallsDuring } from "../../visibility/transport-visibility.js";
import type { InconclusiveReason } from "./reason.js";

const UNREAD_CODES = new Set(["unreadable", "not-captured", "authentication"]);

export const noAnswerWasWanted: InconclusiveReason = ({ step, name, trigger }) => {
  const wanted = isRequestStep(step) ? undefined : trigger?.value("header/Failure-Report")?.toLowerCase();
  if (wanted !== "no" && wanted !== "partial") return undefined;
  return {
    message: `No ${name}: its request has "Failure-Report: ${wanted}", which asks for none (RFC 4975 7.1.4)`,
    remedy: "Run the test again with MSRP responses asked for",
  };
};

export const stimulusIsUnknown: InconclusiveReason = ({ step, name, stepCheck }, earlier) => {
  const stimulus = stepCheck.findBefore((boundStep) => isRequestStep(boundStep.step));
  if (!stimulus || !isRequestStep(step) || !isRequestStep(stimulus.step)) return undefined;
  if (step.from !== "UE" || stimulus.step.from !== "SS") return undefined;
  const result = earlier[stimulus.position];
  if (!result?.findings.some(({ code }) => UNREAD_CODES.has(code))) return undefined;
  const { id } = stimulus.step;
  return {
    message: `No ${name}, but step ${id} cannot be read, so it may not have called for one`,
    remedy: `Make step ${id} readable`,
    causes: result.losses,
  };
};

export const ssBlockedTheConnection: InconclusiveReason = (wait) => {
  const { step, name, trigger, since, stepCheck } = wait;
  if (step.from !== "UE" || trigger?.message.protocol !== step.protocol) return undefined;
  const events = eventsOn(stepCheck.run.traffic, trigger.message.connection, "SS").filter(({ at }) =>
    wait.isEarly(at),
  );
  const isStillClosed = ({ until }: { until?: Stamp | undefined }): boolean => !until || !wait.isEarly(until);
  const stall = events.find(
    (event) => stallsDuring(event, since?.frame ?? 0, Infinity) && isStillClosed(event),
  );
  // A SIP request may open another connection, but an answer goes back on that of its request.
  const needsIt = roleOf(step.protocol) === "media" || !isRequestStep(step);
  const isInTime = (at: Stamp): boolean => at.frame < (wait.laterStep?.observed?.at.frame ?? Infinity);
  const event = stall ?? events.find((one) => needsIt && isEnding(one) && isInTime(one.at));
  return (
    event && {
      message: `No ${name}, but the SS closed ${stall ? "its TCP window" : "the connection"} before it was due`,
      remedy: "Run the test again, with the SS keeping the connection open",
      frame: event.at.frame,
    }
  );
};

/** Blocks that run in parallel may still depend on each other inside the UE. */
export const ssHoldsUpParallelBlock: InconclusiveReason = ({ step, name, stepCheck: { run } }) => {
  const isHeldUp = ({ step: other, exchange, observed }: BoundStep): boolean =>
    other.kind === "message" &&
    other.from === "SS" &&
    !isRequestStep(other) &&
    exchange !== undefined &&
    !observed &&
    areParallel(step, other);
  const unanswered = step.from === "UE" && isRequestStep(step) ? run.boundSteps.find(isHeldUp) : undefined;
  return (
    unanswered && {
      message: `No ${name}, but the UE may be waiting for the SS's answer of step ${unanswered.step.id}`,
      remedy: CORRECT_THE_SS,
    }
  );
};

/** A UE that is switched off and on again leaves its sign-in unfinished. */
export const signInBeginsAnew: InconclusiveReason = (wait) => {
  const { name, since, laterStep, nextTest, stepCheck } = wait;
  const { test, traffic, settings } = stepCheck.run;
  if (!test.isPreamble || !since || laterStep) return undefined;
  const next = signInsOf(traffic, settings).find(({ from }) => from > since.frame);
  const at = next && traffic.exchanges.find((exchange) => exchange.at.frame >= next.from)?.at;
  if (!at || !wait.isEarly(at) || (nextTest && nextTest.at.frame < at.frame)) return undefined;
  return {
    message: `No ${name}, but a new sign-in begins before it was due`,
    remedy: "Let the sign-in run to its end",
    frame: at.frame,
  };
};

export const chunkBeforeIsUnanswered: InconclusiveReason = ({ step, name, stepCheck: { exchange } }) => {
  const previous = exchange?.awaited ? exchange.chunk?.all.at(-2) : undefined;
  if (step.from !== "UE" || !previous || previous.response) return undefined;
  return { message: `No ${name}, but the SS has not answered the chunk before it`, remedy: CORRECT_THE_SS };
};
