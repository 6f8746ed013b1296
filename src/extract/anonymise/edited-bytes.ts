/** Copies of messages' bytes, and of all that was decoded or decrypted from them, to be changed in place. */
import { type ByteSource, type Field, type Span, allFields } from "../../protocols/field.js";

function depthOf({ parents }: ByteSource): number {
  return parents.reduce((most, { source }) => Math.max(most, 1 + depthOf(source)), 0);
}

/** Every source that the trees' fields lie in or were made from, each before those that it was made from. */
export function sourcesOf(trees: readonly Field[]): ByteSource[] {
  const sources = new Set<ByteSource>();
  for (const tree of trees) {
    for (const { span } of allFields(tree)) if (span) sources.add(span.source);
  }
  for (const { parents } of sources) for (const { source } of parents) sources.add(source);
  return [...sources].sort((a, b) => depthOf(b) - depthOf(a));
}

export function wholeOf(source: ByteSource): Span {
  return { source, start: 0, end: source.bytes.length };
}

export class EditedBytes {
  private readonly copies = new Map<ByteSource, Buffer>();

  /** A view of the copy, which can be written to. */
  at({ source, start, end }: Span): Buffer {
    const copy = this.copies.get(source) ?? Buffer.from(source.bytes);
    this.copies.set(source, copy);
    return copy.subarray(start, end);
  }
}
