/** Puts changed bytes back into the chunks, the base64 or the compression that they were taken from. */
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { InputError } from "../../common/errors.js";
import { type ByteSource, type Field, fieldAt, valueAt } from "../../protocols/field.js";
import { bytesOf, latin1Of, sizeOf, slice } from "../../protocols/spans.js";
import { type EditedBytes, wholeOf } from "./edited-bytes.js";
import { EscapedText } from "./escaped-text.js";

const COMPRESSORS: Readonly<Partial<Record<string, (bytes: Buffer) => Buffer>>> = {
  "decompressed gzip": gzipSync,
  "decompressed x-gzip": gzipSync,
  "decompressed deflate": deflateSync,
  "decompressed br": brotliCompressSync,
};

/** Each octet keeps its notation. Undefined where one needs an escape that has no room. */
function quotedPrintableLike(model: string, octets: Buffer, original: Buffer): string | undefined {
  let next = 0;
  const text = model.replace(
    /=[ \t]*\r?\n|[ \t]+(?=\r?\n|$)|(=[\da-f]{2})|([^])/gi,
    (old, escape?: string, plain?: string) => {
      if ((escape ?? plain) === undefined || octets[next] === original[next++]) return old;
      const octet = octets.subarray(next - 1, next);
      return escape === undefined
        ? octet.toString("latin1").replace(/[^!-<>-~]/, "")
        : `=${octet.toString("hex").toUpperCase()}`;
    },
  );
  return text.length === model.length ? text : undefined;
}

/** A whole body that is compressed changes its length, so `withCompressedBody` does that. */
export function encodeAgain(source: ByteSource, edited: EditedBytes, isWholeBody: boolean): void {
  const { label, parents, bytes: original } = source;
  const [parent] = parents;
  const bytes = edited.at(wholeOf(source));
  if (!parent || bytes.equals(original)) return;
  if (label === "decoded base64") {
    const sent = slice(parent, /^\s*mikey\s+/i.exec(latin1Of(parent))?.[0].length ?? 0);
    new EscapedText(bytesOf(sent)).writeBase64(edited.at(sent), bytes);
  } else if (label === "decoded hex") {
    const digits = /[A-F]/.test(latin1Of(parent))
      ? bytes.toString("hex").toUpperCase()
      : bytes.toString("hex");
    let next = 0;
    edited.at(parent).write(
      latin1Of(parent).replace(/[\da-f]/gi, (old) => digits[next++] ?? old),
      "latin1",
    );
  } else if (Buffer.concat(parents.map(bytesOf)).equals(original)) {
    let at = 0;
    for (const chunk of parents) edited.at(chunk).set(bytes.subarray(at, (at += sizeOf(chunk))));
  } else if (!(isWholeBody && label in COMPRESSORS)) {
    const text =
      label === "decoded quoted-printable"
        ? quotedPrintableLike(latin1Of(parent), bytes, original)
        : undefined;
    if (text === undefined)
      throw new InputError(`content that was ${label} cannot be put back at its old length`);
    edited.at(parent).write(text, "latin1");
  }
}

/** The message's new bytes. Content-Length moves by as much as the body does, so a wrong one stays wrong. */
export function withCompressedBody(tree: Field, edited: EditedBytes): Buffer {
  if (!tree.span) return Buffer.alloc(0);
  const { span, extent } = fieldAt(tree, "body") ?? {};
  const compress = span && COMPRESSORS[span.source.label];
  if (!compress || extent?.source !== tree.span.source) return edited.at(tree.span);
  const data = compress(edited.at(span));
  const isChunked = /chunked/i.test(valueAt(tree, "header/Transfer-Encoding") ?? "");
  const body = isChunked
    ? Buffer.concat([Buffer.from(`${data.length.toString(16)}\r\n`), data, Buffer.from("\r\n0\r\n\r\n")])
    : data;
  const head = edited
    .at({ ...tree.span, end: extent.start })
    .toString("latin1")
    .replace(/(?<=^(?:content-length|l)[ \t]*:[ \t]*)\d+/im, (old) =>
      String(Math.max(0, Number(old) + body.length - sizeOf(extent))),
    );
  return Buffer.concat([Buffer.from(head, "latin1"), body, edited.at({ ...tree.span, start: extent.end })]);
}
