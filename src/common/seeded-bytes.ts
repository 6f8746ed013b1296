import { createHash } from "node:crypto";

/** Octets that look random and are the same for the same seed. They must never protect anything real. */
export function seededBytes(seed: string): (count: number) => Buffer {
  let calls = 0;
  return (count) => createHash("shake256", { outputLength: count }).update(`${seed} ${calls++}`).digest();
}
