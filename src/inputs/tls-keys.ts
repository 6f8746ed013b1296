/** The `tls` entries of a keys file: servers' RSA keys, and pre-shared keys. */
import { createPrivateKey, type KeyObject } from "node:crypto";
import { dirname, resolve } from "node:path";
import { errorMessage } from "../common/errors.js";
import { readTextFile } from "../common/text-file.js";
import type { Keys } from "./inputs.js";
import { SecretEntry, type Located } from "./secret-entry.js";

const FIELDS = { "rsa-key": ["rsa"], passphrase: ["password"], psk: [], identity: ["psk-identity"] };
const PSK_LENGTHS = { most: 512 };

type TlsEntry = SecretEntry<keyof typeof FIELDS>;

/** YAML joins the lines of PEM text that was pasted without `|`. */
function unfoldPem(text: string): string {
  const parts = text.split("-----").map((part) => part.trim());
  return text.includes("\n") ? text : parts.map((it, at) => (at % 2 ? `-----${it}-----` : it)).join("\n");
}

function pemOf(entry: TlsEntry, source: string, keysPath: string): string {
  if (source.includes("-----BEGIN")) return unfoldPem(source);
  const path = resolve(dirname(keysPath), source);
  try {
    return readTextFile(path);
  } catch (error) {
    // The "path" may be a key without its PEM lines, so a cause that repeats it is dropped.
    const cause = errorMessage(error).slice(path.length);
    const detail = /^[\w :,-]+$/.test(cause) ? cause : "";
    throw entry.slip("rsa-key", `must be PEM text, or a PEM file's path from this file's folder${detail}`);
  }
}

function rsaKeyOf(entry: TlsEntry, pem: string): KeyObject {
  const passphrase = entry.verbatim("passphrase");
  let key: KeyObject;
  try {
    key = createPrivateKey({ key: pem, passphrase: passphrase ?? "" });
  } catch {
    if (!pem.includes("ENCRYPTED")) throw entry.slip("rsa-key", "holds no private key in PEM form");
    if (passphrase === undefined) entry.lacks("passphrase");
    throw entry.slip("passphrase", "does not open the key");
  }
  if (key.asymmetricKeyType === "rsa") return key;
  throw entry.slip("rsa-key", "is not an RSA key; only a key log (--keylog) opens this server's sessions");
}

export function tlsKeysOf(entries: readonly Located[]): Keys["tls"] {
  const rsaKeys: KeyObject[] = [];
  const psks: { identity?: string; key: Buffer }[] = [];
  for (const located of entries) {
    const entry = new SecretEntry(located, FIELDS);
    const source = entry.text("rsa-key");
    const key = entry.octets("psk", PSK_LENGTHS);
    if (source === undefined && !key) entry.lacks("rsa-key", "psk");
    if (source !== undefined) rsaKeys.push(rsaKeyOf(entry, pemOf(entry, source, located.file.path)));
    if (key) psks.push({ identity: entry.text("identity"), key });
  }
  return { rsaKeys, psks };
}
