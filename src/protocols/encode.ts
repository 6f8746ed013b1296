/** From a field tree to a message's octets: the reverse of decode.ts. Lengths, encryption and signatures come out true. */
import { EncodingError, type FieldValues, type Sender } from "./fields/field-values.js";
import { encodeHttp } from "./http/encode-http.js";
import { encodeMonp } from "./monp/encode-monp.js";
import { encodeMsrp } from "./msrp/encode-msrp.js";
import type { Protocol } from "./protocols.js";
import { encodeSip } from "./sip/encode-sip.js";

/** Apart from the list of protocols, so that judging does not load them. A protocol can do without one. */
const ENCODERS: Partial<Record<Protocol, (message: FieldValues, sender: Sender) => Buffer>> = {
  sip: encodeSip,
  msrp: encodeMsrp,
  http: encodeHttp,
  monp: encodeMonp,
};

/** Throws an EncodingError for values that the protocol cannot carry. */
export function encodeMessage(protocol: Protocol, message: FieldValues, sender: Sender): Buffer {
  const encode = ENCODERS[protocol];
  if (!encode) throw new EncodingError(`${protocol} messages cannot be written`);
  return encode(message, sender);
}
