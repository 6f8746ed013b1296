/** The ways in which an ESP packet may be laid out and encrypted, given the keys at hand. */
import { createDecipheriv, createHmac } from "node:crypto";
import type { EspEncryption, EspIntegrity, EspKey } from "../secrets.js";

/** The SPI and the sequence number. */
export const ESP_HEADER_BYTES = 8;

export interface Transform {
  readonly cipher: EspEncryption;
  readonly ivBytes: number;
  readonly icvBytes: number;
  /** Takes a whole ESP packet. Missing for NULL encryption, which is read in place. */
  readonly decrypt?: (esp: Buffer) => Buffer | undefined;
}

const ICV_BYTES: Readonly<Record<EspIntegrity, number>> = {
  "hmac-sha1-96": 12,
  "hmac-md5-96": 12,
  "hmac-sha256-128": 16,
  "hmac-sha384-192": 24,
  "hmac-sha512-256": 32,
  "aes-gmac": 16,
  none: 0,
};
const ANY_ICV_BYTES = [...new Set(Object.values(ICV_BYTES))];
const AES_KEY_BYTES = [16, 24, 32];
const GCM = { ivBytes: 8, saltBytes: 4, icvBytes: [16, 12, 8] } as const;
/** The length of CK, and of IK. */
const IMS_KEY_BYTES = 16;

export const NULL_TRANSFORMS: readonly Transform[] = [
  ...ANY_ICV_BYTES.map((icvBytes) => ({ cipher: "null" as const, ivBytes: 0, icvBytes })),
  // AES-GMAC sends an IV and encrypts nothing (RFC 4543).
  { cipher: "null", ivBytes: GCM.ivBytes, icvBytes: ICV_BYTES["aes-gmac"] },
];

function cbc(cipher: string, key: Buffer, blockBytes: number, icvBytes: number): Transform {
  const decrypt = (esp: Buffer): Buffer | undefined => {
    const start = ESP_HEADER_BYTES + blockBytes;
    const length = esp.length - icvBytes - start;
    if (length <= 0 || length % blockBytes !== 0) return undefined;
    const decipher = createDecipheriv(cipher, key, esp.subarray(ESP_HEADER_BYTES, start)).setAutoPadding(
      false,
    );
    return decipher.update(esp.subarray(start, start + length));
  };
  return {
    cipher: cipher.startsWith("aes") ? "aes-cbc" : "3des-cbc",
    ivBytes: blockBytes,
    icvBytes,
    decrypt,
  };
}

/**
 * RFC 4106, read as the counter mode that it is. The tag is left unchecked like every other ICV: it may
 * cover an extended sequence number, which is not on the wire.
 */
function gcm(key: Buffer, salt: Buffer, icvBytes: number): Transform {
  const decrypt = (esp: Buffer): Buffer | undefined => {
    const start = ESP_HEADER_BYTES + GCM.ivBytes;
    if (start >= esp.length - icvBytes) return undefined;
    const counter = Buffer.concat([salt, esp.subarray(ESP_HEADER_BYTES, start), Buffer.of(0, 0, 0, 2)]);
    return createDecipheriv(`aes-${8 * key.length}-ctr`, key, counter).update(esp.subarray(start, -icvBytes));
  };
  return { cipher: "aes-gcm", ivBytes: GCM.ivBytes, icvBytes, decrypt };
}

/** TS 33.203 annex I, from CK and IK. */
function imsSalt(ckAndIk: Buffer): Buffer {
  const label = Buffer.from("AES_GCM_SALT");
  const input = Buffer.concat([Buffer.of(0x59), label, Buffer.of(0, label.length)]);
  return createHmac("sha256", ckAndIk).update(input).digest().subarray(-GCM.saltBytes);
}

/** With aes-gcm-us, the lowest two bits of the salt differ for each association. */
function uniqueSalts(salt: Buffer): Buffer[] {
  return [0, 1, 2, 3].map((bits) =>
    Buffer.concat([salt.subarray(0, 3), Buffer.of(salt.readUInt8(3) ^ bits)]),
  );
}

/** A key of twice that length may be CK followed by IK. */
function ckOf(key: Buffer): Buffer[] {
  return key.length === 2 * IMS_KEY_BYTES ? [key.subarray(0, IMS_KEY_BYTES)] : [];
}

function aesCbcTransforms(key: Buffer, icvs: readonly number[]): Transform[] {
  return [key, ...ckOf(key)]
    .filter(({ length }) => AES_KEY_BYTES.includes(length))
    .flatMap((aesKey) => icvs.map((icv) => cbc(`aes-${8 * aesKey.length}-cbc`, aesKey, 16, icv)));
}

function tripleDesTransforms(key: Buffer, icvs: readonly number[]): Transform[] {
  return (
    [key, ...ckOf(key)]
      .filter(({ length }) => length === IMS_KEY_BYTES || length === 24)
      // TS 33.203 annex I makes CK1, CK2, CK1 of the two halves of CK.
      .map((desKey) => Buffer.concat([desKey, desKey], 24))
      .flatMap((desKey) => icvs.map((icv) => cbc("des-ede3-cbc", desKey, 8, icv)))
  );
}

function aesGcmTransforms(key: Buffer): Transform[] {
  const [whole, ...shortened] = GCM.icvBytes;
  const asInIms = (aesKey: Buffer, salt: Buffer): Transform[] =>
    uniqueSalts(salt).map((one) => gcm(aesKey, one, whole));
  const [aesKey, salt] = [key.subarray(0, -GCM.saltBytes), key.subarray(-GCM.saltBytes)];
  return AES_KEY_BYTES.includes(aesKey.length)
    ? [...asInIms(aesKey, salt), ...shortened.map((icv) => gcm(aesKey, salt, icv))]
    : ckOf(key).flatMap((ck) => asInIms(ck, imsSalt(key)));
}

/** Every transform that fits what is stated about a key. */
export function transformsOf({ key, encryption, integrity }: EspKey): Transform[] {
  const icvs = integrity === undefined ? ANY_ICV_BYTES : [ICV_BYTES[integrity]];
  const byEncryption: Record<EspEncryption, Transform[]> = {
    null: [],
    "aes-cbc": aesCbcTransforms(key, icvs),
    "aes-gcm": aesGcmTransforms(key),
    "3des-cbc": tripleDesTransforms(key, icvs),
  };
  return encryption === undefined ? Object.values(byEncryption).flat() : byEncryption[encryption];
}
