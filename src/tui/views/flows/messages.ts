/** The messages of one flow, of a selection or of the whole capture. */
import { basename } from "node:path";
import { ladderOf, type Ladder } from "../../../report/flows/ladder.js";
import type { Capture } from "../../data/model.js";
import { keyOf } from "../../state/keys.js";
import { push, type ScreenOf, type Selection } from "../../state/state.js";
import { explain, focusOf } from "../detail/checks.js";
import { labelOf } from "../detail/field-rows.js";
import { messageDetail, showTab } from "../detail/tabs.js";
import { piece, spread, type Entry, type Line } from "../line.js";
import type { View } from "../view.js";
import {
  auditChecksOf,
  leadOf,
  messageMatches,
  messageRow,
  messagesHeading,
  problemsOf,
  stateOf,
} from "./message-rows.js";
import { conversationAction, filterAction } from "./selections.js";

const ladders = new WeakMap<Selection, Ladder>();

function ladderFor(capture: Capture, selection: Selection): Ladder {
  const ladder = ladders.get(selection) ?? ladderOf(selection.messages, capture.search.peers);
  ladders.set(selection, ladder);
  return ladder;
}

function legendOf({ parties }: Ladder): Entry {
  return {
    label: "parties",
    text: parties.map(({ mark, peer }) => `${mark} ${peer.side} ${peer.name}`).join(", "),
  };
}

export function messagesView({ capture, flow, selection, cursor }: ScreenOf<"messages">): View {
  const messages = (selection ?? flow ?? capture).messages;
  const ladder = selection?.isLadder ? ladderFor(capture, selection) : undefined;
  const selected = messages[cursor] && capture.decode(messages[cursor]);
  const focus = selected && focusOf(auditChecksOf(capture, selected.message)[0], [selected], capture);
  const row = (index: number, width: number): Line => {
    const message = messages[index];
    if (!message) return [];
    if (!ladder) return messageRow(capture, message, flow, width);
    const decoded = capture.decode(message);
    const rung = [
      piece(leadOf(capture, message)),
      piece(ladder.arrowOf(message), "cyan"),
      piece(` ${labelOf(decoded)}`),
    ];
    return spread(rung, [stateOf(capture, decoded)], width);
  };
  return {
    title: (selection ?? flow)?.title ?? `All messages of ${basename(capture.name)}`,
    capture,
    count: messages.length,
    heading: (width) =>
      ladder ? [piece(`${leadOf(capture)}${ladder.head} Message`)] : messagesHeading(capture, flow, width),
    row,
    matches: (index, needle) =>
      messages[index] !== undefined && messageMatches(capture, messages[index], needle),
    isFinding: (index) =>
      messages[index] !== undefined && problemsOf(capture, capture.decode(messages[index])).length > 0,
    pane: {
      share: 0.42,
      mayStandBeside: true,
      draw: (size) => {
        const entries = [
          ...(ladder ? [legendOf(ladder)] : []),
          ...(selected ? problemsOf(capture, selected) : []),
        ];
        const title = `Frame ${selected?.message.last.frame ?? ""}`;
        return explain({ title, entries, more: `${keyOf("open")} shows the rest`, focus }, size);
      },
    },
    actions: {
      open:
        selected &&
        ((state) => {
          const detail = messageDetail(capture, selected);
          return showTab(push(state, detail), { ...detail, focus }, "Fields");
        }),
      filter: filterAction(capture),
      conversation: selected && !ladder && conversationAction(capture, [selected.message]),
    },
    hints: { open: "detail", next: "problem" },
  };
}
