/** A line of the screen as styled pieces. Every line passes through `fit`, which makes its text safe to print. */
import { printable, shorten } from "../../common/printable.js";
import { isOneColumnEach, widthOf } from "../../common/text-width.js";
import { cell, wrap, type Colour } from "../../report/text/layout.js";

/** `mark` is the selected field's value, `element` the rest of what holds it, `match` a search's hit. */
export type Style = Colour | "bar" | "mark" | "element" | "match";

export interface Piece {
  readonly text: string;
  readonly style?: Style | undefined;
}

export type Line = readonly Piece[];

/** A text under a label. Without a label it takes the whole width. */
export interface Entry {
  readonly label?: string;
  readonly text: string;
  readonly style?: Style | undefined;
}

/** More code units than any column of readable text takes. */
const UNITS_PER_COLUMN = 4;
const LABEL_WIDTH = { least: 13, most: 21 };

export function piece(text: string, style?: Style): Piece {
  return { text, style };
}

export function lineWidth(line: Line): number {
  return line.reduce((sum, { text }) => sum + widthOf(text), 0);
}

export function textOf(line: Line): string {
  return line.map(({ text }) => text).join("");
}

/** Printable text of exactly this width, however long the text is. */
export function column(text: string, width: number): string {
  if (width <= 1) return width === 1 ? (widthOf(text) === 1 ? text : " ") : "";
  if (isOneColumnEach(text.slice(0, width + 1))) return shorten(text, width).padEnd(width);
  const fitted = cell(shorten(text, width * UNITS_PER_COLUMN), width);
  return widthOf(fitted) === width ? fitted : "…".padEnd(width);
}

/** Cuts or pads a line to a width. */
export function fit(line: Line, width: number): Line {
  const pieces: Piece[] = [];
  let left = width;
  for (const { text, style } of line) {
    if (left <= 0) break;
    const safe = printable(shorten(text, left * UNITS_PER_COLUMN + 1));
    const taken = Math.min(left, widthOf(safe));
    pieces.push(piece(widthOf(safe) > left ? column(safe, left) : safe, style));
    left -= taken;
  }
  return left > 0 ? [...pieces, piece(" ".repeat(left))] : pieces;
}

/** One line at the left edge and one at the right, which has the first claim to the room. */
export function spread(left: Line, right: Line, width: number): Line {
  return [...fit(left, width - lineWidth(right)), ...right];
}

/** A rule across the screen, with a title in it. */
export function divider(title: string, width: number): Line {
  const text = title === "" ? "" : ` ${title} `;
  return [
    piece("──", "dim"),
    piece(text, "bold"),
    piece("─".repeat(Math.max(0, width - 2 - widthOf(text))), "dim"),
  ];
}

export function entryLines(entries: readonly Entry[], width: number): Line[] {
  const widest = entries.reduce(
    (most, { label = "" }) => Math.max(most, label.length + 1),
    LABEL_WIDTH.least,
  );
  const labelWidth = Math.min(widest, LABEL_WIDTH.most);
  return entries.flatMap(({ label, text, style }) => {
    if (label === undefined) return wrap(text, width).map((part) => [piece(part, style)]);
    return wrap(text, Math.max(1, width - labelWidth)).map((part, index) => [
      piece(`${column(index === 0 ? label : "", labelWidth - 1)} `, style ?? "dim"),
      piece(part),
    ]);
  });
}

/** The first lines that fit a height; the last says where the rest is. */
export function clip(lines: readonly Line[], height: number, hint: string): readonly Line[] {
  if (lines.length <= height) return lines;
  return [...lines.slice(0, Math.max(0, height - 1)), [piece(`… ${hint}`, "dim")]];
}

export function holds(text: string, needle: string): boolean {
  return text.toLowerCase().includes(needle.toLowerCase());
}

export function highlight(line: Line, needle: string): Line {
  const pattern = new RegExp(`(${needle.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")})`, "iu");
  return line.flatMap(({ text, style }) =>
    text.split(pattern).map((part, index) => piece(part, index % 2 === 1 ? "match" : style)),
  );
}
