import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { errorCode, fileError } from "./errors.js";

const FULL_PIPE_WAIT_MS = 5;

/** The descriptor of this process that a path names. The shell may have opened it on a file, to append. */
function descriptorOf(path: string): number | undefined {
  if (path === "/dev/stdout") return 1;
  if (path === "/dev/stderr") return 2;
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return number === undefined ? undefined : Number(number);
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += fs.writeSync(descriptor, bytes, written);
    } catch (error) {
      // A reader such as `head` has all that it wants.
      if (errorCode(error) === "EPIPE") return;
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_WAIT_MS);
    }
  }
}

function withFile(path: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags);
  try {
    use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Unlike realpath, this also follows a link to a file that does not exist yet. */
function followLinks(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

function replaceFile(
  path: string,
  writeTo: (descriptor: number) => void,
  existing: fs.Stats | undefined,
): void {
  // Renaming would get round a file's write protection.
  if (existing) fs.accessSync(path, fs.constants.W_OK);
  const temporary = join(dirname(path), `.mcverdict-${randomBytes(6).toString("hex")}.tmp`);
  try {
    withFile(temporary, "wx", (descriptor) => {
      // Some network shares give all files one mode, and refuse any chmod.
      if (existing && existing.mode !== fs.fstatSync(descriptor).mode)
        fs.fchmodSync(descriptor, existing.mode);
      writeTo(descriptor);
      fs.fsyncSync(descriptor);
    });
    fs.renameSync(temporary, path);
  } finally {
    if (fs.existsSync(temporary)) fs.unlinkSync(temporary);
  }
}

/** Writes a file whole or not at all. A device or a pipe is written to directly. */
export function writeWhole(path: string, content: string | Uint8Array | Iterable<string>): void {
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  const writeTo = (descriptor: number): void => {
    for (const piece of pieces) writeAll(descriptor, typeof piece === "string" ? Buffer.from(piece) : piece);
  };
  try {
    const descriptor = descriptorOf(path);
    const existing = descriptor === undefined ? fs.statSync(path, { throwIfNoEntry: false }) : undefined;
    if (descriptor !== undefined) writeTo(descriptor);
    else if (existing && !existing.isFile()) withFile(path, "w", writeTo);
    else replaceFile(followLinks(path), writeTo, existing);
  } catch (error) {
    // Making a piece can fail too, and that is no fault of the file.
    throw errorCode(error) === undefined ? error : fileError(path, "write", error);
  }
}
