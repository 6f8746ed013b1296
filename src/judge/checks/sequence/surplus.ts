/** Judges the requests within a run that no step took, and the gaps in the capture that could hide one. */
import { memo } from "../../../common/memo.js";
import { byFrame } from "../../../common/stamp.js";
import {
  observedMessagesOf,
  type Exchange,
  type ObservedMessage,
  type UeTraffic,
} from "../../../flows/exchange.js";
import { mentionsMcdata } from "../../../flows/mentions-mcdata.js";
import type { Loss } from "../../../network/traffic.js";
import { summarise } from "../../../protocols/fields/summary.js";
import { roleOf } from "../../../protocols/protocols.js";
import { isRequestStep } from "../../../rules/model.js";
import type { BoundStep } from "../../evaluation/message-context.js";
import { CAPTURE_AGAIN, upperFirst, type StepResult } from "../../verdict/severity-policy.js";
import { labelOf, type RunContext, type StepCheck } from "../step-check.js";
import { lossesDuring, lossesOfMessage } from "../visibility/transport-visibility.js";

/** A surplus request is charged to its sender's step before it. */
export function hostOf(
  { sender, at }: Pick<Exchange, "sender" | "at">,
  boundSteps: readonly BoundStep[],
): number {
  const own = boundSteps.findLastIndex(
    ({ observed }) => observed?.sender === sender && byFrame(observed.at, at) <= 0,
  );
  if (own >= 0) return own;
  const later = boundSteps.findIndex(({ step }) => step.kind === "message" && step.from === sender);
  return later >= 0 ? later : boundSteps.findIndex(({ step }) => step.kind === "message");
}

/** Whether a request that the capture has only in part is known, from its head, to be no background traffic. */
function isKnownByHead(request: ObservedMessage): boolean {
  const { protocol, raw, incomplete } = request.message;
  const headEnd = raw.bytes.indexOf("\r\n\r\n");
  // A request that its sender broke off may have been rightly sent again.
  if (headEnd < 0 || incomplete?.cause === "unfinished") return false;
  return (
    roleOf(protocol) !== "signalling" || /mcdata\.(sds|fd)/i.test(raw.bytes.toString("latin1", 0, headEnd))
  );
}

/** Whether the UE had waited in vain for longer than the guard time, for a message that the SS never sent. */
function followsSilenceOfSs({ run, position }: StepCheck, { at }: Exchange): boolean {
  const { boundSteps, traffic, settings } = run;
  let last = boundSteps[position]?.observed;
  for (let next = position + 1; next < boundSteps.length; next++) {
    const { step, observed } = boundSteps[next] ?? {};
    if (step?.kind !== "message") continue;
    if (observed && byFrame(observed.at, at) > 0) return false;
    if (!observed)
      return (
        step.from === "SS" &&
        !!last &&
        traffic.clock.secondsBetween(last.at, at) * 1000 >= settings.timerMs("guard")
      );
    last = observed;
  }
  return false;
}

/** A request whose answer the capture lacks may have been challenged, so that the next one is its retry. */
function lostChallenge({ run: { boundSteps, traffic } }: StepCheck, surplus: Exchange): Loss[] {
  const original = boundSteps.findLast(
    ({ step, exchange }) =>
      isRequestStep(step) && exchange?.sender === "UE" && byFrame(exchange.at, surplus.at) < 0,
  )?.exchange;
  if (
    !original ||
    original.response ||
    original.method !== surplus.method ||
    roleOf(surplus.protocol) === "media"
  )
    return [];
  return lossesDuring(traffic, "SS", original.at.frame, surplus.at.frame);
}

export function reportSurplus(stepCheck: StepCheck, surplus: Exchange): void {
  const { request, sender, at } = surplus;
  const { test, ids, traffic } = stepCheck.run;
  const [observed] = observedMessagesOf(surplus);
  const where = {
    frame: observed?.message.last.frame ?? at.frame,
    messageId: observed && ids.of(observed),
    source: test.source,
  };
  if (!request || (request.message.incomplete && !isKnownByHead(request))) {
    const message = `The ${sender} sends a further request that no step accounts for, and the capture lacks too much of it to tell what it is`;
    const weight =
      sender === "UE"
        ? ({ severity: "inconclusive", remedy: CAPTURE_AGAIN } as const)
        : ({ severity: "warning" } as const);
    const causes = request
      ? lossesOfMessage(traffic, request)
      : lossesDuring(traffic, sender, stepCheck.observed?.at.frame ?? 0, at.frame);
    stepCheck.add({ ...where, code: "not-captured", message, ...weight }, causes);
    return;
  }
  const summary = summarise(request.tree);
  const actual = labelOf(request) + (summary === "" ? "" : ` (${summary})`);
  const losses = sender === "UE" ? lostChallenge(stepCheck, surplus) : [];
  let doubt =
    losses.length > 0
      ? "the capture lacks the answer to the request before it, which may have asked for it again"
      : undefined;
  if (sender === "UE" && followsSilenceOfSs(stepCheck, surplus))
    doubt = "the SS had by then left the UE waiting for longer than the guard time";
  stepCheck.result.losses.push(...losses);
  stepCheck.reportViolation(
    {
      ...where,
      code: "surplus-message",
      message: `The ${sender} sends a surplus request, for which the test has no step: ${actual}`,
      expected: "no further request",
      actual,
    },
    { by: sender, at, ...(doubt === undefined ? {} : { doubt }) },
  );
}

/** Losses that lie within a message of which the capture has the start, so that it is known what they held. */
const lossesWithinMessages = memo((traffic: UeTraffic) => {
  const cut = traffic.exchanges
    .flatMap(observedMessagesOf)
    .flatMap((observed) =>
      [observed.message, ...observed.copies].map((message) => ({ sender: observed.sender, message })),
    )
    .filter(({ message }) => message.incomplete);
  return new Set(
    cut
      .flatMap((observed) => lossesOfMessage(traffic, observed))
      .filter(({ kind }) => kind === "snap-length"),
  );
});

/** What the capture lacks of these keeps the rules from telling whether they are MCData's. */
const cutUploads = memo(({ exchanges }: UeTraffic) =>
  exchanges.flatMap(({ protocol, request }) =>
    roleOf(protocol) === "client-server" && request?.message.incomplete && mentionsMcdata(request.message)
      ? [request]
      : [],
  ),
);

/** The UE's bytes that are missing from the run's own connections, and that no step's finding has named. */
export function unexplainedGaps(
  { boundSteps, traffic }: RunContext,
  results: readonly StepResult[],
  surplus: readonly Exchange[],
): Loss[] {
  if (traffic.losses.length === 0) return [];
  const messages = boundSteps.flatMap(({ observed }) => observed ?? []);
  const connections = new Set(
    [...messages, ...cutUploads(traffic)].flatMap(({ message }) => message.connection ?? []),
  );
  const first = messages.reduce((least, { at }) => Math.min(least, at.frame), Infinity);
  const last = messages.reduce((most, { message }) => Math.max(most, message.last.frame), 0);
  const named = new Set([
    ...results.flatMap(({ losses }) => losses),
    ...surplus.flatMap(({ request }) => (request ? lossesOfMessage(traffic, request) : [])),
  ]);
  return lossesDuring(traffic, "UE", first, last - 1).filter(
    (loss) =>
      loss.connection !== undefined &&
      connections.has(loss.connection) &&
      !named.has(loss) &&
      !lossesWithinMessages(traffic).has(loss),
  );
}

export function reportGap(stepCheck: StepCheck, loss: Loss): void {
  const message = `The capture lacks bytes of the UE that could hold a surplus request. ${upperFirst(loss.detail)}`;
  stepCheck.add(
    { severity: "inconclusive", code: "not-captured", message, frame: loss.to.frame, remedy: CAPTURE_AGAIN },
    [loss],
  );
}
