/** Phrases that every format shares. */
import { formatDuration } from "../common/duration.js";
import { formatFrameRanges } from "../common/frame-ranges.js";
import { unique } from "../common/grouping.js";
import type {
  Finding,
  HealthEntry,
  MessageReport,
  OtherTraffic,
  Report,
  Run,
  StepReport,
  StepVerdict,
  TimerResult,
  WaiverTerms,
} from "../result/report.js";
import { OUR_FIGURE } from "../judge/settings.js";

/** What did not pass is in capitals, so that it stands out without colour. */
export const VERDICT_WORDS: Readonly<Record<StepVerdict, string>> = {
  pass: "pass",
  fail: "FAIL",
  inconclusive: "INCONCLUSIVE",
  unobserved: "UNOBSERVED",
  "not-taken": "not taken",
  "not-reached": "not reached",
  none: "",
};

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function describeMessage({ label, summary }: MessageReport): string {
  return summary === "" ? label : `${label}  ${summary}`;
}

/** A step that has no message to show. */
export function describeStep({ kind, description, expects }: StepReport): string {
  if (kind === "todo") return `To do: ${description}`;
  return kind === "message" ? `${expects[0]?.label ?? ""}  ${description}`.trim() : description;
}

export function describeTimer({ name, measuredMs, since, limit }: TimerResult): string {
  return `${name}: ${formatDuration(measuredMs)} after ${since} (${limit})`;
}

export function describeFrames(frames: readonly number[]): string {
  return `${frames.length === 1 ? "frame" : "frames"} ${formatFrameRanges(frames).replaceAll(",", ", ")}`;
}

export function describeTouched({ touched, mayHideRun }: HealthEntry): string {
  if (mayHideRun) return "It may hide a run, or the start of one.";
  if (touched.length === 0) return "It touched no verdict.";
  return `It touched ${unique(touched.map(({ test, run, step }) => `${test} run ${run} step ${step}`)).join(", ")}.`;
}

export const HEALTHY = "No gap, cut packet, unreadable flow or clock step.";

export function describeFault({ kind, frames, detail }: Omit<HealthEntry, "touched">): string {
  return `${kind}${frames.length === 0 ? "" : `, ${describeFrames(frames)}`}: ${detail.replace(/\.?$/, ".")}`;
}

export function describeHealth(entry: HealthEntry): string {
  return `${describeFault(entry)} ${describeTouched(entry)}`;
}

export const AUDIT_ADVICE = '"mcverdict audit" holds such traffic against the core specifications.';

export function describeOtherTraffic({ ue, frames, description, nearestTest }: OtherTraffic): string {
  const nearest = nearestTest === undefined ? "" : `; the nearest test case is ${nearestTest}`;
  return `UE ${ue}, from frame ${frames[0] ?? 0}: ${description}${nearest}`;
}

/** A run's title, with the other test cases that fit its traffic equally well. */
export function titleOfRun({ title, alternatives = [] }: Pick<Run, "title" | "alternatives">): string {
  return alternatives.length === 0 ? title : `${title} (or test case ${alternatives.join(" or ")})`;
}

export function describeTimerSettings({ timers }: Pick<Report["parameters"], "timers">): string {
  const list = (isOrigin: (origin: string) => boolean, lead: string): string[] => {
    const chosen = timers.filter(({ origin }) => isOrigin(origin));
    return chosen.length === 0
      ? []
      : [`${lead}: ${chosen.map(({ name, value }) => `${name} ${value}`).join(", ")}.`];
  };
  return [
    ...list((origin) => origin !== OUR_FIGURE && origin !== "PIXIT file", "From the specification"),
    ...list((origin) => origin === "PIXIT file", "From the PIXIT file"),
    ...list((origin) => origin === OUR_FIGURE, "This tool's own, not the specification's"),
  ].join(" ");
}

export function formatTime(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;
}

export function formatOffset(ms: number): string {
  return (ms / 1000).toFixed(3);
}

export function errataOf({ steps }: Run): string[] {
  const ids = unique(steps.flatMap(({ findings }) => findings.flatMap(({ erratum }) => erratum ?? [])));
  // Shorter first puts E2 before E10, without loading a collator.
  return ids.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
}

export function describeWaiver({ by, date, reason, expires }: WaiverTerms): string {
  return `by ${by} on ${date}${expires === undefined ? "" : `, until ${expires}`}: ${reason}`;
}

export function describeWaived({ waived }: Pick<Run, "waived">): string[] {
  return waived ? [`with waivers: ${waived.verdict}`] : [];
}

interface Judged {
  readonly steps: readonly (Pick<StepReport, "id" | "verdict"> & {
    readonly findings: readonly Pick<Finding, "severity">[];
  })[];
}

/** The steps that keep a run from passing, as phrases. */
export function shortfallsOf({ steps }: Judged): string[] {
  const named = (lead: string, isMeant: (step: Judged["steps"][number]) => boolean): string[] => {
    const ids = unique(steps.filter(isMeant).map(({ id }) => id));
    return ids.length === 0 ? [] : [`${lead} ${ids.length === 1 ? "step" : "steps"} ${ids.join(", ")}`];
  };
  return [
    ...named("Failed at", ({ verdict }) => verdict === "fail"),
    ...named("Undecided at", ({ verdict }) => verdict === "inconclusive"),
    ...named("No observation for", ({ verdict }) => verdict === "unobserved"),
    ...named("Rows unchecked at", ({ findings }) =>
      findings.some(({ severity }) => severity === "unchecked"),
    ),
  ];
}
