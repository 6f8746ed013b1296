/** Tunnels that need no state: GRE with ERSPAN, and those over UDP. */
import { uint16, uint8 } from "./bytes.js";
import { ETHER_TYPE, byEtherType } from "./links.js";
import type { Layers, Packet } from "./packet.js";

const PORT = { gtpU: 2152, vxlan: 4789, vxlanGpe: 4790, linuxVxlan: 8472, geneve: 6081 } as const;
const GRE = { checksum: 0x8000, key: 0x2000, sequence: 0x1000, acknowledgement: 0x0080 } as const;
const VXLAN = { hasId: 0x08, hasProtocol: 0x04 } as const;
const VXLAN_PROTOCOLS: Readonly<Record<number, number>> = {
  1: ETHER_TYPE.ipv4,
  2: ETHER_TYPE.ipv6,
  3: ETHER_TYPE.bridgedEthernet,
  5: ETHER_TYPE.mpls,
};
const GTP_USER_DATA = 0xff;

export function usesPort({ ports }: Packet, port: number): boolean {
  return (ports & 0xffff) === port || ports >>> 16 === port;
}

/** RFC 2784 and RFC 2890, and PPTP's variant (RFC 2637). */
export function gre(layers: Layers, packet: Packet, buffer: Buffer, start: number, end: number): void {
  const flags = uint16(buffer, start);
  const type = uint16(buffer, start + 2);
  let at = start + 4;
  if (flags & GRE.checksum) at += 4;
  if (flags & GRE.key) at += 4;
  if (flags & GRE.sequence) at += 4;
  if (flags & GRE.acknowledgement) at += 4;

  // ERSPAN type I shares type II's EtherType, and has neither a sequence number nor a header.
  if (type === ETHER_TYPE.erspan2) layers.ethernet(packet, buffer, flags & GRE.sequence ? at + 8 : at, end);
  else if (type === ETHER_TYPE.erspan3) erspan3(layers, packet, buffer, at, end);
  else byEtherType(layers, packet, type, buffer, at, end);
}

function erspan3(layers: Layers, packet: Packet, buffer: Buffer, start: number, end: number): void {
  const flags = uint16(buffer, start + 10);
  const hasPlatformHeader = (flags & 1) === 1;
  const holdsBareIp = ((flags >> 10) & 0x1f) === 2;
  const at = start + (hasPlatformHeader ? 20 : 12);
  if (holdsBareIp) layers.ip(packet, buffer, at, end);
  else layers.ethernet(packet, buffer, at, end);
}

/** TS 29.281 5.1. Test networks move it to other ports, where a length that fits exactly gives it away. */
export function isGtpU(packet: Packet, buffer: Buffer, start: number, end: number): boolean {
  if (uint8(buffer, start) >> 4 !== 3 || uint8(buffer, start + 1) !== GTP_USER_DATA) return false;
  return usesPort(packet, PORT.gtpU) || start + 8 + uint16(buffer, start + 2) === end + packet.missing;
}

export function gtpU(layers: Layers, packet: Packet, buffer: Buffer, start: number, end: number): void {
  const flags = uint8(buffer, start);
  let at = start + (flags & 0x07 ? 12 : 8);
  // Each extension header begins with its length in words, and ends with the type of the next.
  while (flags & 0x04 && at < end && uint8(buffer, at - 1) !== 0) {
    if (uint8(buffer, at) === 0) return;
    at += 4 * uint8(buffer, at);
  }
  layers.ip(packet, buffer, at, end);
}

/** VXLAN (RFC 7348), its generic protocol extension, and Geneve (RFC 8926). False where the datagram is none of them. */
export function overlay(layers: Layers, packet: Packet, buffer: Buffer, start: number, end: number): boolean {
  const first = uint8(buffer, start);
  if (first & VXLAN.hasId && usesVxlanPort(packet)) {
    const type =
      first & VXLAN.hasProtocol ? VXLAN_PROTOCOLS[uint8(buffer, start + 3)] : ETHER_TYPE.bridgedEthernet;
    if (type !== undefined) byEtherType(layers, packet, type, buffer, start + 8, end);
    return true;
  }
  if (first >> 6 === 0 && usesPort(packet, PORT.geneve)) {
    byEtherType(layers, packet, uint16(buffer, start + 2), buffer, start + 8 + 4 * first, end);
    return true;
  }
  return false;
}

function usesVxlanPort(packet: Packet): boolean {
  return usesPort(packet, PORT.vxlan) || usesPort(packet, PORT.vxlanGpe) || usesPort(packet, PORT.linuxVxlan);
}
