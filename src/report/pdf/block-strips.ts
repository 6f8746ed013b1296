/** Each kind of block as strips. */
import { DIAGRAM_FONT_SIZE, DIAGRAM_WIDTH, drawEvent, drawHead } from "../document/diagram-shapes.js";
import type {
  Banner,
  Block,
  Diagram,
  Heading,
  Listing,
  Section,
  Table,
  Text,
  TreeNode,
} from "../document/model.js";
import { COLOURS, describeNode, isOneLine, PART_SEPARATOR, sharesOf } from "../document/presentation.js";
import { straightLine, type Drawing, type Label } from "../document/shapes.js";
import type { Fonts } from "./fonts.js";
import { BASELINE, linesOf, type TextStyle } from "./lines.js";
import { heightOf, moved, stacked, type Item, type Strip } from "./strip.js";

export const TEXT_WIDTH = DIAGRAM_WIDTH;
export const BODY: TextStyle = { size: 8.5 };
const CELL: TextStyle = { size: 7 };
const FIELD: TextStyle = { size: 6.5, isCode: true };
const HEADINGS = {
  1: { size: 13, spaceAbove: 17 },
  2: { size: 10.5, spaceAbove: 13 },
  3: { size: 8, spaceAbove: 9 },
} as const;
const GAP = 5;
const CELL_PADDING = { side: 2.5, top: 1.4, bottom: 1.2 } as const;
const BANNER_PADDING = 7;
const KEY_WIDTH = 115;
const LIST_INDENT = 9;
const OFFSET_DIGITS = 6;
const OFFSET_WIDTH = 31.3;
const TREE_INDENT = 8;
/** Deeper fields are indented no further, so that their text keeps room. */
const MAX_TREE_DEPTH = 24;
/** A row up to this height moves to the next page whole. */
const MAX_WHOLE_ROW = 300;

export function rule(y: number, colour: string = COLOURS.ink, width = 1): Item {
  return straightLine(0, y, TEXT_WIDTH, y, { colour, width });
}

function withFirst(strips: readonly Strip[], change: Partial<Strip>): Strip[] {
  return strips.map((strip, at) => (at === 0 ? { ...strip, ...change } : strip));
}

function stayingWithNext(strips: readonly Strip[]): Strip[] {
  return strips.map((strip) => ({ ...strip, staysWithNext: true }));
}

interface Column {
  readonly x: number;
  readonly lines: readonly Strip[];
}

/** Columns of text side by side. They are one strip, unless they are so tall that a page may have to break them. */
function sideBySide(columns: readonly Column[]): Strip[] {
  const tallest = columns.reduce((a, b) => (b.lines.length > a.lines.length ? b : a)).lines;
  const height = heightOf(tallest);
  if (height <= MAX_WHOLE_ROW)
    return [{ items: columns.map(({ x, lines }) => stacked(lines, x, 0)), height }];
  return tallest.map((line, at) => ({
    items: columns.map(({ x, lines }) => moved(lines[at]?.items ?? [], x)),
    height: line.height,
  }));
}

function headingStrips(heading: Heading, fonts: Fonts): Strip[] {
  const { level, text, mark, startsPage } = heading;
  const { size, spaceAbove } = HEADINGS[level];
  const lines = linesOf(mark ? [text, "  ", { mark }] : text, fonts, { size, isBold: true }, TEXT_WIDTH);
  const underline = level === 1 ? [{ items: [rule(2.5)], height: 4 }] : [];
  return stayingWithNext(withFirst([...lines, ...underline], { heading, spaceAbove, startsPage }));
}

function bannerStrips({ mark, text }: Banner, fonts: Fonts): Strip[] {
  const word = linesOf({ mark }, fonts, { size: 14, isBold: true });
  const x = 3 * BANNER_PADDING + (word[0]?.width ?? 0);
  const lines = linesOf(text, fonts, BODY, TEXT_WIDTH - x - BANNER_PADDING);
  if (heightOf(lines) > MAX_WHOLE_ROW) return [...word, ...lines];
  const height = Math.max(heightOf(word), heightOf(lines)) + 2 * BANNER_PADDING;
  const items: Item[] = [
    { kind: "box", x: 0, y: 0, width: TEXT_WIDTH, height, stroke: { colour: COLOURS.ink, width: 1 } },
    stacked(word, BANNER_PADDING, (height - heightOf(word)) / 2),
    stacked(lines, x, (height - heightOf(lines)) / 2),
  ];
  return [{ items, height }];
}

function* tableStrips(table: Table, fonts: Fonts): Generator<Strip> {
  const { side, top, bottom } = CELL_PADDING;
  const widths = sharesOf(table).map((share) => share * TEXT_WIDTH);
  const rowOf = (cells: readonly Text[], style: TextStyle): Strip[] => {
    let right = 0;
    const columns = widths.map((width, at) => ({
      x: (right += width) - width + side,
      lines: linesOf(cells[at] ?? "", fonts, style, width - 2 * side),
    }));
    return sideBySide(columns).map(({ items, height: inner }, at, all) => {
      const [above, isLast] = [at === 0 ? top : 0, at === all.length - 1];
      const height = above + inner + (isLast ? bottom : 0);
      return {
        items: [moved(items, 0, above), ...(isLast ? [rule(height, COLOURS.rule, 0.4)] : [])],
        height,
      };
    });
  };
  const titles = rowOf(
    table.columns.map(({ title }) => title),
    { ...CELL, isBold: true },
  );
  const height = heightOf(titles);
  const shade = { kind: "box", x: 0, y: 0, width: TEXT_WIDTH, height, fill: COLOURS.shade } as const;
  const head = { items: [shade, stacked(titles, 0, 0)], height };
  yield { ...head, staysWithNext: true };
  for (const { cells } of table.rows) for (const strip of rowOf(cells, CELL)) yield { ...strip, head };
}

export function labelItem({ text, x, y, anchor, colour, isBold }: Label, size: number, fonts: Fonts): Item {
  const { items, width } = linesOf(text, fonts, { size, colour, isBold })[0] ?? { items: [], width: 0 };
  const shift = anchor === undefined ? 0 : anchor === "middle" ? width / 2 : width;
  return moved(items, x - shift, y - size * BASELINE);
}

function* diagramStrips(diagram: Diagram, fonts: Fonts): Generator<Strip> {
  const stripOf = ({ shapes, height }: Drawing): Strip => ({
    items: shapes.map((shape) =>
      shape.kind === "label" ? labelItem(shape, DIAGRAM_FONT_SIZE, fonts) : shape,
    ),
    height,
  });
  const head = stripOf(drawHead(diagram));
  yield { ...head, staysWithNext: true };
  for (const event of diagram.events)
    yield { ...stripOf(drawEvent(event, (text) => fonts.drawable(text))), head };
}

function* treeStrips(nodes: readonly TreeNode[], depth: number, fonts: Fonts): Generator<Strip> {
  const x = Math.min(depth, MAX_TREE_DEPTH) * TREE_INDENT;
  for (const node of nodes) {
    const { children = [] } = node;
    const [beside, below] = isOneLine(node) ? [children, []] : [[], children];
    const text = [node, ...beside].flatMap((one, at) => [
      at === 0 ? "" : PART_SEPARATOR,
      { text: one.name, style: "strong" } as const,
      describeNode(one),
    ]);
    for (const { items, height } of linesOf(text, fonts, FIELD, TEXT_WIDTH - x, 2 * TREE_INDENT))
      yield { items: [moved(items, x)], height };
    yield* treeStrips(below, depth + 1, fonts);
  }
}

function listingStrips({ caption, lines, isFolded }: Listing, fonts: Fonts): Strip[] {
  const rows = (isFolded ? [] : lines).flatMap(({ offset, pieces }) => {
    const spans = pieces.map(({ text, isMarked }) =>
      isMarked ? ({ text, style: "marked" } as const) : text,
    );
    const number = { text: `${String(offset).padStart(OFFSET_DIGITS)}  `, style: "muted" } as const;
    return linesOf([number, ...spans], fonts, FIELD, TEXT_WIDTH, OFFSET_WIDTH);
  });
  const captionLines = linesOf({ text: caption, style: "muted" }, fonts, BODY, TEXT_WIDTH);
  return rows.length === 0 ? captionLines : [...stayingWithNext(captionLines), ...rows];
}

function labelled(label: Text, text: Text, x: number, fonts: Fonts): Strip[] {
  const columns = [
    { x: 0, lines: linesOf(label, fonts, { ...BODY, isBold: true }, x - GAP / 2) },
    { x, lines: linesOf(text, fonts, BODY, TEXT_WIDTH - x) },
  ];
  return withFirst(sideBySide(columns), { spaceAbove: 1.5 });
}

function stripsOf(block: Exclude<Block, Section>, fonts: Fonts): Iterable<Strip> {
  switch (block.kind) {
    case "heading":
      return headingStrips(block, fonts);
    case "paragraph":
      return linesOf(block.text, fonts, BODY, TEXT_WIDTH);
    case "banner":
      return bannerStrips(block, fonts);
    case "list":
      return block.items.flatMap((item) => labelled("•", item, LIST_INDENT, fonts));
    case "key-values":
      return block.entries.flatMap(([key, value]) => labelled(key, value, KEY_WIDTH, fonts));
    case "table":
      return tableStrips(block, fonts);
    case "diagram":
      return diagramStrips(block, fonts);
    case "listing":
      return listingStrips(block, fonts);
    case "tree":
      return treeStrips(block.nodes, 0, fonts);
  }
}

export function* blockStrips(blocks: readonly Exclude<Block, Section>[], fonts: Fonts): Generator<Strip> {
  for (const [at, block] of blocks.entries()) {
    const next = blocks[at + 1]?.kind;
    const isIntroduction = block.kind === "paragraph" && (next === "table" || next === "tree");
    let isFirst = true;
    for (const strip of stripsOf(block, fonts)) {
      const spaceAbove = isFirst ? Math.max(GAP, strip.spaceAbove ?? 0) : strip.spaceAbove;
      yield isFirst || isIntroduction
        ? { ...strip, spaceAbove, staysWithNext: isIntroduction || strip.staysWithNext }
        : strip;
      isFirst = false;
    }
  }
}
