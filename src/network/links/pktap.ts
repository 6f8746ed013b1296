/** Apple's packet tap, as on an iPhone's rvi0: a header with its own length and the packet's link type. */
import { uint32le } from "../bytes.js";
import type { HeaderReader } from "../packet.js";
import { ipLength } from "./shapes.js";

const SHORTEST_HEADER_BYTES = 108;
const HOLDS_PACKET = 1;
/** Where the header says how many octets of link header stand before the IP packet. */
const LINK_HEADER_LENGTH_AT = 44;

export function isPktap(buffer: Buffer, start: number, end: number): boolean {
  const length = uint32le(buffer, start);
  return (
    length >= SHORTEST_HEADER_BYTES && start + length <= end && uint32le(buffer, start + 4) === HOLDS_PACKET
  );
}

export const pktap: HeaderReader = (layers, packet, buffer, start, end) => {
  const at = Math.min(start + uint32le(buffer, start), end);
  const ipStart = at + uint32le(buffer, start + LINK_HEADER_LENGTH_AT);
  // The link type of a cellular interface does not always match its link header.
  if (ipStart < end && ipStart + ipLength(buffer, ipStart) === end + packet.missing)
    layers.ip(packet, buffer, ipStart, end);
  else layers.link(packet, uint32le(buffer, start + 8), buffer, at, end);
};
