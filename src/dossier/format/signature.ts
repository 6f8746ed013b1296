/** A detached signature of the manifest, in the form that the openssl command makes and reads. */
import { createHash, createPrivateKey, createPublicKey, sign, verify, type KeyObject } from "node:crypto";
import { InputError } from "../../common/errors.js";
import { readTextFile } from "../../common/text-file.js";
import type { DossierIndex } from "./dossier-index.js";
import { FILES } from "./layout.js";

export const PASSPHRASE_VARIABLE = "MCVERDICT_SIGN_PASSPHRASE";
const FEWEST_RSA_BITS = 2048;

export type Signer = NonNullable<DossierIndex["signature"]>;

const ALGORITHMS: Readonly<Record<string, Signer["algorithm"]>> = {
  ed25519: "Ed25519",
  ec: "ECDSA",
  rsa: "RSA",
};

/** Ed25519 hashes the message itself. */
function digestFor(key: KeyObject): string | null {
  return key.asymmetricKeyType === "ed25519" ? null : "sha256";
}

function checked(key: KeyObject, path: string): KeyObject {
  const type = key.asymmetricKeyType ?? "";
  if (!(type in ALGORITHMS))
    throw new InputError(`${path}: the key's type is ${type}; use Ed25519, ECDSA or RSA`);
  const bits = key.asymmetricKeyDetails?.modulusLength ?? FEWEST_RSA_BITS;
  if (bits < FEWEST_RSA_BITS)
    throw new InputError(`${path}: an RSA key needs at least ${FEWEST_RSA_BITS} bits`);
  return key;
}

export function readPrivateKey(path: string, passphrase = process.env[PASSPHRASE_VARIABLE]): KeyObject {
  const pem = readTextFile(path);
  let key: KeyObject;
  try {
    key = createPrivateKey({ key: pem, passphrase: passphrase ?? "" });
  } catch {
    throw new InputError(
      pem.includes("ENCRYPTED")
        ? `${path}: the key is encrypted; put its passphrase in ${PASSPHRASE_VARIABLE}`
        : `${path}: this is not a private key in PEM form; "openssl genpkey -algorithm ed25519" makes one`,
    );
  }
  return checked(key, path);
}

/** Reads a public key or a certificate. */
export function readPublicKey(path: string): KeyObject {
  const pem = readTextFile(path);
  let key: KeyObject;
  try {
    key = createPublicKey({ key: pem, passphrase: "" } as { key: string });
  } catch {
    throw new InputError(`${path}: this is not a public key or a certificate in PEM form`);
  }
  return checked(key, path);
}

function publicPart(key: KeyObject): KeyObject {
  return key.type === "public" ? key : createPublicKey(key);
}

export function publicKeyPem(key: KeyObject): string {
  return publicPart(key).export({ type: "spki", format: "pem" }).toString();
}

export function signerOf(key: KeyObject): Signer {
  const der = publicPart(key).export({ type: "spki", format: "der" });
  return {
    algorithm: ALGORITHMS[key.asymmetricKeyType ?? ""] ?? "RSA",
    publicKeySha256: createHash("sha256").update(der).digest("hex"),
  };
}

export function signManifest(manifest: string, key: KeyObject): Buffer {
  return sign(digestFor(key), Buffer.from(manifest), key);
}

export function isSignedBy(manifest: Buffer, signature: Buffer, key: KeyObject): boolean {
  try {
    return verify(digestFor(key), manifest, key, signature);
  } catch {
    return false;
  }
}

export function opensslCommand({ algorithm }: Pick<Signer, "algorithm">, keyFile: string): string {
  return algorithm === "Ed25519"
    ? `openssl pkeyutl -verify -pubin -inkey ${keyFile} -rawin -in ${FILES.manifest} -sigfile ${FILES.signature}`
    : `openssl dgst -sha256 -verify ${keyFile} -signature ${FILES.signature} ${FILES.manifest}`;
}
