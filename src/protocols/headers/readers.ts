/** Readers for the shapes of header value that SIP, MSRP, HTTP and MIME share. */
import { isoTime, leaf, amended, withExtent } from "../build-field.js";
import { isValid } from "../fields/equality.js";
import type { Field, FieldKind, Span } from "../field.js";
import { findSecrets, secretField, urlField } from "../fields/secret-fields.js";
import { after, before, derived, groupsOf, latin1Of, sizeOf, slice, trim, wordsOf } from "../spans.js";
import { commaList, splitParameters, TOKEN, unfolded, unquote, withoutComments } from "./syntax.js";

export interface Reading extends Field {
  /** Completes the sentence "The X header …". It never quotes the value, which may be a secret. */
  readonly fault?: string;
}

export interface HeaderSyntax {
  readonly kind: FieldKind;
  readonly read: (name: string, value: Span) => Reading;
  /** Set for a list, each item of which becomes a field. */
  readonly split?: (value: Span) => Span[];
  /** With a fault in this value, a receiver cannot act on the message. */
  readonly essential?: true;
  /** A fault in the value is only a remark, since software in use has it and its peers do not mind. */
  readonly isTolerated?: true;
  /** A breach of the grammar that leaves the value readable. It completes "The X header …". */
  readonly slipIn?: (text: string) => string | undefined;
  /** A second header of this name is `malformed`. */
  readonly once?: true;
}

const SCHEMES = /^(?:basic|bearer|digest|negotiate|ntlm|dpop)$/i;
const B64TOKEN = /^[\w.~+/-]+=*$/;
const HTTP_DATE = /^[a-z]{3}, \d\d? [a-z]{3} \d{4} \d\d:\d\d:\d\d GMT$/i;

export function faultUnless(sound: boolean, field: Reading, fault: string): Reading {
  return sound ? field : { ...field, fault };
}

export function listOf(syntax: HeaderSyntax): HeaderSyntax {
  return { ...syntax, split: commaList };
}

export function essential(syntax: HeaderSyntax): HeaderSyntax {
  return { ...syntax, essential: true };
}

export function once(syntax: HeaderSyntax): HeaderSyntax {
  return { ...syntax, once: true };
}

/** The whole value, unchecked. */
export function plain(kind: FieldKind): HeaderSyntax {
  return { kind, read: (name, value) => leaf(name, kind, value, unfolded(value)) };
}

function parameterised(kind: FieldKind, sound: (main: string) => boolean, fault: string): HeaderSyntax {
  const read = (name: string, value: Span): Reading => {
    const [main, children] = splitParameters(value);
    const text = unfolded(main);
    return faultUnless(sound(text), leaf(name, kind, main, text, children), fault);
  };
  return { kind, read };
}

export const TEXT = plain("text");
export const WORD = parameterised("token", () => true, "");
export const NUMBER = parameterised("number", (main) => isValid("number", main), "is not a number");

export const MEDIA_TYPE: HeaderSyntax = {
  kind: "token",
  read(name, value) {
    const [main, children] = splitParameters(value);
    // SIP's grammar allows white space around the slash.
    const halves = unfolded(main)
      .split("/")
      .map((half) => half.trim());
    const sound = halves.length === 2 && halves.every((half) => TOKEN.test(half));
    const field = leaf(name, "token", main, halves.join("/"), children);
    return faultUnless(sound, field, "is not a media type of the form type/subtype");
  },
};

/** A structured MIME header may hold comments, which mean nothing (RFC 2045 5.1). */
export function withComments(syntax: HeaderSyntax): HeaderSyntax {
  const read = (name: string, value: Span): Reading => {
    const sent = latin1Of(value);
    const text = sent.includes("(") ? withoutComments(sent) : sent;
    if (text === sent) return syntax.read(name, value);
    return syntax.read(name, trim(derived("without comments", Buffer.from(text, "latin1"), [value])));
  };
  return { ...syntax, read };
}

export const DATE: HeaderSyntax = {
  kind: "time",
  read(name, value) {
    const text = unfolded(value);
    const milliseconds = HTTP_DATE.test(text) ? Date.parse(text) : NaN;
    if (!Number.isNaN(milliseconds)) return leaf(name, "time", value, isoTime(milliseconds));
    return { ...leaf(name, "time", value, text), fault: "is not a date in GMT of the RFC 1123 form" };
  },
};

/** A header that we know nothing of may be a URL, and so hold credentials. */
export const UNKNOWN: HeaderSyntax = {
  kind: "text",
  read: (name, value) => urlField(name, "text", value, unfolded(value)),
};

export const SECRET: HeaderSyntax = { kind: "text", read: (name, value) => secretField(name, value) };

/** Authorization: the scheme in clear, and all that follows as one secret. */
export const CREDENTIALS: HeaderSyntax = {
  kind: "token",
  read(name, value) {
    const [first = value] = wordsOf(value);
    const scheme = unfolded(first);
    // A first word that names no scheme may be the token itself.
    const named = SCHEMES.test(scheme) || (first.end < value.end && /^[a-z][a-z\d-]{0,19}$/i.test(scheme));
    const token = named ? trim(after(value, first)) : value;
    const children = sizeOf(token) > 0 ? [secretField("token", token)] : [];
    if (!named) {
      return { ...leaf(name, "token", before(value, first), ""), children, fault: "names no scheme" };
    }
    const field = amended(leaf(name, "token", first), { children });
    if (scheme.toLowerCase() !== "bearer") return field;
    if (children.length === 0) return { ...field, fault: "has no token after Bearer" };
    return faultUnless(B64TOKEN.test(unfolded(token)), field, "has a Bearer token that is not a b64token");
  },
};

function challengeParameter(item: Span): Field[] {
  const [nameSpan, valueSpan] = groupsOf(item, /^([\w-]+)\s*=\s*(.*)$/ds);
  if (!nameSpan || !valueSpan) return findSecrets(item);
  const name = unfolded(nameSpan).toLowerCase();
  const { span, value } = unquote(valueSpan);
  if (name === "ck" || name === "ik") return [withExtent(secretField(name, span), item)];
  // A lost comma or quote can leave a key inside another parameter's value.
  const swallows = /\b[ci]k\s*=/i.test(value) && /[\s,]/.test(value);
  return [withExtent(swallows ? secretField(name, span) : leaf(name, "text", span, value), item)];
}

/** WWW-Authenticate, which carries the IPsec keys `ck` and `ik` inside an IMS network. */
export const CHALLENGE: HeaderSyntax = {
  kind: "token",
  read(name, value) {
    const [scheme = before(value, value)] = groupsOf(value, /^([\w-]+)(?:\s|$)/d);
    const children = commaList(after(value, scheme)).flatMap(challengeParameter);
    return amended(leaf(name, "token", scheme), { children });
  },
};

function displayName(span: Span): Field[] {
  const { span: inner, value } = unquote(trim(span));
  return sizeOf(inner) === 0 ? [] : [withExtent(leaf("display-name", "text", inner, value), span)];
}

function addressField(name: string, uri: Span, children: readonly Field[]): Reading {
  const url = urlField(name, "uri", uri, unfolded(uri));
  const all = url.children.concat(children);
  const field = url.secret ? amended(url, { children: all }) : leaf(name, "uri", uri, url.value, all);
  return faultUnless(isValid("uri", url.value ?? ""), field, "holds no valid URI");
}

function readNameAddress(name: string, main: Span, parameters: readonly Field[]): Reading {
  if (/^<[^<>]*>$/.test(latin1Of(main)))
    return addressField(name, trim(slice(main, 1, sizeOf(main) - 1)), parameters);
  const [display, uri] = groupsOf(main, /^("(?:[^"\\]|\\.)*"\s*|[^"<]*)<([^<>]*)>$/ds);
  if (!display || !uri) return addressField(name, main, parameters);
  return addressField(name, trim(uri), [...displayName(display), ...parameters]);
}

/** A name-addr or addr-spec; without brackets, parameters belong to the header (RFC 3261 20.10). */
export const ADDRESS: HeaderSyntax = {
  kind: "uri",
  read: (name, value) => readNameAddress(name, ...splitParameters(value)),
};

/** RFC 3325 gives an identity no parameters, so those of a bare URI are its own. HTTP may quote it. */
export const IDENTITY: HeaderSyntax = {
  kind: "uri",
  read(name, value) {
    const { span } = unquote(value);
    return unfolded(span).includes("<") ? ADDRESS.read(name, span) : addressField(name, span, []);
  },
};
