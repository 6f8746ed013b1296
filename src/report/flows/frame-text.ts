import { InputError } from "../../common/errors.js";
import { allMessages, Trees } from "../../flows/listing.js";
import type { Recording } from "../../flows/recording.js";
import { isoTime, viewOf } from "../../judge/reporting/message-report.js";
import type { FieldView } from "../../result/report.js";
import { formatEndpoint } from "../../network/traffic.js";
import type { Message } from "../../protocols/message.js";
import { hanging } from "../text/layout.js";
import { describeFrames } from "../wording.js";

const DEEPEST_INDENT = 40;

export function messagesInFrame(recording: Recording, frame: number): Message[] {
  const messages = allMessages(recording);
  const found = messages.filter(({ frames, last }) => last.frame === frame || frames.includes(frame));
  if (found.length > 0) return found;
  const near = [
    messages.findLast(({ last }) => last.frame < frame),
    messages.find(({ last }) => last.frame > frame),
  ];
  const frames = near.flatMap((message) => message?.last.frame ?? []);
  const hint = frames.length === 0 ? "" : `; the nearest end in ${describeFrames(frames)}`;
  throw new InputError(
    `${recording.files.map(({ path }) => path).join(", ")}: frame ${frame} carries no readable message${hint}`,
  );
}

function* treeLines(
  { name, value, remarks = [], children = [] }: FieldView,
  depth: number,
): Generator<string> {
  const indent = " ".repeat(Math.min(depth * 2, DEEPEST_INDENT));
  yield* hanging(indent, value === undefined || value === "" ? name : `${name}: ${value}`);
  for (const remark of remarks) yield* hanging(`${indent}  ! `, remark);
  for (const child of children) yield* treeLines(child, depth + 1);
}

/** The whole field tree of each message that a frame carries some of. */
export function* frameText(recording: Recording, frame: number): Generator<string> {
  const trees = new Trees(recording);
  for (const [index, message] of messagesInFrame(recording, frame).entries()) {
    const route = `${formatEndpoint(message.source)} to ${formatEndpoint(message.destination)}`;
    const head = hanging("", `${route}, ${describeFrames(message.frames)}, ${isoTime(message.last.time)}`);
    yield `${index === 0 ? "" : "\n"}${[...head, ...treeLines(viewOf(trees.of(message)), 0)].join("\n")}\n`;
  }
}
