/** Key identifiers: a purpose tag in the top 4 bits of 32 (TS 33.180 5.2.2). Held as 8 hex digits. */

const PURPOSES = ["GMK", "PCK", "CSK", "SPK", "MKFC", "MSCCK", "MuSiK"];

/** The name of the key that an id stands for. Undefined where its purpose tag has no meaning. */
export function purposeOf(keyId: string): string | undefined {
  return PURPOSES[Number.parseInt(keyId.charAt(0), 16)];
}

/** Only signalling keys protect XML, so content that names no key is taken to be under the CSK. */
export function keyNameOf(keyId: string | undefined): string {
  return keyId === undefined ? "CSK" : (purposeOf(keyId) ?? "key");
}

/** Such as "CSK 2a3b4c5d". */
export function describeKey(keyId: string | undefined): string {
  return keyId === undefined ? keyNameOf(keyId) : `${keyNameOf(keyId)} ${keyId}`;
}

/** Reads a key id as XML and URIs write it: in base64, or by some senders in hex. */
export function parseKeyId(text: string | undefined): string | undefined {
  const trimmed = text?.trim() ?? "";
  if (/^[0-9a-f]{8}$/i.test(trimmed)) return trimmed.toLowerCase();
  return /^[\w+/-]{6}(==)?$/.test(trimmed) ? Buffer.from(trimmed, "base64").toString("hex") : undefined;
}
