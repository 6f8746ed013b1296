import type { StepReport } from "../../../result/report.js";
import { describeStep } from "../../../report/wording.js";
import { keyOf } from "../../state/keys.js";
import { column, fit, holds, piece, type Entry, type Line, type Piece } from "../line.js";
import { push, screenOf, type Detail, type ScreenOf } from "../../state/state.js";
import { OUTCOME_WIDTH, outcomePiece } from "../view.js";
import { checkEntries, checksOf, explain, focusOf, isFinding, type Check } from "./checks.js";
import { showTab, type TabView } from "./tabs.js";

/** From this width, a row has room for its source. */
const SOURCE_FROM_COLUMNS = 120;

function tableRow(outcome: Piece, texts: readonly string[], width: number): Line {
  const shares = width < SOURCE_FROM_COLUMNS ? [0.42, 0.29, 0.29] : [0.29, 0.26, 0.23, 0.22];
  const room = width - OUTCOME_WIDTH;
  const cells = shares.map((share, index) => {
    const text = texts[index] ?? "";
    const cellWidth = Math.floor(room * share) - 1;
    // The end of a path tells more than its start.
    const shown = index === 0 && text.length > cellWidth ? `…${text.slice(1 - cellWidth)}` : text;
    return piece(` ${column(shown, cellWidth)}`);
  });
  return [...fit([outcome], OUTCOME_WIDTH), ...cells];
}

function checkRow(
  { outcome, path, message = "", expected, actual = "", source = "" }: Check,
  width: number,
): Line {
  if (expected === undefined) return [...fit([outcomePiece(outcome)], OUTCOME_WIDTH), piece(` ${message}`)];
  return tableRow(outcomePiece(outcome), [path ?? message, expected, actual, source], width);
}

export function rulesTab(
  screen: ScreenOf<"detail">,
  step: StepReport,
  errata: ReadonlyMap<string, string>,
): TabView {
  const checks = checksOf(step);
  const check = checks[screen.cursor];
  const focus = focusOf(check, screen.messages, screen.capture);
  const detail: Detail = { ...screen, check: screen.cursor, focus };
  const entriesOf = (one: Check | undefined): Entry[] => {
    if (!one) return [{ text: `Nothing was checked at this step: ${describeStep(step)}` }];
    const erratum = errata.get(one.erratum ?? "");
    return [
      ...checkEntries(one),
      ...(erratum === undefined ? [] : [{ label: "erratum", text: erratum }]),
      ...(one.rule === undefined ? [] : [{ label: "rule", text: one.rule }]),
    ];
  };
  const entries = entriesOf(check);
  const title = check ? `Row ${screen.cursor + 1} of ${checks.length}` : "";
  const more = `${keyOf("whole")} shows the rest`;
  return {
    detail,
    count: checks.length,
    heading: (width) => tableRow(piece("Result"), ["Field", "Expected", "Actual", "Source"], width),
    row: (index, width) => (checks[index] ? checkRow(checks[index], width) : []),
    holds: (index, needle) => entriesOf(checks[index]).some(({ text }) => holds(text, needle)),
    isFinding: (index) => checks[index] !== undefined && isFinding(checks[index]),
    pane: {
      share: 0.62,
      mayStandBeside: false,
      draw: (size) => explain({ title, entries, more, focus, isHex: screen.isHex }, size),
    },
    actions: {
      open: focus && ((state) => showTab(state, detail, "Bytes")),
      whole: check && ((state) => push(state, screenOf({ kind: "page", title, entries }))),
    },
    hints: { open: "bytes" },
  };
}
