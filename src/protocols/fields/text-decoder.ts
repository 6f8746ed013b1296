import { group, amended } from "../build-field.js";
import type { Content } from "../build-field.js";
import type { Field, Span } from "../field.js";
import { LIMITS, pastLimit } from "../limits.js";
import type { Message } from "../message.js";
import type { Keyring } from "../protection/keyring.js";
import type { ProtocolDefinition } from "../protocol.js";
import { findSecrets } from "./secret-fields.js";
import { after, firstLine, sizeOf, slice, trim } from "../spans.js";

/** Decodes a message that has a start line, headers and a body. */
export interface MessageDecoder {
  readonly readStartLine: (line: Span, message: Message) => Content;
  /** All that follows the start line, whose fields are given. */
  readonly readRest: (rest: Span, message: Message, keyring: Keyring, start: readonly Field[]) => Field[];
}

export function textDecoder(decoder: MessageDecoder): ProtocolDefinition["decode"] {
  return (span, message, keyring) => {
    const line = firstLine(slice(span, trim(span).start));
    const tooLong = sizeOf(line.content) > LIMITS.headerBytes;
    if (tooLong || (message.incomplete && !line.ended)) {
      const hidden = message.incomplete?.detail ?? pastLimit("The start line", LIMITS.headerBytes, "octets");
      return { children: [amended(group("header", span, findSecrets(span)), { hidden })], hidden };
    }
    const start = decoder.readStartLine(line.content, message);
    const rest = decoder.readRest(after(span, line.extent), message, keyring, start.children);
    // Where the header block has no end, there is no telling whether a body follows.
    const hidden = message.incomplete?.detail ?? rest.find((field) => field.name === "header")?.hidden;
    return { children: start.children.concat(rest), problems: start.problems, hidden };
  };
}
