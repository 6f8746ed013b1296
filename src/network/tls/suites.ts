/** A suite's name says all that decryption needs to know of it. */
import { SUITE_NAMES } from "./suite-names.js";

export interface Suite {
  readonly name: string;
  /** Such as RSA or ECDHE_PSK. TLS 1.3 suites name none. */
  readonly keyExchange: string | undefined;
  readonly mode: "gcm" | "ccm" | "chacha20" | "cbc" | "null";
  readonly keyBytes: number;
  /** Of the AEAD tag or the MAC. */
  readonly tagBytes: number;
  readonly macHash: string;
  /** Of the PRF or HKDF. */
  readonly hash: "sha256" | "sha384";
}

const MAC_BYTES: Readonly<Record<string, number>> = { md5: 16, sha1: 20, sha256: 32, sha384: 48 };
const AEAD_MODES = ["gcm", "ccm", "chacha20"] as const;

export function suiteOf(id: number): Suite | undefined {
  const name = SUITE_NAMES[id];
  if (name === undefined) return undefined;
  const [cipher = "", keyExchange] = name.split("_WITH_").reverse();
  const words = cipher.toLowerCase().split("_");
  const aead = AEAD_MODES.find((mode) => words.includes(mode));
  const mode = aead ?? (words.includes("cbc") ? "cbc" : "null");
  const macHash = words.find((word) => word in MAC_BYTES) ?? "sha1";
  const aeadTagBytes = words.includes("8") ? 8 : 16;
  return {
    name: `TLS_${name}`,
    keyExchange,
    mode,
    keyBytes: mode === "null" ? 0 : words.includes("128") ? 16 : 32,
    tagBytes: aead ? aeadTagBytes : (MAC_BYTES[macHash] ?? 0),
    macHash,
    hash: macHash === "sha384" ? "sha384" : "sha256",
  };
}

export function suiteName(id: number): string {
  return suiteOf(id)?.name ?? `0x${id.toString(16).padStart(4, "0")}`;
}
