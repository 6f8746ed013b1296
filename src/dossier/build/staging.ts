/**
 * A folder that appears whole or not at all. It is built under a hidden name, and then renamed. Where the folder
 * exists already it may be a mount point, or someone's working folder, so it is built inside and moved up.
 */
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { errorCode, fileError, InputError } from "../../common/errors.js";
import { readIndex } from "../format/dossier-index.js";
import { FILES, FILE_SYSTEM_FOLDER, safeName } from "../format/layout.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** The name says which process of which machine is writing. */
const STAGING_NAME = /^\.mcverdict-[0-9a-f]{12}(?:-(?<pid>\d+)-(?<host>.+))?\.tmp(?:\.old)?$/;

export interface Destination {
  /** As the user gave it. */
  readonly output: string;
  readonly force?: boolean | undefined;
  readonly inputs: readonly string[];
  readonly warn: (warning: string) => void;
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

function contentOf(folder: string): string[] {
  return fs.readdirSync(folder).filter((name) => name !== FILE_SYSTEM_FOLDER && !STAGING_NAME.test(name));
}

function checkTarget(target: string, { output, force, inputs }: Destination): void {
  const stats = fs.lstatSync(target, { throwIfNoEntry: false });
  if (!stats || (stats.isDirectory() && contentOf(target).length === 0)) return;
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
  if (held === undefined) return;
  throw new InputError(
    `${output}: this holds the input ${held}, so it is not replaced; choose another --output`,
  );
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists. A container gives each run the same id.
    return pid === process.pid || !process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

/** Removes what killed runs left in a folder. Returns what may belong to a run that is still at work. */
function clearLeftovers(folder: string, { warn }: Destination, isForced = false): string[] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const writer = STAGING_NAME.exec(entry.name);
    if (!writer || !entry.isDirectory()) return [];
    const path = join(folder, entry.name);
    const { pid, host } = writer.groups ?? {};
    if (!(host === safeName(hostname()) ? hasEnded(Number(pid)) : isForced)) return [path];
    fs.rmSync(path, { recursive: true, force: true });
    warn(`removed ${path}, which an interrupted run left behind`);
    return [];
  });
}

/** Returns the folder to build in. */
function prepare(target: string, destination: Destination): string {
  checkTarget(target, destination);
  const exists = fs.existsSync(target);
  const unsure = (path: string): string => `${path} is another run's unfinished dossier`;
  const [rival] = exists ? clearLeftovers(target, destination, destination.force) : [];
  if (rival !== undefined) throw new InputError(`${unsure(rival)}; if that run has ended, remove it`);
  for (const path of exists ? [] : clearLeftovers(dirname(target), destination))
    destination.warn(`${unsure(path)}; if that run has ended, remove it`);
  const name = `.mcverdict-${randomBytes(6).toString("hex")}-${process.pid}-${safeName(hostname())}.tmp`;
  const staging = join(exists ? target : dirname(target), name);
  fs.mkdirSync(staging);
  return staging;
}

/** The index is the last to go and the first to come, so a folder that a kill leaves half moved is known as a dossier. */
function moveUp(staging: string, target: string): void {
  const fresh = fs.readdirSync(staging).filter((name) => name !== FILES.index);
  const aside = fs.mkdtempSync(join(staging, ".replaced-"));
  for (const name of contentOf(target))
    if (name !== FILES.index) fs.renameSync(join(target, name), join(aside, name));
  for (const name of [FILES.index, ...fresh]) fs.renameSync(join(staging, name), join(target, name));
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

/** Runs work, and removes the folder afterwards, also after an error or a signal. */
export async function withTemporary<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const cleanUp = (): void => {
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    for (const signal of SIGNALS) process.off(signal, stop);
  };
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    return await work();
  } finally {
    cleanUp();
  }
}

/** `fill` gets an empty folder. After an error or a signal, nothing of it is left. */
export async function writeFolder<Result>(
  destination: Destination,
  fill: (folder: string) => Promise<Result>,
): Promise<Result> {
  try {
    const target = realPath(destination.output);
    const staging = prepare(target, destination);
    return await withTemporary(staging, async () => {
      const result = await fill(staging);
      await nextTurn();
      checkTarget(target, destination);
      if (fs.existsSync(target)) moveUp(staging, target);
      else fs.renameSync(staging, target);
      return result;
    });
  } catch (error) {
    const isOfSystem = error instanceof Error && "syscall" in error && errorCode(error) !== undefined;
    throw isOfSystem ? fileError(destination.output, "write", error) : error;
  }
}
