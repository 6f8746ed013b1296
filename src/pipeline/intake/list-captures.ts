/** Folders to the captures in them, with an account of all that was left out. */
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { STANDARD_INPUT } from "../../capture/source.js";
import { fileError, InputError } from "../../common/errors.js";
import { append } from "../../common/grouping.js";
import { compareNames } from "../../common/sorted.js";
import { isCapture } from "./capture-names.js";

export interface ListedCapture {
  readonly path: string;
  /** Its own folder, then each one above it up to the folder that was given. */
  readonly folders: readonly string[];
}

export interface Listing {
  readonly captures: ListedCapture[];
  /** The files that are not captures. */
  readonly otherFiles: string[];
  readonly unentered: { readonly path: string; readonly reason: string }[];
}

/** What file managers and version control leave behind. */
const LITTER = /^(?:\._.*|\.DS_Store|\.git\w*|Thumbs\.db|desktop\.ini)$/is;

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !LITTER.test(name))
      .sort(compareNames);
  } catch (error) {
    throw fileError(folder, "read", error);
  }
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function reasonToStayOut(path: string, name: string, above: readonly string[]): string | undefined {
  if (name.startsWith(".")) return "it is hidden";
  if (existsSync(join(path, "dossier.json"))) return "it is a dossier";
  const real = realpathSync(path);
  return above.some((folder) => realpathSync(folder) === real) ? "it links to a folder above it" : undefined;
}

function addFolder(folder: string, above: readonly string[], isDeep: boolean, listing: Listing): void {
  const folders = [folder, ...above];
  for (const name of namesIn(folder)) {
    const path = join(folder, name);
    if (isFolder(path)) {
      const reason = isDeep ? reasonToStayOut(path, name, folders) : "only --discover goes into subfolders";
      if (reason === undefined) addFolder(path, folders, isDeep, listing);
      else listing.unentered.push({ path, reason });
    } else if (isCapture(path)) listing.captures.push({ path, folders });
    else listing.otherFiles.push(path);
  }
}

function listPath(path: string, isDeep: boolean): Listing {
  const listing: Listing = { captures: [], otherFiles: [], unentered: [] };
  if (path === STANDARD_INPUT) return { ...listing, captures: [{ path, folders: [] }] };
  try {
    if (!statSync(path).isDirectory()) return { ...listing, captures: [{ path, folders: [dirname(path)] }] };
  } catch (error) {
    throw fileError(path, "read", error);
  }
  addFolder(path, [], isDeep, listing);
  if (listing.captures.length > 0) return listing;
  const hint = !isDeep && listing.unentered.length > 0 ? "; --discover goes into its subfolders" : "";
  throw new InputError(`${path}: the folder holds no capture (.pcap, .pcapng or .cap, packed or not)${hint}`);
}

/** Replaces each folder by the captures in it, sorted by name. Other paths stay as they are. */
export function listCaptures(paths: readonly string[], isDeep = false): Listing {
  if (paths.length === 0) throw new InputError("no capture was given");
  const listing: Listing = { captures: [], otherFiles: [], unentered: [] };
  for (const { captures, otherFiles, unentered } of paths.map((path) => listPath(path, isDeep))) {
    append(listing.captures, captures);
    append(listing.otherFiles, otherFiles);
    append(listing.unentered, unentered);
  }
  return listing;
}

/** A ring buffer's writer may be stopped between making its next file and writing to it. */
export function withoutUnwrittenEnd(paths: readonly string[]): string[] {
  const statuses = paths.map((path) => statSync(path, { throwIfNoEntry: false }));
  return paths.filter((_, index) => {
    const own = statuses[index];
    if (paths.length === 1 || !own?.isFile() || own.size > 0) return true;
    const isNewest = statuses.every((other) => other === own || (other?.mtimeMs ?? 0) < own.mtimeMs);
    return index < paths.length - 1 && !isNewest;
  });
}
