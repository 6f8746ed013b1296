import { type Hash, createHash } from "node:crypto";
import { closeSync, createReadStream, openSync, readSync, statSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError, fileError } from "../common/errors.js";

export const STANDARD_INPUT = "-";
const READS_BETWEEN_PAUSES = 8;

/** Bytes in order. */
export interface Source {
  /** Fills part of `target` and says how much: 0 only at the end. */
  read(target: Buffer): Promise<number>;
  close(): void;
}

/** A source over pieces of any size. */
export function chunkSource(chunks: AsyncIterator<Buffer>, close: () => void): Source {
  let rest: Buffer = Buffer.alloc(0);
  return {
    async read(target) {
      while (rest.length === 0) {
        const next = await chunks.next();
        if (next.done) return 0;
        rest = next.value;
      }
      const count = rest.copy(target);
      rest = rest.subarray(count);
      return count;
    },
    close,
  };
}

export function streamSource(path: string): Source {
  if (path === STANDARD_INPUT && process.stdin.isTTY) {
    throw new InputError("standard input is a terminal: pipe a capture into it, or name a file");
  }
  const stream = path === STANDARD_INPUT ? process.stdin : createReadStream(path);
  return chunkSource(stream[Symbol.asyncIterator]() as AsyncIterator<Buffer>, () => stream.destroy());
}

/** Stops at `size`, so that a file that is still being written has the digest of what was read. */
function fileSource(path: string, size: number): Source {
  const descriptor = openSync(path, "r");
  let left = size;
  let reads = 0;
  return {
    async read(target) {
      // A direct read is faster than the thread pool's. The pause lets signals and timers through.
      if (reads++ % READS_BETWEEN_PAUSES === 0) await nextTurn();
      const count = readSync(descriptor, target, 0, Math.min(target.length, left), null);
      left -= count;
      return count;
    },
    close: () => {
      closeSync(descriptor);
    },
  };
}

function regularFileSize(path: string): number | undefined {
  if (path === STANDARD_INPUT) return undefined;
  const status = statSync(path);
  return status.isFile() ? status.size : undefined;
}

/** A file, a pipe or standard input, byte for byte as it is stored. */
export class StoredFile implements Source {
  /** What messages call it. */
  readonly name: string;
  /** Known for a regular file only, which is also the only kind that can be read twice. */
  readonly size: number | undefined;
  bytesRead = 0;
  private readonly source: Source;
  private hash: Hash | undefined;

  /** `open` gives the bytes of a file that is still growing, and so has no size. */
  constructor(
    readonly path: string,
    open?: () => Source,
  ) {
    this.name = path === STANDARD_INPUT ? "standard input" : path;
    try {
      this.size = open ? undefined : regularFileSize(path);
      this.source = open?.() ?? (this.size === undefined ? streamSource(path) : fileSource(path, this.size));
    } catch (error) {
      throw fileError(this.name, "read", error);
    }
  }

  hashWhileReading(): void {
    this.hash = createHash("sha256");
  }

  sha256(): string | undefined {
    return this.hash?.digest("hex");
  }

  async read(target: Buffer): Promise<number> {
    try {
      const count = await this.source.read(target);
      this.bytesRead += count;
      this.hash?.update(target.subarray(0, count));
      return count;
    } catch (error) {
      throw fileError(this.name, "read", error);
    }
  }

  close(): void {
    this.source.close();
  }
}
