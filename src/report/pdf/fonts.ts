/** The embedded fonts, and which characters they can draw. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { escapeCodePoint, visible } from "../document/presentation.js";

const resolve = createRequire(import.meta.url).resolve;

function family(name: string): Record<"normal" | "bold", string> {
  const path = (suffix: string): string => resolve(`dejavu-fonts-ttf/ttf/${name}${suffix}.ttf`);
  return { normal: path(""), bold: path("-Bold") };
}

export const FONTS = { sans: family("DejaVuSansCondensed"), mono: family("DejaVuSansMono") };
export type FontName = keyof typeof FONTS;

/** The offset that a TrueType directory gives in its first entry that matches. */
function findEntry(count: number, offsetOf: (index: number) => number | undefined): number {
  for (let index = 0; index < count; index++) {
    const offset = offsetOf(index);
    if (offset !== undefined) return offset;
  }
  throw new Error("A font has no Unicode character map");
}

/** Reads the `cmap` subtable of format 12, which lists ranges of code points. */
function codePointsOf(path: string): Set<number> {
  const font = readFileSync(path);
  const cmap = findEntry(font.readUInt16BE(4), (index) => {
    const entry = 12 + 16 * index;
    return font.toString("latin1", entry, entry + 4) === "cmap" ? font.readUInt32BE(entry + 8) : undefined;
  });
  const ranges = findEntry(font.readUInt16BE(cmap + 2), (index) => {
    const subtable = cmap + font.readUInt32BE(cmap + 8 + 8 * index);
    return font.readUInt16BE(subtable) === 12 ? subtable : undefined;
  });
  const codePoints = new Set<number>();
  for (let index = 0; index < font.readUInt32BE(ranges + 12); index++) {
    const range = ranges + 16 + 12 * index;
    for (let code = font.readUInt32BE(range); code <= font.readUInt32BE(range + 4); code++)
      codePoints.add(code);
  }
  return codePoints;
}

const coverage = new Map<string, Set<number>>();

function hasGlyph(path: string, character: string): boolean {
  const codePoints = coverage.get(path) ?? codePointsOf(path);
  coverage.set(path, codePoints);
  return codePoints.has(character.codePointAt(0) ?? 0);
}

/** The layout runs left to right only, so it would garble these scripts; private use has no agreed meaning. */
const MISDRAWN = /[\p{Script=Arabic}\p{Script=Hebrew}\p{Script=Nko}\p{Co}]/u;

/** Spells out each character that the font cannot draw, so that none vanishes. */
export function drawable(text: string, font: FontName = "sans"): string {
  return visible(text).replace(/[^ -~]/gu, (character) =>
    !MISDRAWN.test(character) && Object.values(FONTS[font]).every((path) => hasGlyph(path, character))
      ? character
      : escapeCodePoint(character),
  );
}
