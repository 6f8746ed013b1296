/**
 * Holds a dossier's files against its manifest, and the manifest against its signature.
 *
 * The dossier is untrusted. Only what a walk of its folder finds to be a regular file is opened; the paths
 * that the manifest and the index give are compared with those, and never followed.
 */
import type { KeyObject } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileError, InputError } from "../../common/errors.js";
import { unique } from "../../common/grouping.js";
import { MEBIBYTE } from "../../common/text-file.js";
import { digestFile } from "../../pipeline/digest-file.js";
import { readIndex, type DossierIndex } from "../format/dossier-index.js";
import { FILES } from "../format/layout.js";
import { listEntries, parseManifest, type Entry, type Manifest } from "../format/manifest.js";
import { isSignedBy, readPublicKey, signerOf } from "../format/signature.js";

const LARGEST_MANIFEST_BYTES = 64 * MEBIBYTE;
const UNLISTED: readonly string[] = [FILES.manifest, FILES.signature];

export interface Fault {
  readonly path: string;
  readonly problem: string;
}

export interface FileCheck {
  readonly faults: readonly Fault[];
  /** Only where it has the digest that the manifest gives. */
  readonly index?: DossierIndex | undefined;
  readonly fileCount: number;
  readonly manifestSha256: string;
  /** `enclosed-key` shows only that the signature is undamaged. */
  readonly signature: "none" | "enclosed-key" | "given-key" | "bad";
  /** The SHA-256 of the public key that the signature fits. */
  readonly signerSha256?: string | undefined;
}

function readSmall(path: string): Buffer {
  try {
    if (statSync(path).size <= LARGEST_MANIFEST_BYTES) return readFileSync(path);
  } catch (error) {
    throw fileError(path, "read", error);
  }
  throw new InputError(
    `${path}: the file is larger than the limit of ${LARGEST_MANIFEST_BYTES / MEBIBYTE} MiB`,
  );
}

function faultOf(root: string, { path, kind }: Entry, { digests }: Manifest): string | undefined {
  if (kind === "other") return "a link or a special file, which was not followed";
  if (kind === "file" && UNLISTED.includes(path)) return undefined;
  const listed = digests.get(path);
  if (listed === undefined)
    return `added: ${kind === "file" ? `${FILES.manifest} does not list it` : "an empty folder"}`;
  const isSame = kind === "file" && digestFile(join(root, path)) === listed;
  return isSame ? undefined : `changed: it does not have the digest that ${FILES.manifest} gives it`;
}

/** What the index expects against what the manifest lists and the folder holds. */
function faultsByIndex(
  { files }: DossierIndex,
  present: ReadonlySet<string>,
  { digests }: Manifest,
): Fault[] {
  const expected = new Set(files);
  return [
    ...files
      .filter((path) => !present.has(path) && !digests.has(path))
      .map((path) => ({ path, problem: `removed: ${FILES.index} lists it` })),
    ...[...present]
      .filter((path) => !expected.has(path) && (digests.has(path) || UNLISTED.includes(path)))
      .map((path) => ({ path, problem: `added: ${FILES.index} does not list it` })),
  ];
}

function checkSignature(
  root: string,
  manifest: Buffer,
  isSound: (path: string) => boolean,
  given: KeyObject | undefined,
): Pick<FileCheck, "signature" | "faults" | "signerSha256"> {
  const bad = (problem: string): Pick<FileCheck, "signature" | "faults"> => ({
    signature: "bad",
    faults: [{ path: FILES.signature, problem }],
  });
  if (!isSound(FILES.signature)) {
    return given ? bad("missing, though a public key was given") : { signature: "none", faults: [] };
  }
  const enclosed = isSound(FILES.publicKey) ? readPublicKey(join(root, FILES.publicKey)) : undefined;
  const key = given ?? enclosed;
  if (!key) return bad(`cannot be checked: ${FILES.publicKey} is not intact, and no --public-key was given`);
  if (isSignedBy(manifest, readSmall(join(root, FILES.signature)), key)) {
    return {
      signature: given ? "given-key" : "enclosed-key",
      signerSha256: signerOf(key).publicKeySha256,
      faults: [],
    };
  }
  return bad(
    enclosed && signerOf(enclosed).publicKeySha256 !== signerOf(key).publicKeySha256
      ? "it was not made with the key that was given"
      : `it does not fit ${FILES.manifest}: one of the two was changed`,
  );
}

export function checkFiles(
  root: string,
  publicKey: KeyObject | undefined,
  onProgress?: (share: number) => void,
): FileCheck {
  const entries = listEntries(root);
  const present = new Set(entries.map(({ path }) => path));
  if (!present.has(FILES.manifest) && !present.has(FILES.index)) {
    throw new InputError(`${root}: this is not a dossier: it has no ${FILES.manifest} and no ${FILES.index}`);
  }
  const isFile = (wanted: string): boolean =>
    entries.some(({ path, kind }) => path === wanted && kind === "file");
  if (!isFile(FILES.manifest)) {
    const problem = `${present.has(FILES.manifest) ? "not a regular file" : "removed"}, so no file can be checked`;
    return {
      faults: [{ path: FILES.manifest, problem }],
      fileCount: 0,
      manifestSha256: "",
      signature: "none",
    };
  }
  const bytes = readSmall(join(root, FILES.manifest));
  const manifest = parseManifest(bytes.toString());
  const faults: Fault[] = manifest.badLines.map((line) => ({
    path: FILES.manifest,
    problem: `changed: line ${line} is not a digest and a path, in order`,
  }));
  for (const [at, entry] of entries.entries()) {
    const problem = faultOf(root, entry, manifest);
    if (problem !== undefined) faults.push({ path: entry.path, problem });
    onProgress?.((at + 1) / entries.length);
  }
  for (const path of unique([...manifest.digests.keys(), FILES.index])) {
    if (!present.has(path))
      faults.push({
        path,
        problem: path === FILES.index ? "removed" : `removed: ${FILES.manifest} lists it`,
      });
  }
  const isSound = (wanted: string): boolean => isFile(wanted) && faults.every(({ path }) => path !== wanted);
  const index = isSound(FILES.index) ? readIndex(join(root, FILES.index)) : undefined;
  if (index) faults.push(...faultsByIndex(index, present, manifest));
  const signed = checkSignature(root, bytes, isSound, publicKey);
  return {
    faults: [...faults, ...signed.faults],
    index,
    fileCount: entries.length,
    manifestSha256: digestFile(join(root, FILES.manifest)) ?? "",
    signature: signed.signature,
    signerSha256: signed.signerSha256,
  };
}
