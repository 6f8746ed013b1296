/** One run as a ladder between the UE and the SS. */
import { basisTag } from "../../report/basis.js";
import { formatDuration } from "../../common/duration.js";
import type { Run, StepReport, StepVerdict } from "../../result/report.js";
import { counted, describeMessage, describeStep, describeTimer, formatOffset } from "../../report/wording.js";
import {
  checkEntries,
  checksOf,
  explain,
  focusOf,
  isFinding,
  messagesOf,
  wholeMessage,
  type Explanation,
} from "./detail/checks.js";

import { messageDetail, stepAt, stepDetail } from "./detail/tabs.js";
import { keyOf } from "../state/keys.js";
import { column, holds, piece, type Entry, type Line, type Piece } from "./line.js";
import { messageHolds } from "../data/message-search.js";
import { runAt, type Capture, type Model } from "../data/model.js";
import { ask, push, tell, type ScreenOf, type State, type StepPlace } from "../state/state.js";
import { arrow, ladderHeading, remark } from "./ladder.js";
import { timelineRows, type TimelineRow } from "./timeline-rows.js";
import { OUTCOME_WIDTH, outcomePiece, type Actions, type View } from "./view.js";

/** Where a timeline opens: on the first step with the first of these verdicts that the run has. */
const OPENS_ON: readonly (readonly StepVerdict[])[] = [
  ["fail", "inconclusive"],
  ["unobserved"],
  ["not-reached"],
];

export function rowOfStep(screen: ScreenOf<"timeline">, model: Model, step: number): number {
  return timelineRows(runAt(model, screen.run).run, screen).findIndex(
    (row) => "index" in row && row.index === step,
  );
}

function hasFinding(step: StepReport): boolean {
  return step.verdict === "unobserved" || step.findings.some(({ severity }) => severity !== "note");
}

export function timelineScreen(model: Model, index: number): ScreenOf<"timeline"> {
  const { run } = runAt(model, index);
  const content = { kind: "timeline", run: index, showsTolerated: false, unfolded: [] } as const;
  const rows = timelineRows(run, content);
  const firstRow = (isWanted: (step: StepReport) => boolean): number =>
    rows.findIndex((row) => row.kind === "step" && isWanted(row.step));
  const candidates = [
    ...OPENS_ON.map((verdicts) => firstRow(({ verdict }) => verdicts.includes(verdict))),
    firstRow(hasFinding),
    firstRow(({ messages }) => messages.length > 0),
  ];
  return { ...content, top: 0, cursor: candidates.find((row) => row >= 0) ?? 0 };
}

export function observeAction(model: Model, place: StepPlace | undefined): Actions["observe"] {
  const step = stepAt(model, place);
  const isObservable = step?.verdict === "unobserved" || step?.observation !== undefined;
  return place && isObservable && ((state) => ask(state, { kind: "verdict", place }));
}

function isPending(row: TimelineRow, { pendingFrom = Infinity }: Run): boolean {
  return row.kind === "step" && row.index >= pendingFrom && row.step.verdict === "not-reached";
}

function verdictOf(row: TimelineRow, run: Run): Line {
  if (isPending(row, run)) return [outcomePiece("pending")];
  if (row.kind === "tolerated") return [piece("tolerated", "dim")];
  if (row.kind === "message") return [];
  if (row.kind === "timer") return row.timer.result === "pass" ? [] : [outcomePiece(row.timer.result)];
  const { verdict, findings } = row.step;
  const caveat = (["unchecked", "warning"] as const).find((one) =>
    findings.some(({ severity }) => severity === one),
  );
  if (verdict !== "pass" || caveat === undefined) return [outcomePiece(verdict)];
  return [caveat === "warning" ? piece("pass warning", "cyan") : outcomePiece(caveat)];
}

function rungOf(row: TimelineRow, width: number): Line {
  if (row.kind === "folded")
    return remark(`▸ another branch, ${counted(row.steps.length, "step")}`, width, "dim");
  if (row.kind === "timer") {
    const { name, measuredMs, limit } = row.timer;
    return remark(`${name} ${formatDuration(measuredMs)} (${limit})`, width, "dim");
  }
  if (row.kind === "tolerated")
    return arrow(`${row.message.label}  ${row.message.reason}`, row.message.from === "UE", width, "dim");
  const style = row.kind === "step" && row.step.verdict === "fail" ? "red" : undefined;
  if (row.kind === "step" && row.folded) return remark(`▸ ${row.folded.label}`, width, style);
  if (row.message) return arrow(describeMessage(row.message), row.message.from === "UE", width, style);
  const [expected] = row.step.expects;
  if (!expected)
    return remark(describeStep(row.step), width, style ?? (row.step.kind === "action" ? "dim" : undefined));
  return arrow(`(${expected.label})`, expected.from === "UE", width, style ?? "dim");
}

interface Cells {
  readonly step: string;
  readonly time: string;
  readonly frame: string;
}

const HEADINGS: Cells = { step: "Step", time: "Time", frame: "Frame" };

function cellsOf(row: TimelineRow): Cells {
  const message = "message" in row ? row.message : undefined;
  if (row.kind === "step" && row.folded)
    return { step: row.step.id, time: formatOffset(row.folded.offsetMs), frame: row.folded.frames };
  return {
    step: row.kind === "step" || row.kind === "folded" ? row.step.id : "",
    time: message ? formatOffset(message.offsetMs) : "",
    frame: String(message?.frame ?? ""),
  };
}

/** The columns left of the ladder are as narrow as the run allows. */
function leadMaker(rows: readonly TimelineRow[]): (cells: Cells) => Piece {
  const all = [HEADINGS, ...rows.map(cellsOf)];
  const widest = (name: keyof Cells): number =>
    all.reduce((most, cells) => Math.max(most, cells[name].length), 0);
  const widths = { step: widest("step"), time: widest("time"), frame: widest("frame") };
  return ({ step, time, frame }) =>
    piece(`${column(step, widths.step)} ${time.padStart(widths.time)} ${frame.padStart(widths.frame)} `);
}

function stepEntries(step: StepReport, run: Run): Entry[] {
  const { text: label, style } = outcomePiece(step.verdict);
  const passed = step.rows.filter(({ result }) => result === "pass").length;
  return [
    { label: label || "action", style, text: describeStep(step) },
    ...(passed === 0 ? [] : [{ label: "rows", text: `${passed} of ${step.rows.length} passed` }]),
    ...step.timers.map((timer) => ({ label: "timer", text: describeTimer(timer) })),
    ...run.purposes.flatMap(({ id, text }) =>
      step.purposes.includes(id) ? [{ label: `TP ${id}`, text }] : [],
    ),
  ];
}

function explanationOf(row: TimelineRow, run: Run, capture: Capture): Explanation {
  const more = `${keyOf("open")} shows the rest`;
  if (row.kind === "tolerated") {
    const entries = [{ label: "tolerated", text: row.message.reason }];
    return { title: row.message.label, entries, more, focus: wholeMessage(capture.reported(row.message.id)) };
  }
  if (row.kind === "folded") {
    const entries = row.steps.map((step) => ({ label: step.id, text: describeStep(step) }));
    return { title: "A branch not taken", entries, more, focus: undefined };
  }
  const { step } = row;
  if (isPending(row, run))
    return {
      title: `Step ${step.id}`,
      entries: [{ label: "pending", text: describeStep(step) }],
      more,
      focus: undefined,
    };
  const messages = messagesOf(step, capture);
  const ownId = row.kind === "message" ? row.message.id : undefined;
  const checks = checksOf(step).filter(({ messageId }) => ownId === undefined || messageId === ownId);
  const findings = checks.filter(isFinding);
  const shown = findings[0] ?? (step.kind === "observation" ? checks[0] : undefined);
  return {
    title: `Step ${step.id}${findings.length > 1 ? `, first of ${findings.length} findings` : ""}`,
    entries: shown ? checkEntries(shown) : stepEntries(step, run),
    more,
    focus: focusOf(shown ?? { outcome: "pass", messageId: ownId }, messages, capture),
  };
}

function rowActions(screen: ScreenOf<"timeline">, row: TimelineRow, model: Model): Actions {
  const { capture } = runAt(model, screen.run);
  if (row.kind === "tolerated") {
    const decoded = capture.reported(row.message.id);
    return { open: decoded && ((state) => push(state, messageDetail(capture, decoded))) };
  }
  const refold = (unfolded: readonly number[], step: number) => (state: State) => {
    const next = { ...screen, unfolded };
    return { ...state, screen: { ...next, cursor: rowOfStep(next, model, step) } };
  };
  if (row.kind === "folded") {
    const unfold = refold([...screen.unfolded, row.index], row.index);
    return { open: unfold, unfold };
  }
  const place = { run: screen.run, step: row.index };
  const branch = row.kind === "step" ? row.branch : undefined;
  const messageId = row.kind === "message" ? row.message.id : undefined;
  return {
    open: (state) => push(state, stepDetail(model, place, row.step, messageId)),
    fold:
      branch !== undefined &&
      refold(
        screen.unfolded.filter((other) => other !== branch),
        branch,
      ),
    unfold: row.kind === "step" && row.folded && refold([...screen.unfolded, row.index], row.index),
    observe: observeAction(model, place),
  };
}

function toggleTolerated(
  state: State,
  screen: ScreenOf<"timeline">,
  rows: readonly TimelineRow[],
  model: Model,
): State {
  const { tolerated, unlisted } = runAt(model, screen.run).run;
  const next = { ...screen, showsTolerated: !screen.showsTolerated };
  const step = rows.slice(0, screen.cursor + 1).findLast((row) => "index" in row)?.index ?? 0;
  const others = unlisted === 0 ? "" : `; ${unlisted} more are in the flows (${keyOf("flows")})`;
  return tell(
    { ...state, screen: { ...next, cursor: rowOfStep(next, model, step) } },
    `${counted(tolerated.length, "tolerated message")} ${next.showsTolerated ? `shown${others}` : "hidden"}.`,
  );
}

/** With the test cases that the capture cannot tell from it. */
export function testsOf({ test, alternatives = [] }: Run): string {
  return [test, ...alternatives].join(" or ");
}

export function runBadge({
  verdict,
  wireVerdict,
  pendingFrom,
}: Pick<Run, "verdict" | "wireVerdict" | "pendingFrom">): Line {
  if (pendingFrom !== undefined) return [piece("UNDER WAY", "cyan")];
  const wire = verdict === wireVerdict ? [] : [piece(`packets ${wireVerdict} · `)];
  return [...wire, piece(verdict.toUpperCase(), outcomePiece(verdict).style)];
}

export function timelineView(screen: ScreenOf<"timeline">, model: Model): View {
  const { run, capture } = runAt(model, screen.run);
  const rows = timelineRows(run, screen);
  const selected = rows[screen.cursor];
  const lead = leadMaker(rows);
  const ladderWidth = (width: number): number => width - lead(HEADINGS).text.length - 1 - OUTCOME_WIDTH;
  return {
    title: `${testsOf(run)} run ${run.number} (${basisTag(run.basis)})  ${run.title}`,
    badge: runBadge(run),
    capture,
    run: screen.run,
    count: rows.length,
    heading: (width) => [
      lead(HEADINGS),
      ...ladderHeading(`UE ${run.ue}`, "SS", ladderWidth(width)),
      piece(" Verdict"),
    ],
    row: (index, width) => {
      const row = rows[index];
      return row
        ? [lead(cellsOf(row)), ...rungOf(row, ladderWidth(width)), piece(" "), ...verdictOf(row, run)]
        : [];
    },
    holds: (index, needle) => {
      const row = rows[index];
      const message = row && "message" in row ? row.message : undefined;
      const decoded = message && capture.reported(message.id);
      const findings = row?.kind === "step" ? row.step.findings : [];
      return (
        findings.some((finding) => holds(finding.message, needle)) ||
        (decoded !== undefined && messageHolds(capture, decoded.message, needle))
      );
    },
    isFinding: (index) => rows[index]?.kind === "step" && hasFinding(rows[index].step),
    pane: {
      share: 0.42,
      mayStandBeside: true,
      draw: (size) => (selected ? explain(explanationOf(selected, run, capture), size) : []),
    },
    actions: {
      ...(selected && rowActions(screen, selected, model)),
      tolerated: (state) => toggleTolerated(state, screen, rows, model),
    },
    hints: {
      open: selected?.kind === "folded" ? "unfold" : "detail",
      unfold: selected?.kind === "folded" ? "" : "unfold",
      audit: "",
    },
  };
}
