/** The report as a timeline for the terminal. It fits 100 columns, and colour only repeats what the words say. */
import { describeBasis } from "../basis.js";
import { groupBy, unique } from "../../common/grouping.js";
import type { CaptureReport, Report, Run } from "../../result/report.js";
import { hasUnchecked } from "../../judge/verdict/roll-up.js";
import { describeChange } from "../../rules/describe.js";
import { describeIdleWaiver } from "../../judge/verdict/waivers.js";
import { capturesWithoutRun, unreadTexts } from "../outcomes.js";
import { describeOpening, summariseSignInValues } from "../sign-in.js";
import {
  counted,
  describeHealth,
  AUDIT_ADVICE,
  describeOtherTraffic,
  describeTimerSettings,
  errataOf,
  formatTime,
  HEALTHY,
  VERDICT_WORDS,
  titleOfRun,
} from "../wording.js";
import { faultLines, otherTrafficInBrief, runListBlocks } from "./batch-lines.js";
import { cell, hanging, blockPieces, painter, type Paint } from "./layout.js";
import { COLOURS, timelineLines } from "./timeline.js";

const LEAD_WIDTH = 16;
const MOST_CHANGES = 10;

function section(title: string, texts: readonly string[]): string[] {
  return texts.flatMap((text, index) => hanging(cell(index === 0 ? title : "", LEAD_WIDTH), text));
}

export function headLines(run: Run, paint: Paint): string[] {
  const particulars = [
    run.ue === "" ? [] : `UE ${run.ue}`,
    `run ${run.number} in ${run.capture}`,
    run.start === undefined ? [] : formatTime(run.start),
  ];
  return [
    ...hanging("", `${run.test}  ${titleOfRun(run)}`).map((line) => paint("bold", line)),
    ...hanging("", particulars.flat().join(", ")),
  ];
}

function purposeLines({ purposes, steps }: Run, paint: Paint): string[] {
  return purposes.flatMap(({ id, text, verdict }) => {
    const isPartial =
      verdict === "pass" && steps.some((step) => step.purposes.includes(id) && hasUnchecked(step));
    const lead = cell(`TP ${id}`, 7) + paint(COLOURS[verdict], cell(VERDICT_WORDS[verdict], 14));
    return hanging(lead, isPartial ? `${text} (some rows unchecked)` : text, 21);
  });
}

type Verdicts = Pick<Run, "verdict" | "wireVerdict">;

function verdictLine(title: string, { verdict, wireVerdict }: Verdicts, paint: Paint): string {
  const word = paint("bold", paint(COLOURS[verdict], verdict.toUpperCase()));
  return `${cell(title, LEAD_WIDTH)}${word}${verdict === wireVerdict ? "" : `  (the packets alone: ${wireVerdict})`}`;
}

export function verdictLines(title: string, judged: Verdicts & Pick<Run, "waived">, paint: Paint): string[] {
  const { waived } = judged;
  return [verdictLine(title, judged, paint), ...(waived ? [verdictLine("With waivers", waived, paint)] : [])];
}

function needLines(needs: readonly string[]): string[] {
  return needs.flatMap((need, index) =>
    hanging(`${cell(index === 0 ? "To decide it" : "", LEAD_WIDTH)}- `, need),
  );
}

/** A folded timeline leaves out the notes, which are mostly about what only the lab could check. */
function foldedNotes({ isPreamble, steps }: Run): string[] {
  const notes = steps.flatMap(({ findings }) => findings.filter(({ severity }) => severity === "note"));
  if (!isPreamble || notes.length === 0) return [];
  return [
    `${notes.length}, on keys and on values that only the lab knows. --timelines shows every message and note.`,
  ];
}

function runBlocks(run: Run, paint: Paint): string[][] {
  const protection = run.steps.flatMap(({ findings }) =>
    // The section "Opened" says where a key was recovered from.
    findings.flatMap(({ code, message }) =>
      code === "protection" ? message.split("; the key was recovered", 1) : [],
    ),
  );
  const errata = errataOf(run);
  return [
    headLines(run, paint),
    timelineLines(run, paint),
    purposeLines(run, paint),
    [
      ...section("Basis", [describeBasis(run.basis)]),
      ...section("Edition", run.edition === undefined ? [] : [run.edition]),
      ...section("Protection", run.isPreamble ? [] : unique(protection)),
      ...section("Notes", foldedNotes(run)),
      ...section(
        "Errata applied",
        errata.length === 0 ? [] : [`${errata.join(", ")} (see: rules show ${run.test})`],
      ),
      ...verdictLines("Verdict", run, paint),
      ...needLines(run.needs),
    ],
  ];
}

function healthTexts({ name, health, error }: CaptureReport, isBatch: boolean): string[] {
  const prefix = isBatch ? `${name}: ` : "";
  if (error !== undefined) return [`NOT READ: ${error}`];
  return health.map((entry) => prefix + describeHealth(entry));
}

function changeTexts({ rules: { changes = [] } }: Report): string[] {
  const texts = changes.slice(0, MOST_CHANGES).map((change) => `${change.place}: ${describeChange(change)}`);
  const more = changes.length - texts.length;
  return more === 0
    ? texts
    : [...texts, `${more} more are in the other formats, and in "mcverdict rules lint".`];
}

function inputTexts({ parameters: { inputs = [] } }: Report): string[] {
  return [...groupBy(inputs, ({ kind }) => kind)].map(
    ([kind, own]) => `${kind}: ${own.map(({ path }) => path).join(", ")}`,
  );
}

function timerText({ captures, parameters }: Report): string[] {
  return unique(captures.map((capture) => describeTimerSettings(capture.parameters ?? parameters)));
}

/** A batch only counts them, since each capture would take several lines. */
function openingTexts({ captures }: Report): string[] {
  const openings = captures.flatMap(({ openings = [] }) => openings);
  if (captures.length === 1) return openings.map(describeOpening);
  return [...groupBy(openings, ({ layer }) => layer).keys()].map((layer) => {
    const count = captures.filter(({ openings = [] }) => openings.some((one) => one.layer === layer)).length;
    return `${layer} in ${counted(count, "capture")}.`;
  });
}

function closingLines(report: Report, isBrief = false): string[] {
  const isBatch = report.captures.length > 1;
  const health = report.captures.flatMap((capture) => healthTexts(capture, isBatch));
  const other = isBrief
    ? otherTrafficInBrief(report.otherTraffic)
    : report.otherTraffic.map((one) => (isBatch ? `${one.capture}, ` : "") + describeOtherTraffic(one));
  const empty = capturesWithoutRun(report).flatMap(({ capture, reason }) =>
    capture.error === undefined ? reason : [],
  );
  const advice =
    'Name one with --test, give keys with --keys or --keylog, or look at the traffic with "mcverdict flows" and "mcverdict audit".';
  return [
    ...section("No run", empty.length === 0 ? [] : [...empty, advice]),
    ...section("Other traffic", other.length === 0 ? [] : [...other, AUDIT_ADVICE]),
    ...section("Opened", openingTexts(report)),
    ...section("PIXIT", isBatch ? [] : report.captures.flatMap(summariseSignInValues)),
    ...section("Rules changed", changeTexts(report)),
    ...section("Capture health", health.length === 0 ? [HEALTHY] : health),
    ...section("Timers", report.runs.length === 0 ? [] : timerText(report)),
    ...section("Inputs used", inputTexts(report)),
    ...section(
      "Waivers",
      (report.waivers ?? []).filter(({ state }) => state !== "used").map(describeIdleWaiver),
    ),
  ];
}

function totalLines(report: Report, paint: Paint): string[] {
  const { runs } = report;
  const tally = [...groupBy(runs, ({ verdict }) => verdict)].map(
    ([verdict, { length }]) => `${length} ${verdict}`,
  );
  return [
    ...section("Runs", runs.length > 1 ? [tally.sort().join(", ")] : []),
    ...verdictLines(runs.length === 0 ? "Verdict" : `All ${counted(runs.length, "run")}`, report, paint),
  ];
}

export interface TextOptions {
  readonly hasColour?: boolean | undefined;
  /** Gives each run of a batch its timeline, as the runs of a single capture have, and unfolds a sign-in. */
  readonly timelines?: boolean | undefined;
  readonly wireOnly?: boolean | undefined;
}

function* reportBlocks(
  report: Report,
  { hasColour = false, timelines = false, wireOnly }: TextOptions,
): Generator<readonly string[]> {
  const paint = painter(hasColour);
  const { runs, captures } = report;
  const isSingle = runs.length === 1 && captures.length === 1;
  const overview = isSingle ? [] : runListBlocks(runs, paint, wireOnly);
  // Without a run, the reason for that begins with the same words.
  yield section("Not read", runs.length === 0 && captures.length === 1 ? [] : unreadTexts(report));
  if (timelines || captures.length === 1) {
    for (const run of runs) yield* runBlocks(timelines ? { ...run, isPreamble: false } : run, paint);
    yield closingLines(report);
    yield* overview;
  } else {
    yield* overview;
    yield faultLines(runs, paint);
    yield [...needLines(unique(runs.flatMap(({ needs }) => needs))), ...closingLines(report, true)];
  }
  if (!isSingle) yield totalLines(report, paint);
}

/** The text of `renderText`, made a run at a time. */
export function textPieces(report: Report, options: TextOptions = {}): Iterable<string> {
  return blockPieces(reportBlocks(report, options));
}

export function renderText(report: Report, options?: TextOptions): string {
  return [...textPieces(report, options)].join("");
}
