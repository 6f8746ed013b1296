import { createDecipheriv } from "node:crypto";

export const GCM_TAG_BYTES = 16;
/** OpenSSL throws on a longer one. */
const LONGEST_NONCE_BYTES = 128;

/** Opens ciphertext followed by its tag. Undefined unless the tag verifies, so trial is safe. */
export function openGcm(key: Buffer, nonce: Buffer, sealed: Buffer, associated?: Buffer): Buffer | undefined {
  if (sealed.length < GCM_TAG_BYTES || nonce.length === 0 || nonce.length > LONGEST_NONCE_BYTES)
    return undefined;
  const decipher = createDecipheriv(key.length === 32 ? "aes-256-gcm" : "aes-128-gcm", key, nonce);
  decipher.setAuthTag(sealed.subarray(-GCM_TAG_BYTES));
  if (associated) decipher.setAAD(associated);
  const plaintext = decipher.update(sealed.subarray(0, -GCM_TAG_BYTES));
  try {
    decipher.final();
    return plaintext;
  } catch {
    return undefined;
  }
}
