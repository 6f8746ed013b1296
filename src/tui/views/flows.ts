/** A capture without rules: its flows, and the messages of one flow or of all. */
import { ANY_PROTOCOL } from "../../protocols/protocols.js";
import { basename } from "node:path";
import type { Flow } from "../../flows/listing.js";
import { formatEndpoint } from "../../network/traffic.js";
import { valueAt } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import { counted, formatOffset } from "../../report/wording.js";
import { explain, wholeMessage } from "./detail/checks.js";
import { fieldsOf, labelOf } from "./detail/field-rows.js";
import { messageDetail } from "./detail/tabs.js";
import { keyOf } from "../state/keys.js";
import { clip, column, divider, holds, piece, type Entry, type Line, type Piece } from "./line.js";
import { messageHolds } from "../data/message-search.js";
import type { Capture, Decoded } from "../data/model.js";
import { push, screenOf, type ScreenOf } from "../state/state.js";
import { arrow, ladderHeading } from "./ladder.js";
import type { View } from "./view.js";

const STATE_WIDTH = 11;

function problemsOf({ message, tree }: Decoded): Entry[] {
  return [
    ...(message.incomplete
      ? [{ label: "incomplete", text: message.incomplete.detail, style: "yellow" as const }]
      : []),
    ...fieldsOf(tree)
      .flatMap(({ problems = [] }) => problems)
      .map(({ level, message: text }): Entry =>
        level === "malformed"
          ? { label: "MALFORMED", text, style: "red" }
          : { label: level, text, style: "cyan" },
      ),
  ];
}

function stateOf(decoded: Decoded): Piece {
  const problems = problemsOf(decoded);
  const worst = problems.find(({ style }) => style !== "cyan") ?? problems[0];
  return piece(` ${worst?.label ?? ""}`, worst?.style);
}

function leadOf({ recording: { first, last } }: Capture, message?: Message): string {
  const offset = (time = 0): string => formatOffset((time - (first?.time ?? 0)) * 1000);
  const frame = String(message?.last.frame ?? "Frame").padStart(Math.max(5, String(last?.frame).length));
  const time = message ? offset(message.last.time) : "Time";
  return `${frame} ${time.padStart(offset(last?.time).length)} `;
}

function routeRow(lead: string, from: string, to: string, label: string, width: number): Piece {
  const endWidth = Math.min(28, Math.floor(width / 4.5));
  return piece(column(`${lead}${column(from, endWidth)} ${column(to, endWidth)} ${label}`, width));
}

/** A wide screen has room for the ports. */
function endsOf({ source, destination }: Message, width: number): [string, string] {
  return width < 100
    ? [source.address, destination.address]
    : [formatEndpoint(source), formatEndpoint(destination)];
}

/** A rung of its flow's ladder, or with its own addresses where it has no place on one. */
function messageRow(capture: Capture, message: Message, flow: Flow | undefined, width: number): Line {
  const decoded = capture.decode(message);
  const lead = leadOf(capture, message);
  const ends = [flow?.messages[0]?.source.address, flow?.messages[0]?.destination.address];
  if (!ends.includes(message.source.address) || !ends.includes(message.destination.address)) {
    const state = stateOf(decoded);
    const row = routeRow(lead, ...endsOf(message, width), labelOf(decoded), width).text;
    return [piece(column(row.trimEnd(), width - state.text.length)), state];
  }
  const isRightward =
    ends[0] === ends[1]
      ? message.source.port === flow?.messages[0]?.source.port
      : message.source.address === ends[0];
  return [
    piece(lead),
    ...arrow(labelOf(decoded), isRightward, width - lead.length - STATE_WIDTH),
    stateOf(decoded),
  ];
}

function messagesHeading(capture: Capture, flow: Flow | undefined, width: number): Line {
  const lead = leadOf(capture);
  const first = flow?.messages[0];
  if (!first) return [routeRow(lead, "From", "To", "Message", width)];
  const ladderWidth = width - lead.length - STATE_WIDTH;
  return [
    piece(lead),
    ...ladderHeading(formatEndpoint(first.source), formatEndpoint(first.destination), ladderWidth),
  ];
}

function matches(capture: Capture, message: Message, needle: string): boolean {
  const { last, source, destination, protocol, start } = message;
  const outline = `frame ${last.frame} ${formatEndpoint(source)} ${formatEndpoint(destination)} ${protocol} ${start}`;
  return holds(outline, needle) || messageHolds(capture, message, needle);
}

export function messagesView({ capture, flow, cursor }: ScreenOf<"messages">): View {
  const messages = flow?.messages ?? capture.messages;
  const selected = messages[cursor] && capture.decode(messages[cursor]);
  return {
    title: flow?.title ?? `All messages of ${basename(capture.name)}`,
    capture,
    count: messages.length,
    heading: (width) => messagesHeading(capture, flow, width),
    row: (index, width) => (messages[index] ? messageRow(capture, messages[index], flow, width) : []),
    matches: (index, needle) => messages[index] !== undefined && matches(capture, messages[index], needle),
    isFinding: (index) =>
      messages[index] !== undefined && problemsOf(capture.decode(messages[index])).length > 0,
    pane: {
      share: 0.42,
      mayStandBeside: true,
      draw: (size) => {
        const entries = selected ? problemsOf(selected) : [];
        return explain(
          {
            title: "Problems",
            entries,
            more: `${keyOf("open")} shows the rest`,
            focus: wholeMessage(selected),
          },
          size,
        );
      },
    },
    actions: { open: selected && ((state) => push(state, messageDetail(capture, selected))) },
    hints: { open: "detail", next: "problem" },
  };
}

function flowRow(capture: Capture, { messages }: Flow, width: number): Line {
  const [first] = messages;
  if (!first) return [];
  const decoded = capture.decode(first);
  const last = messages.at(-1) ?? first;
  const user = valueAt(decoded.tree, "header/From/uri");
  const label = `${labelOf(decoded)}${user === undefined ? "" : `  from ${user}`}`;
  return [
    routeRow(leadOf(capture, first), ...endsOf(first, width), label, width - STATE_WIDTH),
    piece(` ${String(messages.length).padStart(4)} ${last.start}`),
  ];
}

export function flowsView({ capture, cursor }: ScreenOf<"flows">, hasRuns: boolean): View {
  const { flows, messages } = capture;
  const flow = flows[cursor];
  return {
    title: `${counted(flows.length, "flow")}, ${counted(messages.length, "message")} in ${basename(capture.name)}`,
    badge: hasRuns ? undefined : [piece("no test case", "yellow")],
    capture,
    count: flows.length,
    heading: (width) => [
      routeRow(leadOf(capture), "From", "To", "First message", width - STATE_WIDTH),
      piece(" Msgs Last"),
    ],
    row: (index, width) => (flows[index] ? flowRow(capture, flows[index], width) : []),
    matches: (index, needle) =>
      flows[index]?.messages.some((message) => matches(capture, message, needle)) ?? false,
    pane: {
      share: 0.38,
      mayStandBeside: false,
      draw: ({ columns, rows }) => {
        if (!flow)
          return [
            [
              piece(
                `No ${ANY_PROTOCOL} message can be read. Press ${keyOf("summary")} for the capture's health.`,
              ),
            ],
          ];
        const width = Math.min(columns, 110);
        const rungs = flow.messages
          .slice(0, rows)
          .map((message) => messageRow(capture, message, flow, width));
        const ladder = [messagesHeading(capture, flow, width), ...rungs];
        return [divider(flow.title, columns), ...clip(ladder, rows - 1, `${keyOf("open")} shows the rest`)];
      },
    },
    actions: {
      open: flow && ((state) => push(state, screenOf({ kind: "messages", capture, flow }))),
      allMessages: flow && ((state) => push(state, screenOf({ kind: "messages", capture }))),
    },
  };
}
