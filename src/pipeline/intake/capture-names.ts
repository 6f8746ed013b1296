/** Tells captures from the other files of a folder. */
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { basename } from "node:path";

const FORMATS = "pcapng|pcap|cap|ntar|snoop|erf";
const PACKINGS = "gz|zst|zstd|lz4|xz|bz2|zip|7z|rar|tar|tgz";

/**
 * tcpdump -C numbers its files after the extension, and logrotate does so after a dot. Forms that cannot be read
 * are taken too: their error keeps the batch from passing.
 */
const CAPTURE_ENDING = new RegExp(`\\.(?:${FORMATS})(?:\\.?\\d+)?(?:\\.(?:${PACKINGS}))*$`, "i");

/** pcap in both byte orders, with microseconds or nanoseconds, and pcapng. */
const MAGIC_NUMBERS = ["d4c3b2a1", "a1b2c3d4", "4d3cb2a1", "a1b23c4d", "0a0d0d0a"];

function startsAsCapture(path: string): boolean {
  try {
    if (!statSync(path).isFile()) return false;
    const head = Buffer.alloc(4);
    const descriptor = openSync(path, "r");
    readSync(descriptor, head);
    closeSync(descriptor);
    return MAGIC_NUMBERS.includes(head.toString("hex"));
  } catch {
    return false;
  }
}

export function isCapture(path: string): boolean {
  return CAPTURE_ENDING.test(path) || startsAsCapture(path);
}

/** `run` for `bench/run.pcapng.gz`. */
export function captureStem(path: string): string {
  const name = basename(path);
  return name.replace(CAPTURE_ENDING.test(name) ? CAPTURE_ENDING : /\.[^.]*$/, "");
}
