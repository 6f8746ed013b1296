import type { KeyLogEntry } from "../secrets.js";

const HEX = /^[0-9a-f]+$/i;

/** Reads a line of an NSS key log. Undefined for a comment, a blank line or anything else. */
export function parseKeyLogLine(line: string): KeyLogEntry | undefined {
  const [label = "", id = "", secret = "", surplus] = line.trim().split(/\s+/, 4);
  const isOctets = (text: string): boolean => text.length % 2 === 0 && HEX.test(text);
  if (surplus !== undefined || !/^\w+$/.test(label) || !isOctets(id) || !isOctets(secret)) return undefined;
  return { label: label.toUpperCase(), id: id.toLowerCase(), secret: Buffer.from(secret, "hex") };
}
