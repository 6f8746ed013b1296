/** The made-up bench on which examples run. The addresses and names are those reserved for documentation. */
import { seededBytes } from "../common/seeded-bytes.js";
import type { Party } from "../rules/model.js";

export const ADDRESSES: Readonly<Record<Party, string>> = { UE: "192.0.2.10", SS: "192.0.2.1" };
export const SIP_IDENTITIES: Readonly<Record<Party, string>> = {
  UE: "sip:ue@ims.example.org",
  SS: "sip:ss@ims.example.org",
};
export const SIP_PORT = 5060;
export const FILE_URL = "https://msf.example.org/files/1";
export const FILE = { name: "example.txt", type: "text/plain", content: Buffer.from("An example file.\n") };

/** Hex digits that look random, and are the same for the same words. */
export function madeUpHex(octets: number, ...words: readonly (string | number)[]): string {
  return seededBytes(words.join(" "))(octets).toString("hex");
}

export function madeUpUuid(...words: readonly (string | number)[]): string {
  return madeUpHex(15, ...words).replace(/^(.{8})(.{4})(.{3})(.{3})/, "$1-$2-4$3-8$4-");
}
