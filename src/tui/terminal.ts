/**
 * The real terminal. Left to itself, Ink wipes the screen and the scrollback for each frame that fills
 * the window, and draws nothing where the CI variable is set. So Ink hands over whole frames, and
 * only the rows that changed are sent, which also keeps a slow link quiet.
 */
import { openSync } from "node:fs";
import { Writable } from "node:stream";
import { isatty, ReadStream } from "node:tty";
import { InputError } from "../common/errors.js";
import type { Size } from "./state.js";

/** The alternate screen, with the cursor hidden and without wrapping at the right edge; and back. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l";
const LEAVE = "\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l";
const CLEAR = "\x1b[2J";
/** For a terminal that does not tell its size, as on a serial line. */
const USUAL_SIZE: Size = { columns: 80, rows: 24 };

function noTerminal(cause: string): InputError {
  return new InputError(`view needs a terminal, and ${cause}; "mcverdict check" prints the same verdicts`);
}

function openKeyboard(): NodeJS.ReadStream {
  // Standard input may be carrying the capture.
  if (isatty(0)) return process.stdin;
  try {
    return new ReadStream(openSync("/dev/tty", "r"));
  } catch {
    throw noTerminal("there is none to read keys from");
  }
}

export class Terminal {
  readonly keyboard: NodeJS.ReadStream;
  /** Ink writes each frame here. */
  readonly frames: Writable;
  private frame: readonly string[] = [];
  private shown: readonly string[] = [];
  private isEntered = false;

  constructor(private readonly output = process.stdout) {
    if (!output.isTTY) throw noTerminal("standard output is not one");
    if (process.env.TERM === "dumb") throw noTerminal("this one cannot move its cursor (TERM=dumb)");
    this.keyboard = openKeyboard();
    this.frames = new Writable({
      decodeStrings: false,
      write: (frame: string, _encoding, done) => {
        if (frame !== "") this.draw(frame.split("\n"));
        done();
      },
    });
    Object.defineProperty(this.frames, "columns", { get: () => this.size.columns });
  }

  get size(): Size {
    return { columns: this.output.columns || USUAL_SIZE.columns, rows: this.output.rows || USUAL_SIZE.rows };
  }

  enter(): void {
    this.isEntered = true;
    this.keyboard.setRawMode(true);
    this.output.write(ENTER);
    this.redraw();
  }

  leave(): void {
    if (!this.isEntered) return;
    this.isEntered = false;
    this.output.write(LEAVE);
    this.keyboard.setRawMode(false);
  }

  redraw(): void {
    this.shown = [];
    this.output.write(CLEAR);
    this.draw(this.frame);
  }

  private draw(frame: readonly string[]): void {
    this.frame = frame;
    if (!this.isEntered) return;
    let changes = "";
    for (let row = 0; row < this.size.rows; row++)
      if (frame[row] !== this.shown[row]) changes += `\x1b[${row + 1};1H\x1b[2K${frame[row] ?? ""}`;
    this.shown = frame;
    this.output.write(changes);
  }
}
