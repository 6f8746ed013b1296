/** Compares two PDFs of ours. Their bytes may differ, since each Node release compresses in its own way. */
import { inflateSync } from "node:zlib";

const STREAM_START = "\nstream\n";
const LENGTH = /^\/Length (\d+)$/gm;

/** The file with its streams unpacked, and with each offset replaced by the number of the object that it leads to. */
function* partsOf(pdf: Buffer, mostBytes: number): Generator<string> {
  const text = pdf.toString("latin1");
  const objectAt = new Map<number, string>();
  const plain = (from: number, to?: number): string => {
    const part = text.slice(from, to);
    for (const { index, 0: start } of part.matchAll(/^(?:\d+ 0 obj|xref)$/gm))
      objectAt.set(from + index, start);
    return part;
  };
  let at = 0;
  for (let end; (end = text.indexOf(STREAM_START, at)) >= 0;) {
    const head = plain(at, end);
    const start = end + STREAM_START.length;
    at = start + Number([...head.matchAll(LENGTH)].at(-1)?.[1] ?? 0);
    const stream = pdf.subarray(start, at);
    const isPacked = head.slice(head.lastIndexOf(" 0 obj\n")).includes("/FlateDecode");
    yield head.replace(LENGTH, "/Length");
    yield (isPacked ? inflateSync(stream, { maxOutputLength: mostBytes }) : stream).toString("latin1");
  }
  yield plain(at).replace(
    /^\d{10}(?= 00000 n)|(?<=startxref\n)\d+/gm,
    (offset) => objectAt.get(Number(offset)) ?? "",
  );
}

/** `other` is untrusted. */
export function hasSameContent(ours: Uint8Array, other: Buffer): boolean {
  if (other.equals(ours)) return true;
  const expected = [...partsOf(Buffer.from(ours), 2 ** 30)];
  const longest = expected.reduce((most, { length }) => Math.max(most, length), 0);
  let at = 0;
  try {
    for (const part of partsOf(other, longest)) if (part !== expected[at++]) return false;
  } catch {
    return false;
  }
  return at === expected.length;
}
