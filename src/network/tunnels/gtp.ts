/** GTP-U (TS 29.281 5), with the IP packets or the Ethernet frames of a PDU session in it. */
import { uint16, uint8 } from "../bytes.js";
import { isEthernet, isIpPacket } from "../links/shapes.js";
import { type HeaderReader, type Packet, usesPort } from "../packet.js";
import { GTP_WITHOUT_DATA, GTP_WITHOUT_IP } from "../unread/kinds.js";

const PORT = 2152;
const USER_DATA = 0xff;

export function beginsAsGtpU(buffer: Buffer, start: number): boolean {
  return uint8(buffer, start) >> 4 === 3 && uint8(buffer, start + 1) === USER_DATA;
}

/** Test networks move it to other ports, where a length that fits exactly gives it away. */
export function isGtpU(packet: Packet, buffer: Buffer, start: number, end: number): boolean {
  if (!beginsAsGtpU(buffer, start)) return false;
  return usesPort(packet, PORT) || start + 8 + uint16(buffer, start + 2) === end + packet.missing;
}

export const gtpU: HeaderReader = (layers, packet, buffer, start, end) => {
  const flags = uint8(buffer, start);
  let at = start + (flags & 0x07 ? 12 : 8);
  // Each extension header begins with its length in words, and ends with the type of the next.
  while (flags & 0x04 && at < end && uint8(buffer, at - 1) !== 0 && uint8(buffer, at) !== 0)
    at += 4 * uint8(buffer, at);
  const version = uint8(buffer, at) >> 4;
  if (at >= end + packet.missing) layers.skip(packet, GTP_WITHOUT_DATA, buffer, end, end);
  else if (!isIpPacket(buffer, at, end + packet.missing) && isEthernet(buffer, at, end))
    layers.ethernet(packet, buffer, at, end);
  else if (version === 4 || version === 6 || at >= end) layers.ip(packet, buffer, at, end);
  else layers.skip(packet, GTP_WITHOUT_IP, buffer, at, end);
};
