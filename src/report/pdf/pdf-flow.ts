/**
 * Blocks in order, with bookmarks, and no heading left at the foot of a page.
 *
 * pdfmake's own cure for such a heading lays the whole document out again for each one. Here a heading
 * instead claims room for the start of what follows, as one unbreakable piece, and then gives it back.
 * Space goes above a block, never below: a margin that ran past the foot would leave an empty page.
 */
import type { Content } from "pdfmake/interfaces.js";
import type { Block, Heading } from "../document/model.js";
import { MARKS, visible, withoutSections } from "../document/presentation.js";
import { drawBlock, GAP, TEXT_WIDTH } from "./pdf-blocks.js";
import { pdfText } from "./pdf-text.js";

const HEADINGS = {
  1: { fontSize: 13, marginTop: 12 },
  2: { fontSize: 10.5, marginTop: 8 },
  3: { fontSize: 8, marginTop: 4 },
} as const;

const END_MARK_HEIGHT = 30;

export function rule(): Content {
  return { canvas: [{ type: "line", x1: 0, y1: 0, x2: TEXT_WIDTH, y2: 0, lineWidth: 1 }], marginBottom: 5 };
}

function drawHeading({ level, text, mark }: Heading, id: string, parentId: string | undefined): Content {
  const { fontSize, marginTop } = HEADINGS[level];
  const line = {
    ...pdfText(mark ? [text, "  ", { mark }] : text, fontSize),
    bold: true,
    marginTop,
    marginBottom: 3,
    id,
    outline: true,
    outlineText: visible(mark ? `${text}: ${MARKS[mark].word}` : text),
    outlineParentId: parentId,
  };
  return level === 1 ? [line, rule()] : line;
}

function keepWithNext(stack: Content[], room: number, startsPage: boolean): Content {
  const claim: Content = {
    canvas: [{ type: "line", x1: 0, y1: room, x2: 0, y2: room, lineColor: "#ffffff" }],
  };
  return startsPage
    ? { stack, pageBreak: "before" }
    : { stack: [...stack, claim], unbreakable: true, marginTop: GAP, marginBottom: -room };
}

/** A paragraph introduces the table or tree below it, and the end mark stays with the last block. */
function roomAfter(block: Block, next: Block | undefined): number {
  if (next === undefined) return END_MARK_HEIGHT;
  const isIntroduction = block.kind === "paragraph" && (next.kind === "table" || next.kind === "tree");
  return isIntroduction ? drawBlock(next).leadHeight : 0;
}

export function drawBlocks(blocks: readonly Block[]): Content[] {
  const content: Content[] = [];
  /** The id of the latest heading at each level. */
  const openIds: (string | undefined)[] = [];
  let waiting: Content[] = [];
  let startsPage = false;
  const flat = withoutSections(blocks);
  for (const [index, block] of flat.entries()) {
    if (block.kind === "heading") {
      const id = block.anchor ?? `heading ${index}`;
      openIds.length = block.level;
      waiting.push(drawHeading(block, id, openIds.findLast(Boolean)));
      openIds.push(id);
      startsPage ||= block.startsPage === true;
      continue;
    }
    const drawn = drawBlock(block);
    const room = drawn.leadHeight + roomAfter(block, flat[index + 1]);
    content.push(keepWithNext(waiting, room, startsPage), drawn.content);
    waiting = [];
    startsPage = false;
  }
  return [...content, ...waiting];
}
