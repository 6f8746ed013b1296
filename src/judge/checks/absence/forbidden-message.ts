/** Judges a step that forbids a request for a time. Silence passes only where the capture would have shown the request. */
import { formatDuration } from "../../../common/duration.js";
import { lowerBound } from "../../../common/sorted.js";
import type { Stamp } from "../../../common/stamp.js";
import type { Exchange } from "../../../flows/exchange.js";
import { isRequestStep, messageLabel, type NeverStep } from "../../../rules/model.js";
import { evaluate, type Outcome } from "../../evaluation/evaluate.js";
import { contextOf } from "../../evaluation/message-context.js";
import { CAPTURE_AGAIN, upperFirst, type StepResult } from "../../verdict/severity-policy.js";
import { messageStepsAfter, messageStepsBefore } from "../neighbours.js";
import type { RunContext } from "../step-check.js";
import { TransportVisibility } from "../visibility/transport-visibility.js";

/** The time for which the request is forbidden. */
interface Silence {
  readonly from: Stamp;
  /** The peer's next request may call for the forbidden one, so it ends the silence. */
  readonly cutAt: Stamp | undefined;
  includes(at: Stamp): boolean;
}

function silenceOf(run: RunContext, position: number, step: NeverStep): Silence | undefined {
  const previous = messageStepsBefore(run.boundSteps, position).next().value;
  const from = previous ? (previous.observed?.message.last ?? previous.exchange?.at) : run.recording.first;
  if (!from) return undefined;
  const isInTime = (at: Stamp): boolean =>
    run.traffic.clock.secondsBetween(from, at) * 1000 <= run.settings.timerMs(step.within);
  const next = [...messageStepsAfter(run.boundSteps, position)].find(
    (other) => isRequestStep(other.step) && other.step.from !== step.from && other.exchange,
  )?.exchange?.at;
  return {
    from,
    cutAt: next && isInTime(next) ? next : undefined,
    includes: (at) => at.frame < (next?.frame ?? Infinity) && isInTime(at),
  };
}

/** The sender's requests during the silence that are the forbidden one, or may be. */
function suspects(
  run: RunContext,
  position: number,
  step: NeverStep,
  silence: Silence,
): { exchange: Exchange; isSure: boolean }[] {
  const { traffic, settings, boundSteps } = run;
  const earlier = new Set(boundSteps.slice(0, position).map(({ exchange }) => exchange));
  const found = [];
  const first = lowerBound(
    traffic.exchanges,
    silence.from.frame,
    ({ chunk, at }) => (chunk?.all[0]?.at ?? at).frame,
  );
  for (
    let index = first, exchange;
    (exchange = traffic.exchanges[index]) && silence.includes(exchange.at);
    index++
  ) {
    const { sender, protocol, method = step.start, request } = exchange;
    if (sender !== step.from || protocol !== step.protocol || method !== step.start || earlier.has(exchange))
      continue;
    const context = contextOf(exchange, settings, traffic);
    const states: Outcome["state"][] = request
      ? step.knownBy.map((one) => evaluate(one, context).state)
      : ["hidden"];
    if (!states.includes("broken"))
      found.push({ exchange, isSure: states.every((state) => state === "holds") });
  }
  return found;
}

function whyUnproven(
  run: RunContext,
  position: number,
  step: NeverStep,
  silence: Silence,
  result: StepResult,
): string | undefined {
  const path = new TransportVisibility({ run, step, position });
  const loss = run.traffic.losses.find(
    ({ loss: one, sender }) =>
      sender === step.from &&
      one.to.frame >= silence.from.frame &&
      silence.includes(one.from) &&
      path.couldCarry(one),
  )?.loss;
  if (loss) {
    result.losses.push(loss);
    return `the capture cannot show it. ${upperFirst(loss.detail)}`;
  }
  if (silence.cutAt) return `the other side went on before that time was up (frame ${silence.cutAt.frame})`;
  if (!run.recording.last || silence.includes(run.recording.last)) {
    result.notices.push(...run.recording.notices.filter(({ kind }) => kind === "file-cut"));
    return "the capture ends before that time is up";
  }
  return path.isReadableBothWays(silence.from, undefined)
    ? undefined
    : "the capture does not show that it would see one";
}

export function checkForbiddenMessage(
  run: RunContext,
  position: number,
  step: NeverStep,
  result: StepResult,
): void {
  const silence = silenceOf(run, position, step);
  if (!silence) return;
  const within = `within ${formatDuration(run.settings.timerMs(step.within))}`;
  const shown = { expected: `no ${messageLabel(step)} ${within}`, source: run.test.source };
  const bound = run.boundSteps[position]?.exchange;
  const found = bound ? [{ exchange: bound, isSure: true }] : suspects(run, position, step, silence);
  const request = found.find(({ isSure }) => isSure)?.exchange.request;
  if (request) {
    const after = formatDuration(
      Math.max(0, run.traffic.clock.secondsBetween(silence.from, request.at)) * 1000,
    );
    const violation = {
      code: "forbidden-message",
      message: `The ${step.from} sends a ${messageLabel(step)} that must not come`,
      frame: request.message.last.frame,
      messageId: run.ids.of(request),
      actual: `${messageLabel(step)} after ${after}`,
      ...shown,
    } as const;
    result.findings.push(
      run.policy.judge(violation, { by: step.from, at: request.at }, { id: step.id, position }),
    );
    return;
  }
  const unread = found[0] && `the one at frame ${found[0].exchange.at.frame} cannot be read`;
  const reason = unread ?? whyUnproven(run, position, step, silence, result);
  if (reason === undefined) return;
  const message = `No ${messageLabel(step)} may come ${within}, but ${reason}`;
  result.findings.push({
    severity: "inconclusive",
    code: "not-captured",
    message,
    ...shown,
    remedy: CAPTURE_AGAIN,
  });
}
