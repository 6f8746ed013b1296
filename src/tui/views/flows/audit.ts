/** What a capture's messages do against the core rules, grouped by rule and party as `mcverdict audit` does. */
import { basename } from "node:path";
import { memo } from "../../../common/memo.js";
import { groupFindings, type FindingGroup } from "../../../report/audit/groups.js";
import { counted } from "../../../report/wording.js";
import type { Capture } from "../../data/model.js";
import { keyOf } from "../../state/keys.js";
import { push, screenOf, type ScreenOf, type Selection } from "../../state/state.js";
import { auditCheck, checkEntries } from "../detail/checks.js";
import { clip, column, divider, entryLines, fit, piece, type Line, type Piece } from "../line.js";
import { outcomePiece, type View } from "../view.js";

const groupsOf = memo((capture: Capture) => groupFindings(capture.findings));

/** Such as "2 errors, 1 warning". */
export function auditBadge(capture: Capture): Piece {
  if (!capture.isAudited) return piece(`${keyOf("audit")} audits it`);
  const countOf = (severity: string): number =>
    groupsOf(capture).reduce((sum, { first, count }) => sum + (first.severity === severity ? count : 0), 0);
  const [errors, warnings] = [countOf("error"), countOf("warning")];
  return piece(
    `${counted(errors, "error")}, ${counted(warnings, "warning")}`,
    errors > 0 ? "red" : undefined,
  );
}

function tableRow(severity: Piece, count: string, party: string, text: string): Line {
  return [...fit([severity], 8), piece(` ${count.padStart(5)} ${column(party, 6)} ${text}`)];
}

function selectionOf({ first }: FindingGroup, capture: Capture): Selection {
  const messages = capture.messages.filter((message) =>
    capture
      .findingsOf(message)
      .some(
        ({ rule, party, address }) =>
          rule === first.rule && party === first.party && address === first.address,
      ),
  );
  return { title: `${first.rule}, ${first.party} ${first.address}`, messages };
}

export function auditView({ capture, cursor }: ScreenOf<"audit">): View {
  const groups = groupsOf(capture);
  const group = groups[cursor];
  const entries = group
    ? [{ label: "where", text: group.frames }, ...group.examples.map(auditCheck).flatMap(checkEntries)]
    : [{ text: 'No message breaks a core rule. "mcverdict audit" also says what could not be checked.' }];
  return {
    title: `Audit of ${basename(capture.name)}`,
    badge: [auditBadge(capture)],
    capture,
    count: groups.length,
    heading: () => tableRow(piece("Severity"), "Count", "Party", "Finding"),
    row: (index) => {
      const { first, count } = groups[index] ?? {};
      return first ? tableRow(outcomePiece(first.severity), String(count), first.party, first.message) : [];
    },
    pane: {
      share: 0.42,
      mayStandBeside: false,
      draw: ({ columns, rows }) => [
        divider(group?.first.rule ?? "", columns),
        ...clip(entryLines(entries, columns), rows - 1, `${keyOf("open")} shows the messages`),
      ],
    },
    actions: {
      open:
        group &&
        ((state) =>
          push(state, screenOf({ kind: "messages", capture, selection: selectionOf(group, capture) }))),
    },
    hints: { open: "messages" },
  };
}
