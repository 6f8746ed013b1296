/** Paints what was laid out, with pdfkit. */
import { DASH } from "../document/presentation.js";
import type { Box, Polyline } from "../document/shapes.js";
import type { Item, SetText } from "./strip.js";

type Pdf = PDFKit.PDFDocument;

/** Paints on one page. A colour stays set, so it is written only when it changes. */
export class Painter {
  private fillColour: string | undefined;

  constructor(private readonly pdf: Pdf) {}

  paint(items: readonly Item[], x: number, y: number): void {
    for (const item of items) {
      if (item.kind === "group") this.paint(item.items, x + item.x, y + item.y);
      else if (item.kind === "text") this.paintText(item, x + item.x, y + item.y);
      else this.paintOutline(item, x, y);
    }
  }

  private fillWith(colour: string): void {
    if (colour !== this.fillColour) this.pdf.fillColor(colour);
    this.fillColour = colour;
  }

  private paintText({ text, face, size, colour, width, link }: SetText, x: number, y: number): void {
    this.fillWith(colour);
    // pdfkit takes a parsed font too, which its types do not say.
    this.pdf.font(face.font as unknown as Buffer, size);
    this.pdf.text(text, x, y, { lineBreak: false, baseline: "alphabetic" });
    if (link !== undefined) this.pdf.goTo(x, y - size, width, 1.2 * size, link);
  }

  private paintOutline(shape: Box | Polyline, x: number, y: number): void {
    const { pdf } = this;
    const { fill, stroke } = shape;
    if (fill) this.fillWith(fill);
    if (stroke) pdf.strokeColor(stroke.colour).lineWidth(stroke.width);
    if (stroke?.isDashed) pdf.dash(DASH.length, { space: DASH.space });
    if (shape.kind === "polyline") {
      for (const [at, [px, py]] of shape.points.entries())
        pdf[at === 0 ? "moveTo" : "lineTo"](x + px, y + py);
    } else if (shape.radius)
      pdf.roundedRect(x + shape.x, y + shape.y, shape.width, shape.height, shape.radius);
    else pdf.rect(x + shape.x, y + shape.y, shape.width, shape.height);
    if (fill && stroke) pdf.fillAndStroke();
    else if (fill) pdf.fill();
    else pdf.stroke();
    if (stroke?.isDashed) pdf.undash();
  }
}
