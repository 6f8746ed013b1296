/**
 * Keeps credentials out of the tree. A secret field shows a digest, so that two tokens can still be
 * compared, and its span tells mask.ts what to blank. Where a decoder understands the bytes it marks the
 * secret itself; bytes that it cannot or need not parse go through `findSecrets`, which errs towards hiding.
 */
import { leaf, amended } from "../build-field.js";
import type { Field, FieldKind, Span } from "../field.js";
import {
  digestOf,
  INLINE_CREDENTIAL,
  inlineCredentials,
  mayHoldCredential,
  withoutInlineCredentials,
} from "./inline-credentials.js";
import { LIMITS } from "../limits.js";
import { bytesOf, latin1Of, sizeOf, slice, textOf, trim } from "../spans.js";
import { percentDecoded } from "./uri.js";

export { digestOf };

const PARAMETERS = [
  "access_token",
  "refresh_token",
  "id_token",
  "id_token_hint",
  "subject_token",
  "client_assertion",
  "assertion",
  "password",
  "code",
  "code_verifier",
  "client_secret",
  "token",
  "auth_token",
  "api_key",
  "apikey",
  "passwd",
  "secret",
].join("|");
const ELEMENTS = "mc(?:data|ptt|video)-access-token|UserDecryptKey|UserSigningKeySSK|NewTransportKey";
const HEADER_WORDS = "authorization|cookie|token|secret|passw(?:or)?d|credential|jwt|apikey|(?:auth|key)\\b";

const SECRET_HEADER = new RegExp(HEADER_WORDS, "i");
const SECRET_PARAMETER = new RegExp(`^(?:${PARAMETERS})$`, "i");
const SECRET_ELEMENT = new RegExp(`^(?:${ELEMENTS})$`, "i");
const URL_PARAMETER = new RegExp(`(?<=[?&#;])(${PARAMETERS})=([^&#]+)`, "gi");
/** Each costs a digest. With more, the whole URL counts as one secret. */
const MOST_SECRETS_IN_A_URL = 64;
const DIGEST = /^sha256:[0-9a-f]{16}$/;

/** In each, the group that took part is the secret. An element without an end tag runs to the end. */
const UNPARSED_SECRET = new RegExp(
  [
    `(?:${ELEMENTS})(?<!</(?:[\\w.-]{1,40}:)?(?:${ELEMENTS}))(?![^<>]{0,200}/>)` +
      `([^]*?)(?:</(?:[\\w.-]{1,40}:)?(?:${ELEMENTS})|(?![^]))`,
    `["'](?:${PARAMETERS})["']\\s{0,40}:\\s{0,40}(?:"((?:[^"\\\\]+|\\\\.){0,999})|([^,}\\r\\n]*))`,
    `(?<![\\w-])(?:${PARAMETERS}|ck|ik)="?([^&\\s"<]*)`,
    `^(?:(?:(?:proxy-)?authorization|(?:set-)?cookie|a=crypto)\\b:?|[\\w-]{0,40}(?:${HEADER_WORDS})[\\w-]{0,40}:)` +
      `(.*(?:\\r?\\n[ \\t].*){0,99})`,
    `^k=(.*)`,
    INLINE_CREDENTIAL.source,
  ].join("|"),
  "dgim",
);

export function isSecretParameter(name: string): boolean {
  return SECRET_PARAMETER.test(name);
}

export function isSecretElement(localName: string): boolean {
  return SECRET_ELEMENT.test(localName);
}

/** Vendors invent such headers freely, so any name that speaks of a credential counts. */
export function isSecretHeader(name: string): boolean {
  return SECRET_HEADER.test(name);
}

/** `clear` is the secret with its quoting or escapes undone, so that its digest is the same everywhere. */
export function secretField(name: string, span: Span, clear: string | Buffer = bytesOf(span)): Field {
  return amended(leaf(name, "text", span, digestOf(clear)), { secret: true });
}

/** Whatever looks like a credential in bytes that no decoder has taken apart, as fields named `secret`. */
export function findSecrets(span: Span): Field[] {
  const searched = latin1Of(slice(span, 0, LIMITS.parsedBytes));
  if (searched.search(UNPARSED_SECRET) < 0) return [];
  const secrets: Field[] = [];
  for (const match of searched.matchAll(UNPARSED_SECRET)) {
    const ranges: readonly ([number, number] | undefined)[] = match.indices ?? [];
    const [from, to] = ranges.slice(1).find((range) => range !== undefined) ?? [0, 0];
    const found = trim(slice(span, from, to));
    if (secrets.length === LIMITS.elements) return [...secrets, secretField("secret", slice(span, from))];
    if (sizeOf(found) > 0) secrets.push(secretField("secret", found));
  }
  return secrets;
}

/** Puts digests in place of the credentials in a URL. Doing it twice changes nothing. */
export function redactUrl(url: string): string {
  const redacted = url.replace(URL_PARAMETER, (whole, name: string, value: string) =>
    DIGEST.test(value) ? whole : `${name}=${digestOf(percentDecoded(value))}`,
  );
  return withoutInlineCredentials(redacted);
}

/** A URL or request target, with a `secret` child for each credential in it. */
export function urlField(name: string, kind: FieldKind, span: Span, url = textOf(span)): Field {
  if (!url.includes("=") && !mayHoldCredential(url)) return leaf(name, kind, span, url);
  if (sizeOf(span) > LIMITS.headerBytes && url.search(URL_PARAMETER) >= 0) return secretField(name, span);
  if ((url.match(URL_PARAMETER)?.length ?? 0) > MOST_SECRETS_IN_A_URL) return secretField(name, span);
  const sent = latin1Of(span);
  const parameters = Array.from(sent.matchAll(URL_PARAMETER), ({ index, 0: whole }): [number, number] => [
    index + whole.indexOf("=") + 1,
    index + whole.length,
  ]);
  const others = inlineCredentials(sent).filter(
    ([at]) => !parameters.some(([from, to]) => from <= at && at < to),
  );
  if (others.length > MOST_SECRETS_IN_A_URL) return secretField(name, span);
  const children = [...others, ...parameters].map(([from, to]) => {
    const value = slice(span, from, to);
    return secretField("secret", value, percentDecoded(textOf(value)));
  });
  return leaf(name, kind, span, redactUrl(url), children);
}
