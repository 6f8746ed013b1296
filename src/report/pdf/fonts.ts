/** The fonts that a PDF embeds: the shipped ones, and those that the user gives for other scripts. */
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { create, type Font } from "fontkit";
import { fileError, InputError } from "../../common/errors.js";
import { escapeCodePoint, visible } from "../document/presentation.js";

export interface Face {
  /** What pdfkit draws with. */
  readonly font: Font;
  has(character: string): boolean;
  /** At a size of one point. */
  widthOf(text: string): number;
}

export interface FontChoice {
  readonly isBold?: boolean | undefined;
  readonly isCode?: boolean | undefined;
}

interface PlainGlyph {
  readonly id: number;
  readonly codePoints: readonly number[];
  readonly advanceWidth: number;
}

/**
 * A shipped font. It draws one glyph for each character, without kerning or ligatures: its scripts need neither,
 * and looking them up would take most of a short PDF's time.
 */
class PlainFace implements Face {
  readonly font: Font;
  private readonly glyphs = new Map<string, PlainGlyph>();

  constructor(private readonly file: Font) {
    this.font = Object.create(file, { layout: { value: (text: string) => this.layout(text) } }) as Font;
  }

  has(character: string): boolean {
    return this.glyphOf(character).id !== 0;
  }

  widthOf(text: string): number {
    let width = 0;
    for (const character of text) width += this.glyphOf(character).advanceWidth;
    return width / this.file.unitsPerEm;
  }

  private glyphOf(character: string): PlainGlyph {
    let glyph = this.glyphs.get(character);
    if (!glyph) {
      const codePoint = character.codePointAt(0) ?? 0;
      const { id, advanceWidth } = this.file.glyphForCodePoint(codePoint);
      this.glyphs.set(character, (glyph = { id, advanceWidth, codePoints: [codePoint] }));
    }
    return glyph;
  }

  /** As fontkit's. pdfkit scales the positions in place, and then reads the run's width. */
  private layout(text: string): object {
    const glyphs = Array.from(text, (character) => this.glyphOf(character));
    const positions = glyphs.map(({ advanceWidth }) => ({ xAdvance: advanceWidth, xOffset: 0, yOffset: 0 }));
    return { glyphs, positions, advanceWidth: this.widthOf(text) * 1000 };
  }
}

/** They are parsed once, however many PDFs a dossier has. */
const shippedFaces = new Map<string, Face>();

function shippedFace({ isBold, isCode }: FontChoice): Face {
  const name = `${isCode ? "DejaVuSansMono" : "DejaVuSansCondensed"}${isBold ? "-Bold" : ""}`;
  let face = shippedFaces.get(name);
  if (!face) {
    const path = createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`);
    shippedFaces.set(name, (face = new PlainFace(create(readFileSync(path)) as Font)));
  }
  return face;
}

/** A font of the user's. Each PDF opens it anew, since fontkit remembers which text each glyph first stood for. */
type GivenFont = () => Font;

function chooseFont(bytes: Buffer, path: string, name: string | undefined): Font {
  let fonts;
  try {
    const file = create(bytes);
    fonts = "fonts" in file ? file.fonts : [file];
    // The tables are read only on demand, so this is what shows a damaged file.
    for (const font of fonts.slice(0, 1)) font.getGlyph(font.numGlyphs - 1).path.toSVG();
  } catch {
    throw new InputError(`${path}: this is not a whole TrueType or OpenType font (.ttf, .otf or .ttc)`);
  }
  const font = fonts.find(({ postscriptName }) => name === undefined || postscriptName === name);
  if (!font) {
    const names = fonts.map(({ postscriptName }) => postscriptName).join(", ");
    throw new InputError(`${path}: it holds no font named ${name ?? ""}, but ${names}`);
  }
  return font;
}

/** `FILE#NAME` chooses one font of a collection. Without a name, the first is taken. */
function readFont(typed: string): GivenFont {
  const [, path = typed, name] = (existsSync(typed) ? null : /^(.*)#([^#/\\]+)$/.exec(typed)) ?? [];
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw fileError(path, "read", error);
  }
  chooseFont(bytes, path, name);
  return () => chooseFont(bytes, path, name);
}

function givenFace(font: Font): Face {
  return {
    font,
    has: (character) => font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0),
    widthOf: (text) => font.layout(text).advanceWidth / font.unitsPerEm,
  };
}

/** Lines run left to right only, which would garble these scripts. Private use has no agreed meaning. */
const MISDRAWN = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Nko}\p{sc=Syriac}\p{sc=Thaana}\p{Co}]/u;
const ASCII = /^[ -~]*$/;

const MOST_CHARACTERS_NAMED = 10;

/** The user's fonts, for all the PDFs of a command, and an account of what no font could draw. */
export class FontFiles {
  readonly fonts: readonly GivenFont[];
  readonly undrawn = new Set<string>();

  constructor(paths: readonly string[] = []) {
    this.fonts = paths.map(readFont);
  }

  get warnings(): string[] {
    const [never, lacking] = [true, false].map((isMisdrawn) =>
      [...this.undrawn].filter((character) => MISDRAWN.test(character) === isMisdrawn),
    );
    const warning = (characters: readonly string[] = [], cause: string): string[] => {
      const named = characters.slice(0, MOST_CHARACTERS_NAMED).join(" ");
      const more = characters.length > MOST_CHARACTERS_NAMED ? " and more" : "";
      return named === "" ? [] : [`the PDF prints ${named}${more} as code points, since ${cause}`];
    };
    return [
      ...warning(lacking, "its fonts lack them; give a font that has them with --font"),
      ...warning(never, "it draws no right-to-left or private characters; the HTML shows them"),
    ];
  }
}

/** The fonts of one PDF. Each character is drawn with the first that has it. */
export class Fonts {
  private givenFaces: Face[] | undefined;

  constructor(private readonly files: FontFiles) {}

  /** Spells out each character that cannot be drawn, so that none vanishes. */
  drawable(text: string, choice: FontChoice = {}): string {
    if (ASCII.test(text)) return text;
    return visible(text).replace(/[^ -~]/gu, (character) => {
      if (!MISDRAWN.test(character) && this.faceOf(character, choice)) return character;
      this.files.undrawn.add(character);
      return escapeCodePoint(character);
    });
  }

  /** The text in parts that one face draws each. */
  split(text: string, choice: FontChoice): { text: string; face: Face }[] {
    const usual = shippedFace(choice);
    if (ASCII.test(text)) return [{ text, face: usual }];
    const parts: { text: string; face: Face }[] = [];
    for (const character of this.drawable(text, choice)) {
      const face = this.faceOf(character, choice) ?? usual;
      const last = parts.at(-1);
      if (last?.face === face) last.text += character;
      else parts.push({ text: character, face });
    }
    return parts;
  }

  private faceOf(character: string, choice: FontChoice): Face | undefined {
    const usual = shippedFace(choice);
    if (usual.has(character)) return usual;
    this.givenFaces ??= this.files.fonts.map((open) => givenFace(open()));
    return [shippedFace({}), ...this.givenFaces].find((face) => face.has(character));
  }
}
