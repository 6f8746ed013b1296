/** What both renderers need to know of a document, so that it looks the same in each. */
import { printable } from "../../common/printable.js";
import { VERDICT_WORDS } from "../wording.js";
import type { Block, Document, Inline, Mark, Table, Text, TreeNode } from "./model.js";

export type Tone = "good" | "bad" | "open" | "caution" | "quiet";

export interface Look {
  readonly ink: string;
  readonly fill?: string;
  readonly isBold: boolean;
}

/** In black and white, a fail is still light on dark, and an open verdict dark on grey. */
export const LOOKS: Readonly<Record<Tone, Look>> = {
  good: { ink: "#14532d", isBold: false },
  bad: { ink: "#ffffff", fill: "#9b1119", isBold: true },
  open: { ink: "#000000", fill: "#f7d675", isBold: true },
  caution: { ink: "#6b3f00", isBold: true },
  quiet: { ink: "#555555", isBold: false },
};

export const DASH = { length: 3, space: 2 } as const;

export const COLOURS = { ink: "#000000", link: "#12408a", rule: "#b8b8b8", shade: "#ececec" } as const;

export const MARKS: Readonly<Record<Mark, { readonly word: string; readonly tone: Tone }>> = {
  pass: { word: VERDICT_WORDS.pass, tone: "good" },
  fail: { word: VERDICT_WORDS.fail, tone: "bad" },
  error: { word: "ERROR", tone: "bad" },
  inconclusive: { word: VERDICT_WORDS.inconclusive, tone: "open" },
  unobserved: { word: VERDICT_WORDS.unobserved, tone: "open" },
  unchecked: { word: "UNCHECKED", tone: "open" },
  "not-run": { word: "NOT RUN", tone: "open" },
  "not-reached": { word: VERDICT_WORDS["not-reached"], tone: "caution" },
  warning: { word: "warning", tone: "caution" },
  "not-taken": { word: VERDICT_WORDS["not-taken"], tone: "quiet" },
  skipped: { word: "skipped", tone: "quiet" },
  note: { word: "note", tone: "quiet" },
  none: { word: VERDICT_WORDS.none, tone: "quiet" },
};

export function escapeCodePoint(character: string): string {
  return `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;
}

/** As `printable`, and characters without width are spelt out too: two values that differ must look it. */
export function visible(text: string): string {
  return printable(text).replace(/\p{Default_Ignorable_Code_Point}/gu, escapeCodePoint);
}

/** Text for HTML or SVG, in an element or a quoted attribute. */
export function escapeMarkup(text: string): string {
  const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
  return visible(text).replace(/[&<>"]/g, (character) => entities[character] ?? character);
}

export function inlinesOf(text: Text): readonly Inline[] {
  return [text].flat();
}

/** Each column's part of the table's width, from 0 to 1. */
export function sharesOf({ columns }: Pick<Table, "columns">): number[] {
  const total = columns.reduce((sum, { width }) => sum + width, 0);
  return columns.map(({ width }) => width / total);
}

export function withoutSections(blocks: readonly Block[]): Exclude<Block, { kind: "section" }>[] {
  return blocks.flatMap((block) => (block.kind === "section" ? withoutSections(block.blocks) : [block]));
}

/** What follows a field's name on its line. */
export function describeNode({ value, remarks = [] }: TreeNode): string {
  return `${value === undefined || value === "" ? "" : `: ${value}`}${remarks.map((remark) => `  [${remark}]`).join("")}`;
}

const MAX_PARTS_ON_A_LINE = 12;

/** A field whose few parts have no parts of their own shares its line with them, to save paper. */
export function isOneLine({ children = [] }: TreeNode): boolean {
  return children.length <= MAX_PARTS_ON_A_LINE && children.every((child) => !child.children?.length);
}

/** Stands before each part on its field's line. */
export const PART_SEPARATOR = " ▸ ";

/** What identifies the document, below its title and on each page. */
export function identityOf({ id, issued, isDraft }: Document): string {
  const parts = [
    isDraft ? "DRAFT" : [],
    `Report ${id}`,
    issued ? `Issued ${issued.toISOString().slice(0, 10)}` : [],
  ];
  return parts.flat().join("  ·  ");
}

export function endMarkOf({ id }: Document): string {
  return `End of report ${id}`;
}
