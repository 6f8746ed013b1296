/** The secrets that open ESP and TLS. */
import type { KeyObject } from "node:crypto";

export type EspEncryption = "null" | "aes-cbc" | "aes-gcm" | "3des-cbc";
export type EspIntegrity =
  | "none"
  | "aes-gmac"
  | "hmac-md5-96"
  | "hmac-sha1-96"
  | "hmac-sha256-128"
  | "hmac-sha384-192"
  | "hmac-sha512-256";

/** What is left out is found by trial, so a USIM's CK alone is enough. */
export interface EspKey {
  readonly key: Buffer;
  readonly spi?: number;
  readonly encryption?: EspEncryption;
  readonly integrity?: EspIntegrity;
}

/** Where the key of some ESP came from. `challenge` is a 401 that holds CK and IK in clear. */
export type EspKeySource =
  "no-key" | "given-key" | "secrets-block" | "test-usim" | "given-usim" | "challenge";

/** The 401 of an IMS registration, from which the client's IPsec keys follow. */
export interface EspChallenge {
  readonly client: string;
  /** The frame that completes it. */
  readonly frame: number;
  /** `key` is CK followed by IK. Missing where the challenge is for a USIM that is not known. */
  readonly keys: { readonly key: Buffer; readonly source: EspKeySource } | undefined;
}

/** A line of an NSS key log. */
export interface KeyLogEntry {
  /** In capitals, such as CLIENT_RANDOM. */
  readonly label: string;
  /** Lower-case hex: the client random, or for `RSA` the start of the encrypted premaster secret. */
  readonly id: string;
  readonly secret: Buffer;
}

export interface TlsSecrets {
  readonly keyLog: readonly KeyLogEntry[];
  readonly rsaKeys: readonly KeyObject[];
  readonly psks: readonly { readonly identity?: string; readonly key: Buffer }[];
}
