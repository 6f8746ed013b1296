/** The bytes behind a field, with its secrets masked and its own bytes marked. */
import { widthOf } from "../../../common/text-width.js";
import { walkFields, type ByteSource, type Field, type Span } from "../../../protocols/field.js";
import { maskedBytes } from "../../../protocols/fields/mask.js";
import { originOf, sizeOf } from "../../../protocols/spans.js";
import { counted, describeFrames } from "../../../report/wording.js";
import type { FindingBytes } from "../../../result/finding-bytes.js";
import { divider, piece, type Line, type Style } from "../line.js";
import type { Decoded } from "../../data/model.js";
import type { Detail, Focus, Size } from "../../state/state.js";
import { hexDump, isBinaryAt, rowOf, textDump, type Dump } from "./dump.js";

export interface MarkedBytes {
  readonly title: string;
  readonly bytes: Buffer;
  readonly dump: Dump;
  readonly isHex: boolean;
  readonly layers: number;
  /** The first and the last row of the field. */
  readonly rows: readonly [number, number];
  draw(row: number): Line;
}

const GUTTER_WIDTH = 2;
/** A mark of more rows than this is not underlined with carets. */
const MOST_UNDERLINED = 2;

interface Prepared {
  readonly bytes: Buffer;
  text?: { readonly width: number; readonly dump: Dump };
}

/** Masking and wrapping take a pass over all the bytes, which may be a whole file. */
const prepared = new WeakMap<ByteSource, Prepared>();

function prepare(decoded: Decoded, source: ByteSource): Prepared {
  const known = prepared.get(source) ?? { bytes: maskedBytes(decoded.secrets(), source) };
  prepared.set(source, known);
  return known;
}

function dumpOf(known: Prepared, isHex: boolean, width: number): Dump {
  if (isHex) return hexDump(known.bytes, width);
  if (known.text?.width !== width) known.text = { width, dump: textDump(known.bytes, width) };
  return known.text.dump;
}

/** A finding's marks in the bytes of its message. A report names those bytes only by their label and size. */
export function spansOf(
  bytes: FindingBytes | undefined,
  { message, tree }: Decoded,
  trail: readonly Field[],
): Span[] | undefined {
  const [marked] = bytes && !bytes.isMissing ? bytes.excerpts : [];
  if (!marked || marked.marks.length === 0) return undefined;
  const fields = [...trail.toReversed(), ...Array.from(walkFields(tree), ({ field }) => field)];
  const source = [...fields.map(({ span }) => span?.source), message.raw].find(
    (one) => one?.label === marked.source && one.bytes.length === marked.size,
  );
  return source && marked.marks.map((range) => ({ source, ...range }));
}

/** The focus's bytes, then what they were made from, back to the wire. */
function layersOf({ decoded, trail, marks }: Focus): Span[] {
  const field = trail.slice(1).findLast(({ span, extent }) => span ?? extent);
  const own = field?.span && sizeOf(field.span) > 0 ? field.span : (field?.extent ?? field?.span);
  const layers: Span[] = [];
  let span: Span | undefined = marks?.[0] ?? own ?? { source: decoded.message.raw, start: 0, end: 0 };
  for (; span; span = originOf(span)) layers.push(span);
  return layers;
}

function titleOf({ decoded: { message }, missing }: Focus, span: Span, isOwn: boolean): string {
  const { source, start, end } = span;
  const range = end - start === 1 ? `byte ${start}` : `bytes ${start}-${end - 1}`;
  const place = isOwn ? `${range} of ${source.bytes.length}` : counted(source.bytes.length, "byte");
  const carriers = isOwn ? message.framesOf?.(start, end) : undefined;
  const frames = source === message.raw ? `, ${describeFrames(carriers ?? message.frames)}` : "";
  return `${missing === undefined ? "" : `${missing} · `}${source.label}, ${place}${frames}`;
}

export function markBytes(
  focus: Focus,
  width: number,
  options: Partial<Pick<Detail, "isHex" | "layer">> = {},
): MarkedBytes {
  const layers = layersOf(focus);
  const span = layers[options.layer ?? 0] ?? { source: focus.decoded.message.raw, start: 0, end: 0 };
  const field = focus.trail.at(-1);
  // A field that is absent or computed has no bytes; those of the field above it are shown, but not as its own.
  const isOwn =
    focus.missing === undefined &&
    sizeOf(span) > 0 &&
    (focus.marks ?? field?.span ?? field?.extent) !== undefined;
  const marks = isOwn ? [span, ...(focus.marks ?? (focus.others ?? []).map((other) => other.span))] : [];
  const covers = (spans: readonly (Span | undefined)[], offset: number): boolean =>
    spans.some((one) => one?.source === span.source && one.start <= offset && offset < one.end);
  const styleAt = (offset: number): Style | undefined => {
    if (covers(marks, offset)) return "mark";
    return focus.trail.length > 1 && covers([span, field?.extent], offset) ? "element" : undefined;
  };

  const known = prepare(focus.decoded, span.source);
  const isHex = options.isHex ?? isBinaryAt(known.bytes, span.start);
  const dump = dumpOf(known, isHex, width - GUTTER_WIDTH);
  const rows = [rowOf(dump, span.start), rowOf(dump, Math.max(span.start, span.end - 1))] as const;
  const draw = (row: number): Line => {
    const isInside = sizeOf(span) > 0 && row >= rows[0] && row <= rows[1];
    return [piece(isInside ? (isOwn ? "> " : ": ") : "  ", "yellow"), ...dump.draw(row, styleAt)];
  };
  return {
    title: titleOf(focus, span, isOwn),
    bytes: known.bytes,
    dump,
    isHex,
    layers: layers.length,
    rows,
    draw,
  };
}

/** Carets show the mark where reverse video is lost, as in a screen pasted into a bug report. */
function underlined(line: Line): Line[] {
  if (!line.some(({ style, text }) => style === "mark" && text !== "")) return [line];
  const carets = line.map(({ text, style }) => (style === "mark" ? "^" : " ").repeat(widthOf(text)));
  return [line, [piece(carets.join(""), "yellow")]];
}

/** The rows around the field, under a title. */
export function excerpt(focus: Focus | undefined, { columns, rows: height }: Size, isHex?: boolean): Line[] {
  if (!focus || height < 2) return [];
  const marked = markBytes(focus, columns, { isHex });
  const [first, last] = marked.rows;
  const length = last - first + 1;
  const hasCarets = length <= MOST_UNDERLINED && length * 2 < height;
  const room = height - 1 - (hasCarets ? length : 0);
  const lead = Math.max(0, Math.ceil((room - length) / 2));
  const top = Math.max(0, Math.min(first - lead, marked.dump.count - room));
  const lines = Array.from(
    { length: Math.min(height - 1, marked.dump.count - top) },
    (_, index) => top + index,
  ).flatMap((row) =>
    hasCarets && row >= first && row <= last ? underlined(marked.draw(row)) : [marked.draw(row)],
  );
  return [divider(marked.title, columns), ...lines.slice(0, height - 1)];
}
