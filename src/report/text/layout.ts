/** Columns and colour for plain text. Whatever passes through `cell` or `wrap` is safe to print. */
import { printable } from "../../common/printable.js";
import { widthOf } from "../../common/text-width.js";

export const PAGE_WIDTH = 100;

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
export type Colour = keyof typeof CODES;
export type Paint = (colour: Colour | undefined, text: string) => string;

export function painter(hasColour: boolean): Paint {
  return (colour, text) =>
    hasColour && colour && text !== "" ? `\x1b[${CODES[colour]}m${text}\x1b[0m` : text;
}

const ASCII = /^[ -~]*$/;

/** The longest start of a text that fits a width; never empty. */
function startThatFits(text: string, width: number): string {
  if (ASCII.test(text.slice(0, width + 1))) return text.slice(0, width);
  let start = "";
  let used = 0;
  for (const character of text) {
    used += widthOf(character);
    if (start !== "" && used > width) break;
    start += character;
  }
  return start;
}

/** Text of at most this width; a cut is marked. */
export function clip(text: string, width: number): string {
  const safe = ASCII.test(text) ? text : printable(text);
  return widthOf(safe) <= width ? safe : `${startThatFits(safe, width - 1)}…`;
}

/** Text of exactly this width. */
export function cell(text: string, width: number, align: "left" | "right" = "left"): string {
  if (text.length <= width && ASCII.test(text))
    return align === "left" ? text.padEnd(width) : text.padStart(width);
  const fitted = clip(text, width);
  const padding = " ".repeat(Math.max(0, width - widthOf(fitted)));
  return align === "left" ? fitted + padding : padding + fitted;
}

/** Breaks at spaces, and inside a word that is longer than a line. Nothing is left out. */
export function wrap(text: string, width: number): string[] {
  if (text.length <= width && ASCII.test(text)) return [text];
  const lines: string[] = [];
  let rest = printable(text);
  for (let line = startThatFits(rest, width); line.length < rest.length; line = startThatFits(rest, width)) {
    const space = rest[line.length] === " " ? line.length : line.lastIndexOf(" ");
    const end = space > 0 ? space : line.length;
    lines.push(rest.slice(0, end));
    rest = rest.slice(space > 0 ? end + 1 : end);
  }
  return [...lines, rest];
}

/** Wraps a text to the page behind a lead, which is `leadWidth` columns wide where it holds colour. */
export function hanging(lead: string, text: string, leadWidth = lead.length): string[] {
  return wrap(text, PAGE_WIDTH - leadWidth).map((line, index) =>
    ((index === 0 ? lead : " ".repeat(leadWidth)) + line).trimEnd(),
  );
}

/** A blank line parts the blocks. */
export function* blockPieces(blocks: Iterable<readonly string[]>): Generator<string> {
  let separator = "";
  for (const lines of blocks) {
    if (lines.length === 0) continue;
    yield separator + lines.join("\n");
    separator = "\n\n";
  }
  yield "\n";
}

export function joinBlocks(blocks: readonly (readonly string[])[]): string {
  return [...blockPieces(blocks)].join("");
}
