import type { KeyLogEntry } from "../secrets.js";

const HEX = /^[0-9a-f]+$/i;

export function idDigitsOf(label: string): number {
  return label === "RSA" ? 16 : 64;
}

/** A line that was cut or wrapped would pass for a wrong key. Other labels' secrets have no fixed length. */
function isWhole({ label, id, secret }: KeyLogEntry): boolean {
  if (id.length !== idDigitsOf(label)) return false;
  if (label === "CLIENT_RANDOM" || label === "RSA") return secret.length === 48;
  return !label.includes("TRAFFIC_SECRET") || secret.length === 32 || secret.length === 48;
}

/** Reads a line of an NSS key log. Undefined for a comment, a blank line or anything else. */
export function parseKeyLogLine(line: string): KeyLogEntry | undefined {
  const [label = "", id = "", secret = "", surplus] = line.trim().split(/\s+/, 4);
  const isOctets = (text: string): boolean => text.length % 2 === 0 && HEX.test(text);
  if (surplus !== undefined || !/^\w+$/.test(label) || !isOctets(id) || !isOctets(secret)) return undefined;
  const entry = { label: label.toUpperCase(), id: id.toLowerCase(), secret: Buffer.from(secret, "hex") };
  return isWhole(entry) ? entry : undefined;
}
