/** A dossier in a zip archive, unpacked to a temporary folder. The archive is untrusted. */
import { createWriteStream, mkdirSync, mkdtempSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { open, type Entry, type Options, type ZipFile } from "yauzl";
import { errorCode, errorMessage, fileError, InputError } from "../../common/errors.js";
import { printable } from "../../common/printable.js";
import { FILES } from "../format/layout.js";
import { withTemporary } from "../build/staging.js";

export const ZIP_LIMITS = {
  entries: 200_000,
  /** An archive may unpack to this size at any ratio, and further at no more than `ratio`. */
  freeBytes: 2 ** 30,
  ratio: 200,
} as const;

/** What the archiver of macOS adds of its own accord. */
const ARCHIVER_FILE = /^__MACOSX\/|(?:^|\/)\.DS_Store$/;
const UNIX_FILE_TYPE = 0xf000;
const UNIX_LINK = 0xa000;

function entriesOf(zip: ZipFile): Promise<Entry[]> {
  const entries: Entry[] = [];
  return new Promise((resolve, reject) => {
    zip.on("entry", (entry: Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.on("error", reject).on("end", () => {
      resolve(entries);
    });
    zip.readEntry();
  });
}

/** The library refuses a name that leads out of the folder, and an entry that is larger than it says. */
async function unpack(zip: ZipFile, archiveBytes: number, folder: string): Promise<void> {
  if (zip.entryCount > ZIP_LIMITS.entries) throw new Error(`it has over ${ZIP_LIMITS.entries} entries`);
  const files = (await entriesOf(zip)).filter(
    ({ fileName }) => !fileName.endsWith("/") && !ARCHIVER_FILE.test(fileName),
  );
  const size = files.reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0);
  if (size > Math.max(ZIP_LIMITS.freeBytes, archiveBytes * ZIP_LIMITS.ratio))
    throw new Error(`it unpacks to over ${ZIP_LIMITS.ratio} times its size, which is the limit`);
  const read = promisify<Entry, Readable>(zip.openReadStream.bind(zip));
  for (const entry of files) {
    const path = join(folder, entry.fileName);
    if (((entry.externalFileAttributes >>> 16) & UNIX_FILE_TYPE) === UNIX_LINK)
      throw new Error(`${entry.fileName} is a link`);
    try {
      mkdirSync(dirname(path), { recursive: true });
      await pipeline(await read(entry), createWriteStream(path, { flags: "wx" }));
    } catch (error) {
      // A reader's own program might show the other one.
      throw errorCode(error) === "EEXIST" ? new Error(`it holds ${entry.fileName} twice`) : error;
    }
  }
}

/** Archives are often made of the dossier's folder, or of a folder above it. */
function dossierIn(folder: string): string {
  const [only, ...others] = readdirSync(folder, { withFileTypes: true });
  return only?.isDirectory() && others.length === 0 ? dossierIn(join(folder, only.name)) : folder;
}

export async function withUnzipped<Result>(
  archive: string,
  archiveBytes: number,
  work: (root: string) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "mcverdict-"));
  return withTemporary(folder, async () => {
    let zip: ZipFile | undefined;
    try {
      zip = await promisify<string, Options, ZipFile>(open)(archive, { lazyEntries: true, autoClose: false });
      await unpack(zip, archiveBytes, folder);
    } catch (error) {
      if (errorCode(error) === "ENOSPC") throw fileError(folder, "write", error);
      const cause = zip ? errorMessage(error) : "this is neither a dossier's folder nor a whole zip archive";
      throw new InputError(`${archive}: cannot unpack: ${printable(cause)}`);
    } finally {
      zip?.close();
    }
    const root = dossierIn(folder);
    if (readdirSync(root).some((name) => name === FILES.manifest || name === FILES.index)) return work(root);
    throw new InputError(`${archive}: this is not an archive of one dossier and nothing else`);
  });
}
