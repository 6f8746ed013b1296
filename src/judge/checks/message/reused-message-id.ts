/** A UE makes a new MCData Message ID for each message. A lab may script them, so one of an earlier run only draws a warning. */
import type { ObservedMessage } from "../../../flows/exchange.js";
import type { BoundStep } from "../../evaluation/message-context.js";
import type { StepCheck } from "../step-check.js";

const MESSAGE_ID = "body/signalling/message-id";

/** A notification repeats the ID of the message that it is about. */
function idMadeFor(observed: ObservedMessage | undefined): string | undefined {
  if (observed?.sender !== "UE" || !observed.message.isRequest) return undefined;
  const isOwn = observed.value("body/signalling/message-type")?.endsWith("SIGNALLING PAYLOAD") === true;
  return isOwn ? observed.value(MESSAGE_ID) : undefined;
}

/** The IDs that the UE made in a run, each with its frame. */
export function messageIdsOf(boundSteps: readonly BoundStep[]): [string, number][] {
  return boundSteps.flatMap(({ observed }): [string, number][] => {
    const id = idMadeFor(observed);
    return observed && id !== undefined ? [[id, observed.message.last.frame]] : [];
  });
}

export function checkMessageIdIsNew(stepCheck: StepCheck, observed: ObservedMessage): void {
  const { run, exchange } = stepCheck;
  if (exchange?.chunk && exchange.chunk.all.at(-1) !== exchange) return;
  const id = idMadeFor(observed);
  const frame = id === undefined ? undefined : run.firstUseOf(id);
  if (frame === undefined || frame >= observed.at.frame) return;
  stepCheck.add({
    severity: "warning",
    code: "wrong-value",
    id: "message-id:earlier-run",
    message: `The Message ID is that of an earlier run's message (frame ${frame})`,
    path: MESSAGE_ID,
    expected: "a new Message ID",
    actual: id,
    source: "TS 24.282 6.2.2.1 item 4",
  });
}
