/** One UTF-16 code unit as JSON and JavaScript escape it, such as `\u202e`. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
