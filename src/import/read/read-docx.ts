/** Takes the main part out of a .docx, a piece at a time, so that a zip bomb is stopped as it unfolds. */
import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { errorMessage, InputError } from "../../common/errors.js";
import { MEBIBYTE } from "../../common/text-file.js";
import type { Block } from "../document.js";
import { WordReader } from "./word-xml.js";

const MAIN_PART = /^word\/document\d?\.xml$/;
const XML_LIMIT_BYTES = 256 * MEBIBYTE;
/** Deflate makes at most about a thousand times as much of it. */
const PIECE_BYTES = 8 * 1024;

function declaredSizes(bytes: Uint8Array): Map<string, number> {
  const sizes = new Map<string, number>();
  unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      // A forged count of entries would otherwise list one entry for ever.
      if (sizes.has(name)) throw new Error("the archive lists an entry twice");
      sizes.set(name, originalSize);
      return false;
    },
  });
  return sizes;
}

function notWord(path: string, names: readonly string[]): InputError {
  const inner = names.find((name) => /\.docx?$/i.test(name));
  return new InputError(
    inner === undefined
      ? `${path}: this zip archive is not a Word document: it has no word/document.xml`
      : `${path}: this is a zip archive that holds ${inner}; unpack it, and import the document`,
  );
}

function inflate(bytes: Uint8Array, name: string, take: (piece: Uint8Array) => void): void {
  let failure: Error | undefined;
  const unzip = new Unzip((file) => {
    if (file.name !== name) return;
    file.ondata = (error, piece) => {
      try {
        if (error) failure ??= error;
        else if (!failure) take(piece);
      } catch (thrown) {
        failure = thrown as Error;
      }
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    unzip.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
    if (failure) throw failure;
  }
}

export function readDocx(bytes: Uint8Array, path: string, limitBytes = XML_LIMIT_BYTES): Block[] {
  const checkSize = (size: number): void => {
    if (size > limitBytes)
      throw new InputError(
        `${path}: its text unpacks to more than the limit of ${limitBytes / MEBIBYTE} MiB`,
      );
  };
  try {
    const sizes = declaredSizes(bytes);
    const name = [...sizes.keys()].find((one) => MAIN_PART.test(one));
    if (name === undefined) throw notWord(path, [...sizes.keys()]);
    checkSize(sizes.get(name) ?? 0);

    const reader = new WordReader();
    const decoder = new TextDecoder("utf-8", { fatal: true });
    let size = 0;
    inflate(bytes, name, (piece) => {
      checkSize((size += piece.length));
      reader.write(decoder.decode(piece, { stream: true }));
    });
    return reader.finish();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${path}: the Word document is damaged or cut short (${errorMessage(error)})`);
  }
}
