/** Off-network MCData: one binary message of TS 24.282 15 in one UDP datagram (TS 24.282 9.3.1). */
import type { ProtocolDefinition } from "../protocol.js";
import { decodeMonp } from "./decode-monp.js";
import { CARRIER, frameMonp, mayBeMonp, OFF_NETWORK_NAMES } from "./frame-datagram.js";

export const MONP: ProtocolDefinition = {
  label: "MONP",
  starts: new RegExp(`^(?:${OFF_NETWORK_NAMES.join("|")})$`),
  role: "peer-to-peer",
  datagram: { highestFirstOctet: CARRIER, mayHold: mayBeMonp, frame: frameMonp },
  decode: decodeMonp,
};
