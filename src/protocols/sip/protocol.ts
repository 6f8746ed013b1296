import type { ProtocolDefinition } from "../protocol.js";
import { textDecoder } from "../fields/text-decoder.js";
import { SIP_DECODER } from "./decode-sip.js";
import { frameDatagram, mayBeSip } from "./frame-datagram.js";
import { SipDialect } from "./frame-stream.js";
import { SIP_HEADERS } from "./headers.js";
import { SIP_SYNTAX } from "./syntax.js";

export const SIP: ProtocolDefinition = {
  label: "SIP",
  starts: /^(?:[A-Z]+|[1-6](?:\d\d|xx))$/,
  role: "signalling",
  hasProvisionalResponses: true,
  oneFinalResponse: "RFC 3261 17.2",
  headers: SIP_HEADERS,
  stream: { syntax: SIP_SYNTAX, open: () => ({ dialect: () => new SipDialect() }) },
  datagram: { highestFirstOctet: 0x7e, mayHold: mayBeSip, frame: frameDatagram },
  decode: textDecoder(SIP_DECODER),
};
