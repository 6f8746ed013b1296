/** What a fuzz target is, how a case is made and run, and what no output may hold. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/common/errors.js";
import { Mutator } from "./mutator.js";
import { Random } from "./random.js";

export interface Target {
  /** Cases in each round of the long pass. The quick pass runs half as many. */
  readonly cases: number;
  make(mutator: Mutator): Buffer;
  /** `path` is a file that holds the input. */
  run(input: Buffer, path: string): unknown;
  /** Set where the target reads bytes off the wire, which are never refused. */
  readonly neverRefuses?: true;
}

export interface Case {
  readonly target: string;
  readonly seed: string;
  readonly number: number;
}

/** Just below the limits of a start line, a datagram and a header block. */
const PUMP_SIZES = [15_000, 60_000, 240_000];
const ONE_PUMPED_IN = 8;

export function nameOf({ target, seed, number }: Case): string {
  return `${target}.${seed}.${number}`;
}

/** 0 for a case without a pump. */
export function pumpBytesOf(which: Case): number {
  const random = new Random(`pump ${nameOf(which)}`);
  return random.oneIn(ONE_PUMPED_IN) ? random.pick(PUMP_SIZES) : 0;
}

export function makeInput(target: Target, which: Case, pumpBytes = pumpBytesOf(which)): Buffer {
  return target.make(new Mutator(nameOf(which), pumpBytes));
}

export function inputPath(folder: string): string {
  return join(folder, "input");
}

/** Throws where the input shows a fault. */
export async function runInput(target: Target, input: Buffer, folder: string): Promise<"read" | "refused"> {
  writeFileSync(inputPath(folder), input);
  try {
    await target.run(input, inputPath(folder));
    return "read";
  } catch (error) {
    if (error instanceof InputError && !target.neverRefuses) return "refused";
    throw error;
  }
}

export function requirePrintable(output: string, what: string): void {
  const match = /[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/u.exec(output);
  if (!match) return;
  const around = JSON.stringify(output.slice(Math.max(match.index - 60, 0), match.index + 20));
  throw new Error(`${what} has a raw control character: ${around}`);
}
