/** What the report's verdicts leave implicit, for formats that must sort what passed from what did not. */
import { unique } from "../common/grouping.js";
import { describeUnread } from "../network/unread/kinds.js";
import { describeCounts } from "../protocols/collect/counts.js";
import type {
  CaptureReport,
  Finding,
  HealthEntry,
  Report,
  Run,
  StepReport,
  Verdict,
} from "../result/report.js";

/** Whether a finding keeps its run from passing. */
export function isAdverse({ severity }: Finding): boolean {
  return severity !== "warning" && severity !== "note";
}

/** The verdict that the exit code follows: the waived one where there is one. */
export function decidingVerdict(
  judged: Pick<Run, "verdict" | "wireVerdict" | "waived">,
  wireOnly = false,
): Verdict {
  return (judged.waived ?? judged)[wireOnly ? "wireVerdict" : "verdict"];
}

/** Whether a step was neither on the path taken nor a check. */
export function isUnjudged({ verdict }: StepReport): boolean {
  return verdict === "not-taken" || verdict === "none";
}

/** Each capture that gave no run, and why. Each of them keeps the report from passing. */
export function capturesWithoutRun({ captures, runs }: Report): { capture: CaptureReport; reason: string }[] {
  const judged = new Set(runs.map((run) => run.capture));
  return captures
    .filter(({ name }) => !judged.has(name))
    .map((capture) => ({ capture, reason: capture.error ?? whyNoRun(capture) }));
}

/** Where SIP or MSRP text shows in traffic that was not read. A summary says this before anything else. */
export function unreadTextOf({ health }: CaptureReport): string[] {
  return health.flatMap(({ kind, detail }) => (kind === "unread-messages" ? detail : []));
}

/** The same for a whole report, once for each capture. */
export function unreadTexts({ captures }: Report): string[] {
  return captures.flatMap((capture) =>
    unreadTextOf(capture)
      .slice(0, 1)
      .map((text) => (captures.length > 1 ? `${capture.name}: ${text}` : text)),
  );
}

const UNOPENED: Partial<Record<HealthEntry["kind"], string>> = {
  "encrypted-tls": "TLS that was not opened",
  "encrypted-esp": "ESP that was not opened",
  sigcomp: "SigComp",
};

/** Says what the capture holds in place of a run. */
export function whyNoRun(capture: CaptureReport): string {
  const { name, messages, health, unread = [] } = capture;
  const held = [
    `${describeCounts(messages)} messages`,
    ...unique(health.flatMap(({ kind }) => UNOPENED[kind] ?? [])),
    ...(unread.length > 0 ? [describeUnread(unread)] : []),
  ];
  const reason = `No test case is recognised in ${name}, which holds ${held.join("; ")}.`;
  return [...unreadTextOf(capture).slice(0, 1), reason].join(" ");
}
