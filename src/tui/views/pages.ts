/** Screens of text alone: the help, and the summary of a run or a capture. */
import { describeBasis } from "../../report/basis.js";
import { whyNoRun } from "../../report/outcomes.js";
import { describeCounts } from "../../protocols/collect/counts.js";
import type { CaptureReport, Report, Run } from "../../result/report.js";
import {
  describeHealth,
  describeOtherTraffic,
  describeTimerSettings,
  errataOf,
  formatTime,
  HEALTHY,
} from "../../report/wording.js";
import { describeOpening, summariseSignInValues } from "../../report/sign-in.js";
import { KEY_GROUPS } from "../state/keys.js";
import { entryLines, type Entry, type Line } from "./line.js";
import { screenOf, type Screen } from "../state/state.js";
import { outcomePiece, type View } from "./view.js";

const KEYS_WIDTH = 23;

/** A page is wrapped once for each width, and not at each key. */
const wrapped = new WeakMap<readonly Entry[], { columns: number; lines: readonly Line[] }>();

export function documentOf(entries: readonly Entry[], columns: number): Omit<View, "title"> {
  const known = wrapped.get(entries);
  const lines = known?.columns === columns ? known.lines : entryLines(entries, columns);
  wrapped.set(entries, { columns, lines });
  return { isDocument: true, count: lines.length, row: (index) => lines[index] ?? [], actions: {} };
}

function section(title: string, entries: readonly Entry[]): Entry[] {
  return entries.length === 0 ? [] : [{ text: title, style: "bold" }, ...entries, { text: "" }];
}

export function helpScreen(): Screen {
  const entries = Object.entries(KEY_GROUPS).flatMap(([title, bindings]) =>
    section(
      title,
      Object.values<{ keys: readonly string[]; help: string }>(bindings).map(({ keys, help }) => ({
        text: `  ${keys.join("  ").padEnd(KEYS_WIDTH - 2)}${help}`,
      })),
    ),
  );
  return screenOf({ kind: "page", title: "Keys", entries });
}

export function captureEntries(capture: CaptureReport, report: Report): Entry[] {
  const { name, error, messages, health } = capture;
  if (error !== undefined) return [{ label: "NOT READ", text: error, style: "red" }];
  const hasRuns = report.runs.some((run) => run.capture === name);
  const advice = `${whyNoRun(capture)} Name one with --test, or give keys with --keys or --keylog.`;
  return [
    { label: "capture", text: name },
    { label: "messages", text: describeCounts(messages) },
    ...(hasRuns ? [] : [{ label: "no run", text: advice }]),
    ...(health.length === 0 ? [{ label: "health", text: HEALTHY }] : []),
    ...(capture.openings ?? []).map((opening) => ({ label: "opened", text: describeOpening(opening) })),
    ...summariseSignInValues(capture).map((text) => ({ label: "PIXIT", text })),
    ...health.map((entry): Entry => ({ label: "health", text: describeHealth(entry), style: "yellow" })),
    ...report.otherTraffic
      .filter((other) => other.capture === name)
      .map((other) => ({ label: "other", text: describeOtherTraffic(other) })),
  ];
}

function runSections(run: Run, report: Report): Entry[] {
  const errata = errataOf(run);
  const verdict = `${outcomePiece(run.verdict).text} (the packets alone: ${run.wireVerdict})`;
  return [
    ...section(`${run.test}  ${run.title}`, [
      { label: "verdict", text: run.pendingFrom === undefined ? verdict : "The run is still under way." },
      ...(run.alternatives?.length
        ? [{ label: "also fits", text: `${run.alternatives.join(", ")}; --test says which was run` }]
        : []),
      { label: "basis", text: describeBasis(run.basis) },
      ...(run.edition === undefined ? [] : [{ label: "edition", text: run.edition }]),
      { label: "UE", text: run.ue },
      ...(run.start === undefined ? [] : [{ label: "start", text: formatTime(run.start) }]),
      { label: "timers", text: describeTimerSettings(report.parameters) },
      ...(errata.length === 0 ? [] : [{ label: "errata", text: errata.join(", ") }]),
    ]),
    ...section(
      "To decide it",
      run.needs.map((need) => ({ text: `- ${need}` })),
    ),
    ...section(
      "Test purposes",
      run.purposes.map(({ id, text, verdict }) => {
        const { text: label, style } = outcomePiece(verdict);
        return { label, style, text: `TP ${id}: ${text}` };
      }),
    ),
  ];
}

export function summaryScreen(
  report: Report,
  { run: index, capture }: Pick<View, "run" | "capture">,
): Screen {
  const run = index === undefined ? undefined : report.runs[index];
  const captures = report.captures.filter(({ name, error }) =>
    capture ? name === capture.name : error !== undefined,
  );
  const entries = [
    ...section(
      "Warnings",
      report.warnings.map((warning) => ({ label: "warning", text: warning, style: "cyan" })),
    ),
    ...(run ? runSections(run, report) : []),
    ...section(
      "Capture",
      captures.flatMap((one) => captureEntries(one, report)),
    ),
  ];
  return screenOf({ kind: "page", title: "Summary", entries });
}
