/** Bytes laid out in rows, as text or as hex. Only the rows that are asked for are drawn. */
import { widthOf } from "../../../common/text-width.js";
import { isUtf8 } from "node:buffer";
import { printable } from "../../../common/printable.js";
import { piece, type Line, type Piece, type Style } from "../line.js";

export type StyleAt = (offset: number) => Style | undefined;

export interface Dump {
  readonly count: number;
  /** The offset of a row's first byte; after the last row, the length. */
  startOf(row: number): number;
  draw(row: number, styleAt: StyleAt): Line;
}

interface Glyph {
  readonly text: string;
  readonly length: number;
  readonly width: number;
  readonly isEscape?: true;
}

const [TAB, LF, CR] = [0x09, 0x0a, 0x0d];
const INVISIBLE = /[\p{C}\p{Default_Ignorable_Code_Point}]/u;
const OFFSET_WIDTH = 8;
const WIDE_HEX_ROW = 16;

function isVisibleAscii(octet: number): boolean {
  return octet >= 0x20 && octet < 0x7f;
}

function hexOf(octet: number): string {
  return octet.toString(16).padStart(2, "0");
}

const OCTETS = Array.from({ length: 256 }, (_, octet): Glyph => {
  if (isVisibleAscii(octet)) return { text: String.fromCharCode(octet), length: 1, width: 1 };
  const text = { [TAB]: "\\t", [LF]: "\\n", [CR]: "\\r" }[octet] ?? `\\x${hexOf(octet)}`;
  return { text, length: 1, width: text.length, isEscape: true };
});

/** CRLF is the usual line end and is not drawn. Any other byte that is not visible UTF-8 is spelt out. */
const CRLF: Glyph = { text: "", length: 2, width: 0 };

function glyphAt(bytes: Buffer, offset: number): Glyph {
  const octet = bytes[offset] ?? 0;
  const next = bytes[offset + 1] ?? 0;
  if (octet === CR && next === LF) return CRLF;
  if (octet >= 0xc2 && next >> 6 === 2) {
    const sequence = bytes.subarray(offset, offset + (octet < 0xe0 ? 2 : octet < 0xf0 ? 3 : 4));
    const text = isUtf8(sequence) ? sequence.toString() : "\0";
    if (!INVISIBLE.test(text) && printable(text) === text)
      return { text, length: sequence.length, width: Math.max(1, widthOf(text)) };
  }
  return OCTETS[octet] ?? CRLF;
}

/** Whether the line of bytes around an offset reads better as hex. */
export function isBinaryAt(bytes: Buffer, offset: number): boolean {
  const reach = 64;
  const before = bytes.subarray(Math.max(0, offset - reach), offset);
  const after = bytes.subarray(offset, offset + reach);
  const end = after.indexOf(LF, 1);
  const line = [...before.subarray(before.lastIndexOf(LF) + 1), ...after.subarray(0, end < 0 ? reach : end)];
  return line.some((octet) => (octet < 0x20 && ![TAB, LF, CR].includes(octet)) || octet > 0xf4);
}

function joined(pieces: readonly Piece[]): Line {
  const line: Piece[] = [];
  for (const next of pieces) {
    const last = line.at(-1);
    if (last && last.style === next.style) line[line.length - 1] = piece(last.text + next.text, last.style);
    else line.push(next);
  }
  return line;
}

export function textDump(bytes: Buffer, width: number): Dump {
  const starts = [0];
  for (let offset = 0, used = 0; offset < bytes.length;) {
    const glyph = glyphAt(bytes, offset);
    if (used > 0 && used + glyph.width > width) {
      starts.push(offset);
      used = 0;
    }
    used += glyph.width;
    offset += glyph.length;
    if (bytes[offset - 1] !== LF || offset === bytes.length) continue;
    starts.push(offset);
    used = 0;
  }
  const startOf = (row: number): number => starts[row] ?? bytes.length;
  const draw = (row: number, styleAt: StyleAt): Line => {
    const pieces: Piece[] = [];
    for (let offset = startOf(row); offset < startOf(row + 1);) {
      const { text, length, isEscape } = glyphAt(bytes, offset);
      pieces.push(piece(text, styleAt(offset) ?? (isEscape && "dim")));
      offset += length;
    }
    return joined(pieces);
  };
  return { count: starts.length, startOf, draw };
}

export function hexDump(bytes: Buffer, width: number): Dump {
  const perRow = width > OFFSET_WIDTH + WIDE_HEX_ROW * 4 ? WIDE_HEX_ROW : WIDE_HEX_ROW / 2;
  const startOf = (row: number): number => Math.min(row * perRow, bytes.length);
  const draw = (row: number, styleAt: StyleAt): Line => {
    const start = startOf(row);
    const octets = [...bytes.subarray(start, start + perRow)];
    const styles = octets.map((_, index) => styleAt(start + index));
    return joined([
      piece(start.toString(16).padStart(6, "0").padEnd(OFFSET_WIDTH), "dim"),
      ...octets.flatMap((octet, index) => [
        piece(hexOf(octet), styles[index]),
        piece(" ", styles[index] === styles[index + 1] ? styles[index] : undefined),
      ]),
      piece(" ".repeat((perRow - octets.length) * 3 + 1)),
      ...octets.map((octet, index) =>
        piece(isVisibleAscii(octet) ? String.fromCharCode(octet) : ".", styles[index]),
      ),
    ]);
  };
  return { count: Math.max(1, Math.ceil(bytes.length / perRow)), startOf, draw };
}

/** The row that holds an offset. */
export function rowOf(dump: Dump, offset: number): number {
  let [low, high] = [0, dump.count - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (dump.startOf(middle) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}
