import type { ProtocolDefinition } from "../protocol.js";
import { textDecoder } from "../fields/text-decoder.js";
import { HTTP_DECODER } from "./decode-http.js";
import { HttpSession } from "./frame-stream.js";
import { HTTP_HEADERS } from "./headers.js";
import { HTTP_SYNTAX } from "./syntax.js";

export const HTTP: ProtocolDefinition = {
  label: "HTTP",
  starts: /^(?:[A-Z]+|[1-6](?:\d\d|xx))$/,
  role: "client-server",
  hasProvisionalResponses: true,
  headers: HTTP_HEADERS,
  stream: { syntax: HTTP_SYNTAX, open: (hasSeenAll) => new HttpSession(hasSeenAll) },
  decode: textDecoder(HTTP_DECODER),
};
