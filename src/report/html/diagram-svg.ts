/** A sequence diagram as SVG. It uses only presentation attributes, since the security policy bars inline styles. */
import { DIAGRAM_FONT_SIZE, DIAGRAM_WIDTH, drawEvent, drawHead } from "../document/diagram-shapes.js";
import type { Diagram } from "../document/model.js";
import { DASH, escapeMarkup, visible } from "../document/presentation.js";
import type { Box, Drawing, Polyline, Shape } from "../document/shapes.js";

/** In print, this leaves room on the same page for a run's heading and particulars. */
const PART_HEIGHT = 590;

type Attributes = Readonly<Record<string, string | number | undefined>>;

function element(name: string, attributes: Attributes, content = ""): string {
  let tag = name;
  for (const [key, value] of Object.entries(attributes))
    if (value !== undefined) tag += ` ${key}="${typeof value === "number" ? value : escapeMarkup(value)}"`;
  return `<${tag}>${content}</${name}>`;
}

function paintOf({ fill = "none", stroke }: Box | Polyline): Attributes {
  return {
    fill,
    stroke: stroke?.colour,
    "stroke-width": stroke?.width,
    "stroke-dasharray": stroke?.isDashed ? `${DASH.length} ${DASH.space}` : undefined,
  };
}

function shapeSvg(shape: Shape): string {
  switch (shape.kind) {
    case "box": {
      const { x, y, width, height, radius } = shape;
      return element("rect", { x, y, width, height, rx: radius, ...paintOf(shape) });
    }
    case "polyline":
      return element("polyline", { points: shape.points.join(" "), ...paintOf(shape) });
    case "label": {
      const { text, x, y, anchor, colour, isBold } = shape;
      const look = { fill: colour, "text-anchor": anchor, "font-weight": isBold ? "bold" : undefined };
      return element("text", { x, y, ...look }, escapeMarkup(text));
    }
  }
}

/** The diagram in parts that each fit a printed page and repeat the head. */
export function diagramSvgs(diagram: Diagram): string[] {
  const svgOf = ({ shapes }: Drawing): string => shapes.map(shapeSvg).join("");
  const head = drawHead(diagram);
  let open = { body: "", height: head.height };
  const parts = [open];
  for (const event of diagram.events.map((one) => drawEvent(one, visible))) {
    if (open.height + event.height > PART_HEIGHT) parts.push((open = { body: "", height: head.height }));
    open.body += element("g", { transform: `translate(0 ${open.height})` }, svgOf(event));
    open.height += event.height;
  }
  return parts.map(({ body, height }, index) => {
    const attributes = {
      viewBox: `0 0 ${DIAGRAM_WIDTH} ${height}`,
      "font-size": DIAGRAM_FONT_SIZE,
      role: "img",
      "aria-label":
        parts.length > 1 ? `${diagram.title}, part ${index + 1} of ${parts.length}` : diagram.title,
    };
    return element("svg", attributes, svgOf(head) + body);
  });
}
