/** Finds a capture's input files by their names. docs/bench-day.md lists the names. */
import { existsSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { byKind, type InputFiles, type InputKind } from "../input-files.js";
import { captureStem } from "./capture-names.js";
import { namesIn, type ListedCapture } from "./list-captures.js";

/** Other endings are backups or workbooks, which are named as passed over. */
const TEXT_ENDING = "(?:ya?ml|json|cfg|csv|tsv|txt)";

/** A name that serves a whole folder. After a capture's name and a dot, it serves that capture alone. */
const NAMES: Readonly<Record<InputKind, RegExp>> = {
  pixit: new RegExp(`^pixit(?:\\.${TEXT_ENDING})?$`),
  observations: new RegExp(`^observations(?:\\.${TEXT_ENDING})?$`),
  keys: new RegExp(`^keys(?:\\.${TEXT_ENDING})?$`),
  keylog: /^(?:(?:tls|keys)\.)?keylog(?:\.txt|\.log)?$/,
};

export class InputFinder {
  private readonly names = new Map<string, string[]>();

  /** The nearest first: the capture's own files, then its folder's, then those of each folder above. */
  ranksOf({ path, folders }: ListedCapture): InputFiles[] {
    const own = folders
      .slice(0, 1)
      .map((folder) => this.find(folder, [`${captureStem(path)}.`, `${basename(path)}.`]));
    return [...own, ...folders.map((folder) => this.find(folder, [""]))];
  }

  private find(folder: string, prefixes: readonly string[]): InputFiles {
    const names = this.names.get(folder) ?? namesIn(folder);
    this.names.set(folder, names);
    const isOfKind = (name: string, kind: InputKind): boolean =>
      prefixes.some(
        (prefix) => name.startsWith(prefix) && NAMES[kind].test(name.slice(prefix.length).toLowerCase()),
      );
    return byKind((kind) =>
      names
        .filter((name) => isOfKind(name, kind))
        .map((name) => join(folder, name))
        .filter((path) => !existsSync(path) || !statSync(path).isDirectory()),
    );
  }
}
