import { createCipheriv } from "node:crypto";
import type { EspEncryption } from "../../../src/network/secrets.js";
import { be32, bytes } from "./packets.js";

export interface EspFields {
  readonly spi?: number;
  readonly encryption?: EspEncryption;
  /** For AES-GCM, the key and then the salt. */
  readonly key?: Buffer;
  readonly icvBytes?: number;
}

function withTrailer(content: Buffer, protocol: number, blockBytes: number): Buffer {
  const length = (blockBytes - ((content.length + 2) % blockBytes)) % blockBytes;
  return bytes(
    content,
    Buffer.from(Array.from({ length }, (_, index) => index + 1)),
    Buffer.of(length, protocol),
  );
}

/** The payload of an ESP packet (RFC 4303). Only AES-GCM gets a true ICV. */
export function esp(protocol: number, content: Buffer, fields: EspFields = {}): Buffer {
  const { spi = 0x1001, encryption = "null", key = Buffer.alloc(0), icvBytes = 12 } = fields;
  const header = be32(spi, 1);
  const icv = Buffer.alloc(icvBytes, 0xc5);
  if (encryption === "null") return bytes(header, withTrailer(content, protocol, 4), icv);
  if (encryption === "aes-gcm") {
    const iv = Buffer.alloc(8, content.length);
    const name = key.length === 20 ? "aes-128-gcm" : "aes-256-gcm";
    const cipher = createCipheriv(name, key.subarray(0, -4), bytes(key.subarray(-4), iv)).setAAD(header);
    const sealed = bytes(cipher.update(withTrailer(content, protocol, 4)), cipher.final());
    return bytes(header, iv, sealed, cipher.getAuthTag().subarray(0, fields.icvBytes));
  }
  const iv = Buffer.alloc(encryption === "aes-cbc" ? 16 : 8, content.length);
  const cipher = createCipheriv(
    encryption === "aes-cbc" ? `aes-${8 * key.length}-cbc` : "des-ede3-cbc",
    key,
    iv,
  );
  return bytes(header, iv, cipher.update(withTrailer(content, protocol, iv.length)), icv);
}
