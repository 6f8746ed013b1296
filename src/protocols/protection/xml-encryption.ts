/** Opens encrypted XML elements and URI attributes (TS 33.180 9.3.4). */
import { unescape } from "node:querystring";
import { openGcm } from "./gcm.js";
import { parseKeyId } from "./key-id.js";
import { unchecked, XML_KEYS, type KeyTable } from "./key-table.js";
import type { Unsealed } from "./keyring.js";

const NONCE_BYTES = 12;
const URI_ALGORITHM = "128-aes-gcm";

export function openXmlContent(cipherValue: string, keyName: string | undefined, keys: KeyTable): Unsealed {
  const bytes = Buffer.from(cipherValue, "base64");
  return open("element", bytes.subarray(0, NONCE_BYTES), bytes.subarray(NONCE_BYTES), keyName, keys);
}

/** The form is `sip:CIPHERTEXT;iv=NONCE;key-id=ID;alg=NAME@DOMAIN`, known by its two parameters. */
export function openEncryptedUri(uri: string, keys: KeyTable): Unsealed | undefined {
  const [address = "", ...rest] = unescape(uri).split(/[;@]/);
  const parameter = (name: string): string | undefined =>
    rest.find((text) => text.toLowerCase().startsWith(`${name}=`))?.slice(name.length + 1);
  const [iv, keyName, algorithm = URI_ALGORITHM] = ["iv", "key-id", "alg"].map(parameter);
  if (iv === undefined || keyName === undefined) return undefined;

  const sealed = Buffer.from(address.slice(address.indexOf(":") + 1), "base64");
  const unsealed = open("URI", Buffer.from(iv, "base64"), sealed, keyName, keys);
  if (unsealed.protection.state !== "failed" || algorithm.toLowerCase() === URI_ALGORITHM) return unsealed;
  const detail = `The URI is encrypted with an algorithm that is not supported: only ${URI_ALGORITHM} is`;
  return { protection: unchecked(parseKeyId(keyName), detail) };
}

function open(
  what: string,
  nonce: Buffer,
  sealed: Buffer,
  keyName: string | undefined,
  keys: KeyTable,
): Unsealed {
  const keyId = parseKeyId(keyName);
  for (const candidate of keys.xmlKeys("encryption", keyId)) {
    const plaintext = openGcm(candidate.derived, nonce, sealed);
    if (!plaintext) continue;
    return { plaintext, protection: keys.opened(candidate, XML_KEYS, "AES-128-GCM") };
  }
  const failure = "Decryption failed, as authentication fails";
  return { protection: keys.xmlUnopened(keyId, `The ${what} is encrypted`, failure) };
}
