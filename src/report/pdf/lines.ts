/** Breaks a document's text into lines of a given width. */
import type { Inline, Span } from "../document/model.js";
import { COLOURS, LOOKS, MARKS } from "../document/presentation.js";
import { counted } from "../wording.js";
import type { Face, FontChoice, Fonts } from "./fonts.js";
import type { Item, SetText, Strip } from "./strip.js";

export interface TextStyle extends FontChoice {
  readonly size: number;
  readonly colour?: string | undefined;
  readonly link?: string;
  /** The colour behind it. */
  readonly fill?: string | undefined;
}

export interface Line extends Strip {
  readonly width: number;
}

/** These two are shares of the font's size. */
const LINE_HEIGHT = 1.2;
export const BASELINE = 0.94;
/** The monospaced face is wide, so it is set smaller than the text around it. */
const CODE_SCALE = 0.92;
/** In characters. Values are far shorter, but a capture can make a field's name as long as its message. */
const LONGEST_TEXT = 10_000;
/** A line may end after a space, and within a path after a slash. */
const WORDS = /[^ /]*[ /]+|[^ /]+/g;

function cutToLimit(text: string): string {
  const surplus = text.length - LONGEST_TEXT;
  return surplus > 0 ? `${text.slice(0, LONGEST_TEXT)}… (${counted(surplus, "more character")})` : text;
}

/** Bytes that a finding is about. */
interface Marked {
  readonly text: string;
  readonly style: "marked";
}

function styled(span: Span | Marked, around: TextStyle): [text: string, style: TextStyle] {
  if (typeof span === "string") return [span, around];
  if ("mark" in span) {
    const { word, tone } = MARKS[span.mark];
    const { ink, fill, isBold } = LOOKS[tone];
    return [
      fill ? `\u00a0${word}\u00a0` : word,
      { ...around, colour: ink, fill, isBold: isBold || around.isBold },
    ];
  }
  if ("anchor" in span) return [span.text, { ...around, colour: COLOURS.link, link: span.anchor }];
  if ("file" in span) return [span.text, around];
  switch (span.style) {
    case "strong":
      return [span.text, { ...around, isBold: true }];
    case "muted":
      return [span.text, { ...around, colour: LOOKS.quiet.ink }];
    case "marked":
      return [span.text, { ...around, isBold: true, fill: LOOKS.open.fill }];
    case "code":
      return [span.text, { ...around, isCode: true, size: around.size * CODE_SCALE }];
  }
}

class LineBreaker {
  private readonly lines: Line[] = [];
  private items: Item[] = [];
  private start = 0;
  private x = 0;

  constructor(
    private readonly size: number,
    private readonly width: number,
    private readonly indent: number,
  ) {}

  add(text: string, face: Face, style: TextStyle): void {
    const fits = (part: string, from: number): boolean =>
      from + face.widthOf(part.trimEnd()) * style.size <= this.width;
    if (fits(text, this.x)) {
      this.put(text, face, style);
      return;
    }
    let taken = "";
    let end = this.x;
    for (const word of text.match(WORDS) ?? []) {
      // A word that no line can hold is broken wherever the line is full.
      for (const part of fits(word, this.indent) ? [word] : word) {
        if (end > this.start && !fits(part, end)) {
          this.put(taken, face, style);
          this.breakLine();
          [taken, end] = ["", this.x];
        }
        taken += part;
        end += face.widthOf(part) * style.size;
      }
    }
    this.put(taken, face, style);
  }

  breakLine(): void {
    this.lines.push({ items: this.items, width: this.x, height: this.size * LINE_HEIGHT });
    this.items = [];
    this.x = this.start = this.indent;
  }

  finish(): Line[] {
    this.breakLine();
    return this.lines;
  }

  private put(text: string, face: Face, { size, colour = COLOURS.ink, fill, link }: TextStyle): void {
    if (text === "") return;
    const { x } = this;
    const width = face.widthOf(text) * size;
    const set: SetText = { kind: "text", text, face, size, colour, x, y: this.size * BASELINE, width, link };
    if (fill) this.items.push({ kind: "box", x, y: 0, width, height: this.size * LINE_HEIGHT, fill });
    this.items.push(set);
    this.x += width;
  }
}

/** There is at least one line. `indent` is that of every line but the first. */
export function linesOf(
  text: Inline | readonly (Inline | Marked)[],
  fonts: Fonts,
  style: TextStyle,
  width = Infinity,
  indent = 0,
): Line[] {
  const breaker = new LineBreaker(style.size, width, indent);
  for (const inline of [text].flat()) {
    if (typeof inline !== "string" && "lineBreak" in inline) breaker.breakLine();
    else {
      const [content, own] = styled(inline, style);
      for (const part of fonts.split(cutToLimit(content), own)) breaker.add(part.text, part.face, own);
    }
  }
  return breaker.finish();
}
