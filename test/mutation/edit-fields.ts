/** Changes and removes the fields at a path, each in its own coding. */
import { fieldAt, type Field } from "../../src/protocols/field.js";
import { OPTIONAL_ELEMENTS } from "../../src/protocols/mcdata/layouts.js";
import { latin1Of, octetAt, sizeOf } from "../../src/protocols/spans.js";
import { formatSegments, parsePath, type Segment } from "../../src/rules/path.js";
import { Untaught, type BoundStep } from "./bench.js";
import { BINARY_PARTS, type Draft } from "./draft.js";
import { insert, setHeader, xmlElement } from "./insert-fields.js";
import { bigEndian } from "./wire.js";

/** The fields at one path of one message. */
export interface Target {
  readonly draft: Draft;
  readonly boundStep: BoundStep;
  readonly segments: readonly Segment[];
}

export function within(target: Target, path: string): Target {
  return { ...target, segments: parsePath(path)!.segments };
}

export function fieldsOf({ draft, boundStep, segments }: Target): readonly Field[] {
  return draft.fields(boundStep, segments);
}

export function nameOf({ segments }: Pick<Target, "segments">): string {
  return segments.map(({ name }) => name).join("/");
}

export function isPart({ segments }: Target): boolean {
  return segments[0].name === "body" && segments.length === 2;
}

/** Whether it lies in an MCData message. */
export function isBinary({ segments: [first, part, field] }: Target): boolean {
  return first.name === "body" && BINARY_PARTS.includes(part?.name) && field && field.name !== "header";
}

function encode(target: Target, { kind, span }: Field, value: string): string {
  if (!isBinary(target)) return value;
  if (kind === "uuid") return Buffer.from(value.replaceAll("-", ""), "hex").toString("latin1");
  if (kind === "time") return bigEndian(Date.parse(value) / 1000, sizeOf(span!));
  return kind === "number" ? bigEndian(Number(value), sizeOf(span!)) : value;
}

/** The names of an enumeration's codes are found by decoding each. */
export function setEnum(target: Target, isWanted: (name: string) => boolean): boolean {
  const { draft, boundStep } = target;
  const [{ span, code = 0 }] = fieldsOf(target);
  const otherBits = octetAt(span!, 0)! - code;
  for (const candidate of [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, code]) {
    draft.splice(boundStep, fieldsOf(target)[0].span!, bigEndian(otherBits + candidate, 1));
    if (isWanted(fieldsOf(target)[0].value!)) return true;
  }
  return false;
}

/** All that a connection carries moves with it. Datagrams get a connection. */
function setTransport({ draft, boundStep }: Target, transport: string): void {
  if (transport !== "TCP" && transport !== "TLS")
    throw new Untaught(`to move to ${transport}`, "edit-fields.ts");
  const { link, source, destination } = draft.line(boundStep);
  const [first] = draft.script.lines;
  const made = link ?? { client: first.source, server: first.destination };
  const hosts = [source.address, destination.address];
  for (const line of draft.script.lines)
    if (line.link === link && hosts.includes(line.source.address))
      Object.assign(line, { transport, link: made });
}

/** Swaps a part with the one at a position. */
function setPosition(target: Target, position: string): void {
  const { draft, boundStep, segments } = target;
  const parts = fieldAt(draft.tree(boundStep), "body")!.children;
  const own = draft.fields(boundStep, segments.slice(0, -1))[0].extent!;
  const other = parts.find((part) => fieldAt(part, "position")?.value === position)!.extent!;
  const [first, last] = own.start < other.start ? [own, other] : [other, own];
  const between = latin1Of({ ...first, start: first.end, end: last.start });
  draft.splice(boundStep, { ...first, end: last.end }, latin1Of(last) + between + latin1Of(first));
}

/** A field that is computed, or that frames the message, is set through what it is made from. */
export function setValue(target: Target, value: string, index = 0): void {
  const { draft, boundStep, segments } = target;
  const field = fieldsOf(target)[index];
  const name = nameOf(target);
  if (!field) insert(target, value);
  else if (name === "transport") setTransport(target, value);
  else if (name === "chunk/range-base") {
    const start = within(target, "header/Byte-Range/start");
    setValue(start, String(Number(fieldsOf(start)[0].value) + Number(value) - Number(field.value)));
  } else if (name === "header/Content-Length") insert(within(target, "body"));
  else if (field.name === "position" && !field.span) setPosition(target, value);
  else if (field.name === "size" && !field.span)
    draft.splice(
      boundStep,
      draft.fields(boundStep, segments.slice(0, -1))[0].span!,
      "x".repeat(Number(value)),
    );
  else if (field.kind === "enum") setEnum(target, (decoded) => decoded === value);
  else if (field.span) draft.splice(boundStep, field.span, encode(target, field, value));
  else if (name === "uri") setValue(within(target, "target"), new URL(value).pathname);
  else throw new Untaught(`what ${formatSegments(segments)} is computed from`, "edit-fields.ts");
}

function isFixed(target: Target, { name }: Field): boolean {
  return isBinary(target) && ![...OPTIONAL_ELEMENTS.values()].some((element) => element.name === name);
}

/** Whether the message is still well-formed without it. */
export function isRemovable(target: Target): boolean {
  const fields = fieldsOf(target);
  return fields.length > 0 && fields.every((field) => field.extent && !isFixed(target, field));
}

export function removeField(target: Target, field: Field): void {
  const { draft, boundStep, segments } = target;
  const isWholeBody = isPart(target) && !fieldAt(field, "header");
  if (isWholeBody) setHeader(target, "Content-Type", "text/plain");
  else if (isFixed(target, field)) {
    // Later fields would take its place, so the message ends here.
    const part = draft.fields(boundStep, segments.slice(0, 2))[0].span!;
    const { source, start } = field.span!;
    draft.splice(
      boundStep,
      { source, start, end: source === part.source ? part.end : source.bytes.length },
      "",
    );
  } else draft.splice(boundStep, field.extent ?? field.span!, "");
}

/** Also those that would move up to a position that the path names. */
export function removeAll(target: Target): void {
  for (let left = 16; left > 0 && fieldsOf(target).length > 0; left--) {
    const [field] = fieldsOf(target);
    removeField(target, field);
    if (!field.extent) return;
  }
}

export function sendInClear(target: Target): void {
  const { draft, boundStep } = target;
  const [field] = fieldsOf(target);
  if (isPart(target)) {
    const plaintext = fieldAt(field, "message-type")!.span!.source.bytes;
    draft.splice(boundStep, field.span!, plaintext.toString("latin1"));
  } else if (fieldAt(field, "wrapper"))
    draft.splice(boundStep, field.extent!, xmlElement(field.name, field.value!));
  else draft.splice(boundStep, field.span!.source.parents[0], field.value!);
}
