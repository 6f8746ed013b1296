/** The key derivations of TS 33.180 annex F, on the function of TS 33.220 annex B. */
import { createHmac } from "node:crypto";

const FUNCTION_CODES = { userSalt: 0x50, encryption: 0x51, integrity: 0x52, payload: 0x53 };
const SALT_MASK = 0x0fffffff;

export type XmlKeyUse = "encryption" | "integrity";

/** FC, then each parameter and its true length. Annex F prints 0x0017 for every length; no sender uses that. */
export function derivationInput(functionCode: number, parameters: readonly Buffer[]): Buffer {
  const fields = parameters.flatMap((value) => [value, Buffer.of(value.length >> 8, value.length & 0xff)]);
  return Buffer.concat([Buffer.of(functionCode), ...fields]);
}

function derive(key: Buffer, functionCode: number, ...parameters: Buffer[]): Buffer {
  return createHmac("sha256", key).update(derivationInput(functionCode, parameters)).digest();
}

/** The DPCK (F.1.5). A 128-bit key is the low half of the output. */
export function derivePayloadKey(key: Buffer, keyId: string, bits: 128 | 256 = 128): Buffer {
  return derive(key, FUNCTION_CODES.payload, Buffer.from(keyId, "hex")).subarray(-bits / 8);
}

/** F.1.4. A shorter key is the low end of the output. */
export function deriveXmlKey(use: XmlKeyUse, key: Buffer, keyId: string, userId: string, bytes = 16): Buffer {
  return derive(key, FUNCTION_CODES[use], Buffer.from(userId), Buffer.from(keyId, "hex")).subarray(-bytes);
}

/** Turns a GMK-ID into the user's GUK-ID, and that back into the GMK-ID (F.1.3). */
export function saltKeyId(gmk: Buffer, keyId: string, userId: string): string {
  const salt = derive(gmk, FUNCTION_CODES.userSalt, Buffer.from(userId)).readUInt32BE(28) & SALT_MASK;
  return ((Number.parseInt(keyId, 16) ^ salt) >>> 0).toString(16).padStart(8, "0");
}
