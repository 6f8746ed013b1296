/** Judges a message that was bound to a step: what it is, whether it is well-formed and authentic, then its rows. */
import { formatDuration } from "../../../common/duration.js";
import { peerOf } from "../../../common/party.js";
import type { ObservedMessage } from "../../../flows/exchange.js";
import type { Field, Protection } from "../../../protocols/field.js";
import { roleOf } from "../../../protocols/protocols.js";
import { messageLabel } from "../../../rules/model.js";
import { checkCoreRules } from "./core-rules.js";
import { checkRows, holdsContent } from "./rows.js";
import { checkAnswer } from "./answers.js";
import { checkMessageIdIsNew } from "./reused-message-id.js";
import { findProvocation } from "./refusals.js";
import { CAPTURE_AGAIN, CORRECT_THE_SS, upperFirst, type StepResult } from "../../verdict/severity-policy.js";
import {
  eventsOn,
  isEnding,
  isUnacknowledged,
  lossesOfMessage,
  stallsDuring,
} from "../visibility/transport-visibility.js";
import { notableFields } from "./notable-fields.js";
import { labelOf, statusLineOf, type StepCheck } from "../step-check.js";

const PROTECTION_SOURCE = "TS 33.180";
/** For each level. Problems of one level weigh the same, so those past this number change no verdict. */
const MOST_PROBLEMS_LISTED = 20;

function isExpectedKind({ message }: ObservedMessage, { protocol, start }: StepCheck["step"]): boolean {
  return (
    message.protocol === protocol &&
    (start.endsWith("xx") ? message.start[0] === start[0] : message.start === start)
  );
}

function reportWrongKind(
  stepCheck: StepCheck,
  observed: ObservedMessage,
  earlier: readonly StepResult[],
): void {
  const { step, run } = stepCheck;
  const shown = { expected: messageLabel(step), actual: statusLineOf(observed), source: run.test.source };
  const { expected, actual } = shown;
  if (observed.message.isRequest) {
    const message = `The ${observed.sender} sends ${actual} in place of ${expected}`;
    stepCheck.reportViolation({ code: "wrong-message", message, path: "method", ...shown });
    return;
  }
  const doubt = findProvocation(stepCheck, observed, earlier);
  stepCheck.reportViolation(
    {
      code: "wrong-status",
      message: `The answer is ${actual}, not ${expected}`,
      path: "status",
      ...shown,
      ...(doubt === undefined ? {} : { remedy: CORRECT_THE_SS }),
    },
    { doubt },
  );
  if (doubt !== undefined)
    run.policy.noteDeviation({ id: step.id, position: stepCheck.position, at: observed.at });
}

function reportIncomplete(
  stepCheck: StepCheck,
  observed: ObservedMessage,
  { cause, detail }: { cause: string; detail: string },
): void {
  const { message } = observed;
  const { settings, traffic } = stepCheck.run;
  const guardMs = settings.timerMs("guard");
  const wasStopped =
    stepCheck.exchange?.response !== undefined &&
    message.isRequest &&
    roleOf(message.protocol) === "client-server";
  const wasCutOff = eventsOn(traffic, message.connection, peerOf(observed.sender)).some(
    (event) => isEnding(event) || (stallsDuring(event, message.last.frame, Infinity) && !event.until),
  );
  const hasWaited = stepCheck.captureGoesOnMs(message.last) > guardMs;
  if (cause === "unfinished" && hasWaited && !wasStopped && !wasCutOff && !isUnacknowledged(message)) {
    const text = `The ${labelOf(observed)} is incomplete: it breaks off, and nothing follows within ${formatDuration(guardMs)}`;
    stepCheck.reportViolation({ code: "malformed", message: text, source: stepCheck.run.test.source });
    return;
  }
  stepCheck.blame(cause === "unfinished" ? stepCheck.fileCuts : lossesOfMessage(traffic, observed));
  stepCheck.add({
    severity: "inconclusive",
    code: "not-captured",
    message: `The capture has only the start of the ${labelOf(observed)}. ${upperFirst(detail)}`,
    remedy: CAPTURE_AGAIN,
  });
}

function checkProtection(stepCheck: StepCheck, field: Field, path: string, protection: Protection): void {
  const { state, keyName, keyId, derivedKey, detail } = protection;
  const key = [keyName, keyId].filter(Boolean).join(" ");
  if (state !== "failed") {
    // Where a missing key hides content, the rows that need it say so.
    if (field.hidden !== undefined) return;
    const message = state === "opened" ? `Protected with ${key}: ${detail}` : `Not verified: ${detail}`;
    stepCheck.add({ severity: "note", code: "protection", message, path });
    return;
  }
  const shown = { code: "authentication", path, source: PROTECTION_SOURCE } as const;
  if (stepCheck.run.provenKeys.has(derivedKey ?? "")) {
    const message = `Authentication fails under ${key}, though the same key opens other content of the run`;
    stepCheck.reportViolation({
      ...shown,
      message,
      expected: "content that its key authenticates",
      actual: detail,
    });
  } else {
    const remedy = `Check that the key given as ${key} is the one in use (--keys)`;
    stepCheck.add({ ...shown, severity: "inconclusive", message: upperFirst(detail), remedy });
  }
}

function checkFields(stepCheck: StepCheck, observed: ObservedMessage): void {
  const withContent = holdsContent(stepCheck);
  const counts = new Map<string, number>();
  for (const { field, path } of notableFields(observed.tree)) {
    if (!withContent && /^body(\/|$)/.test(path)) continue;
    for (const { level, message, source, isReadable } of field.problems ?? []) {
      const isMalformed = level === "malformed";
      if (isMalformed && observed.sender === "UE") stepCheck.run.policy.faultyFields.add(field);
      const count = (counts.get(level) ?? 0) + 1;
      counts.set(level, count);
      if (count > MOST_PROBLEMS_LISTED) continue;
      const text = isMalformed ? `Malformed: ${message}` : upperFirst(message);
      stepCheck.reportViolation(
        { code: "malformed", message: text, ...(path === "" ? {} : { path }), source },
        { isAdvisory: !isMalformed, isMinor: isReadable },
      );
    }
    if (field.protection) checkProtection(stepCheck, field, path, field.protection);
  }
  const unlisted = [...counts.values()].reduce(
    (sum, count) => sum + Math.max(0, count - MOST_PROBLEMS_LISTED),
    0,
  );
  if (unlisted > 0) {
    const message = `Further problems of this message, not listed: ${unlisted}`;
    stepCheck.add({ severity: "note", code: "malformed", message });
  }
}

/** Returns whether the message is the step's kind and whole, so that its timing means something. */
export function checkMessage(
  stepCheck: StepCheck,
  observed: ObservedMessage,
  earlier: readonly StepResult[],
): boolean {
  const { incomplete } = observed.message;
  if (!isExpectedKind(observed, stepCheck.step)) reportWrongKind(stepCheck, observed, earlier);
  else if (incomplete) reportIncomplete(stepCheck, observed, incomplete);
  else {
    checkFields(stepCheck, observed);
    checkRows(stepCheck, observed);
    if (observed.message.isRequest) checkMessageIdIsNew(stepCheck, observed);
    else checkAnswer(stepCheck, observed);
    checkCoreRules(stepCheck, observed);
    return true;
  }
  return false;
}
