/** What a drawing is made of, for SVG and PDF alike. A unit is a point on paper, and y runs down. */

export interface Stroke {
  readonly colour: string;
  readonly width: number;
  readonly isDashed?: boolean | undefined;
}

interface Painted {
  readonly fill?: string | undefined;
  readonly stroke?: Stroke | undefined;
}

export interface Box extends Painted {
  readonly kind: "box";
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly radius?: number;
}

export interface Polyline extends Painted {
  readonly kind: "polyline";
  readonly points: readonly (readonly [x: number, y: number])[];
}

/** One line of text. `y` is its baseline, and `anchor` says which part of it is at `x`. */
export interface Label {
  readonly kind: "label";
  readonly text: string;
  readonly x: number;
  readonly y: number;
  readonly anchor?: "middle" | "end";
  readonly colour?: string;
  readonly isBold?: boolean;
}

export type Shape = Box | Polyline | Label;

export interface Drawing {
  readonly shapes: readonly Shape[];
  readonly height: number;
}

export function straightLine(x1: number, y1: number, x2: number, y2: number, stroke: Stroke): Polyline {
  const [from, to] = [[x1, y1] as const, [x2, y2] as const];
  return { kind: "polyline", points: [from, to], stroke };
}
