/** Each kind of block, but for headings, as pdfmake's content. */
import type { Content, CustomTableLayout } from "pdfmake/interfaces.js";
import { DIAGRAM_WIDTH, drawDiagram } from "../document/diagram-svg.js";
import type {
  Banner,
  Block,
  Diagram,
  Heading,
  Listing,
  KeyValues,
  Section,
  Table,
  TreeNode,
} from "../document/model.js";
import { COLOURS, describeNode, isOneLine, PART_SEPARATOR, sharesOf } from "../document/presentation.js";
import { drawable } from "./fonts.js";
import { estimateHeight, markText, pdfText, piece } from "./pdf-text.js";

/** All lengths are in points. */
export const TEXT_WIDTH = DIAGRAM_WIDTH;
export const BODY_SIZE = 8.5;
const TABLE_SIZE = 7;
const TREE_SIZE = 6.5;
const TREE_INDENT = 8;
/** Deeper fields are indented no further, so that their text keeps room. */
const MAX_TREE_DEPTH = 24;
const CELL_PADDING = 2.5;
const KEY_WIDTH = 115;
export const GAP = 5;
/** A row up to this height moves to the next page whole. */
const MAX_WHOLE_ROW = 300;

export interface Drawn {
  readonly content: Content;
  /** The height of its first piece, which must share a page with the heading above it. */
  readonly leadHeight: number;
}

const RULED: CustomTableLayout = {
  hLineWidth: (line) => (line === 0 ? 0 : 0.4),
  vLineWidth: () => 0,
  hLineColor: () => COLOURS.rule,
  paddingLeft: () => CELL_PADDING,
  paddingRight: () => CELL_PADDING,
  paddingTop: () => 1.4,
  paddingBottom: () => 1,
};

function drawTable(table: Table): Drawn {
  // Widths must be numbers: left to pdfmake, one long word pushes the last column off the page.
  const widths = sharesOf(table).map((share) => share * TEXT_WIDTH - 2 * CELL_PADDING);
  const heights = table.rows.map(({ cells }) =>
    Math.max(...widths.map((width, index) => estimateHeight(cells[index] ?? "", TABLE_SIZE, width))),
  );
  const keepsRowsWhole = heights.every((height) => height <= MAX_WHOLE_ROW);
  const head = table.columns.map(({ title }) => ({
    ...pdfText({ text: title, style: "strong" }, TABLE_SIZE),
    fillColor: COLOURS.shade,
  }));
  const body = table.rows.map(({ cells }) =>
    widths.map((_, index) => pdfText(cells[index] ?? "", TABLE_SIZE)),
  );
  return {
    content: {
      table: { widths, headerRows: 1, dontBreakRows: keepsRowsWhole, body: [head, ...body] },
      layout: RULED,
    },
    leadHeight: 4 * TABLE_SIZE + Math.min(heights[0] ?? 0, MAX_WHOLE_ROW),
  };
}

function drawKeyValues({ entries }: KeyValues): Content {
  const rows = entries.map(([key, value]) => ({
    columns: [
      { ...pdfText({ text: key, style: "strong" }, BODY_SIZE), width: KEY_WIDTH - GAP },
      { ...pdfText(value, BODY_SIZE), width: TEXT_WIDTH - KEY_WIDTH },
    ],
    columnGap: GAP,
    marginTop: 1.5,
  }));
  return { stack: rows };
}

function drawBanner({ mark, text }: Banner): Content {
  const word = markText(mark);
  const wordWidth = 12 + 9.5 * word.text.length;
  const cells = [
    { ...word, text: word.text.toUpperCase(), bold: true, fontSize: 14, margin: 4 },
    { ...pdfText(text, BODY_SIZE), margin: 4, verticalAlignment: "middle" as const },
  ];
  return {
    table: { widths: [wordWidth, TEXT_WIDTH - wordWidth - 18], body: [cells], dontBreakRows: true },
    layout: { vLineWidth: (line) => (line === 1 ? 0 : 1) },
  };
}

function drawSequence(diagram: Diagram): Drawn {
  const parts = drawDiagram({
    ...diagram,
    left: drawable(diagram.left),
    right: drawable(diagram.right),
    events: diagram.events.map((event) => ({
      ...event,
      step: drawable(event.step),
      label: drawable(event.label),
      notes: event.notes.map((note) => drawable(note)),
    })),
  });
  return {
    content: parts.map(({ svg, height }, index) => ({
      svg,
      width: TEXT_WIDTH,
      height,
      font: "sans",
      marginTop: index === 0 ? 0 : GAP,
    })),
    leadHeight: parts[0]?.height ?? 0,
  };
}

function fieldText(node: TreeNode): Content[] {
  return [{ ...piece(node.name, "mono"), bold: true }, piece(describeNode(node), "mono")];
}

function treeLines(nodes: readonly TreeNode[], depth: number): Content[] {
  return nodes.flatMap((node) => {
    const { children = [] } = node;
    const [beside, below] = isOneLine(node) ? [children, []] : [[], children];
    const line = {
      text: [...fieldText(node), ...beside.flatMap((part) => [PART_SEPARATOR, ...fieldText(part)])],
      marginLeft: (Math.min(depth, MAX_TREE_DEPTH) + 2) * TREE_INDENT,
      leadingIndent: -2 * TREE_INDENT,
    };
    return [line, ...treeLines(below, depth + 1)];
  });
}

function drawListing({ caption, lines, isFolded }: Listing): Content {
  const rows = (isFolded ? [] : lines).map(({ offset, pieces }) => {
    const spans = pieces.map(
      ({ text, isMarked }) => ({ text, style: isMarked ? "strong" : "code" }) as const,
    );
    return pdfText([{ text: `${offset}  `, style: "muted" }, ...spans], TREE_SIZE);
  });
  return { stack: [pdfText({ text: caption, style: "muted" }, BODY_SIZE), ...rows] };
}

export function drawBlock(block: Exclude<Block, Heading | Section>): Drawn {
  const flowing = (content: Content): Drawn => ({ content, leadHeight: 6 * BODY_SIZE });
  switch (block.kind) {
    case "paragraph":
      return flowing({ ...pdfText(block.text, BODY_SIZE) });
    case "banner":
      return flowing(drawBanner(block));
    case "list":
      return flowing({ ul: block.items.map((item) => pdfText(item, BODY_SIZE)) });
    case "key-values":
      return flowing(drawKeyValues(block));
    case "table":
      return drawTable(block);
    case "diagram":
      return drawSequence(block);
    case "listing":
      return flowing(drawListing(block));
    case "tree":
      return flowing({
        stack: treeLines(block.nodes, 0),
        font: "mono",
        fontSize: TREE_SIZE,
      });
  }
}
