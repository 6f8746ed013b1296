import { listFlows, Trees, type Flow } from "../../flows/listing.js";
import type { Recording } from "../../flows/recording.js";
import { reportHealth } from "../../judge/health.js";
import { formatEndpoint } from "../../network/traffic.js";
import { valueAt, walkFields, type Field } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import { summarise } from "../../protocols/summary.js";
import { cell, hanging, PAGE_WIDTH } from "../text/layout.js";
import { counted, describeFrames, formatOffset } from "../wording.js";

const LEAD_WIDTH = 29;

function headline(message: Message, tree: Field): string {
  const { start, isRequest, cseq } = message;
  const value = (path: string): string => valueAt(tree, path) ?? "";
  const summary = summarise(tree);
  const parts = isRequest
    ? [start, summary === "" ? value("request-uri") + value("target") : summary]
    : [`${start} ${value("reason")}`.trim(), cseq === undefined ? "" : `(${cseq})`, summary];
  return parts.filter((part) => part !== "").join("  ");
}

function* flowLines({ title, messages }: Flow, trees: Trees, startTime: number): Generator<string> {
  const first = messages.find(({ isRequest }) => isRequest) ?? messages[0];
  if (!first) return;
  const [left, right] = [formatEndpoint(first.source), formatEndpoint(first.destination)];
  yield* hanging("", `${title}, ${left} with ${right}`);
  for (const message of messages) {
    const tree = trees.of(message);
    const [source, destination] = [formatEndpoint(message.source), formatEndpoint(message.destination)];
    const isOnward = source === left && destination === right;
    const isBack = source === right && destination === left;
    const arrow = isOnward ? "--->" : isBack ? "<---" : "";
    const lead = `${String(message.last.frame).padStart(9)} ${formatOffset((message.last.time - startTime) * 1000).padStart(11)}  ${arrow.padEnd(6)}`;
    const text =
      arrow === "" ? `${source} > ${destination}  ${headline(message, tree)}` : headline(message, tree);
    yield (lead + cell(text, PAGE_WIDTH - LEAD_WIDTH)).trimEnd();

    const problems = [tree, ...[...walkFields(tree)].map(({ field }) => field)].flatMap(
      (field) => field.problems ?? [],
    );
    if (message.incomplete)
      yield* hanging(" ".repeat(LEAD_WIDTH), `incomplete: ${message.incomplete.detail}`);
    for (const { level, message: problem } of problems)
      yield* hanging(" ".repeat(LEAD_WIDTH), `${level}: ${problem}`);
  }
  yield "";
}

export function* flowsText(recording: Recording): Generator<string> {
  const trees = new Trees(recording);
  const flows = listFlows(recording);
  if (flows.length > 0) yield "    Frame    Time (s)\n";
  for (const flow of flows)
    for (const line of flowLines(flow, trees, recording.first?.time ?? 0)) yield `${line}\n`;
  for (const { kind, frames, detail } of reportHealth(recording, [])) {
    yield `${hanging("Capture health  ", `${kind}${frames.length === 0 ? "" : `, ${describeFrames(frames)}`}: ${detail}`).join("\n")}\n`;
  }
  const incomplete =
    recording.incomplete.length === 0 ? "" : `, and ${recording.incomplete.length} that never completed`;
  yield `${counted(recording.messages.length, "message")} in ${counted(flows.length, "flow")}${incomplete}\n`;
}
