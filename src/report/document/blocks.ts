/** Short ways to write a document's blocks. */
import { LINE_BREAK, type Block, type Heading, type Inline, type Row, type Text } from "./model.js";
import { inlinesOf } from "./presentation.js";

export function code(text: string): Inline {
  return { text, style: "code" };
}

export function muted(text: string): Inline {
  return { text, style: "muted" };
}

export function strong(text: string): Inline {
  return { text, style: "strong" };
}

/** Each text on a line of its own. */
export function lines(texts: readonly Text[]): Inline[] {
  return texts.flatMap((text, index) => [...(index > 0 ? [LINE_BREAK] : []), ...inlinesOf(text)]);
}

export function heading(level: Heading["level"], text: string, anchor?: string): Heading {
  return { kind: "heading", level, text, anchor };
}

export function paragraph(text: Text): Block {
  return { kind: "paragraph", text };
}

/** Nothing where there is no item. */
export function list(items: readonly Text[]): Block[] {
  return items.length === 0 ? [] : [{ kind: "list", items }];
}

/** Leaves out the keys that have no value. */
export function keyValues(values: Readonly<Record<string, Text | undefined>>): Block {
  const entries = Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, value] as const],
  );
  return { kind: "key-values", entries };
}

/** `widths` maps each column's title to its relative width. Nothing where there is no row. */
export function table(widths: Readonly<Record<string, number>>, rows: readonly Row[]): Block[] {
  const columns = Object.entries(widths).map(([title, width]) => ({ title, width }));
  return rows.length === 0 ? [] : [{ kind: "table", columns, rows }];
}

function hasPassed(block: Block): boolean {
  if (block.kind === "table") return block.rows.every(({ passed }) => passed);
  return block.kind === "section" && block.passed;
}

/** Blocks under a heading, which is left out where there are none, and hidden where all of them are. */
export function titled(title: Heading, blocks: readonly Block[], passed = blocks.every(hasPassed)): Block[] {
  return blocks.length === 0 ? [] : [{ kind: "section", passed, blocks: [title, ...blocks] }];
}
