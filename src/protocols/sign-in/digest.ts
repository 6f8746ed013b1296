/** The parameters of Digest credentials (RFC 2617 3.2.2), and the check of an AKA response (RFC 3310 3.3). */
import { createHash } from "node:crypto";
import { computed, leaf, amended, withExtent } from "../build-field.js";
import { fieldAt, type Field, type Span } from "../field.js";
import { commaList, unfolded, unquote } from "../headers/syntax.js";
import { secretField } from "../fields/secret-fields.js";
import { groupsOf } from "../spans.js";
import { answerChallenge, type Usim } from "./aka.js";

/** Any other parameter stays part of the one secret that follows the scheme. */
export const DIGEST_PARAMETERS = {
  username: "text",
  realm: "token",
  uri: "uri",
  nonce: "text",
  opaque: "text",
  algorithm: "token",
  qop: "token",
  nc: "text",
  cnonce: "text",
  response: "text",
} as const;

type Name = keyof typeof DIGEST_PARAMETERS;
type Parameters = Partial<Record<Name, string>>;

const SHORTEST_RES_BYTES = 4;
const UNKNOWN_USIM =
  "the Digest response is to a challenge for another USIM; give its K under usim in --keys";

function isName(name: string): name is Name {
  return Object.hasOwn(DIGEST_PARAMETERS, name);
}

function md5(...parts: (string | Buffer)[]): string {
  const hash = createHash("md5");
  for (const [index, part] of parts.entries()) hash.update(index === 0 ? "" : ":").update(part);
  return hash.digest("hex");
}

export function digestResponse(password: Buffer, parameters: Parameters, method: string): string {
  const { username = "", realm = "", uri = "", nonce = "", nc = "", cnonce = "", qop } = parameters;
  const middle = qop === undefined ? [nonce] : [nonce, nc, cnonce, qop];
  return md5(md5(username, realm, password), ...middle, md5(method, uri));
}

/** The length of RES is the USIM's own, so each is tried. */
function followsFrom(res: Buffer, parameters: Parameters, method: string): boolean {
  for (let length = res.length; length >= SHORTEST_RES_BYTES; length--) {
    if (digestResponse(res.subarray(0, length), parameters, method) === parameters.response?.toLowerCase())
      return true;
  }
  return false;
}

function responseField(span: Span, parameters: Parameters, method: string, usims: readonly Usim[]): Field {
  const field = secretField("response", span);
  const { algorithm = "", nonce = "", qop } = parameters;
  const isCheckable = algorithm.toLowerCase() === "akav1-md5" && qop?.toLowerCase() !== "auth-int";
  const answer = isCheckable ? answerChallenge(nonce, usims) : undefined;
  const result = answer && (followsFrom(answer.res, parameters, method) ? "valid" : "invalid");
  const checked = amended(field, { children: [computed("check", "token", result ?? "not checked")] });
  return isCheckable && !answer
    ? amended(checked, { protection: { state: "no-key", keyName: "K", detail: UNKNOWN_USIM } })
    : checked;
}

function withParameters(credentials: Field, method: string, usims: readonly Usim[]): Field {
  const token = fieldAt(credentials, "token")?.span;
  const items = (token ? commaList(token) : []).flatMap((extent) => {
    const [nameSpan, valueSpan] = groupsOf(extent, /^([\w-]+)\s*=\s*("(?:[^"\\]|\\.)*"|[^\s"]*)$/ds);
    const name = nameSpan ? unfolded(nameSpan).toLowerCase() : "";
    return valueSpan && isName(name) ? { name, extent, ...unquote(valueSpan) } : [];
  });
  const parameters: Parameters = Object.fromEntries(items.map(({ name, value }) => [name, value]));
  const fields = items.map(({ name, span, value, extent }) =>
    withExtent(
      name === "response" && value !== ""
        ? responseField(span, parameters, method, usims)
        : leaf(name, DIGEST_PARAMETERS[name], span, value),
      extent,
    ),
  );
  return amended(credentials, { children: [...credentials.children, ...fields] });
}

function isDigest({ name, value }: Field): boolean {
  return name === "Authorization" && value?.toLowerCase() === "digest";
}

/** Takes the `header` group of a request. */
export function withDigestParameters(header: Field, method: string, usims: readonly Usim[]): Field {
  if (!header.children.some(isDigest)) return header;
  const children = header.children.map((one) => (isDigest(one) ? withParameters(one, method, usims) : one));
  return amended(header, { children });
}
