/** The unit of a PDF's layout. Lengths are in points, and y runs down. */
import type { Heading } from "../document/model.js";
import type { Box, Polyline } from "../document/shapes.js";
import type { Face } from "./fonts.js";

/** Text in one face. `y` is its baseline. */
export interface SetText {
  readonly kind: "text";
  readonly text: string;
  readonly face: Face;
  readonly size: number;
  readonly colour: string;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  /** The anchor of the heading that it links to. */
  readonly link?: string | undefined;
}

/** Things to paint, moved together. */
export interface Group {
  readonly kind: "group";
  readonly x: number;
  readonly y: number;
  readonly items: readonly Item[];
}

export type Item = SetText | Box | Polyline | Group;

/** A band across the page that no page break divides: a line of text, a table's row, a diagram's event. */
export interface Strip {
  readonly items: readonly Item[];
  readonly height: number;
  /** Dropped at the top of a page. */
  readonly spaceAbove?: number | undefined;
  readonly startsPage?: boolean | undefined;
  readonly staysWithNext?: boolean | undefined;
  /** The head of its table or diagram, to repeat where it comes first on a page. */
  readonly head?: Strip | undefined;
  /** The heading that begins here, for links and bookmarks. */
  readonly heading?: Heading | undefined;
}

export function moved(items: readonly Item[], x: number, y = 0): Group {
  return { kind: "group", x, y, items };
}

export function heightOf(strips: readonly Strip[]): number {
  return strips.reduce((sum, { height, spaceAbove = 0 }) => sum + spaceAbove + height, 0);
}

/** Lines, one below the other, as one thing to paint. */
export function stacked(lines: readonly Strip[], x: number, top: number): Group {
  let y = 0;
  const items = lines.map((line) => moved(line.items, 0, (y += line.height) - line.height));
  return moved(items, x, top);
}
