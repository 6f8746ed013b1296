/** A found run to its report. */
import { formatFrameRanges } from "../../common/frame-ranges.js";
import { lowerBound } from "../../common/sorted.js";
import { byFrame } from "../../common/stamp.js";
import { isSuccess, observedMessagesOf, type Exchange, type ObservedMessage } from "../../flows/exchange.js";
import type { TestCase } from "../../rules/model.js";
import { warnOfUnforeseen } from "../checks/sequence/unforeseen.js";
import { checkRun } from "../checks/run.js";
import type { Binding } from "../match/binding.js";
import type { ClassifiedTraffic } from "../match/classified-traffic.js";
import { evidenceFrames } from "./evidence.js";
import type { FoundRun } from "../match/find-runs.js";
import { isoTime, reportMessage, type MessageStyle } from "./message-report.js";
import type { Finding, Run, StepReport, ToleratedMessage } from "../../result/report.js";
import type { CaptureFault, RunContext } from "../checks/step-check.js";
import { bareStep, labelledSteps, reportSteps } from "./step-reports.js";
import { withTie } from "../verdict/ties.js";
import { rollUp } from "../verdict/roll-up.js";
import { merged } from "../../common/merged.js";

const NO_STAMP = { frame: 0, time: 0 };
const MOST_TOLERATED_LISTED = 200;

export interface CaptureContext extends Pick<
  RunContext,
  "recording" | "ids" | "firstUseOf" | "withPassedRows"
> {
  readonly name: string;
  readonly withFields: boolean;
}

export interface JudgedRun {
  readonly run: Run;
  readonly startFrame: number;
  readonly endFrame: number;
  /** The steps whose verdict each fault of the capture touched. */
  readonly touches: readonly { readonly cause: CaptureFault; readonly step: string }[];
}

function newRun(test: TestCase, ue: string, capture: string, steps: readonly StepReport[]): Run {
  return {
    test: test.id,
    title: test.title,
    basis: test.basis,
    ...(test.isPreamble && { isPreamble: true }),
    ue,
    verdict: "inconclusive",
    wireVerdict: "inconclusive",
    capture,
    number: 1,
    durationMs: 0,
    purposes: test.purposes.map((purpose) => merged(purpose, { verdict: "not-taken" })),
    steps,
    tolerated: [],
    unlisted: 0,
    needs: [],
    evidenceFrames: "",
  };
}

/** A branch shows an edition only where its message was read and conforms. */
function editionOf({ boundSteps }: Binding, steps: readonly StepReport[]): Pick<Run, "edition"> {
  const { id, edition } = boundSteps.find(({ step }) => step.edition !== undefined)?.step ?? {};
  const isShown = steps.some((step) => step.id === id && step.verdict === "pass");
  return isShown && edition !== undefined ? { edition } : {};
}

function firstFrameOf(exchange: Exchange): number {
  return (exchange.chunk?.all[0] ?? exchange).at.frame;
}

function reasonToTolerate(
  exchange: Exchange,
  binding: Binding,
  { tolerated, spare }: ClassifiedTraffic,
): string | undefined {
  return binding.tolerated.get(exchange) ?? tolerated.get(exchange) ?? spare.get(exchange);
}

/** The UE's exchanges between two frames that are no step's, with the attempts that the run's first request replaced. */
function toleratedDuring(
  binding: Binding,
  classified: ClassifiedTraffic,
  from: number,
  to: number,
): Exchange[] {
  const { exchanges } = classified.traffic;
  let first = lowerBound(exchanges, from, firstFrameOf);
  while (exchanges[first - 1]?.superseded !== undefined && !isSuccess(exchanges[first - 1]?.response))
    first--;
  return exchanges
    .slice(first, lowerBound(exchanges, to + 1, firstFrameOf))
    .filter(
      (exchange) =>
        !binding.requests.has(exchange) && reasonToTolerate(exchange, binding, classified) !== undefined,
    );
}

function listTolerated(
  binding: Binding,
  exchanges: readonly Exchange[],
  classified: ClassifiedTraffic,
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
  const bound = new Set(binding.boundSteps.map(({ observed }) => observed));
  const extras = [...binding.requests].flatMap((exchange) => [
    ...exchange.extras
      .filter((extra) => !bound.has(extra))
      .map((extra) =>
        entry(extra, extra.message.start.startsWith("1") ? "provisional response" : "repeated answer"),
      ),
    ...observedMessagesOf(exchange).flatMap((one) =>
      one.copies.map((copy) => entry(one, "retransmitted or captured twice", copy)),
    ),
  ]);
  const others = exchanges.slice(0, MOST_TOLERATED_LISTED).flatMap((exchange) => {
    const reason = reasonToTolerate(exchange, binding, classified) ?? "";
    return observedMessagesOf(exchange).map((observed) => entry(observed, reason));
  });
  return [...extras, ...others].sort((a, b) => a.frame - b.frame).slice(0, MOST_TOLERATED_LISTED);
}

export function reportRun(
  found: FoundRun,
  classified: ClassifiedTraffic,
  capture: CaptureContext,
): JudgedRun {
  const { binding } = found;
  const { settings, traffic } = classified;
  const { recording, ids, firstUseOf, withFields, withPassedRows } = capture;
  const scope = { settings, traffic, recording, ids, firstUseOf, withPassedRows };
  const rivals = found.alternatives.map((other) => ({
    test: other.test,
    results: checkRun({ ...found, binding: other }, scope),
  }));
  const results = withTie(binding, checkRun(found, scope), rivals);

  const own = [...binding.requests].flatMap(observedMessagesOf);
  const stamps = own.flatMap(({ message }) => [message.first, message.last]).sort(byFrame);
  const [opening = NO_STAMP, closing = opening] = [stamps[0], stamps.at(-1)];
  const start = opening.time;
  const style = { ids, start, withFields };
  const exchanges = toleratedDuring(binding, classified, opening.frame, closing.frame);
  warnOfUnforeseen(binding, exchanges, results);
  const steps = reportSteps(binding, results, style);
  const tolerated = listTolerated(binding, exchanges, classified, style);

  const frames = own.map(({ message }) => message.last.frame).sort((a, b) => a - b);
  const position = (frame: number): number => lowerBound(recording.messages, frame, ({ last }) => last.frame);
  const [first = 0, last = 0] = [frames[0], frames.at(-1)];
  const forgotten = recording.forgotten?.countBetween(first, last) ?? 0;
  const listed = own.length + tolerated.filter(({ frame }) => frame >= first && frame <= last).length;
  const run = rollUp(
    merged(newRun(binding.test, traffic.address, capture.name, steps), {
      ...editionOf(binding, steps),
      ...(rivals.length > 0 && { alternatives: rivals.map(({ test }) => test.id) }),
      start: isoTime(start),
      durationMs: Math.round(traffic.clock.secondsBetween(opening, closing) * 1e6) / 1000,
      tolerated,
      unlisted: Math.max(0, position(last + 1) - position(first) + forgotten - listed),
      evidenceFrames: formatFrameRanges(evidenceFrames(binding, results, exchanges, scope)),
    }),
  );
  const touches = results.flatMap(({ losses, notices }, at) =>
    [...losses, ...notices].map((cause) => ({ cause, step: binding.boundSteps[at]?.step.id ?? "" })),
  );
  return { run, startFrame: opening.frame, endFrame: closing.frame, touches };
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
