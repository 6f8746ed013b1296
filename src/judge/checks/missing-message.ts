/**
 * Judges a step that has no message. Its sender is to blame only when every other explanation is ruled out:
 * the message was never called for, was sent where the capture could not see it, or has another excuse.
 */
import { formatDuration } from "../../common/duration.js";
import { isSuccess } from "../../flows/exchange.js";
import type { Loss } from "../../network/traffic.js";
import { isRequestStep, messageLabel } from "../../rules/model.js";
import { CAPTURE_AGAIN, upperFirst, type StepResult } from "../verdict/severity-policy.js";
import { findInconclusiveReason } from "./inconclusive-reasons.js";
import { isLocked, lossesDuring } from "./transport-visibility.js";
import type { StepCheck } from "./step-check.js";
import { isSent, Wait } from "./wait.js";

function isUnseenRequest({ step, exchange }: StepCheck): boolean {
  return isRequestStep(step) && exchange !== undefined && !exchange.awaited;
}

/** A step is not reached where what it answers or follows never came, or was refused. */
function isCalledFor({ stepCheck, step, before, nextTime }: Wait): boolean {
  const { exchange } = stepCheck;
  if (!isRequestStep(step))
    return exchange !== undefined && (step.start !== "ACK" || isSuccess(exchange.response));
  const request = before.findLast((boundStep) => isRequestStep(boundStep.step));
  const previous = before.at(-1);
  if (isUnseenRequest(stepCheck) || !request || !previous) return true;
  const answer = request.exchange?.response;
  if (!isSent(request) || (answer && !isSuccess(answer))) return false;
  return isSent(previous) || nextTime !== undefined;
}

/** The latest time at which the message could have been sent and still be this step's, in time. */
function latestTime({ stepCheck, step, since, limitMs, nextTime, trigger }: Wait): number {
  const deadline = trigger && !step.waitsOnUser ? since + limitMs / 1000 : Infinity;
  if (!isRequestStep(step)) return Math.max(nextTime ?? 0, deadline);
  return (isUnseenRequest(stepCheck) ? stepCheck.exchange?.at.time : nextTime) ?? deadline;
}

function findHidingLoss(wait: Wait): Loss | undefined {
  const { stepCheck, step, trigger, path, before } = wait;
  // A request may run ahead of the answer to the one before it, as pipelined chunks do.
  const request = isRequestStep(step)
    ? before.findLast((boundStep) => isRequestStep(boundStep.step))?.observed
    : undefined;
  const since = (request ?? trigger)?.message.first.time ?? -Infinity;
  const losses = lossesDuring(stepCheck.run.traffic, step.from, since, latestTime(wait)).filter((loss) =>
    path.couldCarry(loss),
  );
  const triggered = trigger?.message.first.time ?? Infinity;
  return losses.find(({ to }) => to.time >= triggered) ?? losses.at(-1);
}

function reportLoss({ stepCheck, name }: Wait, loss: Loss): void {
  stepCheck.result.losses.push(loss);
  stepCheck.add({
    severity: "inconclusive",
    code: isLocked(loss) ? "unreadable" : "not-captured",
    message: `The ${name} cannot be seen. ${upperFirst(loss.detail)}`,
    frame: loss.to.frame,
    remedy: isLocked(loss) ? upperFirst(loss.detail) : CAPTURE_AGAIN,
  });
}

function reportSilence({ stepCheck, step, name, laterStep, waitedMs, limitMs }: Wait): void {
  const proof = laterStep
    ? `step ${laterStep.step.id} follows`
    : `the capture goes on for ${formatDuration(waitedMs)}`;
  stepCheck.reportViolation({
    code: "missing-message",
    message: `No ${name} from the ${step.from}, though ${proof}`,
    frame: laterStep?.observed?.message.last.frame ?? stepCheck.run.recording.last?.frame,
    expected:
      messageLabel(step) + (laterStep || step.from === "SS" ? "" : ` within ${formatDuration(limitMs)}`),
    actual: "nothing",
    source: stepCheck.run.test.source,
  });
}

/** `earlier` are the results of the slots before this one. */
export function checkMissingMessage(stepCheck: StepCheck, earlier: readonly StepResult[]): void {
  const wait = new Wait(stepCheck);
  if (!isCalledFor(wait)) {
    stepCheck.result.isReached = false;
    return;
  }
  const loss = findHidingLoss(wait);
  const explanation = loss ? undefined : findInconclusiveReason(wait, earlier);
  if (loss) reportLoss(wait, loss);
  else if (explanation)
    stepCheck.add({
      severity: "inconclusive",
      code: "not-captured",
      source: stepCheck.run.test.source,
      ...explanation,
    });
  else reportSilence(wait);
}
