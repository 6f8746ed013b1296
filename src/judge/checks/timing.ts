/** Judges when a message came: its timer, the guard time, and its order. */
import { formatDuration } from "../../common/duration.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import { isRequestStep, messageLabel, stepAnswersTo, type StepTimer } from "../../rules/model.js";
import type { TimerResult } from "../../result/report.js";
import { labelOf, type StepCheck } from "./step-check.js";
import type { BoundStep } from "../evaluation/message-context.js";

interface Measurement {
  readonly name: string;
  /** The step from which it is measured. */
  readonly from: BoundStep & { readonly observed: ObservedMessage };
  readonly ms: number;
  readonly limit: string;
}

function hasMessage(boundStep: BoundStep | undefined): boundStep is Measurement["from"] {
  return boundStep?.observed !== undefined;
}

function elapsedMs(from: ObservedMessage, to: ObservedMessage): number {
  return Math.round((to.message.first.time - from.message.last.time) * 1e6) / 1000;
}

class TimingChecker {
  private readonly before: readonly BoundStep[];

  constructor(
    private readonly stepCheck: StepCheck,
    private readonly observed: ObservedMessage,
  ) {
    this.before = stepCheck.run.boundSteps
      .slice(0, stepCheck.position)
      .filter(({ step }) => step.kind === "message");
  }

  check(): void {
    const { step } = this.stepCheck;
    const isFirstChunk = this.before.at(-1)?.step !== step;
    if (step.timer && isFirstChunk) this.checkTimer(step.timer);
    else this.checkGuard();
    this.checkOrder();
  }

  private checkTimer(timer: StepTimer): void {
    const { run, step } = this.stepCheck;
    const { settings } = run;
    const named = (name: string | undefined): BoundStep | undefined =>
      this.before.findLast((boundStep) => stepAnswersTo(boundStep.step, name ?? ""));
    const start = named(timer.startedBy);
    if (!hasMessage(start)) {
      const message = `${timer.name} cannot be measured: step ${timer.startedBy}, which starts it, is not in the capture`;
      this.stepCheck.add({ severity: "inconclusive", code: "timer", message });
      return;
    }
    const timerMs = settings.timerMs(timer.name);
    const [slackMs, lateMs] =
      step.from === "UE" ? [settings.timerMs("slack"), settings.timerMs("late")] : [0, 0];
    const earliestMs = timer.due === "at-expiry" ? timerMs - settings.timerMs("early", timerMs) : undefined;
    const latest = formatDuration(timerMs + lateMs);
    const limit =
      earliestMs === undefined ? `at most ${latest}` : `${formatDuration(earliestMs)} to ${latest}`;
    const measure = (from: Measurement["from"]): Measurement => ({
      name: timer.name,
      from,
      ms: elapsedMs(from.observed, this.observed),
      limit,
    });
    const title = `${timer.name} (${formatDuration(timerMs)})`;

    if (earliestMs !== undefined && measure(start).ms < earliestMs) {
      this.reportBreach(measure(start), `Too early for ${title}`, start.observed);
      return;
    }
    // The UE's answer shows when it really had the message; the radio may have delayed it.
    const answer = named(timer.lateFrom);
    const lateness = measure(hasMessage(answer) ? answer : start);
    if (lateness.ms > timerMs + lateMs) {
      const doubt =
        answer && !answer.observed
          ? `step ${answer.step.id}, from which lateness counts, is not in the capture`
          : undefined;
      this.reportBreach(lateness, `Too late for ${title}`, start.observed, doubt);
    } else if (lateness.ms > timerMs + slackMs) {
      this.stepCheck.add({
        severity: "warning",
        message: `Late for ${title}, though within the allowance`,
        ...this.shown(lateness),
      });
      this.record(lateness, "warning");
    } else {
      this.record(earliestMs !== undefined && lateness.ms < earliestMs ? measure(start) : lateness, "pass");
    }
  }

  private checkGuard(): void {
    const { step, exchange, run } = this.stepCheck;
    // The SS's requests wait on its operator, as some of the UE's wait on the user.
    if (step.waitsOnUser || (step.from === "SS" && isRequestStep(step))) return;
    const answered = step.start === "ACK" ? exchange?.response : exchange?.request;
    const from = isRequestStep(step)
      ? this.before.at(-1)
      : this.before.findLast((boundStep) => boundStep.observed === answered);
    if (!hasMessage(from)) return;
    const guardMs = run.settings.timerMs("guard");
    const measured = {
      name: "guard",
      from,
      ms: elapsedMs(from.observed, this.observed),
      limit: `at most ${formatDuration(guardMs)}`,
    };
    if (measured.ms > guardMs) this.reportBreach(measured, "Later than the guard time", from.observed);
    else if (measured.ms >= 0) this.record(measured, "pass");
  }

  /** A UE that runs ahead of an answer has broken no row, but an assessor should know. */
  private checkOrder(): void {
    const { step, exchange, run } = this.stepCheck;
    const previous = this.before.at(-1);
    if (
      step.from !== "UE" ||
      !isRequestStep(step) ||
      !hasMessage(previous) ||
      previous.observed.message.isRequest
    )
      return;
    if (exchange?.chunk && exchange.chunk.all === previous.exchange?.chunk?.all) return;
    if (this.observed.message.first.time >= previous.observed.message.first.time) return;
    const message = `The ${messageLabel(step)} comes before the ${labelOf(previous.observed)} of step ${previous.step.id}`;
    this.stepCheck.add({ severity: "warning", code: "order", message, source: run.test.source });
  }

  /** The messages of a generic procedure share one label. */
  private nameOf({ step, observed }: Measurement["from"]): string {
    return step.id === this.stepCheck.step.id ? `the ${labelOf(observed)}` : `step ${step.id}`;
  }

  private shown({ from, ms, limit }: Measurement): {
    code: "timer";
    expected: string;
    actual: string;
    source: string;
  } {
    const since = ` after ${this.nameOf(from)}`;
    return {
      code: "timer",
      expected: limit + since,
      actual: formatDuration(ms) + since,
      source: this.stepCheck.run.test.source,
    };
  }

  private record({ name, from, ms, limit }: Measurement, result: TimerResult["result"]): void {
    this.stepCheck.result.timers.push({ name, measuredMs: ms, limit, since: this.nameOf(from), result });
  }

  private reportBreach(
    measured: Measurement,
    message: string,
    start: ObservedMessage,
    doubt = this.disturbance(start),
  ): void {
    if (doubt === undefined) {
      const { severity } = this.stepCheck.reportViolation({ message, ...this.shown(measured) });
      this.record(measured, severity === "fail" ? "fail" : "inconclusive");
      return;
    }
    const remedy = "Run the test again on an undisturbed link, with a steady capture clock";
    this.stepCheck.add({
      severity: "inconclusive",
      message: `${message}, but ${doubt}`,
      ...this.shown(measured),
      remedy,
    });
    this.record(measured, "inconclusive");
  }

  /** What makes the capture's times no measure of the sender's. */
  private disturbance(start: ObservedMessage): string | undefined {
    const [from, to] = [start.message.first, this.observed.message.last];
    const again = [start, this.observed]
      .flatMap(({ message }) => message.connection?.retransmissions ?? [])
      .find(({ time }) => time >= from.time && time <= to.time);
    if (again) return `TCP was retransmitting meanwhile (frame ${again.frame})`;
    const step = this.stepCheck.run.recording.notices
      .flatMap(({ kind, frames }) => (kind === "clock-step" ? frames : []))
      .find((frame) => frame > from.frame && frame <= to.frame);
    return step === undefined ? undefined : `the capture's clock stepped meanwhile (frame ${step})`;
  }
}

export function checkTiming(stepCheck: StepCheck, observed: ObservedMessage): void {
  new TimingChecker(stepCheck, observed).check();
}
