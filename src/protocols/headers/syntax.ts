/** The pieces that header values are made of: lists, quoted strings and parameters. */
import { append } from "../../common/grouping.js";
import { computed, leaf, otherName, ungrammatical, withExtent, withProblems } from "../build-field.js";
import type { Field, FieldKind, Span } from "../field.js";
import { cutAt, latin1Of, sizeOf, slice, textOf, trim } from "../spans.js";
import { percentDecoded } from "../fields/uri.js";

export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

/** Parameters whose letter case counts, or that are numbers. Any other is a token unless it is quoted. */
const PARAMETER_KINDS = new Map<string, FieldKind>([
  ["branch", "text"],
  ["boundary", "text"],
  ["tag", "token"],
  ["refresher", "token"],
  ["expires", "number"],
  ["cause", "number"],
  ["rport", "number"],
  ["received", "host-port"],
]);

/** Children that a header's reader makes itself, and that no parameter may pose as. */
const READER_NAMES = new Set(["display-name", "sent-by", "secret", "uri"]);

/** The feature tags of RFC 3840 10 that take a list and have no `+`; and a 3GPP tag that lacks its `+`. */
const FEATURE_TAG = /^(?:\+|g\.|(?:methods|events|schemes|extensions|language|class|duplex|mobility|actor)$)/;

export function unfolded(span: Span): string {
  const text = textOf(span);
  return text.includes("\n") ? text.replace(/\r?\n[ \t]+/g, " ") : text;
}

/** Splits at a separator that stands outside quotes and angle brackets. The pieces are not trimmed. */
export function splitOutsideQuotes(span: Span, separator: string): Span[] {
  const text = latin1Of(span);
  if (!text.includes(separator)) return [span];
  const pieces: Span[] = [];
  let start = 0;
  let closer: string | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (closer === '"' && character === "\\") at++;
    else if (closer !== undefined) closer = character === closer ? undefined : closer;
    else if (character === '"') closer = '"';
    else if (character === "<") closer = ">";
    else if (character === separator) {
      pieces.push(slice(span, start, at));
      start = at + 1;
    }
  }
  pieces.push(slice(span, start));
  return pieces;
}

export function commaList(span: Span): Span[] {
  return splitOutsideQuotes(span, ",")
    .map(trim)
    .filter((item) => sizeOf(item) > 0);
}

export interface Unquoted {
  readonly span: Span;
  readonly value: string;
  readonly quoted: boolean;
}

export function unquote(span: Span): Unquoted {
  const text = unfolded(span);
  if (text.length < 2 || !text.startsWith('"') || !text.endsWith('"')) {
    return { span, value: text, quoted: false };
  }
  const value = text.slice(1, -1).replace(/\\(.)/g, "$1");
  return { span: slice(span, 1, sizeOf(span) - 1), value, quoted: true };
}

/** An item with one of its separators, so that the list is still a list without it. */
export function itemExtent(items: readonly Span[], index: number, whole: Span): Span {
  if (items.length === 1) return whole;
  const [previous, item, next] = [items[index - 1], items[index], items[index + 1]];
  if (item && next) return { ...item, end: next.start };
  return item && previous ? { ...item, start: previous.end } : whole;
}

function featureValues(name: string, { span, quoted }: Unquoted, extent: Span): Field[] {
  const items = commaList(span);
  return items.map((item, index) => {
    const sent = unfolded(item);
    const children = sent.includes(":") ? [computed("unencoded", "text", sent)] : [];
    const field = leaf(name, "token", item, percentDecoded(sent), children);
    return withProblems(withExtent(field, itemExtent(items, index, extent)), [
      !quoted && ungrammatical(`The value of the feature tag ${name} is not in quotes`, "RFC 3840 9"),
    ]);
  });
}

function parameterFields(piece: Span, taken: readonly string[]): Field[] {
  const extent = { source: piece.source, start: piece.start - 1, end: piece.end };
  const [nameSpan, valueSpan] = cutAt(piece, "=");
  const sent = unfolded(trim(nameSpan)).toLowerCase();
  if (sent === "") return [];
  const name = READER_NAMES.has(sent) || taken.includes(sent) ? otherName(sent) : sent;
  if (!valueSpan) return [withExtent(leaf(name, "token", trim(nameSpan), ""), extent)];
  const given = unquote(trim(valueSpan));
  // A value in angle brackets is one string, not a list (RFC 3840 9).
  if (FEATURE_TAG.test(name) && /^[^<]/.test(given.value) && /[^\s,]/.test(given.value)) {
    return featureValues(name, given, extent);
  }
  const kind = PARAMETER_KINDS.get(name) ?? (given.quoted ? "text" : "token");
  return [withExtent(leaf(name, kind, given.span, given.value), extent)];
}

/** A value's main part, and a field for each `;name=value` after it. */
export function splitParameters(span: Span, taken: readonly string[] = []): [Span, Field[]] {
  const pieces = splitOutsideQuotes(span, ";");
  const main = pieces.shift() ?? span;
  const parameters: Field[] = [];
  for (const piece of pieces) append(parameters, parameterFields(piece, taken));
  return [trim(main), parameters];
}

/** Takes out the comments of RFC 822 3.3, which may nest. One that never closes is no comment. */
export function withoutComments(text: string): string {
  let kept = "";
  let depth = 0;
  let isQuoted = false;
  for (const [piece] of text.matchAll(/\\.|[()"]|[^\\()"]+|\\/gs)) {
    if (piece === '"' && depth === 0) isQuoted = !isQuoted;
    if (piece === "(" && !isQuoted) depth++;
    else if (piece === ")" && depth > 0) depth--;
    else if (depth === 0) kept += piece;
  }
  return depth === 0 ? kept : text;
}
