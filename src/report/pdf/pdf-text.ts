/** A document's text as pdfmake's. */
import type { ContentText } from "pdfmake/interfaces.js";
import type { Inline, Mark, Text } from "../document/model.js";
import { COLOURS, inlinesOf, LOOKS, MARKS, visible } from "../document/presentation.js";
import { counted } from "../wording.js";
import { drawable, type FontName } from "./fonts.js";

/** The monospaced face is wide, so it is set smaller than the text around it. */
const CODE_SCALE = 0.92;
/** In characters. */
const LONGEST_WORD = 130;
const LONGEST_PROSE = 1500;
const LONGEST_TEXT = 10_000;

export function markText(mark: Mark): ContentText & { text: string } {
  const { word, tone } = MARKS[mark];
  const { ink, fill, isBold } = LOOKS[tone];
  return { text: fill ? `\u00a0${word}\u00a0` : word, color: ink, background: fill, bold: isBold };
}

/** Values are far shorter, but a capture can make a field's name as long as its message. */
function cutToLimit(text: string): string {
  const surplus = text.length - LONGEST_TEXT;
  return surplus > 0
    ? `${visible(text.slice(0, LONGEST_TEXT))}… (${counted(surplus, "more character")})`
    : text;
}

/** pdfmake needs quadratic time to break one long word, so text that may hold one breaks at any character. */
export function piece(content: string, font: FontName = "sans"): ContentText {
  const text = cutToLimit(drawable(content, font));
  const isUnwieldy =
    text.length > LONGEST_PROSE || text.split(" ").some(({ length }) => length > LONGEST_WORD);
  return { text, font, ...(isUnwieldy ? { wordBreak: "break-all" } : {}) };
}

function inlineText(inline: Inline, fontSize: number): ContentText | string {
  if (typeof inline === "string") return piece(inline);
  if ("lineBreak" in inline) return "\n";
  if ("mark" in inline) return markText(inline.mark);
  const { text } = inline;
  if ("anchor" in inline) return { ...piece(text), linkToDestination: inline.anchor, color: COLOURS.link };
  if ("file" in inline) return piece(text);
  switch (inline.style) {
    case "strong":
      return { ...piece(text), bold: true };
    case "muted":
      return { ...piece(text), color: LOOKS.quiet.ink };
    case "code":
      return { ...piece(text, "mono"), fontSize: fontSize * CODE_SCALE };
  }
}

export function pdfText(text: Text, fontSize: number): ContentText {
  return { text: inlinesOf(text).map((inline) => inlineText(inline, fontSize)), fontSize };
}

/** Errs on the high side. It only decides whether a heading still has room on its page. */
export function estimateHeight(text: Text, fontSize: number, width: number): number {
  const lines = inlinesOf(text).reduce((sum, inline) => {
    if (typeof inline !== "string" && "mark" in inline) return sum;
    if (typeof inline !== "string" && "lineBreak" in inline) return Math.floor(sum) + 1;
    const { length } = drawable(typeof inline === "string" ? inline : inline.text);
    return sum + (length * fontSize * 0.75) / width;
  }, 0);
  return (Math.floor(lines) + 1) * fontSize * 1.2;
}
