/** A message outside any test case, as a row with its worst problem. */
import type { Flow } from "../../../flows/listing.js";
import { formatEndpoint } from "../../../network/traffic.js";
import type { Message } from "../../../protocols/message.js";
import { formatOffset } from "../../../report/wording.js";
import { messageHolds } from "../../data/message-search.js";
import type { Capture, Decoded } from "../../data/model.js";
import { auditCheck, checkEntries, type Check } from "../detail/checks.js";
import { labelOf } from "../detail/field-rows.js";
import { arrow, ladderHeading } from "../ladder.js";
import { column, holds, piece, type Entry, type Line, type Piece } from "../line.js";
import { allFields } from "../../../protocols/field.js";

const STATE_WIDTH = 11;

/** The worst first. */
export function auditChecksOf(capture: Capture, message: Message): Check[] {
  const errorsFirst = capture
    .findingsOf(message)
    .toSorted((a, b) => Number(b.severity === "error") - Number(a.severity === "error"));
  return errorsFirst.map(auditCheck);
}

/** The audit's findings, and what the decoders found that no finding says. */
export function problemsOf(capture: Capture, { message, tree }: Decoded): Entry[] {
  const checks = auditChecksOf(capture, message);
  const unreported = allFields(tree)
    .flatMap(({ problems = [] }) => problems)
    .filter((problem) => !checks.some((check) => holds(check.message ?? "", problem.message)));
  return [
    ...(message.incomplete
      ? [{ label: "incomplete", text: message.incomplete.detail, style: "yellow" as const }]
      : []),
    ...checks.flatMap(checkEntries),
    ...unreported.map(({ level, message: text }): Entry =>
      level === "malformed"
        ? { label: "MALFORMED", text, style: "red" }
        : { label: level, text, style: "cyan" },
    ),
  ];
}

export function stateOf(capture: Capture, decoded: Decoded): Piece {
  const problems = problemsOf(capture, decoded).filter(({ style }) => style);
  const worst = problems.find(({ style }) => style !== "cyan") ?? problems[0];
  return piece(` ${worst?.label ?? ""}`, worst?.style);
}

export function leadOf({ recording: { first, last } }: Capture, message?: Pick<Message, "last">): string {
  const offset = (time = 0): string => formatOffset((time - (first?.time ?? 0)) * 1000);
  const frame = String(message?.last.frame ?? "Frame").padStart(Math.max(5, String(last?.frame).length));
  const time = message ? offset(message.last.time) : "Time";
  return `${frame} ${time.padStart(offset(last?.time).length)} `;
}

export function routeRow(lead: string, from: string, to: string, label: string, width: number): Piece {
  const endWidth = Math.min(28, Math.floor(width / 4.5));
  return piece(column(`${lead}${column(from, endWidth)} ${column(to, endWidth)} ${label}`, width));
}

/** A wide screen has room for the ports. */
export function endsOf({ source, destination }: Message, width: number): [string, string] {
  return width < 100
    ? [source.address, destination.address]
    : [formatEndpoint(source), formatEndpoint(destination)];
}

/** A rung of its flow's ladder, or with its own addresses where it has no place on one. */
export function messageRow(capture: Capture, message: Message, flow: Flow | undefined, width: number): Line {
  const decoded = capture.decode(message);
  const lead = leadOf(capture, message);
  const ends = [flow?.messages[0]?.source.address, flow?.messages[0]?.destination.address];
  if (!ends.includes(message.source.address) || !ends.includes(message.destination.address)) {
    const state = stateOf(capture, decoded);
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
    stateOf(capture, decoded),
  ];
}

export function messagesHeading(capture: Capture, flow: Flow | undefined, width: number): Line {
  const lead = leadOf(capture);
  const first = flow?.messages[0];
  if (!first) return [routeRow(lead, "From", "To", "Message", width)];
  const ladderWidth = width - lead.length - STATE_WIDTH;
  return [
    piece(lead),
    ...ladderHeading(formatEndpoint(first.source), formatEndpoint(first.destination), ladderWidth),
  ];
}

export function messageMatches(capture: Capture, message: Message, needle: string): boolean {
  const { last, source, destination, protocol, start } = message;
  const outline = `frame ${last.frame} ${formatEndpoint(source)} ${formatEndpoint(destination)} ${protocol} ${start}`;
  return holds(outline, needle) || messageHolds(capture, message, needle);
}
