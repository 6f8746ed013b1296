/**
 * Judges a step that has no message. Its sender is to blame only when every other explanation is ruled out:
 * the message was never called for, was sent where the capture could not see it, or has another excuse.
 */
import { formatDuration } from "../../../common/duration.js";
import type { Stamp } from "../../../common/stamp.js";
import { isSuccess } from "../../../flows/exchange.js";
import type { Loss } from "../../../network/traffic.js";
import { hasStatus, isRequestStep, messageLabel } from "../../../rules/model.js";
import { CAPTURE_AGAIN, upperFirst, type StepResult } from "../../verdict/severity-policy.js";
import { findInconclusiveReason } from "./inconclusive-reasons.js";
import { isLocked, lossesDuring } from "../visibility/transport-visibility.js";
import type { StepCheck } from "../step-check.js";
import { isSent, Wait } from "./wait.js";

function isUnseenRequest({ step, exchange }: StepCheck): boolean {
  return isRequestStep(step) && exchange !== undefined && !exchange.awaited;
}

/** A step is not reached where what it answers or follows never came, or was refused. */
function isCalledFor({ stepCheck, step, next }: Wait): boolean {
  const { exchange } = stepCheck;
  if (!isRequestStep(step))
    return exchange !== undefined && (step.start !== "ACK" || isSuccess(exchange.response));
  const request = stepCheck.findBefore((boundStep) => isRequestStep(boundStep.step));
  const previous = stepCheck.findBefore(() => true);
  if (isUnseenRequest(stepCheck) || !request || !previous) return true;
  const answer = request.exchange?.response;
  // A challenge or a redirection that the test case has a step for is no refusal.
  const isExpected = answer && answer === previous.observed && hasStatus(previous.step, answer.message.start);
  if (!isSent(request) || (answer && !isSuccess(answer) && !isExpected)) return false;
  return isSent(previous) || next !== undefined;
}

/** Whether a message sent at a frame could still have been this step's, and in time. */
function isInTime(wait: Wait, at: Stamp): boolean {
  const { stepCheck, step, next, trigger } = wait;
  const isBeforeDeadline = !trigger || step.waitsOnUser || wait.isEarly(at);
  if (!isRequestStep(step)) return isBeforeDeadline || at.frame <= (next?.frame ?? 0);
  const latest = isUnseenRequest(stepCheck) ? stepCheck.exchange?.at : next;
  return latest ? at.frame <= latest.frame : isBeforeDeadline;
}

function findHidingLoss(wait: Wait): Loss | undefined {
  const { stepCheck, step, trigger, path } = wait;
  // A request may run ahead of the answer to the one before it, as pipelined chunks do.
  const request = isRequestStep(step) ? wait.lastRequest : undefined;
  const since = (request ?? trigger)?.message.first.frame ?? 0;
  const losses = lossesDuring(stepCheck.run.traffic, step.from, since, Infinity).filter(
    (loss) => isInTime(wait, loss.from) && path.couldCarry(loss),
  );
  const triggered = trigger?.message.first.frame ?? Infinity;
  return losses.find(({ to }) => to.frame >= triggered) ?? losses.at(-1);
}

function reportLoss({ stepCheck, name }: Wait, loss: Loss): void {
  stepCheck.add(
    {
      severity: "inconclusive",
      code: isLocked(loss) ? "unreadable" : "not-captured",
      message: `The ${name} cannot be seen. ${upperFirst(loss.detail)}`,
      frame: loss.to.frame,
      remedy: isLocked(loss) ? upperFirst(loss.detail) : CAPTURE_AGAIN,
    },
    [loss],
  );
}

function proofOfSilence({ laterStep, nextTest, waitedMs, limitMs }: Wait): string {
  if (laterStep) return `step ${laterStep.step.id} follows`;
  if (nextTest && waitedMs <= limitMs) return `it goes on to a test in frame ${nextTest.at.frame}`;
  return `the capture goes on for ${formatDuration(waitedMs)}`;
}

function reportSilence(wait: Wait): void {
  const { stepCheck, step, name, laterStep, limitMs } = wait;
  stepCheck.reportViolation({
    code: "missing-message",
    message: `The ${step.from} sends no ${name}, although ${proofOfSilence(wait)}`,
    frame: laterStep?.observed?.message.last.frame ?? stepCheck.run.recording.last?.frame,
    expected:
      messageLabel(step) + (laterStep || step.from === "SS" ? "" : ` within ${formatDuration(limitMs)}`),
    actual: "nothing",
    source: stepCheck.run.test.source,
  });
}

/** `earlier` are the results of the steps before this one. */
export function checkMissingMessage(stepCheck: StepCheck, earlier: readonly StepResult[]): void {
  const wait = new Wait(stepCheck);
  if (!isCalledFor(wait)) {
    stepCheck.result.isReached = false;
    return;
  }
  const loss = findHidingLoss(wait);
  const explanation = loss ? undefined : findInconclusiveReason(wait, earlier);
  if (loss) reportLoss(wait, loss);
  else if (explanation) {
    const { causes, ...shown } = explanation;
    const { source } = stepCheck.run.test;
    stepCheck.add({ severity: "inconclusive", code: "not-captured", source, ...shown }, causes);
  } else reportSilence(wait);
}
