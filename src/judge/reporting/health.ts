/** The capture's own faults, and the verdicts that each touched. */
import type { Recording } from "../../flows/recording.js";
import type { CaptureNotice, Loss } from "../../network/traffic.js";
import type { HealthEntry, Run, StepReport } from "../../result/report.js";
import type { JudgedRun } from "./run-report.js";

/** A day's capture may have thousands of other hosts' TLS connections. */
const MOST_HARMLESS_LISTED = 50;
const MOST_FRAMES_LISTED = 20;

function touchedSteps(
  runs: readonly Run[],
  isTouched: (step: StepReport, run: Run) => boolean,
): HealthEntry["touched"] {
  return runs.flatMap((run) =>
    run.steps
      .filter((step) => isTouched(step, run))
      .map(({ id }) => ({ test: run.test, run: run.number, step: id })),
  );
}

function touchesStep({ kind, frames }: CaptureNotice, step: StepReport, run: Run): boolean {
  const says = (words: string): boolean =>
    step.findings.some(({ severity, message }) => severity === "inconclusive" && message.includes(words));
  if (kind === "clock-step") return frames.some((frame) => says(`stepped meanwhile (frame ${frame})`));
  if (kind === "limit" && says("skipped at a limit")) return true;
  if (kind === "file-cut") return says("capture ends") || says("only the start") || says("waits on the user");
  return run.start === undefined && step.verdict === "inconclusive";
}

export function reportHealth(recording: Recording, judged: readonly JudgedRun[]): HealthEntry[] {
  const touched = new Map<Loss, HealthEntry["touched"]>();
  for (const { run, touches } of judged) {
    for (const { loss, step } of touches)
      touched.set(loss, [...(touched.get(loss) ?? []), { test: run.test, run: run.number, step }]);
  }
  const runs = judged.map(({ run }) => run);
  const entry = (
    { kind, detail, frames }: Omit<HealthEntry, "touched">,
    steps: HealthEntry["touched"],
  ): HealthEntry => ({
    kind,
    detail,
    frames: frames.slice(0, MOST_FRAMES_LISTED),
    touched: steps,
  });
  const harmless = recording.losses.filter((loss) => !touched.has(loss));
  const unlisted = harmless.slice(MOST_HARMLESS_LISTED);
  const summaries = [...new Set(unlisted.map(({ kind }) => kind))].map((kind) => {
    const losses = unlisted.filter((loss) => loss.kind === kind);
    return entry(
      { kind, detail: `${losses.length} more of this kind`, frames: losses.map(({ to }) => to.frame) },
      [],
    );
  });
  return [
    ...recording.notices.map((notice) =>
      entry(
        notice,
        touchedSteps(runs, (step, run) => touchesStep(notice, step, run)),
      ),
    ),
    ...[...touched].map(([loss, steps]) => entry(loss, steps)),
    ...harmless.slice(0, MOST_HARMLESS_LISTED).map((loss) => entry(loss, [])),
    ...summaries,
  ];
}
