/** JSON to fields. JSON.parse vouches for the syntax; the walk here only finds where each value lies. */
import { group, leaf, otherName, PART_MEMBERS, remark, amended, withExtent } from "../build-field.js";
import type { Content } from "../build-field.js";
import type { Field, Span } from "../field.js";
import { LIMITS, pastLimit } from "../limits.js";
import { findSecrets, isSecretParameter, secretField, urlField } from "../fields/secret-fields.js";
import { oauthParts } from "../sign-in/oauth.js";
import { latin1Of, slice, textOf, through } from "../spans.js";

interface Container {
  readonly name: string;
  readonly opening: Span;
  readonly key: Span | undefined;
  readonly isObject: boolean;
  readonly children: Field[];
}

/** A name from a JSON object or a form, as a path segment. */
export function memberName(name: string): string {
  return PART_MEMBERS.includes(name.toLowerCase()) ? otherName(name) : name.replaceAll("/", "%2F");
}

function isJson(span: Span): boolean {
  try {
    JSON.parse(textOf(span));
    return true;
  } catch {
    return false;
  }
}

/** Brackets, strings and other scalars. In sound JSON, commas and colons add nothing. */
function* tokensOf(span: Span): Generator<Span> {
  const text = latin1Of(span);
  const next = /[{}[\]"]|[\w.+-]+/g;
  for (let match = next.exec(text); match; match = next.exec(text)) {
    if (match[0] === '"') {
      while (text[next.lastIndex] !== '"') next.lastIndex += text[next.lastIndex] === "\\" ? 2 : 1;
      next.lastIndex++;
    }
    yield slice(span, match.index, next.lastIndex);
  }
}

function scalarField(name: string, token: Span): Field {
  const text = textOf(token);
  if (!text.startsWith('"'))
    return isSecretParameter(name) ? secretField(name, token) : leaf(name, "text", token);
  const inner = { ...token, start: token.start + 1, end: token.end - 1 };
  const value = JSON.parse(text) as string;
  if (!isSecretParameter(name)) return urlField(name, "text", inner, value);
  return amended(secretField(name, inner, value), { children: oauthParts(name, value) });
}

function containerField({ name, opening, children }: Container, closing: Span): Field {
  const span = through(opening, closing);
  return isSecretParameter(name) ? secretField(name, span) : group(name, span, children);
}

/** The top value, or the limit that it passes. */
function readValue(span: Span): Field | string {
  const open: Container[] = [];
  let key: Span | undefined;
  let count = 0;
  for (const token of tokensOf(span)) {
    const mark = latin1Of(slice(token, 0, 1));
    if (mark === '"' && open.at(-1)?.isObject && !key) {
      key = token;
      continue;
    }
    const name = key ? memberName(JSON.parse(textOf(key)) as string) : "item";
    if (mark === "{" || mark === "[") {
      if (open.length === LIMITS.nesting) return pastLimit("The JSON", LIMITS.nesting, "levels");
      open.push({ name, opening: token, key, isObject: mark === "{", children: [] });
    } else {
      if (++count > LIMITS.elements) return pastLimit("The JSON", LIMITS.elements, "values");
      const closed = mark === "}" || mark === "]" ? open.pop() : undefined;
      const field = closed ? containerField(closed, token) : scalarField(name, token);
      if (open.length === 0) return field;
      const first = closed ? (closed.key ?? closed.opening) : (key ?? token);
      open.at(-1)?.children.push(withExtent(field, through(first, token)));
    }
    key = undefined;
  }
  throw new Error("JSON that parsed has no value");
}

export function decodeJson(span: Span): Content {
  if (!isJson(span)) {
    return { children: findSecrets(span), problems: [remark("The body is not valid JSON", "RFC 8259 2")] };
  }
  const value = readValue(span);
  if (typeof value === "string") return { children: findSecrets(span), hidden: value };
  return { children: value.kind === "group" ? value.children : [value] };
}
