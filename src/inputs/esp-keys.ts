/** The `esp` entries of a keys file, in the spellings of Security-Client, Wireshark and `ip xfrm`. */
import type { EspEncryption, EspIntegrity, EspKey } from "../network/secrets.js";
import { hexDigits } from "./hex.js";
import { SecretEntry, type Lengths, type Located } from "./secret-entry.js";

const FIELDS = {
  key: ["ck", "encryption-key"],
  ik: [],
  spi: ["spi-c", "spi-s"],
  encryption: ["ealg", "cipher"],
  integrity: ["alg", "authentication", "auth"],
};

const AES_GMAC = ["aes-gmac", "aes-gmac-us", "rfc4543(gcm(aes))"];

const ENCRYPTIONS: Record<EspEncryption, readonly string[]> = {
  // AES-GMAC stands in a cipher's place in IKE and in Linux, though it encrypts nothing (RFC 4543).
  null: ["none", "ecb(cipher_null)", ...AES_GMAC],
  "aes-cbc": ["aes", "aes-128-cbc", "aes-192-cbc", "aes-256-cbc", "cbc(aes)"],
  "aes-gcm": [
    "aes-gcm-us",
    "aes-128-gcm",
    "aes-256-gcm",
    "aes-gcm-16",
    "aes-gcm with 16 octet ICV",
    "rfc4106(gcm(aes))",
  ],
  "3des-cbc": ["3des", "des-ede3-cbc", "tripledes", "tripledes-cbc", "cbc(des3_ede)"],
};

const INTEGRITIES: Record<EspIntegrity, readonly string[]> = {
  none: ["null"],
  "aes-gmac": AES_GMAC,
  "hmac-md5-96": ["hmac-md5", "md5"],
  "hmac-sha1-96": ["hmac-sha1", "sha1"],
  "hmac-sha256-128": ["hmac-sha2-256-128", "hmac-sha256", "sha256"],
  "hmac-sha384-192": ["hmac-sha2-384-192", "hmac-sha384", "sha384"],
  "hmac-sha512-256": ["hmac-sha2-512-256", "hmac-sha512", "sha512"],
};

const IMS_KEY_OCTETS = 16;

/** 16 octets may be a CK, and 32 a CK and an IK. Any other AES-GCM key ends in 4 of salt (RFC 4106 8.1). */
const KEY_LENGTHS: Record<EspEncryption | "unknown", Lengths> = {
  null: { most: 64 },
  "aes-cbc": [16, 24, 32],
  "aes-gcm": [20, 28, 32, 36],
  "3des-cbc": [16, 24, 32],
  unknown: [16, 20, 24, 28, 32, 36],
};

/** Digits alone are decimal, as in Security-Client; anything that only hex can be is hex. */
function spiOf(entry: SecretEntry<keyof typeof FIELDS>): number | undefined {
  const text = entry.text("spi");
  if (text === undefined || text === "*") return undefined;
  if (/^0\d+$/.test(text)) {
    throw entry.slip(
      "spi",
      "could be hex or decimal: write 0x before hex, and decimal without leading zeros",
    );
  }
  const isDecimal = /^\d+$/.test(text);
  // "40 961" is a decimal with its thousands set apart, which the hex reader refuses for its odd group.
  const spi = isDecimal ? Number(text) : Number.parseInt(hexDigits(text) ?? "", 16);
  if (!(spi >= 1 && spi <= 0xffffffff)) {
    throw entry.slip("spi", "must be a 32-bit number other than 0: hex with 0x, or decimal");
  }
  if (isDecimal && text.length === 8)
    entry.warn("spi", "is read as decimal; if it is hex, write 0x before it");
  return spi;
}

export function espKeyOf(located: Located): EspKey {
  const entry = new SecretEntry(located, FIELDS);
  const spi = spiOf(entry);
  const integrity = entry.choice("integrity", INTEGRITIES);
  const encryption =
    entry.choice("encryption", ENCRYPTIONS) ?? (integrity === "aes-gmac" ? "null" : undefined);
  // IMS derives AES-GCM's salt from both of the USIM's keys (TS 33.203 annex I).
  const ik = entry.octets("ik", [IMS_KEY_OCTETS]);
  if (encryption === "aes-gcm" && !ik && hexDigits(entry.text("key") ?? "")?.length === 2 * IMS_KEY_OCTETS) {
    throw entry.slip("key", "for aes-gcm needs its 4 octets of salt at the end, or the USIM's ik beside it");
  }
  const key =
    entry.octets("key", ik ? [IMS_KEY_OCTETS] : KEY_LENGTHS[encryption ?? "unknown"]) ??
    (encryption === "null" ? Buffer.alloc(0) : entry.lacks("key"));
  return { key: ik ? Buffer.concat([key, ik]) : key, spi, encryption, integrity };
}
