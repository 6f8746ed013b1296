import { childOf, valueOf, type FieldValues, type Sender } from "../fields/field-values.js";
import { encodeHeadAndBody } from "../mime/encode-body.js";
import { HTTP_HEADERS } from "./headers.js";

/** The body is written as it is, so the message must have no Transfer-Encoding. */
export function encodeHttp(message: FieldValues, sender: Sender): Buffer {
  const names = childOf(message, "status")
    ? ["version", "status", "reason"]
    : ["method", "target", "version"];
  const startLine = names.map((name) => valueOf(message, name) ?? "").join(" ");
  return encodeHeadAndBody(startLine, message, HTTP_HEADERS, sender);
}
