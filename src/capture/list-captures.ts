import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, fileError } from "../common/errors.js";
import { STANDARD_INPUT } from "./source.js";

/** tcpdump -C numbers its files after the extension, and logrotate does so after a dot. */
const CAPTURE_NAME = /^[^.].*\.(pcapng|pcap|cap|ntar)(\.?\d+)?(\.gz)?$/is;

/** By code unit, with runs of digits by their value, so that the order is the same in every locale. */
function compareNames(a: string, b: string): number {
  const sortable = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(24, "0"));
  const [left, right] = sortable(a) === sortable(b) ? [a, b] : [sortable(a), sortable(b)];
  return left < right ? -1 : 1;
}

function capturesIn(folder: string): string[] {
  const paths = readdirSync(folder)
    .filter((name) => CAPTURE_NAME.test(name))
    .sort(compareNames)
    .map((name) => join(folder, name))
    .filter((path) => !statSync(path, { throwIfNoEntry: false })?.isDirectory());
  if (paths.length > 0) return paths;
  throw new InputError(
    `${folder}: the folder holds no capture (.pcap, .pcapng or .cap, with or without .gz)`,
  );
}

/** Replaces each folder by the captures directly inside it, sorted by name. Other paths stay as they are. */
export function listCaptures(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    try {
      return path !== STANDARD_INPUT && statSync(path).isDirectory() ? capturesIn(path) : [path];
    } catch (error) {
      throw fileError(path, "read", error);
    }
  });
}
