/** A capture without a test case: its flows, each with the worst that the audit finds in it. */
import { basename } from "node:path";
import { memo } from "../../../common/memo.js";
import type { Flow } from "../../../flows/listing.js";
import { formatEndpoint } from "../../../network/traffic.js";
import { valueAt } from "../../../protocols/field.js";
import { ANY_PROTOCOL } from "../../../protocols/protocols.js";
import { describeFloorMessage } from "../../../protocols/rtcp/floor-control.js";
import { counted } from "../../../report/wording.js";
import type { Capture } from "../../data/model.js";
import { keyOf } from "../../state/keys.js";
import { push, screenOf, type ScreenOf } from "../../state/state.js";
import { labelOf } from "../detail/field-rows.js";
import { clip, column, divider, entryLines, piece, type Entry, type Line, type Piece } from "../line.js";
import { outcomePiece, type View } from "../view.js";
import { auditBadge } from "./audit.js";
import { endsOf, leadOf, messageMatches, messageRow, messagesHeading, routeRow } from "./message-rows.js";
import { conversationAction, filterAction } from "./selections.js";

const TAIL_HEADING = " Msgs Last Audit  ";
const WIDEST_LADDER = 110;

/** Floor control has no fields to show, so it is one row after the flows, which opens as a page. */
const floorControlOf = memo((capture: Capture) =>
  capture.search.selectFloorControl({}).map((message): Entry => {
    const route = `${formatEndpoint(message.source)} to ${formatEndpoint(message.destination)}`;
    return { text: `${leadOf(capture, message)}${route}  ${describeFloorMessage(message)}` };
  }),
);

function worstOf(capture: Capture, flow: Flow | undefined): Piece | undefined {
  const severities = flow?.messages
    .flatMap((message) => capture.findingsOf(message))
    .map(({ severity }) => severity);
  const worst = (["error", "warning"] as const).find((severity) => severities?.includes(severity));
  return worst && outcomePiece(worst);
}

function flowRow(capture: Capture, flow: Flow, width: number): Line {
  const { messages } = flow;
  const [first] = messages;
  if (!first) return [];
  const decoded = capture.decode(first);
  const user = valueAt(decoded.tree, "header/From/uri");
  const label = `${labelOf(decoded)}${user === undefined ? "" : `  from ${user}`}`;
  return [
    routeRow(leadOf(capture, first), ...endsOf(first, width), label, width - TAIL_HEADING.length),
    piece(` ${String(messages.length).padStart(4)} ${column(messages.at(-1)?.start ?? "", 4)} `),
    worstOf(capture, flow) ?? piece(""),
  ];
}

function ladderLines(capture: Capture, flow: Flow, columns: number, rows: number): Line[] {
  const width = Math.min(columns, WIDEST_LADDER);
  const rungs = flow.messages.slice(0, rows).map((message) => messageRow(capture, message, flow, width));
  return [messagesHeading(capture, flow, width), ...rungs];
}

export function flowsView({ capture, cursor }: ScreenOf<"flows">, hasRuns: boolean): View {
  const { flows, messages } = capture;
  const flow = flows[cursor];
  const floor = floorControlOf(capture);
  const floorPage = { kind: "page", title: "Floor control", entries: floor } as const;
  return {
    title: `${counted(flows.length, "flow")}, ${counted(messages.length, "message")} in ${basename(capture.name)}`,
    badge: [...(hasRuns ? [] : [piece("no test case", "yellow"), piece(" · ")]), auditBadge(capture)],
    capture,
    count: flows.length + Math.min(floor.length, 1),
    heading: (width) => [
      routeRow(leadOf(capture), "From", "To", "First message", width - TAIL_HEADING.length),
      piece(TAIL_HEADING),
    ],
    row: (index, width) =>
      flows[index]
        ? flowRow(capture, flows[index], width)
        : [piece(`${floorPage.title}, ${counted(floor.length, "message")}`)],
    matches: (index, needle) =>
      flows[index]?.messages.some((message) => messageMatches(capture, message, needle)) ?? false,
    isFinding: (index) => worstOf(capture, flows[index]) !== undefined,
    pane: {
      share: 0.38,
      mayStandBeside: false,
      draw: ({ columns, rows }) => {
        if (!flow && floor.length === 0)
          return [
            [
              piece(
                `No ${ANY_PROTOCOL} message can be read. Press ${keyOf("summary")} for the capture's health.`,
              ),
            ],
          ];
        const lines = flow
          ? ladderLines(capture, flow, columns, rows)
          : entryLines(floor.slice(0, rows), columns);
        return [
          divider((flow ?? floorPage).title, columns),
          ...clip(lines, rows - 1, `${keyOf("open")} shows the rest`),
        ];
      },
    },
    actions: {
      open:
        (flow ?? floor[0]) &&
        ((state) => push(state, screenOf(flow ? { kind: "messages", capture, flow } : floorPage))),
      allMessages: flow && ((state) => push(state, screenOf({ kind: "messages", capture }))),
      filter: filterAction(capture),
      conversation: flow && conversationAction(capture, flow.messages),
    },
    hints: { allMessages: "all" },
  };
}
