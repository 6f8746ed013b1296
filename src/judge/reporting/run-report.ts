/** A found run to its report. */
import { formatFrameRanges } from "../../common/frame-ranges.js";
import { between, lowerBound } from "../../common/sorted.js";
import { observedMessagesOf, type Exchange, type ObservedMessage } from "../../flows/exchange.js";
import type { Loss } from "../../network/traffic.js";
import type { TestCase } from "../../rules/model.js";
import { checkRun } from "../checks/run.js";
import type { Binding } from "../match/binding.js";
import type { Candidates } from "../match/candidates.js";
import { evidenceFrames } from "./evidence.js";
import type { FoundRun } from "../match/find-runs.js";
import { isoTime, reportMessage, type MessageStyle } from "./message-report.js";
import type { Finding, Run, StepReport, ToleratedMessage } from "../../result/report.js";
import type { RunContext } from "../checks/step-check.js";
import { bareStep, labelledSteps, reportSteps } from "./step-reports.js";
import { rollUp } from "../verdict/roll-up.js";

const MOST_TOLERATED_LISTED = 200;

export interface CaptureContext extends Pick<RunContext, "recording" | "ids"> {
  readonly name: string;
  readonly withFields: boolean;
}

export interface JudgedRun {
  readonly run: Run;
  readonly startTime: number;
  /** The steps whose verdict each loss touched. */
  readonly touches: readonly { readonly loss: Loss; readonly step: string }[];
}

function newRun(test: TestCase, ue: string, capture: string, steps: readonly StepReport[]): Run {
  return {
    test: test.id,
    title: test.title,
    ue,
    verdict: "inconclusive",
    wireVerdict: "inconclusive",
    capture,
    number: 1,
    durationMs: 0,
    purposes: test.purposes.map((purpose) => ({ ...purpose, verdict: "not-taken" })),
    steps,
    tolerated: [],
    unlisted: 0,
    needs: [],
    evidenceFrames: "",
  };
}

function startOf(exchange: Exchange): number {
  return (exchange.chunk?.all[0] ?? exchange).at.time;
}

/** The UE's exchanges during the run that are no step's, with the attempts that its first request replaced. */
function toleratedDuring(binding: Binding, candidates: Candidates, start: number, end: number): Exchange[] {
  const { exchanges } = candidates.traffic;
  let first = lowerBound(exchanges, start, startOf);
  while (
    exchanges[first - 1]?.superseded !== undefined &&
    !exchanges[first - 1]?.response?.message.start.startsWith("2")
  )
    first--;
  const bound = new Set([...binding.boundSteps.map(({ exchange }) => exchange), ...binding.surplus]);
  return between(exchanges, exchanges[first]?.at.time ?? start, end, startOf).filter(
    (exchange) =>
      !bound.has(exchange) && (candidates.tolerated.has(exchange) || candidates.spare.has(exchange)),
  );
}

function listTolerated(
  binding: Binding,
  exchanges: readonly Exchange[],
  candidates: Candidates,
  style: MessageStyle,
): ToleratedMessage[] {
  const entry = (
    observed: ObservedMessage,
    reason: string,
    message = observed.message,
  ): ToleratedMessage => ({
    ...reportMessage(observed, { ...style, withFields: false }, message),
    reason,
  });
  const own = [...binding.requests].filter((exchange) => !exchanges.includes(exchange));
  const extras = own.flatMap((exchange) => [
    ...exchange.extras.map((extra) =>
      entry(extra, extra.message.start.startsWith("1") ? "provisional response" : "repeated answer"),
    ),
    ...observedMessagesOf(exchange).flatMap((one) =>
      one.copies.map((copy) => entry(one, "retransmitted or captured twice", copy)),
    ),
  ]);
  const others = exchanges.slice(0, MOST_TOLERATED_LISTED).flatMap((exchange) => {
    const reason = candidates.tolerated.get(exchange) ?? candidates.spare.get(exchange) ?? "";
    return observedMessagesOf(exchange).map((observed) => entry(observed, reason));
  });
  return [...extras, ...others].sort((a, b) => a.frame - b.frame).slice(0, MOST_TOLERATED_LISTED);
}

export function reportRun(found: FoundRun, candidates: Candidates, capture: CaptureContext): JudgedRun {
  const { binding } = found;
  const { settings, traffic } = candidates;
  const { recording, ids, withFields } = capture;
  const results = checkRun(found, { settings, traffic, recording, ids });

  const own = [...binding.requests].flatMap(observedMessagesOf);
  const start = own.reduce((least, { message }) => Math.min(least, message.first.time), Infinity);
  const end = own.reduce((most, { message }) => Math.max(most, message.last.time), start);
  const style = { ids, start, withFields };
  const steps = reportSteps(binding, results, style);
  const exchanges = toleratedDuring(binding, candidates, start, end);
  const tolerated = listTolerated(binding, exchanges, candidates, style);

  const frames = own.map(({ message }) => message.last.frame).sort((a, b) => a - b);
  const position = (frame: number): number => lowerBound(recording.messages, frame, ({ last }) => last.frame);
  const [first = 0, last = 0] = [frames[0], frames.at(-1)];
  const listed = own.length + tolerated.filter(({ frame }) => frame >= first && frame <= last).length;
  const run = rollUp({
    ...newRun(binding.test, traffic.address, capture.name, steps),
    start: isoTime(start),
    durationMs: Math.round((end - start) * 1e6) / 1000,
    tolerated,
    unlisted: Math.max(0, position(last + 1) - position(first) - listed),
    evidenceFrames: formatFrameRanges(evidenceFrames(binding, results, exchanges, { traffic, recording })),
  });
  const touches = results.flatMap(({ losses }, at) =>
    losses.map((loss) => ({ loss, step: binding.boundSteps[at]?.step.id ?? "" })),
  );
  return { run, startTime: start, touches };
}

/** The run of a test that was asked for, in a capture without a trace of it. */
export function reportNoTrace(test: TestCase, ue: string, capture: string, finding: Finding): Run {
  const steps = labelledSteps(test).map((parts) =>
    bareStep(parts, parts[0]?.kind === "action" ? "none" : "not-reached"),
  );
  const first = steps.find(({ kind }) => kind === "message");
  const blamed = steps.map((step): StepReport =>
    step === first ? { ...step, verdict: "inconclusive", findings: [finding] } : step,
  );
  return rollUp(newRun(test, ue, capture, blamed));
}
