/** Columns and colour for plain text. Whatever passes through `cell` or `wrap` is safe to print. */
import stringWidth from "string-width";
import { printable } from "../../common/printable.js";

export const PAGE_WIDTH = 100;

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
export type Colour = keyof typeof CODES;
export type Paint = (colour: Colour | undefined, text: string) => string;

export function painter(hasColour: boolean): Paint {
  return (colour, text) =>
    hasColour && colour && text !== "" ? `\x1b[${CODES[colour]}m${text}\x1b[0m` : text;
}

/** The longest start of a text that fits a width; never empty. */
function startThatFits(text: string, width: number): string {
  if (/^[ -~]*$/.test(text.slice(0, width + 1))) return text.slice(0, width);
  let start = "";
  for (const character of text) {
    if (start !== "" && stringWidth(start + character) > width) break;
    start += character;
  }
  return start;
}

/** Text of exactly this width: padded, or cut with a mark. */
export function cell(text: string, width: number, align: "left" | "right" = "left"): string {
  const safe = printable(text);
  const fitted = stringWidth(safe) <= width ? safe : `${startThatFits(safe, width - 1)}…`;
  const padding = " ".repeat(Math.max(0, width - stringWidth(fitted)));
  return align === "left" ? fitted + padding : padding + fitted;
}

/** Breaks at spaces, and inside a word that is longer than a line. Nothing is left out. */
export function wrap(text: string, width: number): string[] {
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

export function joinBlocks(blocks: readonly (readonly string[])[]): string {
  return `${blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
