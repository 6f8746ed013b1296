/** Netfilter's log: four octets, then attributes in the byte order of the host that wrote them. */
import { uint16, uint16le, uint8 } from "../bytes.js";
import type { HeaderReader } from "../packet.js";
import { LOG_WITHOUT_PACKET } from "../unread/kinds.js";

const PAYLOAD = 9;
/** The upper two bits of an attribute's type are flags. */
const TYPE_BITS = 0x3fff;

export const nflog: HeaderReader = (layers, packet, buffer, start, end) => {
  // Every type is below 256, so the first one shows the byte order.
  const number = (uint8(buffer, start + 7) & 0x3f) === 0 ? uint16le : uint16;
  for (let at = start + 4; at + 4 <= end && number(buffer, at) >= 4; at += (number(buffer, at) + 3) & ~3) {
    if ((number(buffer, at + 2) & TYPE_BITS) !== PAYLOAD) continue;
    layers.ip(packet, buffer, at + 4, Math.min(at + number(buffer, at), end));
    return;
  }
  layers.skip(packet, LOG_WITHOUT_PACKET, buffer, start, end);
};
