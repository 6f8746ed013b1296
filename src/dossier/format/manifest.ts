/** SHA256SUMS, as `sha256sum -c` reads it. */
import { readdirSync, type Dirent } from "node:fs";
import { join } from "node:path";
import { fileError } from "../../common/errors.js";
import { digestFile } from "../../pipeline/digest-file.js";
import { FILE_SYSTEM_FOLDER } from "./layout.js";

export interface Entry {
  readonly path: string;
  /** `other` is a link, a device or a pipe, which is never opened. */
  readonly kind: "file" | "empty folder" | "other";
}

/** It is left out only while it holds nothing that we could read. */
function isOfFileSystem(root: string, folder: string, member: Dirent): boolean {
  if (folder !== "" || member.name !== FILE_SYSTEM_FOLDER || !member.isDirectory()) return false;
  try {
    return readdirSync(join(root, member.name)).length === 0;
  } catch {
    return true;
  }
}

/** Everything below a folder, sorted by path. Links are not followed. */
export function listEntries(root: string, folder = ""): Entry[] {
  let members;
  try {
    members = readdirSync(join(root, folder), { withFileTypes: true });
  } catch (error) {
    throw fileError(join(root, folder), "read", error);
  }
  if (members.length === 0 && folder !== "") return [{ path: folder, kind: "empty folder" }];
  return members
    .filter((member) => !isOfFileSystem(root, folder, member))
    .flatMap((member): Entry[] => {
      const path = folder === "" ? member.name : `${folder}/${member.name}`;
      return member.isDirectory()
        ? listEntries(root, path)
        : [{ path, kind: member.isFile() ? "file" : "other" }];
    })
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** sha256sum escapes these in a name, and marks such a line. Only a laboratory's rule file can have one. */
export function suitsManifest(path: string): boolean {
  return !/[\\\r\n]/.test(path);
}

/** `known` has digests by path, which spares reading a large capture again. */
export function manifestOf(
  root: string,
  paths: readonly string[],
  known?: ReadonlyMap<string, string>,
): string {
  return paths.map((path) => `${known?.get(path) ?? digestFile(join(root, path)) ?? ""}  ${path}\n`).join("");
}

export interface Manifest {
  /** By path. */
  readonly digests: ReadonlyMap<string, string>;
  /** Lines, from 1, that we would not have written. Any leniency here would let a changed byte through. */
  readonly badLines: readonly number[];
}

export function parseManifest(content: string): Manifest {
  const digests = new Map<string, string>();
  const badLines: number[] = [];
  let previous = "";
  for (const [at, line] of content.split(/(?<=\n)/).entries()) {
    const [, sha256, path] = /^([0-9a-f]{64}) {2}([^\n]+)\n$/.exec(line) ?? [];
    if (sha256 === undefined || path === undefined || path <= previous) badLines.push(at + 1);
    if (sha256 === undefined || path === undefined) continue;
    digests.set(path, sha256);
    previous = path;
  }
  return { digests, badLines };
}
