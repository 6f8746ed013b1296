/** The content of a signalling or payload part: tells a clear message from a protected one, and opens it. */
import { computed, malformed, remark, withProblems } from "../build-field.js";
import type { Content } from "../build-field.js";
import type { Field, Span } from "../field.js";
import type { Keyring, UnsealedPayload } from "../protection/keyring.js";
import { octetAt, plaintextSpan, sizeOf } from "../spans.js";
import { messageTypeField, readClearMessage, unknownLayout } from "./clear-message.js";
import { DEFERRED_DATA_TYPES, LAYOUTS } from "./layouts.js";

export const FORMS = ["clear", "clear-with-protected-bit", "protected", "authenticated"] as const;

const TYPE_BITS = 0x3f;
const PROTECTED_BIT = 0x40;
const AUTHENTICATED_BIT = 0x80;
const PROTECTED_PAYLOAD = "TS 33.180 8.5.4";

/** The header up to the key id, one octet of ciphertext and the tag: no layout can do with less. */
const LEAST_PROTECTED_OCTETS = 32 + 1 + 16;

function inForm(form: (typeof FORMS)[number], content: Content): Content {
  return { ...content, children: [...content.children, computed("form", "token", form)] };
}

function readUnsealed(
  span: Span,
  { protection, plaintext, header }: UnsealedPayload,
  keyring: Keyring,
): Content {
  const outer = messageTypeField(span);
  if (!plaintext) return { children: [outer, header], protection, hidden: protection.detail };
  const inner = readClearMessage(plaintextSpan(plaintext, protection, span), keyring);
  const differs = inner.children[0] !== undefined && inner.children[0].code !== outer.code;
  return withProblems({ ...inner, children: [header, ...inner.children], protection }, [
    differs &&
      remark("The protected message has another message-type than its outer header", PROTECTED_PAYLOAD),
  ]);
}

/** Protected as far as the type octet tells, in a way that no key would open. */
function unreadable(type: Field, detail: string): Content {
  return {
    children: [type],
    hidden: detail,
    protection: { state: "no-key", keyName: "unknown key", detail },
  };
}

function isSound({ problems, children }: Content): boolean {
  return problems === undefined && children.every((child) => child.problems === undefined);
}

function readProtected(span: Span, keyring: Keyring): Content {
  const type = messageTypeField(span);
  const unsealed = keyring.openPayload(span);
  const longEnough = sizeOf(span) >= LEAST_PROTECTED_OCTETS;
  if (!unsealed?.plaintext && DEFERRED_DATA_TYPES.includes(type.code ?? 0)) {
    // The test specification prints these two with the bit set and their fields in clear.
    const clear = readClearMessage(span, keyring);
    if (isSound(clear) || !(unsealed ?? longEnough)) return inForm("clear-with-protected-bit", clear);
  }
  if (unsealed) return inForm("protected", readUnsealed(span, unsealed, keyring));
  // Senders differ in their layouts, so an unknown one is not malformed. A row may still demand the standard one.
  if (longEnough) {
    const content = unreadable(type, "The Protected Payload fits no known layout");
    return inForm("protected", { ...content, children: [type, unknownLayout(span)] });
  }
  const cause = `has the protected bit set, but ${sizeOf(span)} octets are too few for a Protected Payload`;
  return { children: [type], problems: [malformed(`The message-type ${cause}`, PROTECTED_PAYLOAD)] };
}

export function decodeMcdata(span: Span, keyring: Keyring): Content {
  const first = octetAt(span, 0) ?? 0;
  if (!LAYOUTS.has(first & TYPE_BITS)) return readClearMessage(span, keyring);
  if (first & AUTHENTICATED_BIT) {
    const hidden = "The message is an authenticated payload, which has no common layout";
    const type = messageTypeField(span);
    return inForm(
      "authenticated",
      first & PROTECTED_BIT ? unreadable(type, hidden) : { children: [type], hidden },
    );
  }
  return first & PROTECTED_BIT
    ? readProtected(span, keyring)
    : inForm("clear", readClearMessage(span, keyring));
}
