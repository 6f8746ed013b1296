/** Which bytes of a decoded message are private because of the field that they lie in, and which are no text. */
import { groupBy } from "../../common/grouping.js";
import { type Field, fieldAt, type Span, walkFields } from "../../protocols/field.js";
import { allMatches, slice, textOf } from "../../protocols/spans.js";
import type { Kind } from "./private-text.js";

export type Region =
  /** `binary` is left alone, and `text` inside it is searched by itself. */
  | { readonly span: Span; readonly treatment: "binary" | "text" }
  /** Overwritten, since nobody knows what it holds. It may be words of a protocol, so it is not sought elsewhere. */
  | { readonly span: Span; readonly treatment: "unknown" }
  /** Every word is replaced, or every octet. */
  | { readonly span: Span; readonly treatment: "words" | "octets"; readonly kind: Kind };

/** An element's identifier and length, and the type octet of its value. */
const ELEMENT_HEAD_BYTES = 4;
const BINARY_PARTS = /^body\/(?:signalling|payload)$/;
const USER_PARTS = /^body\/(?:octet-stream|file|part)$/;
const DOCUMENTS = /^(?:query|body\/(?!sdp|signatures|signalling|payload|mikey)[\w-]+)\/(?!header\/)/;
/** Rows tie a location report to its request by these. */
const NO_LOCATION = /\/(?:@.*|header\/.*|position|size|signed|wrapper|encrypted-data.*|\w*Id)$/i;

const PRIVATE_MEMBERS: readonly (readonly [RegExp, Kind])[] = [
  [/^(?:user(?:-?(?:name|id))?|login(?:_hint)?|sub|msisdn|imsi|PVT|UserPubTokenPVT)$/i, "identities"],
  [/^(?:(?:display|nick|group|user)?-?name|alias(?:-entry)?|.*organi[sz]ation.*)$/i, "names"],
  [/^(?:imei\w*|mc\w+-client-id)$/i, "device identifiers"],
  [/^(?:longitude|latitude|altitude|pos|\w*[en]cgi)$/i, "cells and locations"],
  [/^note$/i, "user content"],
];

function words(span: Span, kind: Kind): Region {
  return { span, treatment: "words", kind };
}

function octets(span: Span, kind: Kind = "user content"): Region {
  return { span, treatment: "octets", kind };
}

function unknown(span: Span): Region {
  return { span, treatment: "unknown" };
}

/** What `whole` holds besides the spans, which lie in it. */
function gapsBetween(whole: Span, spans: readonly Span[]): Span[] {
  const gaps: Span[] = [];
  let start = whole.start;
  for (const span of [...spans.toSorted((a, b) => a.start - b.start), { ...whole, start: whole.end }]) {
    if (span.start > start) gaps.push({ ...whole, start, end: span.start });
    start = Math.max(start, span.end);
  }
  return gaps;
}

function elementRegions({ name, kind, span, children, value }: Field): Region[] {
  if (!span || kind === "group" || name === "secured-payload") return [];
  if (name === "payload-length") return [{ span, treatment: "binary" }, sealedRegion(span, Number(value))];
  if (kind === "uri" || name === "metadata") return [{ span, treatment: "text" }];
  if (kind === "text")
    return [children.some((it) => it.name === "charset") ? octets(span) : words(span, "user content")];
  if (kind !== "bytes" || name === "iv") return [{ span, treatment: "binary" }];
  if (children.length > 0 || name === "unknown-element") return [];
  return [octets(span, name === "user-location" ? "cells and locations" : "user content")];
}

/** What opens is sealed again over this. Its first octet may be a content type. */
function sealedRegion(length: Span, size: number): Region {
  return unknown({ ...length, start: length.end + 1, end: length.end + size });
}

function binaryRegions(part: Field, whole: Span): Region[] {
  const elements = [...walkFields(part)]
    .filter(({ path }) => !/^header\b/.test(path))
    .flatMap(({ field }) => elementRegions(field));
  const bySource = groupBy([{ span: slice(whole, 0, 0) }, ...elements], ({ span }) => span.source);
  const rest = [...bySource].flatMap(([source, own]): Region[] => {
    const span = source === whole.source ? whole : { source, start: 0, end: source.bytes.length };
    const gaps = gapsBetween(
      span,
      own.map((it) => it.span),
    );
    return [{ span, treatment: "binary" }, ...gaps.map((gap) => unknown(slice(gap, ELEMENT_HEAD_BYTES)))];
  });
  return [...rest, ...elements];
}

/** A body that was cut, or could not be split into its parts. Its delimiters stay. */
function unreadBodyRegions({ span, children, hidden, problems }: Field): Region[] {
  if (!span || (hidden === undefined && !problems)) return [];
  const parts = children.flatMap(({ extent }) => (extent?.source === span.source ? extent : []));
  const lines = gapsBetween(span, parts).flatMap((gap) => allMatches(gap, /^(?!--)[^\r\n]+/gm));
  return lines.map(unknown);
}

function memberRegions({ name, kind, span, value }: Field, path: string): Region[] {
  if (
    !span ||
    kind === "group" ||
    value === undefined ||
    /^(?:true|false|sips?:.*|urn:uuid:.*)$/is.test(value)
  )
    return [];
  if (path.startsWith("body/location-info/") && !NO_LOCATION.test(path))
    return [words(span, "cells and locations")];
  return PRIVATE_MEMBERS.flatMap(([names, as]) => (names.test(name) ? words(span, as) : [])).slice(0, 1);
}

function secretRegions(span: Span): Region[] {
  const text = textOf(span);
  // Digest credentials are one secret to the decoder, but rows read most of their parameters.
  if (/\busername\s*=/i.test(text)) return [];
  // So is an element with all the markup in it. Ciphertext is replaced where it is sealed again.
  const pieces = /<\/\w/.test(text)
    ? allMatches(span, /(?<=^|>)(?<!(?:CipherValue|KeyName)>)[^<>]+/g)
    : [span];
  return pieces.map((piece) => words(piece, "tokens and passwords"));
}

function fieldRegions(field: Field, path: string, tree: Field): Region[] {
  const { name, span, secret, children } = field;
  if (!span) return [];
  if (secret) return secretRegions(span);
  if (name === "i-message") {
    const uris = children.flatMap((it): Region[] =>
      it.kind === "uri" && it.span ? [words(afterScheme(it.span), "identities")] : [],
    );
    return [{ span, treatment: "binary" }, ...uris];
  }
  if (BINARY_PARTS.test(path)) return binaryRegions(field, span);
  if (USER_PARTS.test(path)) return [octets(span)];
  if (path === "body") return unreadBodyRegions(field);
  // A chunk of a message that was never joined.
  if (path === "data") return fieldAt(tree, "body")?.span ? [] : [unknown(span)];
  return DOCUMENTS.test(path) && !path.includes("/i-message/") ? memberRegions(field, path) : [];
}

export function afterScheme(span: Span): Span {
  return slice(span, /^(?:sips?:|tel:|https?:|urn:uuid:)?/i.exec(textOf(span))?.[0].length ?? 0);
}

export function regionsOf(tree: Field): Region[] {
  return [...walkFields(tree)]
    .flatMap(({ field, path }) => fieldRegions(field, path, tree))
    .filter(({ span }) => span.start < span.end);
}
