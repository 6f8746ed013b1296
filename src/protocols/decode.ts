/** From a framed message to its field tree. docs/reference/fields.md lists the paths. */
import { computed, group, hiddenBy, withProblems } from "./build-field.js";
import type { Field, Span } from "./field.js";
import { MEDIA_TYPE } from "./headers/readers.js";
import { type Message, TLS_UNKNOWN } from "./message.js";
import { bodyField } from "./mime/body.js";
import type { Keyring } from "./protection/keyring.js";
import { PROTOCOLS } from "./protocols.js";
import { derived, trim } from "./spans.js";

/** The root is named after the protocol. Nothing is cached. */
export function decodeMessage(message: Message, keyring: Keyring): Field {
  const span = { source: message.raw, start: 0, end: message.raw.bytes.length };
  const content = PROTOCOLS[message.protocol].decode(span, message, keyring);
  const ipsec = message.esp ? [computed("ipsec", "token", message.esp.cipher)] : [];
  const transport = hiddenBy(
    computed("transport", "token", message.transport),
    message.mayBeTls ? TLS_UNKNOWN : undefined,
  );
  const children = [transport, ...ipsec, ...content.children];
  const root = hiddenBy(group(message.protocol, span, children), content.hidden);
  return withProblems(root, [...(content.problems ?? []), ...message.problems]);
}

/** The `body` field of bytes that stand alone. `contentType` is the header's whole value. */
export function decodeBody(span: Span, contentType: string | undefined, keyring: Keyring): Field {
  const value = trim(derived("Content-Type", Buffer.from(contentType ?? ""), []));
  const headers = contentType === undefined ? [] : [MEDIA_TYPE.read("Content-Type", value)];
  return bodyField(span, group("header", value, headers), { keyring });
}
