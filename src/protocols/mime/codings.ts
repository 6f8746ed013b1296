/** Undoes content codings and transfer encodings. Each result is a source derived from its input. */
import { brotliDecompressSync, constants, gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { decode as decodeQuotedPrintable } from "libqp";
import { errorCode } from "../../common/errors.js";
import { malformed, remark } from "../build-field.js";
import { childrenNamed } from "../field.js";
import type { Field, Problem, Span } from "../field.js";
import { LIMITS, pastLimit } from "../limits.js";
import { bytesOf, derived, latin1Of, sizeOf } from "../spans.js";
import type { InflationAllowance } from "./inflation.js";

export interface Decoded {
  /** The bytes as far as they could be decoded. */
  readonly span: Span;
  /** Set where `span` is still coded. */
  readonly hidden?: string;
  readonly problem?: Problem;
}

const DEFLATE_RATIO = 1032;
const IDENTITIES = new Set(["", "identity", "chunked", "7bit", "8bit", "binary"]);

/** RFC 9110 8.4.1.2 warns that some senders leave out the zlib wrapper. */
function hasZlibHeader(bytes: Buffer): boolean {
  return bytes.length >= 2 && (bytes.readUInt8(0) & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
}

function decompress(coding: string, bytes: Buffer, isCut: boolean, mostBytes: number): Buffer | undefined {
  const limit = { maxOutputLength: mostBytes };
  const options = isCut ? { ...limit, finishFlush: constants.Z_SYNC_FLUSH } : limit;
  switch (coding) {
    case "gzip":
    case "x-gzip":
      return gunzipSync(bytes, options);
    case "deflate":
      return (hasZlibHeader(bytes) ? inflateSync : inflateRawSync)(bytes, options);
    case "br":
      return brotliDecompressSync(
        bytes,
        isCut ? { ...limit, finishFlush: constants.BROTLI_OPERATION_FLUSH } : limit,
      );
    default:
      return undefined;
  }
}

function undoBase64(span: Span, isCut: boolean): Decoded {
  if (sizeOf(span) > LIMITS.base64Bytes) {
    return { span, hidden: pastLimit("The base64 text", LIMITS.base64Bytes, "octets") };
  }
  const text = latin1Of(span);
  const decoded = derived("decoded base64", Buffer.from(text, "base64"), [span]);
  if (isCut || !/[^\w+/=\s-]/.test(text)) return { span: decoded };
  return { span: decoded, problem: remark("The base64 content holds other characters", "RFC 2045 6.8") };
}

function undoQuotedPrintable(span: Span): Decoded {
  if (sizeOf(span) > LIMITS.base64Bytes) {
    return { span, hidden: pastLimit("The quoted-printable text", LIMITS.base64Bytes, "octets") };
  }
  return { span: derived("decoded quoted-printable", decodeQuotedPrintable(bytesOf(span)), [span]) };
}

function tooLarge(span: Span, mostBytes: number): Decoded {
  const hidden =
    mostBytes === LIMITS.decompressedBytes
      ? pastLimit("The decompressed content", mostBytes, "octets")
      : "The decompressed content is past the decoder's limit for all bodies of the capture";
  return { span, hidden };
}

/** With the octets that it took. Damaged data counts as if it had inflated as far as deflate can. */
function undoCompression(coding: string, span: Span, isCut: boolean, mostBytes: number): [Decoded, number] {
  try {
    // zlib takes no limit of 0.
    const bytes = decompress(coding, bytesOf(span), isCut, Math.max(mostBytes, 1));
    if (bytes)
      return [{ span: derived(`decompressed ${coding}`, bytes, [span]) }, Math.min(bytes.length, mostBytes)];
    return [{ span, hidden: `The content has the coding "${coding}", which the decoder does not read` }, 0];
  } catch (error) {
    if (errorCode(error) === "ERR_BUFFER_TOO_LARGE") return [tooLarge(span, mostBytes), mostBytes];
    const hidden = `The content is not valid ${coding} data`;
    const damaged = isCut ? { span, hidden } : { span, hidden, problem: malformed(hidden, "RFC 9110 8.4") };
    return [damaged, Math.min(sizeOf(span) * DEFLATE_RATIO, mostBytes)];
  }
}

function undo(coding: string, span: Span, isCut: boolean, allowance: InflationAllowance): Decoded {
  if (coding === "base64") return undoBase64(span, isCut);
  if (coding === "quoted-printable") return undoQuotedPrintable(span);
  return allowance.draw(span, (mostBytes) => undoCompression(coding, span, isCut, mostBytes));
}

/** Undoes all that the headers name, the last applied first. */
export function undoCodings(
  span: Span,
  header: Field | undefined,
  isCut: boolean,
  allowance: InflationAllowance,
): Decoded {
  if (!header?.children.some(({ name }) => /-encoding$/i.test(name))) return { span };
  const codings = ["Content-Encoding", "Transfer-Encoding", "Content-Transfer-Encoding"]
    .flatMap((name) => childrenNamed(header, name))
    .map((field) => field.value?.toLowerCase() ?? "")
    .filter((coding) => !IDENTITIES.has(coding));
  if (codings.length > LIMITS.contentCodings) {
    return { span, hidden: pastLimit("The content", LIMITS.contentCodings, "codings") };
  }
  return codings.reduceRight<Decoded>(
    (done, coding) =>
      done.hidden === undefined ? { ...done, ...undo(coding, done.span, isCut, allowance) } : done,
    { span },
  );
}
