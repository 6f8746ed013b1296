/** Looks for a text in a message. Decoding is most of the cost, so plain text is only decoded on a hit. */
import type { Field } from "../../protocols/field.js";
import { maskedBytes } from "../../protocols/fields/mask.js";
import type { Message } from "../../protocols/message.js";
import { holds } from "../views/line.js";
import type { Capture } from "./model.js";

/** Signs of content that reads differently once decoded: binary, encrypted, encoded, or cut into chunks. */
const CODED =
  /[^\t\r\n -~\u00a0-\ufffc]|Encrypted|-Encoding|mcdata-(?:signalling|payload)|mikey|^MSRP \S+ SEND/i;

function treeHolds({ name, value, children }: Field, needle: string): boolean {
  return holds(`${name}: ${value ?? ""}`, needle) || children.some((child) => treeHolds(child, needle));
}

/** Finds what was decrypted, and never a masked secret. */
export function messageHolds(capture: Capture, message: Message, needle: string): boolean {
  const text = message.raw.bytes.toString();
  const isInBytes = holds(text, needle);
  if (!isInBytes && !CODED.test(text)) return false;
  const decoded = capture.decode(message);
  return (
    treeHolds(decoded.tree, needle) ||
    (isInBytes && holds(maskedBytes(decoded.secrets(), message.raw).toString(), needle))
  );
}
