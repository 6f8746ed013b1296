import { childOf, valueOf, type FieldValues, type Sender } from "../fields/field-values.js";
import { encodeHeadAndBody } from "../mime/encode-body.js";
import { SIP_HEADERS } from "./headers.js";

export function encodeSip(message: FieldValues, sender: Sender): Buffer {
  const names = childOf(message, "status")
    ? ["version", "status", "reason"]
    : ["method", "request-uri", "version"];
  const startLine = names.map((name) => valueOf(message, name) ?? "").join(" ");
  return encodeHeadAndBody(startLine, message, SIP_HEADERS, sender);
}
