/** A folder that appears whole or not at all: it is built beside its place, and renamed. */
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { errorCode, fileError, InputError } from "../common/errors.js";
import { readIndex } from "./dossier-index.js";
import { FILES } from "./layout.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface Destination {
  /** As the user gave it. */
  readonly output: string;
  readonly force?: boolean | undefined;
  readonly inputs: readonly string[];
}

/** With every link resolved, except a last part that does not exist. */
function realPath(path: string): string {
  const absolute = resolve(path);
  return fs.existsSync(absolute) || dirname(absolute) === absolute
    ? fs.realpathSync(absolute)
    : join(realPath(dirname(absolute)), basename(absolute));
}

function isDossier(folder: string): boolean {
  try {
    const index = join(folder, FILES.index);
    return fs.lstatSync(index).isFile() && readIndex(index).files.length > 0;
  } catch {
    return false;
  }
}

/** Returns whether there is a dossier to replace. */
function checkTarget(target: string, { output, force, inputs }: Destination): boolean {
  const stats = fs.lstatSync(target, { throwIfNoEntry: false });
  if (!stats || (stats.isDirectory() && fs.readdirSync(target).length === 0)) return false;
  if (!stats.isDirectory() || !isDossier(target)) {
    throw new InputError(
      `${output}: this exists and is not a dossier, so it is never replaced; choose another --output`,
    );
  }
  if (!force)
    throw new InputError(`${output}: a dossier is already there; choose another --output, or give --force`);
  const placesOf = (input: string): string[] => [
    realPath(input),
    join(realPath(dirname(input)), basename(input)),
  ];
  const held = inputs.find((input) =>
    placesOf(input).some((place) => (place + sep).startsWith(target + sep)),
  );
  if (held === undefined) return true;
  throw new InputError(
    `${output}: this holds the input ${held}, so it is not replaced; choose another --output`,
  );
}

function moveInPlace(staging: string, target: string, replaces: boolean): void {
  const aside = `${staging}.old`;
  if (replaces) fs.renameSync(target, aside);
  // Windows renames no folder onto an empty one.
  else if (process.platform === "win32" && fs.existsSync(target)) fs.rmdirSync(target);
  try {
    fs.renameSync(staging, target);
  } catch (error) {
    if (replaces) fs.renameSync(aside, target);
    throw error;
  }
  fs.rmSync(aside, { recursive: true, force: true });
}

/** Runs work in a folder, so that every path that it reports is relative to that folder. */
export async function inFolder<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const before = process.cwd();
  process.chdir(folder);
  try {
    return await work();
  } finally {
    process.chdir(before);
  }
}

/** Writes a new file. A signal gets its turn between files, so that no write can follow its clean-up. */
export async function put(path: string, content: string | Uint8Array): Promise<void> {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, content, { flag: "wx", flush: true });
  await nextTurn();
}

/** The copy has its source's permissions. */
export async function putCopy(path: string, source: string): Promise<void> {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.copyFileSync(source, path);
  await nextTurn();
}

/** `fill` gets an empty folder. After an error or a signal, nothing of it is left. */
export async function writeFolder<Result>(
  destination: Destination,
  fill: (folder: string) => Promise<Result>,
): Promise<Result> {
  let staging: string | undefined;
  const cleanUp = (): void => {
    if (staging !== undefined) fs.rmSync(staging, { recursive: true, force: true, maxRetries: 5 });
    for (const signal of SIGNALS) process.off(signal, stop);
  };
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    const target = realPath(destination.output);
    checkTarget(target, destination);
    const beside = join(dirname(target), `.mcverdict-${randomBytes(6).toString("hex")}.tmp`);
    fs.mkdirSync(beside);
    staging = beside;
    const result = await fill(staging);
    await nextTurn();
    moveInPlace(staging, target, checkTarget(target, destination));
    return result;
  } catch (error) {
    const isOfSystem = error instanceof Error && "syscall" in error && errorCode(error) !== undefined;
    throw isOfSystem ? fileError(destination.output, "write", error) : error;
  } finally {
    cleanUp();
  }
}
