/** The Decryption Secrets Blocks of a pcapng file, and the file without them. */
import { UnpackedSource } from "./compression/unpacked-source.js";
import { CAPTURE_LIMITS } from "./limits.js";
import { BLOCK, BYTE_ORDER_MAGIC, holdsKeyLines } from "./pcapng-codes.js";
import { StoredFile } from "./source.js";
import { Window } from "./window.js";

const READ_BYTES = 512 * 1024;
const MAGIC_BYTES = 4;
/** A block's type and length, and what shows a section's byte order. No block is shorter. */
const HEAD_BYTES = 12;
const SECTION_LENGTH = { start: 16, end: 24 };
const SECRETS_START = 16;

async function openUnpacked(file: StoredFile): Promise<Window> {
  const start = new Window(file.name, file, MAGIC_BYTES);
  await start.require(MAGIC_BYTES);
  const unpacked = UnpackedSource.of(file, start.unread);
  return unpacked
    ? new Window(file.name, unpacked, READ_BYTES)
    : new Window(file.name, file, READ_BYTES, start.unread);
}

async function readBlocks(window: Window, keep: (bytes: Buffer) => void): Promise<string[] | undefined> {
  let keyLogs: string[] | undefined;
  let isLittleEndian = true;
  const word = (offset: number): number => window.view.getUint32(window.start + offset, isLittleEndian);
  const holds = (count: number): boolean => window.end - window.start >= count;
  await window.require(HEAD_BYTES);
  if (!holds(HEAD_BYTES) || word(0) !== BLOCK.section) return undefined;
  while (holds(HEAD_BYTES)) {
    if (word(0) === BLOCK.section && word(8) !== BYTE_ORDER_MAGIC) isLittleEndian = !isLittleEndian;
    const [type, length] = [word(0), word(4)];
    if (length < HEAD_BYTES || length > CAPTURE_LIMITS.recordBytes) break;
    if (!holds(length + HEAD_BYTES)) await window.require(length + HEAD_BYTES);
    const block = window.unread.subarray(0, length);
    // A section may state its own length, which would no longer be true.
    if (type === BLOCK.section && block.length >= SECTION_LENGTH.end)
      block.fill(0xff, SECTION_LENGTH.start, SECTION_LENGTH.end);
    if (type !== BLOCK.secrets) keep(block);
    else {
      const isKeyLog = block.length > SECRETS_START && holdsKeyLines(word(8));
      (keyLogs ??= []).push(isKeyLog ? block.toString("utf8", SECRETS_START, SECRETS_START + word(12)) : "");
    }
    window.start += block.length;
  }
  // Damage stays as it is, for whoever reads the frames to report.
  do {
    keep(window.unread);
    window.start = window.end;
  } while (await window.fill());
  return keyLogs;
}

/**
 * The TLS and ESP keys that a capture carries, as lines: none where its secrets are of another kind. Undefined where
 * it carries none. `keep` is handed all else of the unpacked file, in pieces that are valid during the call.
 */
export async function embeddedSecrets(
  path: string,
  keep: (bytes: Buffer) => void = () => undefined,
): Promise<string | undefined> {
  const file = new StoredFile(path);
  try {
    return (await readBlocks(await openUnpacked(file), keep))?.join("\n");
  } finally {
    file.close();
  }
}
