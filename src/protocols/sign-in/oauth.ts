/** What the parameters of OAuth 2.0 (RFC 6749) and PKCE (RFC 7636) hold besides their text. */
import { createHash } from "node:crypto";
import { computed } from "../build-field.js";
import type { Field } from "../field.js";

/** Any other claim might hold a credential of its own. */
export const LISTED_CLAIMS = [
  "mcdata_id",
  "mcptt_id",
  "mcvideo_id",
  "client_id",
  "aud",
  "iss",
  "sub",
  "scope",
  "exp",
  "iat",
];

function parsePayload(token: string): Record<string, unknown> {
  try {
    const payload = Buffer.from(token.split(".", 2)[1] ?? "", "base64url").toString();
    return Object(JSON.parse(payload)) as Record<string, unknown>;
  } catch {
    return {};
  }
}

/** The claims of a JSON Web Token (RFC 7519). They are no secret: a token is useless without its signature. */
function claimFields(token: string): Field[] {
  const payload = parsePayload(token);
  return LISTED_CLAIMS.flatMap((name) =>
    [payload[name]]
      .flat()
      .filter((value) => typeof value === "string" || typeof value === "number")
      .map((value) => computed(name, name.startsWith("mc") ? "uri" : "text", value)),
  );
}

/** The children of a parameter in a query, a form or JSON. `value` is in clear, and never shown here. */
export function oauthParts(name: string, value: string): Field[] {
  switch (name) {
    case "access_token":
    case "id_token":
      return claimFields(value);
    case "scope":
      return (value.match(/[^ ]+/g) ?? []).slice(0, 256).map((word) => computed("item", "text", word));
    case "code_verifier":
      return [
        computed("length", "number", value.length),
        computed("s256", "text", createHash("sha256").update(value).digest("base64url")),
      ];
    default:
      return [];
  }
}
