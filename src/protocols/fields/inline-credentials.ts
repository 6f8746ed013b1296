/** Credentials that are known by their form, in whatever text they stand: a URI's password, and a JSON Web Token. */
import { createHash } from "node:crypto";
import { percentDecoded } from "./uri.js";

const SHORTEST_WITH_CREDENTIAL = "a://:p@".length;
const DIGEST = "sha256:[0-9a-f]{16}";

/** The group that took part is the credential. A host's port is followed by other text than a password is. */
export const INLINE_CREDENTIAL = new RegExp(
  [
    // An XCAP path holds SIP URIs, and an XUI may have its scheme twice. Neither is a user with a password.
    `(?:sips?:(?!sip:)[^\\s:@<>"[]{0,256}|[a-z]://[^\\s:@<>"[/]{0,256}):(?!\\d{1,5}[;?,/]|${DIGEST}@)([^\\s@<>"]{1,512})@`,
    `(?<![\\w-])(eyJ[\\w-]{8,}\\.[\\w-]{8,}(?:\\.[\\w-]*){1,3})`,
  ].join("|"),
  "dgi",
);

export function digestOf(secret: string | Buffer): string {
  return `sha256:${createHash("sha256").update(secret).digest("hex").slice(0, 16)}`;
}

/** Every field's value is asked, and few can hold one. A password follows a second colon, before an at sign. */
export function mayHoldCredential(text: string): boolean {
  if (text.length < SHORTEST_WITH_CREDENTIAL) return false;
  const secondColon = text.indexOf(":", text.indexOf(":") + 1);
  return (secondColon > 0 && text.includes("@", secondColon)) || text.includes("eyJ");
}

/** Where each credential starts and ends. */
export function inlineCredentials(text: string): [from: number, to: number][] {
  if (!mayHoldCredential(text)) return [];
  return Array.from(
    text.matchAll(INLINE_CREDENTIAL),
    ({ indices }) => indices?.[1] ?? indices?.[2] ?? [0, 0],
  );
}

/** Puts digests in their place, so that two values can still be compared. Doing it twice changes nothing. */
export function withoutInlineCredentials(text: string): string {
  if (!mayHoldCredential(text)) return text;
  let redacted = "";
  let done = 0;
  for (const [from, to] of inlineCredentials(text)) {
    redacted += text.slice(done, from) + digestOf(percentDecoded(text.slice(from, to)));
    done = to;
  }
  return done === 0 ? text : redacted + text.slice(done);
}
