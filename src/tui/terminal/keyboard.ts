import { openSync } from "node:fs";
import { isatty, ReadStream } from "node:tty";
import { InputError } from "../../common/errors.js";

function noTerminal(cause: string): InputError {
  return new InputError(`view needs a terminal, and ${cause}; "mcverdict check" prints the same verdicts`);
}

/** Refuses where there is no terminal to draw on, or to read keys from. */
export function openKeyboard(): NodeJS.ReadStream {
  if (!process.stdout.isTTY) throw noTerminal("standard output is not one");
  if (process.env.TERM === "dumb") throw noTerminal("this one cannot move its cursor (TERM=dumb)");
  // Standard input may be carrying the capture.
  if (isatty(0)) return process.stdin;
  try {
    return new ReadStream(openSync("/dev/tty", "r"));
  } catch {
    throw noTerminal("there is none to read keys from");
  }
}
