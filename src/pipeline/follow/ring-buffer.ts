/** The files of a capture that goes on in a new file now and then, in the order in which they were written. */
import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { POLL_MS } from "../../capture/growing-source.js";
import { STANDARD_INPUT } from "../../capture/source.js";
import { isCapture } from "../intake/capture-names.js";
import { namesIn } from "../intake/list-captures.js";

/** What tcpdump -z makes of a file that it has finished. */
const PACKED = /\.(?:gz|zst|lz4|xz|bz2)$/i;

interface Version {
  readonly path: string;
  readonly size: number;
  readonly changedMs: number;
}

function versionOf(path: string): Version | undefined {
  const status = statSync(path, { throwIfNoEntry: false });
  return status?.isFile() ? { path, size: status.size, changedMs: status.mtimeMs } : undefined;
}

function isFolder(path: string): boolean {
  return path !== STANDARD_INPUT && statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

export async function awaitFirstCapture(paths: readonly string[], signal: AbortSignal): Promise<void> {
  const isBare = (path: string): boolean =>
    isFolder(path) && !namesIn(path).some((name) => isCapture(join(path, name)));
  while (paths.some(isBare) && !signal.aborted) await sleep(POLL_MS);
}

export class RingBuffer {
  /** For each file that was read, when it had last been written to. A ring writes its files anew in turn. */
  private readonly finished = new Map<string, number>();

  /** `paths` are files, or folders whose captures all count, also those that appear later. */
  constructor(private readonly paths: readonly string[]) {}

  /** The oldest file with bytes that have not been read, other than `current`. */
  next(current?: string): string | undefined {
    const unread = this.paths
      .flatMap((path) => (isFolder(path) ? this.capturesIn(path) : path))
      .filter((path) => path !== current)
      .flatMap((path) => versionOf(path) ?? [])
      .filter(({ path, size, changedMs }) => size > 0 && changedMs !== this.finished.get(path));
    return unread.sort((a, b) => a.changedMs - b.changedMs)[0]?.path;
  }

  /** A file that has not the size that was read is being written anew, and so stays unread. */
  finish(path: string, bytesRead: number): void {
    const version = versionOf(path);
    this.finished.set(path, version?.size === bytesRead ? version.changedMs : NaN);
  }

  private capturesIn(folder: string): string[] {
    return namesIn(folder)
      .map((name) => join(folder, name))
      .filter((path) => !(PACKED.test(path) && this.finished.has(path.replace(PACKED, ""))))
      .filter((path) => this.finished.has(path) || isCapture(path));
  }
}
