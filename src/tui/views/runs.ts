/** Every run, and each capture that has none. */
import { basename } from "node:path";
import { basisTag, isPreTest } from "../../report/basis.js";
import type { CaptureReport, Run } from "../../result/report.js";
import { counted } from "../../report/wording.js";
import { checksOf, isFinding } from "./detail/checks.js";
import { keyOf } from "../state/keys.js";
import {
  clip,
  column,
  divider,
  entryLines,
  holds,
  piece,
  type Entry,
  type Line,
  type Piece,
} from "./line.js";
import type { Model } from "../data/model.js";
import { push, screenOf, type Screen, type ScreenOf } from "../state/state.js";
import { captureEntries } from "./pages.js";
import { runBadge, testsOf, timelineScreen } from "./timeline.js";
import { OUTCOME_WIDTH, outcomePiece, type View } from "./view.js";

const HEADINGS = ["Test", "Run", "Capture", "UE", "Start (UTC)"] as const;
type Cells = readonly [test: string, run: string, capture: string, ue: string, start: string];

/** From this width, a row has room for the date and the test's title. */
const WIDE_COLUMNS = 120;

const WIDEST_TEST = 23;

interface Item {
  readonly capture: CaptureReport | undefined;
  readonly run?: Run;
}

function itemsOf({ report: { runs, captures } }: Model): Item[] {
  const byName = new Map(captures.map((capture) => [capture.name, capture]));
  const judged = new Set(runs.map(({ capture }) => capture));
  return [
    ...runs.map((run) => ({ run, capture: byName.get(run.capture) })),
    ...captures.filter(({ name }) => !judged.has(name)).map((capture) => ({ capture })),
  ];
}

export function runsScreen(model: Model): Screen {
  const items = itemsOf(model);
  // A sign-in that did not fail is seldom what the user came for.
  const rows = [
    items.findIndex(({ run }) => run?.verdict === "fail"),
    items.findIndex(({ run }) => run?.verdict === "inconclusive" && !run.isPreamble),
    items.findIndex(({ run }) => run && !run.isPreamble),
  ];
  return screenOf(
    { kind: "runs" },
    rows.find((row) => row >= 0),
  );
}

function testCell(run: Run): string {
  return testsOf(run) + (isPreTest(run.basis) ? " pre-test" : "");
}

function cellsOf({ run, capture }: Item, isWide: boolean): Cells {
  const start = (run?.start ?? capture?.start ?? "").slice(isWide ? 0 : 11, 19).replace("T", " ");
  const names = capture?.files.map(({ path }) => basename(path)).join(" + ") || basename(capture?.name ?? "");
  return [
    run ? `${testCell(run)}${isWide ? `  ${run.title}` : ""}` : "none",
    String(run?.number ?? ""),
    names,
    run?.ue ?? "",
    start,
  ];
}

function verdictOf({ run, capture }: Item): Piece {
  if (run) return outcomePiece(run.pendingFrom === undefined ? run.verdict : "pending");
  return capture?.error === undefined ? piece("NO RUN", "yellow") : piece("NOT READ", "red");
}

function entriesOf({ run, capture }: Item, model: Model): Entry[] {
  if (!run)
    return capture ? captureEntries(capture, model.report) : [{ text: "Waiting for the first packets." }];
  const findings = run.steps.flatMap((step) =>
    checksOf(step)
      .filter(isFinding)
      .map(({ outcome, message = "" }) => {
        const { text: label, style } = outcomePiece(outcome);
        return {
          label,
          style,
          text: `Step ${step.id}: ${outcome === "unobserved" ? step.description : message}`,
        };
      }),
  );
  return [
    { label: "capture", text: run.capture },
    ...(findings.length > 0 ? findings : [{ label: "findings", text: "None" }]),
  ];
}

export function runsView({ cursor }: ScreenOf<"runs">, model: Model): View {
  const { report } = model;
  const items = itemsOf(model);
  const selected = items[cursor];
  const capture = model.captures.get(selected?.capture?.name ?? "");
  const longest = (textOf: (run: Run) => string): number =>
    report.runs.reduce((most, run) => Math.max(most, textOf(run).length), 4);
  const [testWidth, ueWidth] = [Math.min(longest(testCell), WIDEST_TEST), longest(({ ue }) => ue)];
  const tableRow = (cells: Cells, verdict: Piece, width: number): Line => {
    const isWide = width >= WIDE_COLUMNS;
    const fixed = [
      testWidth + (isWide ? Math.floor(width * 0.3) : 0),
      3,
      0,
      Math.min(ueWidth, Math.floor(width / 4)),
      isWide ? 19 : 11,
    ];
    const rest = width - OUTCOME_WIDTH - fixed.reduce((sum, one) => sum + one + 1, 0);
    return [...cells.map((text, index) => piece(`${column(text, fixed[index] || rest)} `)), verdict];
  };
  const tally = (["fail", "inconclusive", "pass"] as const).flatMap((verdict) => {
    const count = report.runs.filter(
      (run) => run.verdict === verdict && run.pendingFrom === undefined,
    ).length;
    return count === 0 ? [] : [`${count} ${verdict}`];
  });
  return {
    title: `${counted(report.runs.length, "run")} in ${counted(report.captures.length, "capture")}  ${tally.join(", ")}`,
    badge: model.isFollowing ? [piece("FOLLOWING", "cyan")] : runBadge(report),
    capture,
    run: selected?.run && cursor,
    count: items.length,
    heading: (width) => tableRow(HEADINGS, piece("Verdict"), width),
    row: (index, width) =>
      items[index]
        ? tableRow(cellsOf(items[index], width >= WIDE_COLUMNS), verdictOf(items[index]), width)
        : [],
    holds: (index, needle) =>
      items[index] !== undefined && entriesOf(items[index], model).some(({ text }) => holds(text, needle)),
    isFinding: (index) => items[index]?.run?.verdict !== "pass",
    pane: {
      share: 0.35,
      mayStandBeside: false,
      draw: ({ columns, rows }) => [
        divider(
          selected?.run
            ? `${testsOf(selected.run)} (${basisTag(selected.run.basis)}) ${selected.run.title}`
            : "No run",
          columns,
        ),
        ...clip(
          entryLines(entriesOf(selected ?? { capture: undefined }, model), columns),
          rows - 1,
          `${keyOf("open")} shows the rest`,
        ),
      ],
    },
    hints: { audit: "" },
    actions: {
      open:
        capture &&
        ((state) =>
          push(state, selected?.run ? timelineScreen(model, cursor) : screenOf({ kind: "flows", capture }))),
    },
  };
}
