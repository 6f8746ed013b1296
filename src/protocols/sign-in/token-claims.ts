/** The claims of a JSON Web Token (RFC 7519). They are no secret: without its signature a token is useless. */
import { computed } from "../build-field.js";
import type { Field } from "../field.js";

/** Any other claim might hold a credential of its own. */
const LISTED_CLAIMS = [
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

/** None for a token of another kind. */
export function claimFields(token: string): Field[] {
  const payload = parsePayload(token);
  return LISTED_CLAIMS.flatMap((name) =>
    [payload[name]]
      .flat()
      .filter((value) => typeof value === "string" || typeof value === "number")
      .map((value) => computed(name, name.startsWith("mc") ? "uri" : "text", value)),
  );
}
