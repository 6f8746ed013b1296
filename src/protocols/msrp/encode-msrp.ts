import { childOf, octetsOf, valueOf, type FieldValues, type Sender } from "../fields/field-values.js";
import { CRLF, encodeHeaders, withContentHeaders } from "../headers/encode-headers.js";
import { encodeBody, type EncodedBody } from "../mime/encode-body.js";
import { MSRP_HEADERS } from "./headers.js";

const FIRST_HEADERS = ["To-Path", "From-Path"];

/** A whole message has a `body`. A chunk has only its `data`. */
function contentOf(message: FieldValues, sender: Sender): EncodedBody {
  const [body, data] = [childOf(message, "body"), childOf(message, "data")];
  const contentType = childOf(childOf(message, "header"), "Content-Type");
  return data && !body ? { contentType, content: octetsOf(data) } : encodeBody(body, contentType, sender);
}

/** The Byte-Range of a whole message follows its size. An asterisk stays one. */
function withTrueRange(field: FieldValues, size: number): FieldValues {
  if (field.name !== "Byte-Range") return field;
  const children = field.children.map((child) =>
    child.name === "start" || child.value === "*" ? child : { ...child, value: String(size) },
  );
  return { ...field, children };
}

export function encodeMsrp(message: FieldValues, sender: Sender): Buffer {
  const { contentType, content } = contentOf(message, sender);
  const rank = ({ name }: FieldValues): number =>
    FIRST_HEADERS.includes(name) ? FIRST_HEADERS.indexOf(name) : 2;
  const headers = withContentHeaders(childOf(message, "header"), contentType, content.length)
    .map((field) => (childOf(message, "body") ? withTrueRange(field, content.length) : field))
    .sort((a, b) => rank(a) - rank(b));
  const words = ["transaction", "method", "status", "reason"].flatMap((name) => valueOf(message, name) ?? []);
  const endLine = ["transaction", "flag"].map((name) => valueOf(childOf(message, "end-line"), name));
  return Buffer.concat([
    Buffer.from(`MSRP ${words.join(" ").trimEnd()}${CRLF}${encodeHeaders(headers, MSRP_HEADERS)}`),
    ...(content.length > 0 ? [Buffer.from(CRLF), content, Buffer.from(CRLF)] : []),
    Buffer.from(`-------${endLine.join("")}${CRLF}`),
  ]);
}
