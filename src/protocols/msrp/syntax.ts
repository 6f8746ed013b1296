import { headerPattern } from "../framing/head.js";
import { MAX_MESSAGE_BYTES } from "../framing/limits.js";
import type { TextSyntax } from "../framing/text-syntax.js";

const TO_PATH = headerPattern("to-path");

export const MSRP_SYNTAX: TextSyntax = {
  protocol: "msrp",
  layout: "RFC 4975 9",
  maxMessageBytes: MAX_MESSAGE_BYTES.msrp,
  openers: ["MSRP "],
  response: /^MSRP[ \t]+\S+[ \t]+(\d+)(?:\s|$)/i,
  request: /^MSRP[ \t]+\S+[ \t]+(\S+)/i,
  embedded: /MSRP [\w.+%=-]{1,64} (?:\d{3}(?: |$)|[A-Z]+$)/,
  cutRequest: /^MSRP [\w.+%=-]+(?: (SEND|REPORT)$| [A-Z\d]*$|$)/,
  // A transaction id is known only once the space after it is seen.
  transaction: /^\S+\s+(\S+)\s/,
  hasEndLine: true,
  statedTransport: (headers) => (/^msrps:/i.test(headers.values(TO_PATH)[0] ?? "") ? "TLS" : "TCP"),
};
