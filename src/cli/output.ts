/** Where results and diagnostics go. */
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { fileError, InputError } from "../common/errors.js";
import { printable } from "../common/printable.js";
import { writeWhole } from "../common/write-whole.js";
import { pathList, type Paths } from "../pipeline/input-files.js";

export function complain(message: string): void {
  process.stderr.write(`mcverdict: ${printable(message)}\n`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) complain(`warning: ${warning}`);
}

export function wantsColour(output: string | undefined): boolean {
  return output === undefined && process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

function requireWritable(output: string): void {
  try {
    if (output !== "-") accessSync(existsSync(output) ? output : dirname(output), constants.W_OK);
  } catch (error) {
    throw fileError(output, "write", error);
  }
}

/** Checked before any work, by identity and not by name, so that a link is no way around it. */
export function refuseToOverwrite(outputs: Paths, inputs: readonly Paths[]): void {
  const identity = (path: string | undefined): string | undefined => {
    try {
      const stats = statSync(path ?? "");
      return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
    } catch {
      return undefined;
    }
  };
  for (const output of pathList(outputs)) {
    requireWritable(output);
    const target = identity(output);
    if (target !== undefined && inputs.flat().some((input) => identity(input) === target)) {
      throw new InputError(
        `${output}: this is one of the inputs, which are never written to; choose another --output`,
      );
    }
  }
}

export function emit(content: string | Uint8Array, output?: string): void {
  if (output === undefined || output === "-") process.stdout.write(content);
  else writeWhole(output, content);
}

const PIECE_LENGTH = 1 << 16;

/** Writes a long text as it is made. On standard output it keeps to its reader's pace, and stops when the reader does. */
export async function emitInPieces(pieces: Iterable<string>, output?: string): Promise<void> {
  if (output !== undefined && output !== "-") {
    writeWhole(output, pieces);
    return;
  }
  const write = (text: string): Promise<Error | null | undefined> =>
    new Promise((resolve) => process.stdout.write(text, resolve));
  let pending = "";
  for (const piece of pieces) {
    pending += piece;
    if (pending.length < PIECE_LENGTH) continue;
    if (await write(pending)) return;
    pending = "";
  }
  await write(pending);
}
