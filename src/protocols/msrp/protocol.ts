import { type Field, fieldAt, valueAt } from "../field.js";
import type { ProtocolDefinition } from "../protocol.js";
import { textDecoder } from "../fields/text-decoder.js";
import { MSRP_DECODER } from "./decode-msrp.js";
import { MsrpDialect } from "./frame-stream.js";
import { MSRP_HEADERS } from "./headers.js";
import { MSRP_SYNTAX } from "./syntax.js";

function describeChunk(tree: Field): string {
  if (valueAt(tree, "method") !== "SEND" || tree.hidden !== undefined) return "";
  if (valueAt(tree, "end-line/flag") === "#") return "aborted";
  const continues = Number(valueAt(tree, "header/Byte-Range/start")) > 1;
  if (!fieldAt(tree, "data") && !continues) return "empty";
  return `chunk ${valueAt(tree, "header/Byte-Range") ?? ""}`.trimEnd();
}

export const MSRP: ProtocolDefinition = {
  label: "MSRP",
  starts: /^(?:[A-Z]+|[1-6](?:\d\d|xx))$/,
  role: "media",
  oneFinalResponse: "RFC 4975 7.2",
  headers: MSRP_HEADERS,
  stream: { syntax: MSRP_SYNTAX, open: () => ({ dialect: () => new MsrpDialect() }) },
  decode: textDecoder(MSRP_DECODER),
  summarise: describeChunk,
};
