/** The wait for a step's message that is not there: since when, for how long, and what came instead. */
import type { Party } from "../../../common/party.js";
import type { Stamp } from "../../../common/stamp.js";
import type { Exchange, ObservedMessage } from "../../../flows/exchange.js";
import { isRequestStep, messageLabel, type MessageStep } from "../../../rules/model.js";
import type { BoundStep } from "../../evaluation/message-context.js";
import type { Neighbour } from "../neighbours.js";
import type { StepCheck } from "../step-check.js";
import { TransportVisibility } from "../visibility/transport-visibility.js";

/** Whether the capture has the step's message, or an answer that shows its request to have been sent. */
export function isSent({ exchange, observed, step }: BoundStep): boolean {
  return observed !== undefined || (isRequestStep(step) && exchange !== undefined && !exchange.awaited);
}

function placeOf(boundStep: BoundStep | undefined): Stamp | undefined {
  return boundStep?.observed?.at ?? boundStep?.exchange?.at;
}

export class Wait {
  readonly step: MessageStep;
  /** The awaited message, for findings. */
  readonly name: string;
  readonly path: TransportVisibility;
  /** The message that the step follows or answers. */
  readonly trigger: ObservedMessage | undefined;
  /** The run's first message, unless that comes after this step. */
  readonly runStart: Stamp | undefined;
  /** Where the wait begins. */
  readonly since: Stamp | undefined;
  /** The next step of the run whose message did come, and where it did. */
  readonly nextStep: Neighbour | undefined;
  readonly next: Stamp | undefined;
  readonly limitMs: number;
  /** How long the capture goes on after the wait begins. */
  readonly waitedMs: number;
  /** The later step that shows this one to have been left out. */
  readonly laterStep: BoundStep | undefined;
  /** In a preamble: the request with which the UE goes on to a test, and so shows the same. */
  readonly nextTest: Exchange | undefined;

  constructor(readonly stepCheck: StepCheck) {
    const { run, position, step, exchange } = stepCheck;
    const { settings, boundSteps } = run;
    const answered = step.start === "ACK" ? exchange?.response : exchange?.request;
    const timerMs = step.timer ? settings.timerMs(step.timer.name) + settings.timerMs("late") : 0;
    const firstSent = boundSteps.findIndex(isSent);
    this.step = step;
    this.name =
      messageLabel(step) + (step.description === "" || !isRequestStep(step) ? "" : ` (${step.description})`);
    this.path = new TransportVisibility(stepCheck);
    this.trigger = isRequestStep(step)
      ? stepCheck.findBefore(({ observed }) => observed !== undefined)?.observed
      : answered;
    this.runStart = firstSent < position ? placeOf(boundSteps[firstSent]) : undefined;
    this.since = this.trigger?.message.last ?? exchange?.at;
    // The answers to a message's earlier chunks stand after the chunk that is still awaited.
    const isNext = (later: BoundStep): boolean =>
      isSent(later) && !(exchange?.awaited && later.exchange?.chunk?.all === exchange.chunk?.all);
    this.nextStep = stepCheck.findAfter(isNext);
    this.next = placeOf(this.nextStep);
    this.limitMs = Math.max(settings.timerMs("guard"), timerMs);
    this.waitedMs = this.since ? stepCheck.captureGoesOnMs(this.since) : Infinity;
    this.laterStep = findLaterStep(stepCheck);
    this.nextTest = findNextTest(stepCheck, this.since);
  }

  /** The latest request before the step that the capture has. */
  get lastRequest(): ObservedMessage | undefined {
    return this.stepCheck.findBefore((one) => isRequestStep(one.step) && one.observed !== undefined)
      ?.observed;
  }

  /** A loss leaves no gap among datagrams, or at the end of the connection that the message would have taken. */
  get mayBeLostWithoutTrace(): boolean {
    const { step, stepCheck, path, next, trigger } = this;
    if (path.usesDatagrams) return true;
    const isOwnRequest = ({ step: other }: Neighbour): boolean =>
      isRequestStep(other) && other.from === step.from && other.protocol === step.protocol;
    const beside = isRequestStep(step) ? stepCheck.findBefore(isOwnRequest)?.observed : trigger;
    const connection = beside ? beside.message.connection : path.mediaConnections(this.runStart).at(-1);
    return !connection?.closed && (connection?.frames.at(-1) ?? Infinity) < (next?.frame ?? 0);
  }

  /** Whether a frame comes before the step's message was overdue. */
  isEarly(at: Stamp): boolean {
    const { clock } = this.stepCheck.run.traffic;
    return this.since !== undefined && clock.secondsBetween(this.since, at) * 1000 < this.limitMs;
  }
}

function findNextTest({ run, step }: StepCheck, since: Stamp | undefined): Exchange | undefined {
  if (!run.test.isPreamble || step.from !== "UE" || !since) return undefined;
  return run.traffic.exchanges.find(
    ({ sender, at, request }) =>
      sender === "UE" && at.frame > since.frame && request?.value("body/signalling") !== undefined,
  );
}

function findLaterStep(stepCheck: StepCheck): BoundStep | undefined {
  const { step } = stepCheck;
  const isRequestFrom = (party: Party, { step: other }: BoundStep): boolean =>
    isRequestStep(other) && other.from === party;
  const sentBy = (party: Party): BoundStep | undefined =>
    stepCheck.findAfter((later) => isRequestFrom(party, later) && isSent(later));
  if (step.from === "SS") return sentBy("SS") ?? sentBy("UE");
  // An SS that jumps ahead, or gives up on the user, shows nothing about the UE.
  const next = step.waitsOnUser ? undefined : stepCheck.findAfter((later) => isRequestFrom("SS", later));
  return sentBy("UE") ?? (next && isSent(next) ? next : undefined);
}
