/** A sequence diagram's head and events as shapes, each drawn from y = 0 down. */
import { wrap } from "../text/layout.js";
import type { Diagram, DiagramEvent, Mark } from "./model.js";
import { COLOURS, LOOKS, MARKS } from "./presentation.js";
import { straightLine, type Drawing, type Label, type Shape, type Stroke } from "./shapes.js";

export const DIAGRAM_WIDTH = 515;
export const DIAGRAM_FONT_SIZE = 7.5;
const TITLES_HEIGHT = 18;
const HEAD_HEIGHT = 24;
const LINE_HEIGHT = 9;
const PADDING = 3;
const X = { step: 2, time: 94, frame: 128, left: 142, right: 432, mark: 446 } as const;
const MIDDLE = (X.left + X.right) / 2;
/** Characters that fit between the lifelines. */
const LINE_LENGTH = 62;
/** A label can come from a capture. The tables below the diagram give it whole. */
const MAX_LINES = 4;

function label(text: string, x: number, y: number, look: Partial<Label> = {}): Label[] {
  return text === "" ? [] : [{ kind: "label", text, x, y, ...look }];
}

function lifelines(top: number, bottom: number): Shape[] {
  return [X.left, X.right].map((x) => straightLine(x, top, x, bottom, { colour: COLOURS.ink, width: 1 }));
}

function drawMark(mark: Mark, baseline: number): Shape[] {
  const { word, tone } = MARKS[mark];
  const { ink, fill, isBold } = LOOKS[tone];
  const box = { x: X.mark, y: baseline - 8.5, width: DIAGRAM_WIDTH - X.mark, height: 11.5 };
  return [
    ...(fill ? [{ kind: "box", ...box, fill } as const] : []),
    ...label(word, X.mark + 3, baseline, { colour: ink, isBold }),
  ];
}

function drawArrow(from: "left" | "right", y: number, stroke: Stroke): Shape[] {
  const [start, tip, base] = from === "left" ? [X.left, X.right, X.right - 7] : [X.right, X.left, X.left + 7];
  const points = [[tip, y] as const, [base, y - 2.6] as const, [base, y + 2.6] as const];
  return [straightLine(start, y, base, y, stroke), { kind: "polyline", points, fill: stroke.colour }];
}

/** `spellOut` replaces what the format cannot show, which must happen before a text is broken into lines. */
export function drawEvent(event: DiagramEvent, spellOut: (text: string) => string): Drawing {
  const linesOf = (text: string): string[] => {
    const lines = wrap(spellOut(text), LINE_LENGTH);
    return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 1), "…"] : lines;
  };
  const labels = linesOf(event.label);
  const notes = event.notes.flatMap(linesOf);
  const baseline = PADDING + labels.length * LINE_HEIGHT - 1;
  const foot = baseline + PADDING;
  const height = foot + notes.length * LINE_HEIGHT + (notes.length > 0 ? 2 : 1) * PADDING;
  const colour = event.isAside ? LOOKS.quiet.ink : COLOURS.ink;
  const stroke = { colour, width: event.mark === "fail" ? 1.6 : 0.6, isDashed: event.isAside };
  const box = { x: X.left + 6, y: PADDING - 0.5, width: X.right - X.left - 12, height: foot - PADDING + 0.5 };
  const fill = event.isAside ? undefined : COLOURS.shade;
  const centred = (lines: readonly string[], top: number): Label[] =>
    lines.flatMap((line, at) =>
      label(line, MIDDLE, top + (at + 1) * LINE_HEIGHT, { anchor: "middle", colour }),
    );
  const shapes: Shape[] = [
    // They reach into the part above, so that no seam shows.
    ...lifelines(-1, height),
    ...(event.from
      ? drawArrow(event.from, foot, stroke)
      : [{ kind: "box", ...box, radius: 3, fill, stroke } as const]),
    ...label(event.step, X.step, baseline, { colour, isBold: true }),
    ...label(event.time, X.time, baseline, { colour, anchor: "end" }),
    ...label(event.frame, X.frame, baseline, { colour, anchor: "end" }),
    ...centred(labels, PADDING - 1),
    ...(event.mark ? drawMark(event.mark, baseline) : []),
    ...centred(notes, foot),
  ];
  return { shapes, height };
}

export function drawHead({ left, right }: Diagram): Drawing {
  const title = (text: string, x: number, anchor?: "end"): Label[] =>
    label(text, x, 12, { isBold: true, anchor });
  const shapes: Shape[] = [
    { kind: "box", x: 0, y: 0, width: DIAGRAM_WIDTH, height: TITLES_HEIGHT, fill: COLOURS.shade },
    ...title("Step", X.step),
    ...title("Time (s)", X.time, "end"),
    ...title("Frame", X.frame, "end"),
    ...title(left, X.left - 6),
    ...title(right, X.right + 6, "end"),
    ...title("Verdict", X.mark + 3),
    ...lifelines(TITLES_HEIGHT, HEAD_HEIGHT),
  ];
  return { shapes, height: HEAD_HEIGHT };
}
