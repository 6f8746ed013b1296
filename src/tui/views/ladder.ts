/** Two lifelines, with arrows and remarks between them. */
import { widthOf } from "../../common/text-width.js";
import { column, piece, spread, type Line, type Style } from "./line.js";

/** Two lifelines, an arrowhead, and a space on each side of the label. */
const ARROW_OVERHEAD = 5;

export function ladderHeading(left: string, right: string, width: number): Line {
  return spread([piece(left)], [piece(` ${right}`)], width);
}

export function arrow(label: string, isRightward: boolean, width: number, style?: Style): Line {
  const room = Math.max(0, width - ARROW_OVERHEAD);
  const text = column(label, room).trimEnd();
  const spare = room - widthOf(text);
  const [lead, tail] = ["─".repeat(Math.min(1, spare)), "─".repeat(Math.max(0, spare - 1))];
  const [left, right] = isRightward ? [`├${lead}`, `${tail}>│`] : [`│<${lead}`, `${tail}┤`];
  const shaft = style ?? (isRightward ? "cyan" : undefined);
  return [piece(left, shaft), piece(` ${text} `, style), piece(right, shaft)];
}

export function remark(text: string, width: number, style?: Style): Line {
  return [piece("│ "), piece(column(text, width - 3), style), piece("│")];
}
