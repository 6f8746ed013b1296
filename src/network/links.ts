/** From a frame's link header down to its IP header. */
import { int32, uint16, uint8 } from "./bytes.js";
import type { Layers, Packet } from "./packet.js";

/** The LINKTYPE_ values of tcpdump.org. */
export const LINK = {
  null: 0,
  ethernet: 1,
  ppp: 9,
  rawOnMostSystems: 12,
  rawOnOpenBsd: 14,
  pppInHdlc: 50,
  pppoe: 51,
  raw: 101,
  ciscoHdlc: 104,
  loop: 108,
  linuxCooked: 113,
  mpls: 219,
  ipv4: 228,
  ipv6: 229,
  exportedPdu: 252,
  linuxCooked2: 276,
} as const;

export const ETHER_TYPE = {
  ipv4: 0x0800,
  erspan3: 0x22eb,
  bridgedEthernet: 0x6558,
  vlan: 0x8100,
  ipv6: 0x86dd,
  ppp: 0x880b,
  mpls: 0x8847,
  mplsMulticast: 0x8848,
  pppoeSession: 0x8864,
  serviceVlan: 0x88a8,
  erspan2: 0x88be,
  oldServiceVlan: 0x9100,
} as const;

const LONGEST_802_3_FRAME = 1500;
const LLC_SNAP = 0xaaaa0300 | 0;
const PPPOE_HEADER_BYTES = 6;
/** AF_INET, and AF_INET6 as Linux, Windows, NetBSD, FreeBSD and macOS number it. */
const IP_FAMILIES = new Set([2, 10, 23, 24, 28, 30]);

/** False where the link type is not known. */
export function link(
  layers: Layers,
  packet: Packet,
  type: number,
  buffer: Buffer,
  start: number,
  end: number,
): boolean {
  switch (type) {
    case LINK.ethernet:
      layers.ethernet(packet, buffer, start, end);
      return true;
    case LINK.linuxCooked:
      byEtherType(layers, packet, uint16(buffer, start + 14), buffer, start + 16, end);
      return true;
    case LINK.linuxCooked2:
      byEtherType(layers, packet, uint16(buffer, start), buffer, start + 20, end);
      return true;
    case LINK.raw:
    case LINK.rawOnMostSystems:
    case LINK.rawOnOpenBsd:
    case LINK.ipv4:
    case LINK.ipv6:
      layers.ip(packet, buffer, start, end);
      return true;
    case LINK.null:
    case LINK.loop:
      // The family is a 32-bit number in either byte order.
      if (IP_FAMILIES.has(uint8(buffer, start) | uint8(buffer, start + 3)))
        layers.ip(packet, buffer, start + 4, end);
      return true;
    case LINK.ppp:
    case LINK.pppInHdlc:
      ppp(layers, packet, buffer, start, end);
      return true;
    case LINK.pppoe:
      ppp(layers, packet, buffer, start + PPPOE_HEADER_BYTES, end);
      return true;
    case LINK.ciscoHdlc:
      byEtherType(layers, packet, uint16(buffer, start + 2), buffer, start + 4, end);
      return true;
    case LINK.mpls:
      mpls(layers, packet, buffer, start, end);
      return true;
    default:
      return false;
  }
}

function isVlanTag(type: number): boolean {
  return type === ETHER_TYPE.vlan || type === ETHER_TYPE.serviceVlan || type === ETHER_TYPE.oldServiceVlan;
}

/** What follows a header that names its content with an EtherType, as GRE and Geneve do too. */
export function byEtherType(
  layers: Layers,
  packet: Packet,
  etherType: number,
  buffer: Buffer,
  start: number,
  end: number,
): void {
  let type = etherType;
  let at = start;
  for (; isVlanTag(type) && at <= end; at += 4) type = uint16(buffer, at + 2);
  if (type <= LONGEST_802_3_FRAME && int32(buffer, at) === LLC_SNAP) {
    type = uint16(buffer, at + 6);
    at += 8;
  }
  if (at > end) layers.cutInHeader(packet);
  else if (type === ETHER_TYPE.ipv4 || type === ETHER_TYPE.ipv6) layers.ip(packet, buffer, at, end);
  else if (type === ETHER_TYPE.pppoeSession) ppp(layers, packet, buffer, at + PPPOE_HEADER_BYTES, end);
  else if (type === ETHER_TYPE.ppp) ppp(layers, packet, buffer, at, end);
  else if (type === ETHER_TYPE.mpls || type === ETHER_TYPE.mplsMulticast)
    mpls(layers, packet, buffer, at, end);
  else if (type === ETHER_TYPE.bridgedEthernet) layers.ethernet(packet, buffer, at, end);
}

/** The address and control octets may be left out, and the protocol cut to one octet (RFC 1661 6.5, 6.6). */
function ppp(layers: Layers, packet: Packet, buffer: Buffer, start: number, end: number): void {
  const at = uint16(buffer, start) === 0xff03 ? start + 2 : start;
  const isShort = (uint8(buffer, at) & 1) === 1;
  const protocol = isShort ? uint8(buffer, at) : uint16(buffer, at);
  if (protocol === 0x21 || protocol === 0x57) layers.ip(packet, buffer, at + (isShort ? 1 : 2), end);
}

/** A label stack does not name its content, so the first nibble after it decides (RFC 4928). */
export function mpls(layers: Layers, packet: Packet, buffer: Buffer, start: number, end: number): void {
  let at = start + 4;
  while (at < end && (uint8(buffer, at - 2) & 1) === 0) at += 4;
  const nibble = uint8(buffer, at) >> 4;
  if (nibble === 4 || nibble === 6) layers.ip(packet, buffer, at, end);
  // An Ethernet pseudowire, with or without its control word (RFC 4448).
  else layers.ethernet(packet, buffer, uint16(buffer, at) === 0 ? at + 4 : at, end);
}
