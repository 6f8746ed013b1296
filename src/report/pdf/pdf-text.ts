/** A document's text as pdfmake's. */
import type { ContentText } from "pdfmake/interfaces.js";
import type { Inline, Mark, Text } from "../document/model.js";
import { COLOURS, inlinesOf, LOOKS, MARKS } from "../document/presentation.js";
import { drawable } from "./fonts.js";

/** The monospaced face is wide, so it is set smaller than the text around it. */
const CODE_SCALE = 0.92;

export function markText(mark: Mark): ContentText & { text: string } {
  const { word, tone } = MARKS[mark];
  const { ink, fill, isBold } = LOOKS[tone];
  return { text: fill ? `\u00a0${word}\u00a0` : word, color: ink, background: fill, bold: isBold };
}

function inlineText(inline: Inline, fontSize: number): ContentText | string {
  if (typeof inline === "string") return drawable(inline);
  if ("lineBreak" in inline) return "\n";
  if ("mark" in inline) return markText(inline.mark);
  const text = drawable(inline.text);
  if ("anchor" in inline) return { text, linkToDestination: inline.anchor, color: COLOURS.link };
  if ("file" in inline) return text;
  switch (inline.style) {
    case "strong":
      return { text, bold: true };
    case "muted":
      return { text, color: LOOKS.quiet.ink };
    case "code":
      return { text: drawable(inline.text, "mono"), font: "mono", fontSize: fontSize * CODE_SCALE };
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
