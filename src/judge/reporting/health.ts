/** The capture's own faults, and the verdicts that each touched. */
import { addTo, groupBy } from "../../common/grouping.js";
import type { UeTraffic } from "../../flows/exchange.js";
import { allLosses, type Recording } from "../../flows/recording.js";
import { formatEndpoint } from "../../network/traffic.js";
import type { HealthEntry } from "../../result/report.js";
import type { CaptureFault } from "../checks/step-check.js";
import { isLocked } from "../checks/visibility/transport-visibility.js";
import type { JudgedRun } from "./run-report.js";

/** A day's capture may have thousands of other hosts' TLS connections. */
const MOST_HARMLESS_LISTED = 50;
const MOST_FRAMES_LISTED = 20;

/** Notices that say how the capture was made, and stand for no missing byte. */
export const HIDE_NOTHING: ReadonlySet<CaptureFault["kind"]> = new Set([
  "clock-step",
  "translated-copies",
  "made-up-headers",
  "no-messages",
]);

/** Names a fault in each part of a long capture alike, although an unreadable flow or a notice grows meanwhile. */
function faultKey(fault: CaptureFault): string {
  if (!("source" in fault)) return `${fault.kind} ${fault.frames[0] ?? fault.detail}`;
  const { kind, source, destination, from, to } = fault;
  return [
    kind,
    formatEndpoint(source),
    formatEndpoint(destination),
    from.frame,
    kind === "tcp-gap" && to.frame,
  ].join();
}

export function lossesThatMayHideRuns({ losses }: UeTraffic): string[] {
  return losses.flatMap(({ loss }) => (isLocked(loss) ? [] : faultKey(loss)));
}

function touchedSteps(judged: readonly JudgedRun[]): Map<string, HealthEntry["touched"]> {
  const touched = new Map<string, HealthEntry["touched"][number][]>();
  for (const { run, touches } of judged) {
    for (const [cause, own] of groupBy(touches, (touch) => faultKey(touch.cause)))
      for (const step of new Set(own.map((touch) => touch.step)))
        addTo(touched, cause, { test: run.test, run: run.number, step });
  }
  return touched;
}

/** Where no run was found, any unread bytes could hold one. Otherwise a UE's lost bytes between its runs could. */
function runHider(
  judged: readonly JudgedRun[],
  lossesOfUes: readonly string[],
): (fault: CaptureFault) => boolean {
  const runs = judged.filter(({ endFrame }) => endFrame > 0);
  const ofUes = new Set(lossesOfUes);
  return (fault) => {
    if (HIDE_NOTHING.has(fault.kind)) return false;
    if (runs.length === 0) return true;
    if (!("source" in fault)) return true;
    const isWithinRun = runs.some(
      ({ startFrame, endFrame }) => fault.from.frame >= startFrame && fault.from.frame <= endFrame,
    );
    return ofUes.has(faultKey(fault)) && !isWithinRun;
  };
}

export function reportHealth(
  recording: Recording,
  judged: readonly JudgedRun[],
  lossesOfUes: readonly string[] = [],
): HealthEntry[] {
  const touched = touchedSteps(judged);
  const mayHideRun = runHider(judged, lossesOfUes);
  const isTouching = (fault: CaptureFault): boolean => touched.has(faultKey(fault));
  const all = allLosses(recording);
  const entry = (fault: CaptureFault): HealthEntry => ({
    kind: fault.kind,
    detail: fault.detail,
    frames: fault.frames.slice(0, MOST_FRAMES_LISTED),
    touched: touched.get(faultKey(fault)) ?? [],
    ...(!isTouching(fault) && mayHideRun(fault) && { mayHideRun: true }),
  });
  const others = all.filter((loss) => !isTouching(loss));
  const summaries = [...groupBy(others.slice(MOST_HARMLESS_LISTED), ({ kind }) => kind)].map(
    ([kind, losses]): HealthEntry => ({
      kind,
      detail: `${losses.length} more of this kind`,
      frames: losses.slice(0, MOST_FRAMES_LISTED).map(({ to }) => to.frame),
      touched: [],
      ...(losses.some(mayHideRun) && { mayHideRun: true }),
    }),
  );
  return [
    ...recording.notices.map(entry),
    ...all.filter(isTouching).map(entry),
    ...others.slice(0, MOST_HARMLESS_LISTED).map(entry),
    ...summaries,
  ];
}
