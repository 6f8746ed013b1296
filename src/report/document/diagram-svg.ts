/**
 * A sequence diagram as SVG, for HTML and PDF alike. A unit is a point on paper. Only presentation
 * attributes are used, since neither the PDF library nor the HTML's security policy takes inline styles.
 */
import { wrap } from "../text/layout.js";
import type { Diagram, DiagramEvent, Mark } from "./model.js";
import { COLOURS, escapeMarkup, LOOKS, MARKS, visible } from "./presentation.js";

export const DIAGRAM_WIDTH = 515;
/** Leaves room on the same page for a run's heading and particulars. */
const PART_HEIGHT = 590;
const HEAD_HEIGHT = 24;
const LINE_HEIGHT = 9;
const PADDING = 3;
const FONT_SIZE = 7.5;
const X = { step: 2, time: 78, frame: 116, left: 134, right: 432, mark: 446 } as const;
const MIDDLE = (X.left + X.right) / 2;
/** Characters that fit between the lifelines. */
const LINE_LENGTH = 64;
/** A label can come from a capture. The tables below the diagram give it whole. */
const MAX_LINES = 4;

export interface DiagramPart {
  readonly svg: string;
  readonly height: number;
}

type Attributes = Readonly<Record<string, string | number | undefined>>;

function element(name: string, attributes: Attributes, content = ""): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escapeMarkup(String(value))}"`,
  );
  return `<${name}${pairs.join("")}>${content}</${name}>`;
}

function text(content: string, x: number, y: number, attributes: Attributes = {}): string {
  return content === "" ? "" : element("text", { x, y, ...attributes }, escapeMarkup(content));
}

const BOLD = { "font-weight": "bold" };
const CENTRED = { "text-anchor": "middle" };
const RIGHT = { "text-anchor": "end" };

function linesOf(content: string): string[] {
  const lines = wrap(visible(content), LINE_LENGTH);
  return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 1), "…"] : lines;
}

function drawMark(mark: Mark, baseline: number): string {
  const { word, tone } = MARKS[mark];
  const { ink, fill, isBold } = LOOKS[tone];
  const width = DIAGRAM_WIDTH - X.mark;
  return (
    (fill ? element("rect", { x: X.mark, y: baseline - 8.5, width, height: 11.5, fill }) : "") +
    text(word, X.mark + 3, baseline, { fill: ink, ...(isBold ? BOLD : {}) })
  );
}

function drawArrow(from: "left" | "right", y: number, stroke: Attributes): string {
  const [start, tip, back] = from === "left" ? [X.left, X.right, -7] : [X.right, X.left, 7];
  return (
    element("path", { d: `M${start} ${y}H${tip + back}`, fill: "none", ...stroke }) +
    element("path", { d: `M${tip} ${y}l${back} -2.6v5.2z`, fill: stroke.stroke })
  );
}

/** Drawn from y = 0 down. */
function drawEvent(event: DiagramEvent): DiagramPart {
  const labels = linesOf(event.label);
  const notes = event.notes.flatMap(linesOf);
  const baseline = PADDING + labels.length * LINE_HEIGHT - 1;
  const foot = baseline + PADDING;
  const ink = event.isAside ? LOOKS.quiet.ink : "#000000";
  const stroke = {
    stroke: ink,
    "stroke-width": event.mark === "fail" ? 1.6 : 0.6,
    "stroke-dasharray": event.isAside ? "3 2" : undefined,
  };
  const box = { x: X.left + 6, y: PADDING - 0.5, width: X.right - X.left - 12, height: foot - PADDING + 0.5 };
  const centred = { ...CENTRED, fill: ink };
  const svg = [
    event.from
      ? drawArrow(event.from, foot, stroke)
      : element("rect", { ...box, rx: 3, fill: event.isAside ? "none" : COLOURS.shade, ...stroke }),
    ...labels.map((line, index) => text(line, MIDDLE, PADDING + (index + 1) * LINE_HEIGHT - 1, centred)),
    ...notes.map((line, index) => text(line, MIDDLE, foot + (index + 1) * LINE_HEIGHT, centred)),
    text(event.step, X.step, baseline, { fill: ink, ...BOLD }),
    text(event.time, X.time, baseline, { fill: ink, ...RIGHT }),
    text(event.frame, X.frame, baseline, { fill: ink, ...RIGHT }),
    event.mark ? drawMark(event.mark, baseline) : "",
  ];
  return {
    svg: svg.join(""),
    height: foot + notes.length * LINE_HEIGHT + (notes.length > 0 ? 2 : 1) * PADDING,
  };
}

function drawFrame({ left, right }: Diagram, height: number): string {
  const y = 12;
  return [
    element("rect", { width: DIAGRAM_WIDTH, height: 18, fill: COLOURS.shade }),
    text("Step", X.step, y, BOLD),
    text("Time (s)", X.time, y, { ...BOLD, ...RIGHT }),
    text("Frame", X.frame, y, { ...BOLD, ...RIGHT }),
    text(left, X.left - 6, y, BOLD),
    text(right, X.right + 6, y, { ...BOLD, ...RIGHT }),
    text("Verdict", X.mark + 3, y, BOLD),
    element("path", { d: `M${X.left} 18V${height}M${X.right} 18V${height}`, stroke: "#000000" }),
  ].join("");
}

/** The diagram in parts that each fit a page and repeat the head. */
export function drawDiagram(diagram: Diagram): DiagramPart[] {
  let open = { body: "", height: HEAD_HEIGHT };
  const parts = [open];
  for (const { svg, height } of diagram.events.map(drawEvent)) {
    if (open.height + height > PART_HEIGHT) parts.push((open = { body: "", height: HEAD_HEIGHT }));
    open.body += element("g", { transform: `translate(0 ${open.height})` }, svg);
    open.height += height;
  }
  return parts.map(({ body, height }, index) => {
    const attributes = {
      viewBox: `0 0 ${DIAGRAM_WIDTH} ${height}`,
      "font-size": FONT_SIZE,
      role: "img",
      "aria-label":
        parts.length > 1 ? `${diagram.title}, part ${index + 1} of ${parts.length}` : diagram.title,
    };
    return { svg: element("svg", attributes, drawFrame(diagram, height) + body), height };
  });
}
