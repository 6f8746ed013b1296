import type { Key } from "ink";

const NAMED: readonly (readonly [keyof Key, string])[] = [
  ["upArrow", "↑"],
  ["downArrow", "↓"],
  ["leftArrow", "←"],
  ["rightArrow", "→"],
  ["pageUp", "PgUp"],
  ["pageDown", "PgDn"],
  ["home", "Home"],
  ["end", "End"],
  ["return", "Enter"],
  ["escape", "Esc"],
  ["tab", "Tab"],
  ["backspace", "Backspace"],
  // Ink gives this name to 0x7f, which is what most Backspace keys send.
  ["delete", "Backspace"],
];

const CONTROLS: Readonly<Record<string, string>> = {
  "\r": "Enter",
  "\n": "Enter",
  "\t": "Tab",
  "\b": "Backspace",
  "\x7f": "Backspace",
};

/** What Ink leaves of an escape sequence that it does not know. */
const UNKNOWN_SEQUENCE = /^\[[\d;]+[A-Za-z~]$/;

function nameOf(character: string): string {
  const code = character.charCodeAt(0);
  return CONTROLS[character] ?? (code < 0x20 ? `Ctrl-${String.fromCharCode(code + 0x40)}` : character);
}

/** Names the keys of one of Ink's input events. Over a slow link, or in a paste, several arrive as one. */
export function keysOf(input: string, key: Partial<Key>): string[] {
  if (key.tab && key.shift) return ["Shift-Tab"];
  const named = NAMED.find(([flag]) => key[flag]);
  if (named) return [named[1]];
  if (key.ctrl) return [`Ctrl-${input.toUpperCase()}`];
  if (UNKNOWN_SEQUENCE.test(input)) return [];
  // Esc and a key that follows it closely look like Alt and that key.
  return [...(key.meta ? ["Esc"] : []), ...Array.from(input, nameOf)];
}
