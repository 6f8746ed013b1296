/** The files that a capture is judged with, by kind. */
import { unique } from "../common/grouping.js";

export const INPUT_KINDS = ["pixit", "observations", "keys", "keylog"] as const;
export type InputKind = (typeof INPUT_KINDS)[number];

/** One path, or several that add up. */
export type Paths = string | readonly string[] | undefined;

export type InputFiles = Readonly<Record<InputKind, readonly string[]>>;

export function pathList(paths: Paths): string[] {
  return unique([paths ?? []].flat());
}

export function byKind<Value>(valueOf: (kind: InputKind) => Value): Record<InputKind, Value> {
  return Object.fromEntries(INPUT_KINDS.map((kind) => [kind, valueOf(kind)])) as Record<InputKind, Value>;
}

/** The files of all the sources, in their order, each once. */
export function inputFiles(...sources: readonly Partial<Record<InputKind, Paths>>[]): InputFiles {
  return byKind((kind) => pathList(sources.flatMap((source) => source[kind] ?? [])));
}

export function allPaths(files: InputFiles): string[] {
  return INPUT_KINDS.flatMap((kind) => files[kind]);
}
