/** Judges when a message came: its timer, or else the guard time. */
import { formatDuration } from "../../../common/duration.js";
import { unique } from "../../../common/grouping.js";
import { peerOf } from "../../../common/party.js";
import type { ObservedMessage } from "../../../flows/exchange.js";
import { isRequestStep, stepAnswersTo, type StepTimer } from "../../../rules/model.js";
import type { TimerResult } from "../../../result/report.js";
import { clockStepDoubt, skewDoubt, type Doubt } from "../visibility/clock-doubt.js";
import { labelOf, type StepCheck } from "../step-check.js";
import { eventsOn, stallsDuring } from "../visibility/transport-visibility.js";
import type { BoundStep } from "../../evaluation/message-context.js";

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

class TimingChecker {
  private readonly previous: BoundStep | undefined;

  constructor(
    private readonly stepCheck: StepCheck,
    private readonly observed: ObservedMessage,
  ) {
    this.previous = stepCheck.findBefore(() => true);
  }

  check(): void {
    const { step, exchange } = this.stepCheck;
    const isFirstChunk = !this.observed.message.isRequest || (exchange?.chunk?.index ?? 0) === 0;
    if (step.timer && isFirstChunk) this.checkTimer(step.timer);
    else this.checkGuard();
  }

  private checkTimer(timer: StepTimer): void {
    const { run, step } = this.stepCheck;
    const { settings } = run;
    const named = (name: string | undefined): BoundStep | undefined =>
      this.stepCheck.findBefore((boundStep) => stepAnswersTo(boundStep.step, name ?? ""));
    const start = named(timer.startedBy);
    if (!hasMessage(start)) {
      const message = `${timer.name} cannot be measured: the ${start ? `message of step ${start.step.id}` : "message"} that starts it is not in the capture`;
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
      ms: this.elapsedMs(from.observed),
      limit,
    });
    const title = `${timer.name} (${formatDuration(timerMs)})`;

    if (earliestMs !== undefined && measure(start).ms < earliestMs) {
      this.reportBreach(
        measure(start),
        `The ${labelOf(this.observed)} comes too early for ${title}`,
        start.observed,
      );
      return;
    }
    // The UE's answer shows when it really had the message; the radio may have delayed it.
    const answer = named(timer.lateFrom);
    const lateness = measure(hasMessage(answer) ? answer : start);
    if (lateness.ms > timerMs + lateMs) {
      const doubt =
        answer && !answer.observed
          ? { reason: `step ${answer.step.id}, from which lateness counts, is not in the capture` }
          : undefined;
      this.reportBreach(
        lateness,
        `The ${labelOf(this.observed)} comes too late for ${title}`,
        start.observed,
        doubt,
      );
    } else if (lateness.ms > timerMs + slackMs) {
      this.stepCheck.add({
        severity: "warning",
        message: `The ${labelOf(this.observed)} is late for ${title}, though within the allowance`,
        ...this.shown(lateness),
      });
      this.record(lateness, "warning");
    } else {
      this.record(earliestMs !== undefined && lateness.ms < earliestMs ? measure(start) : lateness, "pass");
      const step = clockStepDoubt(run, start.observed.message.last, this.observed.message.first);
      const message = `${title} may have run for longer than was measured: ${step?.reason ?? ""}`;
      if (step) this.stepCheck.add({ severity: "warning", code: "timer", message }, step.notices);
    }
  }

  private checkGuard(): void {
    const { step, exchange, run } = this.stepCheck;
    // The SS's requests wait on its operator, as some of the UE's wait on the user.
    if (step.waitsOnUser || (step.from === "SS" && isRequestStep(step))) return;
    const answered = step.start === "ACK" ? exchange?.response : exchange?.request;
    const from = isRequestStep(step)
      ? this.previous
      : this.stepCheck.findBefore((boundStep) => boundStep.observed === answered);
    if (!hasMessage(from)) return;
    const guardMs = run.settings.timerMs("guard");
    const measured = {
      name: "guard",
      from,
      ms: this.elapsedMs(from.observed),
      limit: `at most ${formatDuration(guardMs)}`,
    };
    if (measured.ms > guardMs)
      this.reportBreach(measured, `The ${labelOf(this.observed)} comes after the guard time`, from.observed);
    else if (measured.ms >= 0) this.record(measured, "pass");
  }

  private elapsedMs(from: ObservedMessage): number {
    const { clock } = this.stepCheck.run.traffic;
    return Math.round(clock.secondsBetween(from.message.last, this.observed.message.first) * 1e6) / 1000;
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
    this.stepCheck.add(
      {
        severity: "inconclusive",
        message: `${message}, but ${doubt.reason}`,
        ...this.shown(measured),
        remedy,
      },
      doubt.notices,
    );
    this.record(measured, "inconclusive");
  }

  /** What makes the capture's times no measure of the sender's. */
  private disturbance(start: ObservedMessage): Doubt | undefined {
    const { run } = this.stepCheck;
    const { message, sender } = this.observed;
    const [from, to] = [start.message.first, message.last];
    const again = [start, this.observed]
      .flatMap((one) => one.message.connection?.retransmissions ?? [])
      .find(({ frame }) => frame >= from.frame && frame <= to.frame);
    // A sender that cannot write to one connection of the run may hold back what it owes on the others.
    const stall = unique(run.boundSteps.map(({ observed }) => observed?.message.connection))
      .flatMap((connection) => eventsOn(run.traffic, connection, peerOf(sender)))
      .find((event) => stallsDuring(event, from.frame, to.frame));
    if (stall)
      return { reason: `the ${stall.by}'s TCP window was closed meanwhile (frame ${stall.at.frame})` };
    if (again) return { reason: `TCP was retransmitting meanwhile (frame ${again.frame})` };
    return clockStepDoubt(run, from, to) ?? skewDoubt(run);
  }
}

export function checkTiming(stepCheck: StepCheck, observed: ObservedMessage): void {
  new TimingChecker(stepCheck, observed).check();
}
