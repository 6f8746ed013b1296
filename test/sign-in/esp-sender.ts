/** ESP in transport mode (RFC 4303), with the keys that TS 33.203 annex I makes of a USIM's CK and IK. */
import { createCipheriv, createHmac } from "node:crypto";
import type { Endpoint } from "../../src/network/traffic.js";

const ICV_BYTES = 12;

export interface EspAgreement {
  /** As Security-Server spells them. */
  readonly ealg: "des-ede3-cbc" | "aes-cbc" | "null";
  readonly alg: "hmac-sha-1-96" | "hmac-md5-96";
  readonly ck: Buffer;
  readonly ik: Buffer;
  /** Each protected port has its own association for what it receives. */
  readonly spiOf: (destination: Endpoint) => number;
}

/** Sends for both sides of one registration. */
export class EspSender {
  private readonly sentBySpi = new Map<number, number>();

  constructor(
    private readonly agreement: EspAgreement,
    private readonly randomBytes: (count: number) => Buffer,
  ) {}

  seal(destination: Endpoint, protocol: number, content: Buffer): Buffer {
    const { alg, ik, spiOf } = this.agreement;
    const spi = spiOf(destination);
    const sequence = (this.sentBySpi.get(spi) ?? 0) + 1;
    this.sentBySpi.set(spi, sequence);
    const header = Buffer.alloc(8);
    header.writeUInt32BE(sequence, header.writeUInt32BE(spi));
    const packet = Buffer.concat([header, this.encrypt(content, protocol)]);
    // HMAC pads a short key with zeros, as the annex does for SHA-1.
    const icv = createHmac(alg === "hmac-md5-96" ? "md5" : "sha1", ik)
      .update(packet)
      .digest();
    return Buffer.concat([packet, icv.subarray(0, ICV_BYTES)]);
  }

  private encrypt(content: Buffer, protocol: number): Buffer {
    const { ealg, ck } = this.agreement;
    const blockBytes = { "aes-cbc": 16, "des-ede3-cbc": 8, null: 4 }[ealg];
    const padding = (blockBytes - ((content.length + 2) % blockBytes)) % blockBytes;
    const trailer = [...Array.from({ length: padding }, (_, index) => index + 1), padding, protocol];
    const plain = Buffer.concat([content, Buffer.from(trailer)]);
    if (ealg === "null") return plain;
    const iv = this.randomBytes(blockBytes);
    const cipher =
      ealg === "aes-cbc"
        ? createCipheriv("aes-128-cbc", ck, iv)
        : createCipheriv(ealg, Buffer.concat([ck, ck.subarray(0, 8)]), iv);
    return Buffer.concat([iv, cipher.setAutoPadding(false).update(plain)]);
  }
}
