/** A campaign's entries to its recordings, each with its input files. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { globSync } from "tinyglobby";
import { InputError } from "../../common/errors.js";
import { addTo, append, groupBy, unique } from "../../common/grouping.js";
import { compareNames } from "../../common/sorted.js";
import type { TypedCapture } from "../../inputs/campaign/schema.js";
import type { CampaignText } from "../../inputs/campaign/text.js";
import { shown, slip } from "../../inputs/typed-text.js";
import { allPaths, byKind, inputFiles, pathList, type InputFiles } from "../../pipeline/input-files.js";
import { groupCopies } from "../../pipeline/intake/copies.js";
import { InputFinder } from "../../pipeline/intake/discover.js";
import { leftOutWarnings } from "../../pipeline/intake/left-out.js";
import { listCaptures, type Listing } from "../../pipeline/intake/list-captures.js";

export interface PlannedCapture {
  /** Absolute. Several where they are merged. */
  readonly paths: readonly string[];
  /** Other files with the same bytes, which count once with it. */
  readonly copies: readonly string[];
  /** Of several PIXIT files, the first that has a value gives it. */
  readonly inputs: InputFiles;
  readonly test: string | undefined;
  readonly ue: string | undefined;
  readonly place: string;
}

/** Does work on behalf of a line of the campaign file, which its errors then name. */
export async function onBehalfOf<Result>(
  place: string,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? slip(place, error.message) : error;
  }
}

/** A campaign that was typed on Windows is read the same elsewhere. */
export function located(folder: string, typed: string): string {
  const path = typed.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(folder, path);
}

/** With forward slashes, as a campaign file has it on every system. */
export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/") || ".";
}

/** The file's own folder and those above it up to `top`; its own alone where it lies elsewhere. */
function foldersUpTo(top: string, path: string): string[] {
  const folders = [dirname(path)];
  if (pathFrom(top, path).startsWith("../")) return folders;
  for (let folder = dirname(path); folder !== top && folder !== dirname(folder); folder = dirname(folder))
    folders.push(dirname(folder));
  return folders;
}

class Planner {
  readonly listing: Listing = { captures: [], otherFiles: [], unentered: [] };
  private readonly finder = new InputFinder();

  constructor(private readonly folder: string) {}

  async plan(entry: TypedCapture, place: string): Promise<PlannedCapture[]> {
    const { files, merge = "", test, ue, discover } = entry;
    const top = discover === undefined ? undefined : resolve(located(this.folder, discover));
    if (top !== undefined && !existsSync(top)) throw slip(place, `discover: ${top}: no such folder`);
    const paths = unique(
      await onBehalfOf(place, () => pathList(files).flatMap((one) => this.findFiles(one, top !== undefined))),
    );
    const named = byKind((kind) => pathList(entry[kind]).map((path) => resolve(located(this.folder, path))));
    const around = (path: string): InputFiles[] =>
      top === undefined ? [] : this.finder.ranksOf({ path, folders: foldersUpTo(top, path) });
    const recordings = /^(?:true|yes|on)$/i.test(merge) ? [paths] : paths.map((path) => [path]);
    return recordings.map((one) => ({
      paths: one,
      copies: [],
      inputs: inputFiles(named, ...one.flatMap(around)),
      test,
      ue,
      place,
    }));
  }

  private findFiles(pattern: string, isDeep: boolean): string[] {
    const literal = resolve(located(this.folder, pattern));
    if (existsSync(literal)) {
      const { captures, otherFiles, unentered } = listCaptures([literal], isDeep);
      append(this.listing.otherFiles, otherFiles);
      append(this.listing.unentered, unentered);
      return captures.map(({ path }) => path);
    }
    const options = { cwd: this.folder, absolute: true, expandDirectories: false };
    const found = globSync(pattern.replaceAll("\\", "/"), options).sort(compareNames);
    if (found.length > 0) return found;
    throw new InputError(`no file matches ${shown(pattern)}; paths start from the campaign file's folder`);
  }
}

/** The same run would count as two attempts. */
function refuseRepeats(captures: readonly PlannedCapture[]): void {
  const uses = new Map<string, PlannedCapture[]>();
  for (const capture of captures) {
    const { paths, test, place } = capture;
    for (const path of paths) {
      const real = existsSync(path) ? realpathSync(path) : path;
      const rival = uses
        .get(real)
        ?.find((other) => other.place !== place && (other.test ?? test) === (test ?? other.test));
      if (rival)
        throw slip(place, `${path} is named at ${rival.place} too; name it once, or once for each test`);
      addTo(uses, real, capture);
    }
  }
}

/** Copies that are judged alike become one capture, with the keys and observations of all. */
function withoutCopies(captures: readonly PlannedCapture[]): PlannedCapture[] {
  const mannerOf = ({ test, ue, inputs }: PlannedCapture): string => JSON.stringify([test, ue, inputs.pixit]);
  return groupCopies(captures, ({ paths }) => (paths.length === 1 ? paths.join() : ""))
    .flatMap((copies) => [...groupBy(copies, mannerOf).values()])
    .flatMap(([first, ...others]) =>
      first
        ? {
            ...first,
            copies: others.flatMap(({ paths }) => paths),
            inputs: inputFiles(first.inputs, ...others.map(({ inputs }) => inputs)),
          }
        : [],
    );
}

/** `discover` stands in where the campaign names no folder to discover inputs in. */
export async function planCaptures(
  text: CampaignText,
  path: string,
  discover: string | undefined,
): Promise<{ captures: PlannedCapture[]; leftOut: string[] }> {
  const planner = new Planner(dirname(path));
  const all: PlannedCapture[] = [];
  for (const [at, one] of [text.typed.captures].flat().entries()) {
    const entry = { discover, ...text.typed.inputs, ...(typeof one === "string" ? { files: one } : one) };
    append(all, await planner.plan(entry, text.placeOf(["captures", at])));
  }
  refuseRepeats(all);
  const used = [path, ...all.flatMap(({ inputs }) => allPaths(inputs))];
  return { captures: withoutCopies(all), leftOut: leftOutWarnings(planner.listing, used) };
}
