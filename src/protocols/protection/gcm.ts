import { createCipheriv, createDecipheriv } from "node:crypto";

export const GCM_TAG_BYTES = 16;
/** OpenSSL throws on a longer one. */
const LONGEST_NONCE_BYTES = 128;

function cipherOf(key: Buffer): "aes-128-gcm" | "aes-256-gcm" {
  return key.length === 32 ? "aes-256-gcm" : "aes-128-gcm";
}

/** Ciphertext followed by its tag. */
export function sealGcm(key: Buffer, nonce: Buffer, plaintext: Buffer, associated?: Buffer): Buffer {
  const cipher = createCipheriv(cipherOf(key), key, nonce);
  if (associated) cipher.setAAD(associated);
  return Buffer.concat([cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
}

/** Opens ciphertext followed by its tag. Undefined unless the tag verifies, so trial is safe. */
export function openGcm(key: Buffer, nonce: Buffer, sealed: Buffer, associated?: Buffer): Buffer | undefined {
  if (sealed.length < GCM_TAG_BYTES || nonce.length === 0 || nonce.length > LONGEST_NONCE_BYTES)
    return undefined;
  const decipher = createDecipheriv(cipherOf(key), key, nonce);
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
