/** The capture's own faults, and the verdicts that each touched. */
import { addTo, groupBy } from "../../common/grouping.js";
import type { Recording } from "../../flows/recording.js";
import type { Traffic } from "../../flows/ue-traffic.js";
import type { HealthEntry } from "../../result/report.js";
import type { CaptureFault } from "../checks/step-check.js";
import { isLocked } from "../checks/transport-visibility.js";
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

function touchedSteps(judged: readonly JudgedRun[]): Map<CaptureFault, HealthEntry["touched"]> {
  const touched = new Map<CaptureFault, HealthEntry["touched"][number][]>();
  for (const { run, touches } of judged) {
    for (const [cause, own] of groupBy(touches, (touch) => touch.cause))
      for (const step of new Set(own.map((touch) => touch.step)))
        addTo(touched, cause, { test: run.test, run: run.number, step });
  }
  return touched;
}

/** Where no run was found, any unread bytes could hold one. Otherwise a UE's lost bytes between its runs could. */
function runHider(
  judged: readonly JudgedRun[],
  traffic: Traffic | undefined,
): (fault: CaptureFault) => boolean {
  const runs = judged.filter(({ endFrame }) => endFrame > 0);
  const ofUes = new Set(traffic?.ues.flatMap(({ losses }) => losses.map(({ loss }) => loss)));
  return (fault) => {
    if (HIDE_NOTHING.has(fault.kind)) return false;
    if (runs.length === 0) return true;
    if (!("source" in fault)) return true;
    const isWithinRun = runs.some(
      ({ startFrame, endFrame }) => fault.from.frame >= startFrame && fault.from.frame <= endFrame,
    );
    return ofUes.has(fault) && !isLocked(fault) && !isWithinRun;
  };
}

export function reportHealth(
  recording: Recording,
  judged: readonly JudgedRun[],
  traffic?: Traffic,
): HealthEntry[] {
  const touched = touchedSteps(judged);
  const mayHideRun = runHider(judged, traffic);
  const entry = (fault: CaptureFault): HealthEntry => ({
    kind: fault.kind,
    detail: fault.detail,
    frames: fault.frames.slice(0, MOST_FRAMES_LISTED),
    touched: touched.get(fault) ?? [],
    ...(!touched.has(fault) && mayHideRun(fault) && { mayHideRun: true }),
  });
  const others = recording.losses.filter((loss) => !touched.has(loss));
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
    ...recording.losses.filter((loss) => touched.has(loss)).map(entry),
    ...others.slice(0, MOST_HARMLESS_LISTED).map(entry),
    ...summaries,
  ];
}
