/** In a capture that is still growing, tells the steps that are yet to come from those that are missing. */
import type { Recording } from "../../flows/recording.js";
import type { Run, StepReport } from "../../result/report.js";
import type { PartVerdicts } from "../judge-part.js";
import type { Settings } from "../settings.js";

function lacksMessage({ kind, verdict, messages, expects }: StepReport): boolean {
  const isUndecided = verdict === "inconclusive" || verdict === "not-reached";
  return kind === "message" && isUndecided && messages.length < Math.max(1, expects.length);
}

/** The place of the first step that is still to come. A step that has failed by its silence ends the run. */
function firstPending({ steps }: Run): number | undefined {
  const latest = steps.findLastIndex(({ messages }) => messages.length > 0);
  const rest = steps.slice(Math.max(0, latest));
  if (rest.some(({ verdict, messages }) => verdict === "fail" && messages.length === 0)) return undefined;
  const offset = rest.findIndex(lacksMessage);
  return offset < 0 ? undefined : Math.max(0, latest) + offset;
}

/** An unfinished run stays pending while it is its UE's latest, and for the guard time in any case. */
export function withPendingSteps(part: PartVerdicts, { last }: Recording, settings: Settings): PartVerdicts {
  const runs = part.runs.map((judged) => {
    const { run, endFrame } = judged;
    const isOvertaken = part.runs.some((other) => other.run.ue === run.ue && other.startFrame > endFrame);
    const idleMs = (last?.time ?? 0) * 1000 - Date.parse(run.start ?? "") - run.durationMs;
    const pendingFrom = isOvertaken && idleMs > settings.timerMs("guard") ? undefined : firstPending(run);
    return pendingFrom === undefined ? judged : { ...judged, run: { ...run, pendingFrom } };
  });
  return { ...part, runs };
}
