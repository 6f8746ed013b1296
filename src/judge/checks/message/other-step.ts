/** Whether a message may have been bound to the wrong step, so that its faults are not certain. */
import type { ObservedMessage } from "../../../flows/exchange.js";
import { fieldAt } from "../../../protocols/field.js";
import { isMandatory, isRequestStep, type MessageStep } from "../../../rules/model.js";
import { isContentPath } from "../../../rules/path.js";
import { evaluateRow } from "../../evaluation/evaluate.js";
import { MessageContext } from "../../evaluation/message-context.js";
import type { StepCheck } from "../step-check.js";
import { isLocked, lossesDuring } from "../visibility/transport-visibility.js";

function isSameKind(a: MessageStep, b: MessageStep): boolean {
  return a.from === b.from && a.protocol === b.protocol && a.start === b.start;
}

/** Where the capture lost one of several rounds, the rounds that remain may have been counted wrongly. */
function missedStepThatFits(stepCheck: StepCheck): MessageStep | undefined {
  const { run, step } = stepCheck;
  if (!isRequestStep(step)) return undefined;
  const frames = run.boundSteps.flatMap(({ observed }) => observed?.at.frame ?? []);
  const losses = lossesDuring(run.traffic, step.from, frames[0] ?? 0, frames.at(-1) ?? 0);
  if (losses.every(isLocked)) return undefined;
  for (const [position, { step: other, exchange }] of run.boundSteps.entries()) {
    if (exchange || other.kind !== "message" || !isSameKind(other, step)) continue;
    const context = new MessageContext(run, stepCheck, position);
    const rows = other.rows.filter(({ basis, path }) => isMandatory(basis) && isContentPath(path));
    const isBroken = (row: (typeof rows)[number]): boolean => evaluateRow(row, context)?.state === "broken";
    if (rows.length > 0 && !rows.some(isBroken)) return other;
  }
  return undefined;
}

/** Continues a sentence after "but". `path` is that of the field at fault. */
export function doubtOnBinding(
  stepCheck: StepCheck,
  { tree, message }: ObservedMessage,
  path = "",
): string | undefined {
  const isKnownByContent = stepCheck.step.knownBy.some((predicate) => isContentPath(predicate.path));
  if (isKnownByContent && fieldAt(tree, "body")?.hidden !== undefined)
    return "its content is missing, so it may be another step's message";
  if (message.incomplete && path === "method")
    return "the capture has only its start, so it may be another step's";
  const other = path.startsWith("body/") ? missedStepThatFits(stepCheck) : undefined;
  return other && `the capture lost messages, and this may be that of step ${other.id}`;
}
