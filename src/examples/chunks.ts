/** Where steps take an MSRP message chunk by chunk, the example sends it in as many chunks. */
import type { Sender } from "../protocols/fields/field-values.js";
import { encodeBody } from "../protocols/mime/encode-body.js";
import { derived } from "../protocols/spans.js";
import type { MessageStep } from "../rules/model.js";
import { madeUpHex } from "./bench.js";
import type { PlannedMessage } from "./choose-steps.js";
import { draftAt, ensureAt, fill, type Draft } from "./draft.js";
import type { Scene } from "./outlines/outline.js";

function isLaterChunk({ chunks }: MessageStep): boolean {
  return chunks !== undefined && !chunks.includes("only") && !chunks.includes("first");
}

/** The message alone, unless it is one of several chunks. */
export function chunksOfMessage(message: PlannedMessage, plan: readonly PlannedMessage[]): PlannedMessage[] {
  if (!message.step.chunks) return [message];
  const groups: PlannedMessage[][] = [];
  for (const chunk of plan.filter(({ step }) => step.chunks && step.from === message.step.from)) {
    const group = isLaterChunk(chunk.step) ? groups.at(-1) : undefined;
    if (group) group.push(chunk);
    else groups.push([chunk]);
  }
  return groups.find((group) => group.includes(message)) ?? [message];
}

/** Replaces the draft's body by one piece of it. */
export function cutChunk(draft: Draft, index: number, count: number, { seed }: Scene, sender: Sender): void {
  const { contentType, content } = encodeBody(
    draftAt(draft, "body"),
    draftAt(draft, "header/Content-Type"),
    sender,
  );
  const edge = (number: number): number => Math.round((content.length * number) / count);
  draft.children = draft.children.filter(({ name }) => name !== "body");
  ensureAt(draft, "data").span = derived("chunk", content.subarray(edge(index), edge(index + 1)), []);
  fill(draft, { "header/Content-Type": contentType?.value });
  for (const { name, value } of contentType?.children ?? [])
    fill(draft, { [`header/Content-Type/${name}`]: value });
  const own = {
    "header/Message-ID": madeUpHex(6, seed, "message"),
    "header/Byte-Range/start": edge(index) + 1,
    "header/Byte-Range/end": edge(index + 1),
    "header/Byte-Range/total": content.length,
    "end-line/flag": index === count - 1 ? "$" : "+",
  };
  for (const [path, value] of Object.entries(own)) ensureAt(draft, path).value = String(value);
}
