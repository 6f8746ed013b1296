import { eastAsianWidth } from "get-east-asian-width";
import { printable } from "./printable.js";

/** ASCII, and the arrows and box lines that the screens draw with. */
const ONE_COLUMN_EACH = /^[ -~·…▸▾\u2190-\u2193\u2500-\u257f]*$/;
/** The selector U+FE0F is left out: it widens the character before it to an emoji's two columns. */
const ZERO_WIDTH = /(?!\ufe0f)[\p{Mn}\p{Me}\p{Cf}\p{Default_Ignorable_Code_Point}]/u;

export function isOneColumnEach(text: string): boolean {
  return ONE_COLUMN_EACH.test(text);
}

/**
 * The columns that a text takes on a terminal, once it is made printable. A joined emoji counts too wide, which
 * is cheaper than loading a text segmenter at each start.
 */
export function widthOf(text: string): number {
  if (isOneColumnEach(text)) return text.length;
  let width = 0;
  for (const character of printable(text))
    if (!ZERO_WIDTH.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  return width;
}
