/** Follows marked bytes back through decryption and reassembly to the message as it was sent. */
import type { ObservedMessage } from "../../flows/exchange.js";
import type { ByteSource, Field, Span } from "../../protocols/field.js";
import { maskedBytes } from "../../protocols/fields/mask.js";
import { originOf } from "../../protocols/spans.js";
import type { Excerpt } from "../../result/finding-bytes.js";
import { group } from "../../protocols/build-field.js";

/** Of a longer source, the part around the first mark is given. */
const LONGEST_EXCERPT = 8192;
const OCTETS_BEFORE_MARK = 2048;
const MOST_MARKS = 20;

/** Masking takes a pass over all the bytes, which may be a whole file. */
const masked = new WeakMap<ByteSource, Buffer>();

/** A message, with the chunks of the MSRP message that it belongs to. */
export interface MarkedMessage {
  readonly observed: ObservedMessage;
  readonly chunks?: readonly { readonly request?: ObservedMessage }[] | undefined;
}

/** A secret may show only in the whole MSRP message, which its last chunk holds, and yet lie in any chunk. */
function secretsIn(source: ByteSource, { observed, chunks = [] }: MarkedMessage): Field {
  const carrier = chunks.find(({ request }) => request?.message.raw === source);
  const trees = [observed, chunks.at(-1)?.request, carrier?.request].flatMap((one) => one?.tree ?? []);
  return group("", undefined, [...new Set(trees)]);
}

function excerptOf(source: ByteSource, spans: readonly Span[], message: MarkedMessage): Excerpt {
  const bytes = masked.get(source) ?? maskedBytes(secretsIn(source, message), source);
  masked.set(source, bytes);
  const wanted = (spans[0]?.start ?? 0) - OCTETS_BEFORE_MARK;
  const offset = Math.max(0, Math.min(wanted, bytes.length - LONGEST_EXCERPT));
  return {
    source: source.label,
    size: bytes.length,
    offset,
    octets: bytes.toString("latin1", offset, offset + LONGEST_EXCERPT),
    marks: spans.map(({ start, end }) => ({ start, end })),
  };
}

/** Without a span, the message is given unmarked. */
export function excerptsOf(marked: readonly Span[], message: MarkedMessage): Excerpt[] {
  if (marked.length === 0) return [excerptOf(message.observed.message.raw, [], message)];
  const excerpts: Excerpt[] = [];
  for (
    let spans = marked.slice(0, MOST_MARKS);
    spans[0];
    spans = spans.flatMap((span) => originOf(span) ?? [])
  ) {
    const { source } = spans[0];
    spans = spans.filter((span) => span.source === source);
    excerpts.push(excerptOf(source, spans, message));
  }
  return excerpts;
}
