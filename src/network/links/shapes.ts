/** Tells IP packets and Ethernet frames by their own headers, where nothing before them says which it is. */
import { int32, uint16, uint8 } from "../bytes.js";

/** The length that an IP header at `at` gives its packet, or 0 where there is no such header. */
export function ipLength(buffer: Buffer, at: number): number {
  const first = uint8(buffer, at);
  if (first >> 4 === 6) return 40 + uint16(buffer, at + 4);
  const length = uint16(buffer, at + 2);
  return first >= 0x45 && first <= 0x4f && length >= 4 * (first & 0x0f) ? length : 0;
}

/** Whether an IP packet fills the bytes exactly. `end` includes what a snap length cut off. */
export function isIpPacket(buffer: Buffer, start: number, end: number): boolean {
  return end - start >= 20 && ipLength(buffer, start) === end - start;
}

/** Whether the EtherType at `at` names IP, and a header of that version follows it. */
export function announcesIp(buffer: Buffer, at: number): boolean {
  const typeAndVersion = int32(buffer, at) >>> 12;
  return typeAndVersion === 0x08004 || typeAndVersion === 0x86dd6;
}

export function isVlanTag(etherType: number): boolean {
  return etherType === 0x8100 || etherType === 0x88a8 || etherType === 0x9100;
}

/** Whether the bytes begin as an Ethernet frame with IP or ARP in it does. */
export function isEthernet(buffer: Buffer, start: number, end: number): boolean {
  let at = start + 12;
  while (at < end && isVlanTag(uint16(buffer, at))) at += 4;
  return at + 4 <= end && (announcesIp(buffer, at) || int32(buffer, at) === 0x08060001);
}
