import { leaf, amended } from "../build-field.js";
import type { Content } from "../build-field.js";
import type { Field, Span } from "../field.js";
import { LIMITS, pastLimit } from "../limits.js";
import { findSecrets, isSecretParameter, secretField } from "../fields/secret-fields.js";
import { oauthParts } from "../sign-in/oauth.js";
import { after, allMatches, cutAt, textOf, trim } from "../spans.js";
import { percentDecoded } from "../fields/uri.js";
import { memberName } from "./json.js";

function decoded(span: Span): string {
  return percentDecoded(textOf(span).replaceAll("+", " "));
}

function formField(pair: Span): Field {
  const [nameSpan, value = after(pair, pair)] = cutAt(pair, "=");
  // Such as JSON under the wrong media type, where the "name" would hold the secret.
  if (findSecrets(nameSpan).length > 0) return secretField("secret", pair);
  const [name, text] = [decoded(nameSpan), decoded(value)];
  const secret = isSecretParameter(name) || findSecrets(value).length > 0;
  const field = secret
    ? secretField(memberName(name), value, text)
    : leaf(memberName(name), "text", value, text);
  return amended(field, { extent: pair, children: oauthParts(name, text) });
}

/** application/x-www-form-urlencoded. */
export function decodeForm(span: Span): Content {
  const pairs = allMatches(trim(span), /[^&]+/g);
  if (pairs.length <= LIMITS.elements) return { children: pairs.map(formField) };
  return { children: findSecrets(span), hidden: pastLimit("The form", LIMITS.elements, "fields") };
}
