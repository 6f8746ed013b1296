/** Where things lie in a dossier. Its paths are relative, with forward slashes, and valid on any system. */
import { relative, sep } from "node:path";

export const FILES = {
  index: "dossier.json",
  manifest: "SHA256SUMS",
  signature: "SHA256SUMS.sig",
  publicKey: "signer.pub.pem",
  html: "report.html",
  pdf: "report.pdf",
  csv: "summary.csv",
} as const;

export const RUN_FILES = {
  json: "report.json",
  html: "report.html",
  pdf: "report.pdf",
  evidence: "evidence.pcapng",
  observations: "observations.yaml",
} as const;

/** A disk that is mounted at the dossier brings this along. */
export const FILE_SYSTEM_FOLDER = "lost+found";

export const RULE_FOLDERS = { shipped: "rules/shipped", user: "rules/laboratory" } as const;

const LONGEST_NAME = 100;
const RESERVED_ON_WINDOWS = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

/** Plain ASCII, since file systems and archivers differ on how they store anything else. */
export function safeName(name: string): string {
  const plain = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w.-]+/g, "_")
    .slice(-LONGEST_NAME)
    .replace(/^[.-]|\.$/g, "_");
  return plain === "" || RESERVED_ON_WINDOWS.test(plain) ? `_${plain}` : plain;
}

/** Hands out paths that differ in more than letter case. */
export class PathNamer {
  private readonly taken = new Set<string>();

  /** A number goes before the name where it is taken. */
  claim(folder: string, name: string): string {
    for (let copy = 1; ; copy++) {
      const path = `${folder}/${copy === 1 ? "" : `${copy}_`}${safeName(name)}`;
      if (this.taken.has(path.toLowerCase())) continue;
      this.taken.add(path.toLowerCase());
      return path;
    }
  }
}

/**
 * A path in `folder` for each file. Files of one name get the name of their own folder before it, as seen from
 * `base`, so that the names are the same wherever the campaign lies.
 */
export function placeFiles(
  folder: string,
  paths: readonly string[],
  base: string,
  rename = (path: string): string => path,
): Map<string, string> {
  const partsOf = (path: string): string[] =>
    relative(base, path)
      .split(sep)
      .filter((part) => part !== "..");
  const tails = new Map(paths.map((path) => [path, partsOf(rename(path)).slice(-2)]));
  const counts = new Map<string | undefined, number>();
  for (const tail of tails.values()) counts.set(tail.at(-1), (counts.get(tail.at(-1)) ?? 0) + 1);
  const namer = new PathNamer();
  return new Map(
    [...tails].map(([path, tail]) => {
      const name = tail.slice(counts.get(tail.at(-1)) === 1 ? -1 : 0).join("_");
      return [path, namer.claim(folder, name)];
    }),
  );
}
