/** What follows a header that names its content with an EtherType, as GRE and Geneve do too. */
import { int32, uint16, uint8 } from "../bytes.js";
import type { HeaderReader, Layers, Packet } from "../packet.js";
import { etherTypeKind, pppProtocolKind } from "../unread/kinds.js";
import { qualcommMap } from "./qualcomm-map.js";
import { isVlanTag } from "./shapes.js";

export const ETHER_TYPE = {
  qualcommMap: 0x00f9,
  ipv4: 0x0800,
  erspan3: 0x22eb,
  bridgedEthernet: 0x6558,
  vlan: 0x8100,
  ipv6: 0x86dd,
  ppp: 0x880b,
  mpls: 0x8847,
  mplsMulticast: 0x8848,
  pppoeSession: 0x8864,
  erspan2: 0x88be,
  oldQualcommMap: 0xda1a,
} as const;

export const LLC_SNAP = 0xaaaa0300 | 0;
const LONGEST_802_3_FRAME = 1500;
const PPPOE_HEADER_BYTES = 6;

/** The address and control octets may be left out, and the protocol cut to one octet (RFC 1661 6.5, 6.6). */
export const ppp: HeaderReader = (layers, packet, buffer, start, end) => {
  const at = uint16(buffer, start) === 0xff03 ? start + 2 : start;
  const isShort = (uint8(buffer, at) & 1) === 1;
  const protocol = isShort ? uint8(buffer, at) : uint16(buffer, at);
  if (protocol === 0x21 || protocol === 0x57) layers.ip(packet, buffer, at + (isShort ? 1 : 2), end);
  else layers.skip(packet, pppProtocolKind(protocol), buffer, at, end);
};

export const pppoe: HeaderReader = (layers, packet, buffer, start, end) => {
  ppp(layers, packet, buffer, start + PPPOE_HEADER_BYTES, end);
};

/** A label stack does not name its content, so the first nibble after it decides (RFC 4928). */
export const mpls: HeaderReader = (layers, packet, buffer, start, end) => {
  let at = start + 4;
  while (at < end && (uint8(buffer, at - 2) & 1) === 0) at += 4;
  const nibble = uint8(buffer, at) >> 4;
  if (nibble === 4 || nibble === 6) layers.ip(packet, buffer, at, end);
  // An Ethernet pseudowire, with or without its control word (RFC 4448).
  else layers.ethernet(packet, buffer, uint16(buffer, at) === 0 ? at + 4 : at, end);
};

export const ethernet: HeaderReader = (layers, packet, buffer, start, end) => {
  layers.ethernet(packet, buffer, start, end);
};

const READERS: ReadonlyMap<number, HeaderReader> = new Map([
  [ETHER_TYPE.pppoeSession, pppoe],
  [ETHER_TYPE.ppp, ppp],
  [ETHER_TYPE.mpls, mpls],
  [ETHER_TYPE.mplsMulticast, mpls],
  [ETHER_TYPE.bridgedEthernet, ethernet],
  [ETHER_TYPE.qualcommMap, qualcommMap],
  [ETHER_TYPE.oldQualcommMap, qualcommMap],
]);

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
  else {
    const read = READERS.get(type);
    if (read) read(layers, packet, buffer, at, end);
    else layers.skip(packet, etherTypeKind(type), buffer, at, end);
  }
}
