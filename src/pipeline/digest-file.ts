import { createHash } from "node:crypto";
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { fileError } from "../common/errors.js";

const BLOCK_BYTES = 2 ** 20;

/** The SHA-256 of a file, or of its first `limit` bytes. A pipe has none, since it can be read only once. */
export function digestFile(path: string, limit = Infinity): string | undefined {
  let descriptor;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return undefined;
    descriptor = openSync(path, "r");
    const hash = createHash("sha256");
    const block = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, limit, stats.size));
    for (let read = 0, length; read < limit && (length = readSync(descriptor, block)) > 0; read += length)
      hash.update(block.subarray(0, length));
    return hash.digest("hex");
  } catch (error) {
    throw fileError(path, "read", error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
