import type { Content } from "./build-field.js";
import type { Field, Span } from "./field.js";
import type { Message } from "./message.js";
import type { Keyring } from "./protection/keyring.js";

/** What differs between SIP, MSRP and HTTP. decode.ts puts the two halves together. */
export interface MessageDecoder {
  readonly readStartLine: (line: Span, message: Message) => Content;
  /** All that follows the start line, whose fields are given. */
  readonly readRest: (rest: Span, message: Message, keyring: Keyring, start: readonly Field[]) => Field[];
}
