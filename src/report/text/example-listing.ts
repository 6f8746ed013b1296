/** The message of an example for people to read: its text, its binary parts in hex, and what those parts hold. */
import { printable } from "../../common/printable.js";
import { walkFields, type Field } from "../../protocols/field.js";
import { bytesOf } from "../../protocols/spans.js";
import { linesOf } from "../document/byte-blocks.js";
import { joinBlocks } from "./layout.js";

const MOST_OCTETS_SHOWN = 8;

export interface ListedMessage {
  readonly title: string;
  readonly bytes: Buffer;
  readonly tree: Field;
}

function hexOf({ extent, span }: Field): string {
  const whole = extent ?? span;
  const octets = whole ? bytesOf(whole) : Buffer.alloc(0);
  const shown = octets.toString("hex", 0, MOST_OCTETS_SHOWN).replace(/..\B/g, "$& ");
  return octets.length > MOST_OCTETS_SHOWN ? `${shown} …` : shown;
}

function binaryLines(part: Field): string[] {
  const sealed = [part, ...part.children].find(({ protection }) => protection)?.protection;
  const rows = Array.from(walkFields(part))
    .filter(
      ({ field, path }) =>
        field.span &&
        field.children.every(({ span }) => !span) &&
        !/^header|protected-payload|secured-payload/.test(path),
    )
    .map(
      ({ field, path }) =>
        `  ${hexOf(field).padEnd(3 * MOST_OCTETS_SHOWN + 1)}  ${path}: ${field.value ?? ""}`,
    );
  return [
    `The ${part.name} part${sealed ? `, before it is encrypted with the ${sealed.keyName}` : ""}:`,
    ...rows,
  ];
}

function encryptedLines(part: Field): string[] {
  const rows = Array.from(walkFields(part)).flatMap(({ field: { name, value, protection } }) =>
    protection && value !== undefined ? [`  ${name}: ${value} (${protection.keyName})`] : [],
  );
  return rows.length > 0 ? [`Encrypted in the ${part.name} part:`, ...rows] : [];
}

function messageBlocks({ title, bytes, tree }: ListedMessage): string[][] {
  const excerpt = { source: "", size: bytes.length, offset: 0, octets: bytes.toString("latin1"), marks: [] };
  const lines = linesOf(excerpt).map(({ pieces }) =>
    pieces
      .map(({ text }) => text)
      .join("")
      .trimEnd(),
  );
  const parts = tree.children.find(({ name }) => name === "body")?.children ?? [];
  const explained = parts.map((part) => {
    if (part.name === "signalling" || part.name === "payload") return binaryLines(part);
    return part.name === "signatures" ? [] : encryptedLines(part);
  });
  return [[title], lines.at(-1) === "" ? lines.slice(0, -1) : lines, ...explained];
}

export function renderExampleMessages(messages: readonly ListedMessage[]): string {
  return joinBlocks(messages.flatMap(messageBlocks).map((block) => block.map((line) => printable(line))));
}
