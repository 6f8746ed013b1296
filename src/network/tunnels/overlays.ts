/** VXLAN (RFC 7348), its generic protocol extension, and Geneve (RFC 8926). */
import { uint16, uint8 } from "../bytes.js";
import { byEtherType, ETHER_TYPE } from "../links/ether-type.js";
import { isEthernet } from "../links/shapes.js";
import type { TunnelReader } from "../packet.js";

const HEADER_BYTES = 8;
const FLAG = { hasId: 0x08, hasProtocol: 0x04 } as const;
const NEXT_PROTOCOLS: Readonly<Partial<Record<number, number>>> = {
  1: ETHER_TYPE.ipv4,
  2: ETHER_TYPE.ipv6,
  5: ETHER_TYPE.mpls,
};

/** The extension's fields are reserved bits in plain VXLAN, which a receiver ignores (RFC 7348 5). */
export const vxlan: TunnelReader = (layers, packet, buffer, start, end) => {
  const flags = uint8(buffer, start);
  if (!(flags & FLAG.hasId)) return false;
  const at = start + HEADER_BYTES;
  const isExtended = flags & FLAG.hasProtocol && !isEthernet(buffer, at, end);
  const type = isExtended ? NEXT_PROTOCOLS[uint8(buffer, start + 3)] : undefined;
  byEtherType(layers, packet, type ?? ETHER_TYPE.bridgedEthernet, buffer, at, end);
  return true;
};

export const geneve: TunnelReader = (layers, packet, buffer, start, end) => {
  const versionAndOptionWords = uint8(buffer, start);
  if (versionAndOptionWords >> 6 !== 0) return false;
  const at = start + HEADER_BYTES + 4 * versionAndOptionWords;
  byEtherType(layers, packet, uint16(buffer, start + 2), buffer, at, end);
  return true;
};
