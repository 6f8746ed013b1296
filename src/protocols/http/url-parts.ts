/** The parts of a request's target and of a redirection, for rules to compare one by one. */
import { computed, group, amended } from "../build-field.js";
import { fieldAt, type Field } from "../field.js";
import { cutAt } from "../spans.js";
import { percentDecoded } from "../fields/uri.js";
import { decodeForm } from "./form.js";

/** Those that an authorisation server adds to the client's own URI (RFC 6749 4.1.2). */
const RESPONSE_PARAMETER = /^(?:code|state|iss|error\w*)=/;

function queryOf(url: Field): Field[] {
  const [, query] = url.span ? cutAt(url.span, "?") : [];
  if (!query) return [];
  const [withoutFragment] = cutAt(query, "#");
  return [amended(group("query", withoutFragment, []), decodeForm(withoutFragment))];
}

/** `path` and `query`. */
export function targetParts(target: Field | undefined): Field[] {
  const path = /^(?:[a-z][a-z\d+.-]*:\/\/[^/?#]*)?(\/[^?#]*)/i.exec(target?.value ?? "")?.[1];
  return target && path !== undefined
    ? [computed("path", "text", percentDecoded(path)), ...queryOf(target)]
    : [];
}

/** `redirect`: the client's own URI in the Location of a 3xx, with the parameters as its children. */
export function redirectField(status: string, header: Field): Field[] {
  const location = status.startsWith("3") ? fieldAt(header, "Location") : undefined;
  if (!location || location.secret) return [];
  const [address = "", query = ""] = (location.value ?? "").split(/[?#]/);
  const own = query.split("&").filter((pair) => pair !== "" && !RESPONSE_PARAMETER.test(pair));
  const uri = own.length > 0 ? `${address}?${own.join("&")}` : address;
  return [amended(computed("redirect", "text", uri), { children: queryOf(location)[0]?.children ?? [] })];
}
