/** SHA-256 takes longer than reading a capture does, so large files are hashed on another thread. */
import { Worker } from "node:worker_threads";
import { fileError } from "../common/errors.js";
import type { StoredFile } from "./source.js";

/** Below this, starting a thread costs more than it saves. */
const THREAD_WORTHY_BYTES = 32 * 2 ** 20;

/** Text and not a module, so that it runs alike from the source and from a bundle. */
const HASHING_SCRIPT = `
const { closeSync, openSync, readSync } = require("node:fs");
const { createHash } = require("node:crypto");
const { parentPort, workerData } = require("node:worker_threads");
const block = Buffer.allocUnsafeSlow(256 * 1024);
parentPort.postMessage(workerData.map(({ path, size }) => {
  const hash = createHash("sha256");
  const descriptor = openSync(path, "r");
  for (let left = size, count = 1; left > 0 && count > 0; left -= count) {
    count = readSync(descriptor, block, 0, Math.min(block.length, left), null);
    hash.update(block.subarray(0, count));
  }
  closeSync(descriptor);
  return hash.digest("hex");
}));`;

/** Hashes files that are about to be read. */
export class Digests {
  private readonly large: readonly StoredFile[];
  private readonly worker: Worker | undefined;
  private readonly outcome: Promise<string[] | Error> | undefined;

  constructor(files: readonly StoredFile[]) {
    this.large = files.filter(({ size }) => size !== undefined && size >= THREAD_WORTHY_BYTES);
    for (const file of files) if (!this.large.includes(file)) file.hashWhileReading();
    if (this.large.length === 0) return;
    const workerData = this.large.map(({ path, size }) => ({ path, size }));
    const worker = new Worker(HASHING_SCRIPT, { eval: true, execArgv: [], workerData });
    this.outcome = new Promise((resolve) => worker.once("message", resolve).once("error", resolve));
    this.worker = worker;
  }

  /** Call once for each file, after its last frame. */
  async of(file: StoredFile): Promise<string | undefined> {
    if (!this.large.includes(file)) {
      // Bytes may follow the end of a gzip stream.
      const rest = Buffer.allocUnsafe(64 * 1024);
      while ((await file.read(rest)) > 0);
      return file.sha256();
    }
    const outcome = await this.outcome;
    if (outcome instanceof Error) throw fileError(file.name, "read", outcome);
    return outcome?.[this.large.indexOf(file)];
  }

  async stop(): Promise<void> {
    await this.worker?.terminate();
  }
}
