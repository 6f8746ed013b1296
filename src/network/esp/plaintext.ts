/**
 * Tells ESP plaintext from noise, in the manner of RFC 5879. Nobody gives us integrity keys, so this alone
 * keeps a wrong key from yielding garbage: random bytes pass `provenEnd` less than once in 10^9 tries.
 */
import { uint16, uint8 } from "../bytes.js";
import { ipLength } from "../links/shapes.js";
import { PROTOCOL } from "../packet.js";

const TCP_URGENT = 0x20;
const TEXT_PROOF_BYTES = 12;
const AFTER_IPV6 = new Set<number>([PROTOCOL.tcp, PROTOCOL.udp, PROTOCOL.fragment]);
const UNCHECKABLE = new Set<number>([
  PROTOCOL.icmp,
  PROTOCOL.icmpv6,
  PROTOCOL.none,
  PROTOCOL.gre,
  PROTOCOL.sctp,
  PROTOCOL.destinationOptions,
]);

function isTcp(buffer: Buffer, start: number, length: number): boolean {
  const headerBytes = 4 * (uint8(buffer, start + 12) >> 4);
  const reserved = uint8(buffer, start + 12) & 0x0e;
  const isUrgent = (uint8(buffer, start + 13) & TCP_URGENT) !== 0;
  return (
    headerBytes >= 20 &&
    headerBytes <= length &&
    reserved === 0 &&
    !isUrgent &&
    uint16(buffer, start + 18) === 0
  );
}

function hasSoundChecksum(buffer: Buffer, start: number): boolean {
  let sum = 0;
  for (let at = 0; at < 4 * (uint8(buffer, start) & 0x0f); at += 2) sum += uint16(buffer, start + at);
  return sum % 0xffff === 0;
}

function beginsWithText(buffer: Buffer, start: number): boolean {
  for (let at = start; at < start + TEXT_PROOF_BYTES; at++) {
    if (uint8(buffer, at) < 0x20 || uint8(buffer, at) > 0x7e) return false;
  }
  return true;
}

/** The length that a header of this protocol states, or 0. */
function statedLength(protocol: number, buffer: Buffer, start: number): number {
  if (protocol === PROTOCOL.udp) return uint16(buffer, start + 4) >= 8 ? uint16(buffer, start + 4) : 0;
  const version = uint8(buffer, start) >> 4;
  const isIp = (protocol === PROTOCOL.ipv4 && version === 4) || (protocol === PROTOCOL.ipv6 && version === 6);
  return isIp ? ipLength(buffer, start) : 0;
}

/**
 * Whether the header is one of this protocol, with a length that fits. Traffic flow padding may follow a
 * packet that states its length (RFC 4303 2.7). A shorter length proves little, so more must then be sound.
 */
function fits(protocol: number, buffer: Buffer, start: number, length: number): boolean {
  if (protocol === PROTOCOL.tcp) return isTcp(buffer, start, length);
  const stated = statedLength(protocol, buffer, start);
  if (stated === 0 || stated > length) return false;
  if (stated === length) return true;
  if (protocol === PROTOCOL.udp) return beginsWithText(buffer, start + 8);
  return protocol === PROTOCOL.ipv4
    ? hasSoundChecksum(buffer, start)
    : AFTER_IPV6.has(uint8(buffer, start + 6));
}

/** Where the content ends, if a trailer with the padding of RFC 4303 2.4 (1, 2, 3, …) follows it. */
function paddedEnd(buffer: Buffer, start: number, end: number): number | undefined {
  const padding = uint8(buffer, end - 2);
  const contentEnd = end - 2 - padding;
  if (contentEnd < start) return undefined;
  for (let index = 0; index < padding; index++) {
    if (uint8(buffer, contentEnd + index) !== index + 1) return undefined;
  }
  return contentEnd;
}

/** Where the content ends, if both the trailer and the header that it announces are sound. */
export function provenEnd(buffer: Buffer, start: number, end: number): number | undefined {
  const contentEnd = paddedEnd(buffer, start, end);
  if (contentEnd === undefined) return undefined;
  return fits(uint8(buffer, end - 1), buffer, start, contentEnd - start) ? contentEnd : undefined;
}

/** Where the content ends, if the trailer is sound and the content has no length to check, or one that fits. */
export function likelyEnd(buffer: Buffer, start: number, end: number): number | undefined {
  const protocol = uint8(buffer, end - 1);
  const stated = statedLength(protocol, buffer, start);
  const isLikely = UNCHECKABLE.has(protocol) || (stated > 0 && stated <= end - start);
  return isLikely ? paddedEnd(buffer, start, end) : undefined;
}
