import { distance } from "fastest-levenshtein";

/** From this length on, two wrong letters are likelier a slip than another word. */
const LONG_NAME = 10;
const SHORT_NAME = 4;

function sortedLetters(word: string): string {
  return word.split("").sort().join("");
}

/** One letter more, less or other, or two that have changed places. Letter case does not count. */
function isOneSlipAway(typed: string, name: string): boolean {
  const [a, b] = [typed.toLowerCase(), name.toLowerCase()];
  const edits = distance(a, b);
  return edits === 1 || (edits === 2 && sortedLetters(a) === sortedLetters(b));
}

/** The name that was probably meant, where any name would be legal. */
export function nearMiss(typed: string, names: readonly string[]): string | undefined {
  const word = typed.toLowerCase();
  if (word.length < SHORT_NAME || names.some((name) => name.toLowerCase() === word)) return undefined;
  return (
    names.find((name) => isOneSlipAway(word, name)) ??
    names.find((name) => word.length >= LONG_NAME && distance(word, name.toLowerCase()) === 2)
  );
}
