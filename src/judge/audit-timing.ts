/** Judges when a message came: its timer, the guard time, and its order. */
import { formatDuration } from "../common/duration.js";
import type { Sighting } from "../flows/exchange.js";
import { isRequestStep, messageLabel, stepAnswersTo, type StepTimer } from "../rules/model.js";
import type { TimerResult } from "./report-model.js";
import { labelOf, type StepAudit } from "./run-context.js";
import type { Slot } from "./scene.js";

interface Measurement {
  readonly name: string;
  /** The step from which it is measured. */
  readonly from: Slot & { readonly sighting: Sighting };
  readonly ms: number;
  readonly limit: string;
}

function hasSighting(slot: Slot | undefined): slot is Measurement["from"] {
  return slot?.sighting !== undefined;
}

function elapsedMs(from: Sighting, to: Sighting): number {
  return Math.round((to.message.first.time - from.message.last.time) * 1e6) / 1000;
}

class TimingAuditor {
  private readonly before: readonly Slot[];

  constructor(
    private readonly audit: StepAudit,
    private readonly sighting: Sighting,
  ) {
    this.before = audit.run.slots.slice(0, audit.position).filter(({ step }) => step.kind === "message");
  }

  check(): void {
    const { step } = this.audit;
    const isFirstChunk = this.before.at(-1)?.step !== step;
    if (step.timer && isFirstChunk) this.checkTimer(step.timer);
    else this.checkGuard();
    this.checkOrder();
  }

  private checkTimer(timer: StepTimer): void {
    const { run, step } = this.audit;
    const { settings } = run;
    const named = (name: string | undefined): Slot | undefined =>
      this.before.findLast((slot) => stepAnswersTo(slot.step, name ?? ""));
    const start = named(timer.startedBy);
    if (!hasSighting(start)) {
      const message = `${timer.name} cannot be measured: step ${timer.startedBy}, which starts it, is not in the capture`;
      this.audit.add({ severity: "inconclusive", code: "timer", message });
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
      ms: elapsedMs(from.sighting, this.sighting),
      limit,
    });
    const title = `${timer.name} (${formatDuration(timerMs)})`;

    if (earliestMs !== undefined && measure(start).ms < earliestMs) {
      this.breach(measure(start), `Too early for ${title}`, start.sighting);
      return;
    }
    // The UE's answer shows when it really had the message; the radio may have delayed it.
    const answer = named(timer.lateFrom);
    const lateness = measure(hasSighting(answer) ? answer : start);
    if (lateness.ms > timerMs + lateMs) {
      const doubt =
        answer && !answer.sighting
          ? `step ${answer.step.id}, from which lateness counts, is not in the capture`
          : undefined;
      this.breach(lateness, `Too late for ${title}`, start.sighting, doubt);
    } else if (lateness.ms > timerMs + slackMs) {
      this.audit.add({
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
    const { step, exchange, run } = this.audit;
    // The SS's requests wait on its operator, as some of the UE's wait on the user.
    if (step.waitsOnUser || (step.from === "SS" && isRequestStep(step))) return;
    const answered = step.start === "ACK" ? exchange?.response : exchange?.request;
    const from = isRequestStep(step)
      ? this.before.at(-1)
      : this.before.findLast((slot) => slot.sighting === answered);
    if (!hasSighting(from)) return;
    const guardMs = run.settings.timerMs("guard");
    const measured = {
      name: "guard",
      from,
      ms: elapsedMs(from.sighting, this.sighting),
      limit: `at most ${formatDuration(guardMs)}`,
    };
    if (measured.ms > guardMs) this.breach(measured, "Later than the guard time", from.sighting);
    else if (measured.ms >= 0) this.record(measured, "pass");
  }

  /** A UE that runs ahead of an answer has broken no row, but an assessor should know. */
  private checkOrder(): void {
    const { step, exchange, run } = this.audit;
    const previous = this.before.at(-1);
    if (
      step.from !== "UE" ||
      !isRequestStep(step) ||
      !hasSighting(previous) ||
      previous.sighting.message.isRequest
    )
      return;
    if (exchange?.chunk && exchange.chunk.all === previous.exchange?.chunk?.all) return;
    if (this.sighting.message.first.time >= previous.sighting.message.first.time) return;
    const message = `The ${messageLabel(step)} comes before the ${labelOf(previous.sighting)} of step ${previous.step.id}`;
    this.audit.add({ severity: "warning", code: "order", message, source: run.test.source });
  }

  /** The messages of a generic procedure share one label. */
  private nameOf({ step, sighting }: Measurement["from"]): string {
    return step.id === this.audit.step.id ? `the ${labelOf(sighting)}` : `step ${step.id}`;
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
      source: this.audit.run.test.source,
    };
  }

  private record({ name, from, ms, limit }: Measurement, result: TimerResult["result"]): void {
    this.audit.result.timers.push({ name, measuredMs: ms, limit, since: this.nameOf(from), result });
  }

  private breach(
    measured: Measurement,
    message: string,
    start: Sighting,
    doubt = this.disturbance(start),
  ): void {
    if (doubt === undefined) {
      const { severity } = this.audit.accuse({ message, ...this.shown(measured) });
      this.record(measured, severity === "fail" ? "fail" : "inconclusive");
      return;
    }
    const remedy = "Run the test again on an undisturbed link, with a steady capture clock";
    this.audit.add({
      severity: "inconclusive",
      message: `${message}, but ${doubt}`,
      ...this.shown(measured),
      remedy,
    });
    this.record(measured, "inconclusive");
  }

  /** What makes the capture's times no measure of the sender's. */
  private disturbance(start: Sighting): string | undefined {
    const [from, to] = [start.message.first, this.sighting.message.last];
    const again = [start, this.sighting]
      .flatMap(({ message }) => message.connection?.retransmissions ?? [])
      .find(({ time }) => time >= from.time && time <= to.time);
    if (again) return `TCP was retransmitting meanwhile (frame ${again.frame})`;
    const step = this.audit.run.recording.notices
      .flatMap(({ kind, frames }) => (kind === "clock-step" ? frames : []))
      .find((frame) => frame > from.frame && frame <= to.frame);
    return step === undefined ? undefined : `the capture's clock stepped meanwhile (frame ${step})`;
  }
}

export function auditTiming(audit: StepAudit, sighting: Sighting): void {
  new TimingAuditor(audit, sighting).check();
}
