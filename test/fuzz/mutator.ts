/**
 * Edits of bytes, text and lists. Text has one character for each octet.
 *
 * A case may end in one pump, which repeats a piece until it fills `pumpBytes`. What is drawn never depends
 * on that size, so the same case can be made at two sizes and its times compared.
 */
import { Random } from "./random.js";

const EDGE_NUMBERS = [0, 1, 2, 4, 8, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000, 0xffff, 2 ** 31, 2 ** 32 - 1];
const EDGE_NUMERALS = ["", "0", "1", "-1", "*", "1e9", "007", "65536", "4294967296", "9".repeat(30), "NaN"];
const TOKENS = [
  ...` \t\r\n\0"'\\/<>[]{}()&#;:,.=?*@%+-$|!_a0`,
  ...["\r\n", "\r\n\r\n", "\r\n ", "--", "-------", '\\"', "%00", "%e2", "\xff", "\xc3", "\xef\xbb\xbf"],
  // Escape, the 8-bit CSI and a right-to-left override, which no output may pass on.
  ...["\x1b[2J", "\xc2\x9b", "\xe2\x80\xae", "&#x1b;", "%1b"],
  ...[
    "__proto__",
    "constructor",
    "toString",
    "sip:",
    "SIP/2.0 200 ",
    "INVITE ",
    "MSRP ",
    "HTTP/1.1 ",
    "GET ",
  ],
  ...[
    "<!--",
    "<![CDATA[",
    "]]>",
    "<?",
    "&amp;",
    "&e;",
    '<!DOCTYPE a [<!ENTITY e "e">]>',
    ' xmlns=""',
    "<a/>",
  ],
  ...["?code=", "&password=a", "Authorization: ", "<mcdata-access-token>", ";a=b", "&a ", "*a", "<<: ", "- "],
];
const BRACKETS = [
  ["<a>", "</a>"],
  ["[", "]"],
  ['{"a":', "}"],
  ["(", ")"],
  ["{a: ", "}"],
];
const WORD = /[\w.+-]+/g;
const LINE = /[^\n]*\n/g;

type Range = readonly [start: number, end: number];

function replace(text: string, [start, end]: Range, by: string): string {
  return text.slice(0, start) + by + text.slice(end);
}

export class Mutator extends Random {
  constructor(
    name: string,
    private pumpBytes = 0,
  ) {
    super(name);
  }

  /** A few edits, and the case's pump if it is still to come. `donors` lend pieces. */
  text(text: string, donors: readonly string[] = [text]): string {
    const count = this.pumpBytes > 0 ? this.below(2) : this.size(6);
    let edited = text;
    for (let done = 0; done < count; done++) edited = this.edit(edited, this.pick(donors));
    return this.pumpBytes > 0 ? this.pump(edited) : edited;
  }

  bytes(bytes: Buffer): Buffer {
    return Buffer.from(this.text(bytes.toString("latin1")), "latin1");
  }

  /** A copy with a bit or a number changed, within its first `reach` octets. Nothing moves. */
  fields(bytes: Buffer, reach = bytes.length): Buffer {
    const copy = Buffer.from(bytes);
    const width = this.pick([1, 1, 2, 2, 4]);
    const at = this.below(Math.min(reach, bytes.length - width + 1));
    if (bytes.length < width) return copy;
    const order = this.oneIn(3) ? "LE" : "BE";
    const old = copy[`readUInt${order}`](at, width);
    const value = this.pick([
      this.pick(EDGE_NUMBERS),
      old ^ (1 << this.below(8 * width)),
      old + this.below(17) - 8,
      bytes.length - at - this.below(8),
    ]);
    copy[`writeUInt${order}`]((value >>> 0) % 256 ** width, at, width);
    return copy;
  }

  /** Drops, repeats and moves a few items. */
  list<Item>(items: readonly Item[]): Item[] {
    const edited = [...items];
    for (let left = this.below(4); left > 0; left--) {
      const [at, count] = [this.below(edited.length), this.size(8)];
      const moved = this.oneIn(3) ? edited.slice(at, at + count) : edited.splice(at, count);
      if (!this.oneIn(3)) edited.splice(this.below(edited.length + 1), 0, ...moved);
    }
    return edited;
  }

  /** Spends the pump on repeating something of `unitBytes`. Says how often; 0 where the case has no pump. */
  repeats(unitBytes: number): number {
    const count = Math.ceil(this.pumpBytes / Math.max(unitBytes, 1));
    this.pumpBytes = 0;
    return count;
  }

  private range(text: string, pattern?: RegExp): Range {
    const match = pattern && this.pick([...text.matchAll(pattern)]);
    if (match) return [match.index, match.index + match[0].length];
    const start = this.below(text.length + 1);
    return [start, Math.min(start + this.size(64) - 1, text.length)];
  }

  private piece(text: string): Range {
    return this.range(text, this.pick([undefined, WORD, LINE, /[^\w\s]/g, /<[^<>]*>/g]));
  }

  private edit(text: string, donor: string): string {
    const range = this.piece(text);
    const [start, end] = range;
    const swap = (pattern: RegExp): string =>
      replace(text, this.range(text, pattern), donor.slice(...this.range(donor, pattern)));
    return this.pick([
      () => replace(text, range, ""),
      () => replace(text, range, this.pick(TOKENS)),
      () => replace(text, [end, end], this.pick(TOKENS)),
      () => replace(text, [end, end], text.slice(start, end)),
      () => replace(text, [start, start], donor.slice(...this.piece(donor))),
      () =>
        replace(
          text,
          range,
          text.slice(start, end).replace(/[a-z]+/g, (word) => word.toUpperCase()),
        ),
      () => replace(text, this.range(text, /\d+/g), this.pick(EDGE_NUMERALS)),
      () => swap(WORD),
      () => swap(LINE),
      () => this.fields(Buffer.from(text, "latin1")).toString("latin1"),
      () => this.fields(Buffer.from(text, "latin1")).toString("latin1"),
      () => (this.oneIn(3) ? text.slice(0, start) : text),
    ])();
  }

  private pump(text: string): string {
    const [start, end] = this.piece(text);
    const piece = text.slice(start, end);
    const [open, close = ""] = this.pick([
      [piece],
      [piece + this.pick(TOKENS)],
      [this.pick(TOKENS)],
      [this.pick(TOKENS) + this.pick(TOKENS)],
      this.pick(BRACKETS),
    ]);
    const spoiler = this.oneIn(2) ? this.pick(TOKENS) : "";
    const isNumbered = this.oneIn(4);
    const count = this.repeats(open.length + close.length);
    // Numbered copies get past a check for duplicates.
    const copies = Array.from({ length: count }, (_, index) =>
      isNumbered ? open.replace(/\w+/, `$&${index.toString(36).padStart(4, "0")}`) : open,
    );
    return replace(text, [start, end], copies.join("") + spoiler + piece + close.repeat(count));
  }
}
