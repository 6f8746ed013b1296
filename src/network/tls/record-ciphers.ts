/** Opens single records (RFC 5246 6.2.3, RFC 7366, RFC 8446 5.2). Each gives undefined unless the tag verifies. */
import { createDecipheriv, createHmac, type CipherCCMTypes } from "node:crypto";
import type { TlsRecord } from "./record-framer.js";
import type { Suite } from "./suites.js";

export interface Plaintext {
  readonly type: number;
  readonly bytes: Buffer;
}

export type RecordCipher = (record: TlsRecord, sequence: number) => Plaintext | undefined;

export interface WriteKeys {
  readonly macKey: Buffer;
  readonly key: Buffer;
  readonly iv: Buffer;
}

const BLOCK_BYTES = 16;
const EXPLICIT_NONCE_BYTES = 8;

export function tls13Cipher(suite: Suite, key: Buffer, iv: Buffer): RecordCipher {
  return ({ header, body }, sequence) => {
    const padded = openAead(suite, key, maskedNonce(iv, sequence), header, body);
    const typeAt = padded?.findLastIndex((byte) => byte !== 0) ?? -1;
    return padded && typeAt >= 0
      ? { type: padded.readUInt8(typeAt), bytes: padded.subarray(0, typeAt) }
      : undefined;
  };
}

export function tls12Cipher(suite: Suite, keys: WriteKeys, encryptThenMac: boolean): RecordCipher {
  return (record, sequence) => {
    const verified = (bytes: Buffer | undefined): Buffer | undefined =>
      bytes && withoutMac(suite, keys.macKey, bytes, record, sequence);
    let bytes;
    if (suite.mode === "null") bytes = verified(record.body);
    else if (suite.mode !== "cbc") bytes = openTls12Aead(suite, keys, record, sequence);
    else if (encryptThenMac) bytes = decryptCbc(keys.key, verified(record.body));
    else bytes = verified(decryptCbc(keys.key, record.body));
    return bytes && { type: record.type, bytes };
  };
}

/** A NULL suite needs no secret, but without one its MAC can only be cut off. */
export function unverifiedNullCipher({ tagBytes }: Suite): RecordCipher {
  return ({ type, body }) => {
    return body.length >= tagBytes ? { type, bytes: body.subarray(0, -tagBytes) } : undefined;
  };
}

function openTls12Aead(
  suite: Suite,
  { key, iv }: WriteKeys,
  record: TlsRecord,
  sequence: number,
): Buffer | undefined {
  const explicitBytes = suite.mode === "chacha20" ? 0 : EXPLICIT_NONCE_BYTES;
  const length = record.body.length - explicitBytes - suite.tagBytes;
  if (length < 0) return undefined;
  const nonce =
    explicitBytes === 0
      ? maskedNonce(iv, sequence)
      : Buffer.concat([iv, record.body.subarray(0, explicitBytes)]);
  return openAead(
    suite,
    key,
    nonce,
    pseudoHeader(record, sequence, length),
    record.body.subarray(explicitBytes),
  );
}

function openAead(
  suite: Suite,
  key: Buffer,
  nonce: Buffer,
  associated: Buffer,
  sealed: Buffer,
): Buffer | undefined {
  const plaintextLength = sealed.length - suite.tagBytes;
  if (plaintextLength < 0) return undefined;
  const name = suite.mode === "chacha20" ? "chacha20-poly1305" : `aes-${key.length * 8}-${suite.mode}`;
  // CCM's way of calling suits all three.
  const decipher = createDecipheriv(name as CipherCCMTypes, key, nonce, { authTagLength: suite.tagBytes });
  decipher.setAuthTag(sealed.subarray(plaintextLength));
  decipher.setAAD(associated, { plaintextLength });
  try {
    const plaintext = decipher.update(sealed.subarray(0, plaintextLength));
    decipher.final();
    return plaintext;
  } catch {
    return undefined;
  }
}

function decryptCbc(key: Buffer, sealed: Buffer | undefined): Buffer | undefined {
  if (!sealed || sealed.length < 2 * BLOCK_BYTES || sealed.length % BLOCK_BYTES !== 0) return undefined;
  const decipher = createDecipheriv(`aes-${key.length * 8}-cbc`, key, sealed.subarray(0, BLOCK_BYTES));
  const padded = decipher.setAutoPadding(false).update(sealed.subarray(BLOCK_BYTES));
  const padding = padded.readUInt8(padded.length - 1);
  const end = padded.length - padding - 1;
  return end >= 0 && padded.subarray(end).every((byte) => byte === padding)
    ? padded.subarray(0, end)
    : undefined;
}

function withoutMac(
  suite: Suite,
  macKey: Buffer,
  bytes: Buffer,
  record: TlsRecord,
  sequence: number,
): Buffer | undefined {
  const length = bytes.length - suite.tagBytes;
  if (length < 0) return undefined;
  const content = bytes.subarray(0, length);
  const mac = createHmac(suite.macHash, macKey)
    .update(pseudoHeader(record, sequence, length))
    .update(content);
  return mac.digest().equals(bytes.subarray(length)) ? content : undefined;
}

function pseudoHeader({ header }: TlsRecord, sequence: number, length: number): Buffer {
  const bytes = Buffer.alloc(13);
  bytes.writeUIntBE(sequence, 2, 6);
  header.copy(bytes, 8, 0, 3);
  bytes.writeUInt16BE(length, 11);
  return bytes;
}

function maskedNonce(iv: Buffer, sequence: number): Buffer {
  const nonce = Buffer.from(iv);
  nonce.writeBigUInt64BE(iv.readBigUInt64BE(4) ^ BigInt(sequence), 4);
  return nonce;
}
