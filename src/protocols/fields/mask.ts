/** Bytes that are safe to show: a source with its secrets blanked. */
import { allFields } from "../field.js";
import type { ByteSource, Field, Span } from "../field.js";
import { inlineCredentials } from "./inline-credentials.js";
import { bytesOf, sizeOf, slice } from "../spans.js";
import { groupBy } from "../../common/grouping.js";

const MASK = "*";

/** Whether the source is its parents laid end to end, so that each of its bytes has a place in one. */
function isJoined({ bytes, parents }: ByteSource): boolean {
  let offset = 0;
  const alike = parents.every((parent) =>
    bytesOf(parent).equals(bytes.subarray(offset, (offset += sizeOf(parent)))),
  );
  return alike && offset === bytes.length;
}

/** The bytes that some spans of a source were made from: the very ones where we can tell, or else all. */
function origins(source: ByteSource, spans: readonly Span[]): readonly Span[] {
  if (!isJoined(source)) return source.parents;
  const ahead = spans.toSorted((a, b) => b.start - a.start);
  const found: Span[] = [];
  let offset = 0;
  let reach = 0;
  for (const parent of source.parents) {
    const end = offset + sizeOf(parent);
    if (reach > offset) found.push(slice(parent, 0, reach - offset));
    for (let span = ahead.at(-1); span && span.start < end; span = ahead.at(-1)) {
      found.push(slice(parent, span.start - offset, span.end - offset));
      reach = Math.max(reach, span.end);
      ahead.pop();
    }
    offset = end;
  }
  return found;
}

/** A copy of `source` with `*` over each secret of the tree that lies in it, or in bytes derived from it. */
export function maskedBytes(tree: Field, source: ByteSource): Buffer {
  const masked = Buffer.from(source.bytes);
  for (const [from, to] of inlineCredentials(masked.toString("latin1"))) masked.fill(MASK, from, to);
  let secrets: readonly Span[] = allFields(tree)
    .filter(({ secret }) => secret)
    .flatMap(({ span }) => span ?? []);
  while (secrets.length > 0) {
    const groups = groupBy(secrets, (span) => span.source);
    for (const { start, end } of groups.get(source) ?? []) masked.fill(MASK, start, end);
    groups.delete(source);
    secrets = [...groups].flatMap(([other, spans]) => origins(other, spans));
  }
  return masked;
}
