/** Text files as editors and spreadsheets save them: any common encoding, any line end. */
import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { fileError, InputError } from "./errors.js";

export const MEBIBYTE = 1024 * 1024;
const DEFAULT_LIMIT_BYTES = 8 * MEBIBYTE;
const BLOCK_BYTES = 64 * 1024;
const BOM = "\ufeff";

/** Bytes 0x80 to 0x9f. Some releases of Node decode this character set as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** How a file was saved, so that it can be saved the same way again. */
export interface TextStyle {
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";
  readonly bom: boolean;
  readonly lineEnd: string;
}

export interface TextFile {
  /** Without a byte order mark, and with LF line ends. */
  readonly text: string;
  readonly style: TextStyle;
}

export const PLAIN_STYLE: TextStyle = { encoding: "utf-8", bom: false, lineEnd: "\n" };

/** Reads by blocks, because a pipe or a device does not tell its size. */
function readBytes(path: string, limitBytes: number): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const blocks: Buffer[] = [];
    const block = Buffer.allocUnsafe(BLOCK_BYTES);
    for (let total = 0; total <= limitBytes;) {
      const length = readSync(descriptor, block);
      if (length === 0) return Buffer.concat(blocks);
      blocks.push(Buffer.from(block.subarray(0, length)));
      total += length;
    }
    throw new InputError(`${path}: the file is larger than the limit of ${limitBytes / MEBIBYTE} MiB`);
  } finally {
    closeSync(descriptor);
  }
}

function encodingOf(bytes: Buffer): TextStyle["encoding"] {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows in its ASCII characters: a zero byte, always on the same side.
  const start = bytes.subarray(0, 4096);
  const lean = start.reduce((sum, byte, index) => (byte === 0 ? sum + (index % 2 ? 1 : -1) : sum), 0);
  if (Math.abs(lean) > start.length / 8) return lean > 0 ? "utf-16le" : "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

function decode(bytes: Buffer, encoding: TextStyle["encoding"]): string | undefined {
  if (encoding === "utf-8") return bytes.toString("utf8");
  if (encoding === "windows-1252") {
    return bytes
      .toString("latin1")
      .replace(/^\xef\xbb\xbf/, BOM)
      .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
  }
  if (bytes.length % 2 !== 0) return undefined;
  return (encoding === "utf-16be" ? Buffer.from(bytes).swap16() : bytes).toString("utf16le");
}

function notText(path: string, bytes: Buffer): InputError {
  const isOfficeFile = ["504b0304", "d0cf11e0"].includes(bytes.toString("hex", 0, 4));
  const advice = isOfficeFile ? "; if it is a workbook or a document, save it as CSV or plain text" : "";
  return new InputError(`${path}: this is not a text file in UTF-8, UTF-16 or Windows-1252${advice}`);
}

/** The text of a file, and how it was saved. */
export function loadTextFile(path: string, limitBytes = DEFAULT_LIMIT_BYTES): TextFile {
  let bytes: Buffer;
  try {
    bytes = readBytes(path, limitBytes);
  } catch (error) {
    throw fileError(path, "read", error);
  }
  const encoding = encodingOf(bytes);
  const saved = decode(bytes, encoding);
  if (saved === undefined || saved.includes("\0")) throw notText(path, bytes);
  const bom = saved.startsWith(BOM);
  // The DOS `copy` command ends a file with Ctrl-Z.
  const text = saved.slice(bom ? 1 : 0, saved.endsWith("\x1a") ? -1 : undefined).replace(/\r\n?/g, "\n");
  return { text, style: { encoding, bom, lineEnd: /\r\n?|\n/.exec(saved)?.[0] ?? "\n" } };
}

export function readTextFile(path: string, limitBytes?: number): string {
  return loadTextFile(path, limitBytes).text;
}

/** The reverse of loading. Text that Windows-1252 cannot hold becomes UTF-8 with a mark, which Excel reads. */
export function encodeText({ text, style }: TextFile): Buffer {
  const saved = (style.bom ? BOM : "") + text.replaceAll("\n", style.lineEnd);
  if (style.encoding === "utf-8") return Buffer.from(saved, "utf8");
  if (style.encoding === "utf-16le") return Buffer.from(saved, "utf16le");
  if (style.encoding === "utf-16be") return Buffer.from(saved, "utf16le").swap16();
  const narrowed = saved.replace(/[\u0100-\uffff]/g, (character) =>
    String.fromCharCode(0x80 + WINDOWS_1252.indexOf(character)),
  );
  const bytes = Buffer.from(narrowed, "latin1");
  return decode(bytes, encodingOf(bytes)) === saved
    ? bytes
    : encodeText({ text, style: { ...style, encoding: "utf-8", bom: true } });
}
