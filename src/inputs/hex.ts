/**
 * The digits of hex as people copy it: any case, `0x`, and spaces, colons, commas or dashes
 * between octets. Undefined for anything else, and where a group between separators is not whole octets.
 */
export function hexDigits(text: string): string | undefined {
  const groups = text
    .toLowerCase()
    .split(/[\s:,-]+/)
    .map((group) => group.replace(/^0x/, ""))
    .filter((group) => group !== "");
  const digits = groups.join("");
  const isAligned = groups.length === 1 || groups.every((group) => group.length % 2 === 0);
  return isAligned && /^[\da-f]+$/.test(digits) ? digits : undefined;
}
