/**
 * What changed between two reports. Only outcomes are compared: values, times and frames differ in every run.
 * A step that is repeated, or a row that is checked in several messages, counts with its worst outcome.
 */
import { isDeepStrictEqual } from "node:util";
import { groupBy, unique } from "../../common/grouping.js";
import type { StepVerdict, Verdict } from "../../result/report.js";
import { worstStepVerdict, worstVerdict } from "../../judge/verdict/roll-up.js";
import type { SavedReport, SavedRun } from "../json/saved-report.js";

type Step = SavedRun["steps"][number];
type CheckResult = Step["rows"][number]["result"];

/** `change` is neither: another branch, a warning, or a fail that can no longer be decided. */
export type Direction = "regression" | "improvement" | "change";

/** A row of a table, or a finding that has no row, such as a timer's. */
interface Check {
  readonly subject: string;
  readonly source?: string | undefined;
  readonly result: CheckResult;
  readonly expected?: string | undefined;
  readonly actual?: string | undefined;
}

export interface CheckChange extends Omit<Check, "result"> {
  /** Missing where that run did not make the check. */
  readonly old?: CheckResult | undefined;
  readonly new?: CheckResult | undefined;
  readonly direction: Direction;
}

export interface StepChange {
  readonly id: string;
  readonly old?: StepVerdict | undefined;
  readonly new?: StepVerdict | undefined;
  readonly direction: Direction;
  readonly checks: readonly CheckChange[];
}

export type RunName = Pick<SavedRun, "capture" | "number" | "verdict">;

export interface RunChange {
  readonly test: string;
  readonly old?: RunName | undefined;
  readonly new?: RunName | undefined;
  /** Missing where nothing changed. */
  readonly direction?: Direction | undefined;
  readonly steps: readonly StepChange[];
}

export interface ReportDiff {
  readonly hasRegression: boolean;
  readonly runs: readonly RunChange[];
  /** Differences in how the two were judged, which may explain a change. */
  readonly notes: readonly string[];
}

const WORST_CHECK_FIRST: readonly CheckResult[] = [
  "fail",
  "inconclusive",
  "unchecked",
  "warning",
  "pass",
  "skipped",
];

type Outcome = StepVerdict | CheckResult | undefined;

function badness(outcome: Outcome): number {
  if (outcome === "fail") return 2;
  return ["inconclusive", "unchecked", "unobserved", "not-reached"].includes(outcome ?? "") ? 1 : 0;
}

function directionOf(old: Outcome, now: Outcome): Direction {
  if (badness(now) > badness(old)) return "regression";
  return now === "pass" && badness(old) > 0 ? "improvement" : "change";
}

function overall(directions: readonly Direction[]): Direction | undefined {
  return (["regression", "improvement", "change"] as const).find((one) => directions.includes(one));
}

function checksOf(steps: readonly Step[]): Map<string, Check> {
  const rows = steps.flatMap((step) =>
    step.rows.map(({ path, ...row }): Check => ({ subject: path, ...row })),
  );
  const findings = steps.flatMap((step) =>
    step.findings.flatMap(({ severity, code, path, source, expected, actual }): Check[] =>
      severity === "note" ? [] : [{ subject: path ?? code, source, result: severity, expected, actual }],
    ),
  );
  const rank = ({ result }: Check): number => WORST_CHECK_FIRST.indexOf(result);
  const worstLast = [...findings, ...rows].sort((a, b) => rank(b) - rank(a));
  return new Map(worstLast.map((check) => [JSON.stringify([check.subject, check.source]), check]));
}

function diffChecks(old: readonly Step[], now: readonly Step[], verdict: Outcome): CheckChange[] {
  const [before, after] = [checksOf(old), checksOf(now)];
  const isQuiet = (check: Check | undefined): boolean =>
    check === undefined || check.result === "pass" || check.result === "skipped";
  return unique([...after.keys(), ...before.keys()]).flatMap((key) => {
    const [was, is] = [before.get(key), after.get(key)];
    const shown = is ?? was;
    if (!shown || was?.result === is?.result || (isQuiet(was) && isQuiet(is))) return [];
    const { subject, source } = shown;
    // A finding without a row leaves no trace once it is mended; its step's verdict says so.
    const direction = directionOf(was?.result, is?.result ?? (verdict === "pass" ? "pass" : undefined));
    const values = isQuiet(is) ? {} : { expected: is?.expected, actual: is?.actual };
    // A fail that can no longer be decided is no worse, whatever finding now says why.
    const isExcused = direction === "regression" && is?.result !== "fail" && verdict !== "pass";
    return [
      {
        subject,
        source,
        old: was?.result,
        new: is?.result,
        direction: isExcused ? "change" : direction,
        ...values,
      },
    ];
  });
}

export function diffSteps(old: Pick<SavedRun, "steps">, now: Pick<SavedRun, "steps">): StepChange[] {
  const [before, after] = [groupBy(old.steps, ({ id }) => id), groupBy(now.steps, ({ id }) => id)];
  const verdictOf = (steps: readonly Step[] | undefined): StepVerdict | undefined =>
    steps && worstStepVerdict(steps.map(({ verdict }) => verdict));
  return unique([...after.keys(), ...before.keys()]).flatMap((id) => {
    const [was, is] = [verdictOf(before.get(id)), verdictOf(after.get(id))];
    const checks = diffChecks(before.get(id) ?? [], after.get(id) ?? [], is);
    const own = was === is ? [] : [directionOf(was, is)];
    const direction = overall([...own, ...checks.map((check) => check.direction)]);
    return direction ? [{ id, old: was, new: is, direction, checks }] : [];
  });
}

type Pair = [old: SavedRun | undefined, now: SavedRun | undefined];

function fileName({ capture }: SavedRun): string {
  return capture.split(/[\\/]/).at(-1) ?? "";
}

/** The surest likeness first. Runs that are alike in the same way are paired in their order. */
const LIKENESSES: readonly ((run: SavedRun) => unknown)[] = [
  (run) => [run.capture, run.ue],
  (run) => [fileName(run), run.ue],
  fileName,
  (run) => run.ue,
  () => "",
];

function pairRuns(old: readonly SavedRun[], now: readonly SavedRun[]): Pair[] {
  const partners = new Map<SavedRun, SavedRun>();
  const unpaired = new Set(old);
  for (const likeness of LIKENESSES) {
    const keyOf = (run: SavedRun): string => JSON.stringify(likeness(run));
    const waiting = groupBy([...unpaired].reverse(), keyOf);
    for (const run of now.filter((one) => !partners.has(one))) {
      const partner = waiting.get(keyOf(run))?.pop();
      if (!partner) continue;
      partners.set(run, partner);
      unpaired.delete(partner);
    }
  }
  return [
    ...now.map((run): Pair => [partners.get(run), run]),
    ...[...unpaired].map((run): Pair => [run, undefined]),
  ];
}

function nameOf(run: SavedRun | undefined): RunName | undefined {
  return run && { capture: run.capture, number: run.number, verdict: run.verdict };
}

/** `worstBefore` is the test's verdict in the old report, which a further attempt is held against. */
function diffRun(test: string, [old, now]: Pair, worstBefore: Verdict | undefined): RunChange {
  const names = { test, old: nameOf(old), new: nameOf(now) };
  if (!now) return { ...names, direction: "regression", steps: [] };
  if (!old) {
    const isWorse = worstBefore !== undefined && badness(now.verdict) > badness(worstBefore);
    return { ...names, direction: isWorse ? "regression" : "change", steps: [] };
  }
  const steps = diffSteps(old, now);
  const own = old.verdict === now.verdict ? [] : [directionOf(old.verdict, now.verdict)];
  return { ...names, direction: overall([...own, ...steps.map(({ direction }) => direction)]), steps };
}

function notesOn(old: SavedReport, now: SavedReport): string[] {
  const aspects: [string, (report: SavedReport) => unknown][] = [
    ["versions of mcverdict", ({ tool }) => tool.version],
    ["rules", ({ rules }) => rules.sha256],
    ["PIXIT values", ({ parameters }) => parameters.pixit],
    ["timers", ({ parameters }) => parameters.timers],
  ];
  return aspects.flatMap(([name, of]) =>
    isDeepStrictEqual(of(old), of(now)) ? [] : `The reports were made with different ${name}.`,
  );
}

export function diffReports(old: SavedReport, now: SavedReport): ReportDiff {
  const [before, after] = [groupBy(old.runs, ({ test }) => test), groupBy(now.runs, ({ test }) => test)];
  const runs = unique([...before.keys(), ...after.keys()]).flatMap((test) => {
    const earlier = before.get(test);
    const worstBefore = earlier && worstVerdict(earlier.map(({ verdict }) => verdict));
    return pairRuns(earlier ?? [], after.get(test) ?? []).map((pair) => diffRun(test, pair, worstBefore));
  });
  return {
    hasRegression: runs.some(({ direction }) => direction === "regression"),
    runs,
    notes: notesOn(old, now),
  };
}
