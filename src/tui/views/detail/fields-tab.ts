import { shorten } from "../../../common/printable.js";
import type { Field } from "../../../protocols/field.js";
import { describeFrames } from "../../../report/wording.js";
import { keyOf } from "../../state/keys.js";
import { holds, piece, spread, type Entry, type Line, type Piece } from "../line.js";
import { moveTo, push, screenOf, type Detail, type ScreenOf, type State } from "../../state/state.js";
import { outcomePiece } from "../view.js";
import { checkEntries, explain, focusOf, isFinding, type Check } from "./checks.js";
import { fieldRows, labelOf, pathOf, remarkEntries, type FieldRow } from "./field-rows.js";
import { showTab, type TabView } from "./tabs.js";

const DEEPEST_INDENT = 16;
/** No screen has room for more of a value beside its bytes. */
const LONGEST_PREVIEW = 600;

function findingsByField(
  checks: readonly Check[],
  { messages, capture }: Detail,
): Map<Field | undefined, Check> {
  // The worst check comes first, so it is entered last.
  const findings = checks.filter((check) => isFinding(check) && check.path !== undefined).reverse();
  return new Map(findings.map((check) => [focusOf(check, messages, capture)?.trail.at(-1), check]));
}

function tagOf(
  { problems = [], protection, hidden, secret }: Field,
  finding: Check | undefined,
): Piece | undefined {
  if (finding) return outcomePiece(finding.outcome);
  if (problems.some(({ level }) => level === "malformed")) return piece("MALFORMED", "red");
  if (protection?.state === "failed") return piece("NOT AUTHENTIC", "red");
  if (protection?.state === "no-key") return piece("no key", "yellow");
  if (hidden !== undefined) return piece("unreadable", "yellow");
  if (problems.length > 0) return piece("remark", "cyan");
  if (protection) return piece(protection.keyName, "green");
  return secret && piece("masked", "dim");
}

function fieldLine({ field, trail, isOpen, decoded }: FieldRow, tag: Piece | undefined, width: number): Line {
  const handle = field.children.length === 0 ? " " : isOpen ? "▾" : "▸";
  const lead = piece(`${"  ".repeat(Math.min(trail.length - 1, DEEPEST_INDENT))}${handle} `, "dim");
  const text =
    trail.length === 1
      ? [piece(labelOf(decoded), "bold"), piece(`  ${describeFrames(decoded.message.frames)}`, "dim")]
      : [piece(field.name, "cyan"), piece(field.value ? `: ${field.value}` : "")];
  return spread([lead, ...text], tag ? [piece(" "), tag] : [], width);
}

export function fieldsTab(screen: ScreenOf<"detail">, checks: readonly Check[]): TabView {
  const rows = fieldRows(screen);
  const row = rows[screen.cursor];
  const isUnmoved = row?.field === screen.focus?.trail.at(-1);
  const detail: Detail = { ...screen, focus: isUnmoved ? screen.focus : row };
  const findings = findingsByField(checks, screen);
  const field = row?.field;
  const finding = findings.get(field);
  const title = (row && pathOf(row)) || "Message";
  const entriesOf = (value: string | undefined): Entry[] => [
    ...(finding
      ? checkEntries({ ...finding, path: finding.code === "missing-field" ? finding.path : undefined })
      : []),
    ...(field ? remarkEntries(field) : []),
    ...(value ? [{ label: "value", text: value }] : []),
  ];

  const setOpen = (state: State, isOpen: boolean): State =>
    field ? { ...state, screen: { ...screen, isOpen: new Map([...screen.isOpen, [field, isOpen]]) } } : state;
  const setAllOpen = (state: State, isAllOpen: boolean): State =>
    showTab(state, { ...detail, isAllOpen, isOpen: new Map() }, "Fields");
  const parent = rows.findIndex((other) => other.field === row?.trail.at(-2));
  const isFolded = row?.isOpen === false && row.field.children.length > 0;
  return {
    detail,
    count: rows.length,
    row: (index, width) => {
      const shown = rows[index];
      return shown ? fieldLine(shown, tagOf(shown.field, findings.get(shown.field)), width) : [];
    },
    holds: (index, needle) => holds(rows[index]?.field.value ?? "", needle),
    isFinding: (index) => findings.has(rows[index]?.field) || Boolean(rows[index]?.field.problems?.length),
    beforeSearch: (state) => setAllOpen(state, true),
    pane: {
      share: 0.43,
      mayStandBeside: true,
      draw: (size) => {
        const entries = entriesOf(finding ? undefined : shorten(field?.value ?? "", LONGEST_PREVIEW));
        return explain(
          {
            title,
            entries,
            more: `${keyOf("whole")} shows the rest`,
            focus: detail.focus,
            isHex: screen.isHex,
          },
          size,
        );
      },
    },
    actions: {
      open: (state) => showTab(state, detail, "Bytes"),
      unfold: isFolded && ((state) => setOpen(state, true)),
      fold: row?.isOpen
        ? (state) => setOpen(state, false)
        : parent >= 0 && ((state) => moveTo(state, parent)),
      unfoldAll: (state) => setAllOpen(state, !screen.isAllOpen),
      whole: (state) => push(state, screenOf({ kind: "page", title, entries: entriesOf(field?.value) })),
    },
    hints: { open: "", fold: row?.isOpen ? "fold" : "" },
  };
}
