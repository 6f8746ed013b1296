/** The wait for a step's message that is not there: since when, for how long, and what came instead. */
import type { ObservedMessage } from "../../flows/exchange.js";
import { isRequestStep, messageLabel, type MessageStep, type Party } from "../../rules/model.js";
import { TransportVisibility } from "./transport-visibility.js";
import type { StepCheck } from "./step-check.js";
import type { BoundStep } from "../evaluation/message-context.js";

/** Whether the capture has the slot's message, or an answer that shows its request to have been sent. */
export function isSent({ exchange, observed, step }: BoundStep): boolean {
  return observed !== undefined || (isRequestStep(step) && exchange !== undefined && !exchange.awaited);
}

function timeOf(boundStep: BoundStep | undefined): number | undefined {
  return (boundStep?.observed?.message.first ?? boundStep?.exchange?.at)?.time;
}

export class Wait {
  readonly step: MessageStep;
  /** The awaited message, for findings. */
  readonly name: string;
  readonly path: TransportVisibility;
  /** The message steps of the path before this one. */
  readonly before: readonly BoundStep[];
  /** The message that the step follows or answers. */
  readonly trigger: ObservedMessage | undefined;
  /** Times in seconds: of the run's first message, of the trigger, and of the next message that did come. */
  readonly runStart: number | undefined;
  readonly since: number;
  readonly nextTime: number | undefined;
  readonly limitMs: number;
  /** How long the capture goes on after the trigger. */
  readonly waitedMs: number;
  /** The later step that shows this one to have been left out. */
  readonly laterStep: BoundStep | undefined;

  constructor(readonly stepCheck: StepCheck) {
    const { run, position, step, exchange } = stepCheck;
    const { settings } = run;
    const isMessage = (boundStep: BoundStep): boolean => boundStep.step.kind === "message";
    const after = run.boundSteps.slice(position + 1).filter(isMessage);
    const answered = step.start === "ACK" ? exchange?.response : exchange?.request;
    const timerMs = step.timer ? settings.timerMs(step.timer.name) + settings.timerMs("late") : 0;
    this.step = step;
    this.name =
      messageLabel(step) + (step.description === "" || !isRequestStep(step) ? "" : ` (${step.description})`);
    this.path = new TransportVisibility(run, step.protocol);
    this.before = run.boundSteps.slice(0, position).filter(isMessage);
    this.trigger = isRequestStep(step)
      ? this.before.findLast(({ observed }) => observed)?.observed
      : answered;
    this.runStart = timeOf(this.before.find(isSent));
    this.since = this.trigger?.message.last.time ?? exchange?.at.time ?? -Infinity;
    this.nextTime = timeOf(after.find(isSent));
    this.limitMs = Math.max(settings.timerMs("guard"), timerMs);
    this.waitedMs = ((run.recording.last?.time ?? 0) - this.since) * 1000;
    this.laterStep = findLaterStep(step, after);
  }

  /** Whether a time falls before the step's message was overdue. */
  isEarly(time: number): boolean {
    return (time - this.since) * 1000 < this.limitMs;
  }
}

function findLaterStep(step: MessageStep, after: readonly BoundStep[]): BoundStep | undefined {
  const requestsFrom = (party: Party): BoundStep[] =>
    after.filter((boundStep) => isRequestStep(boundStep.step) && boundStep.step.from === party);
  const own = requestsFrom("UE").find(isSent);
  if (step.from === "SS") return requestsFrom("SS").find(isSent) ?? own;
  // An SS that jumps ahead, or gives up on the user, shows nothing about the UE.
  return own ?? (step.waitsOnUser ? undefined : requestsFrom("SS").slice(0, 1).find(isSent));
}
