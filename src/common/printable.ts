import { unicodeEscape } from "./unicode-escape.js";

const UNSAFE = /[\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Spells out control and direction characters, so that text from a capture cannot act on its reader. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : unicodeEscape(character);
  });
}

/** Cuts a long value and marks the cut. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1)}…`;
}

const LONGEST_VALUE = 300;

/** A value as a finding or a table shows it. */
export function shortenValue(value: string): string {
  return shorten(value, LONGEST_VALUE);
}
