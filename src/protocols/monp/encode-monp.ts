import { childOf, valueOf, type FieldValues, type Sender } from "../fields/field-values.js";
import { encodeBody } from "../mime/encode-body.js";

export function encodeMonp(message: FieldValues, sender: Sender): Buffer {
  const carrier = valueOf(message, "carrier");
  const { content } = encodeBody(childOf(message, "body"), undefined, sender);
  return carrier === undefined ? content : Buffer.concat([Buffer.of(Number(carrier)), content]);
}
