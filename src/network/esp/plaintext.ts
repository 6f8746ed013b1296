/**
 * Tells ESP plaintext from noise, in the manner of RFC 5879. Nobody gives us integrity keys, so this alone
 * keeps a wrong key from yielding garbage: random bytes pass `provenEnd` less than once in 10^9 tries.
 */
import { uint16, uint8 } from "../bytes.js";
import { PROTOCOL } from "../packet.js";

const TCP_URGENT = 0x20;
const UNCHECKABLE = new Set<number>([
  PROTOCOL.icmp,
  PROTOCOL.icmpv6,
  PROTOCOL.none,
  PROTOCOL.gre,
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

/** Whether the header is one of this protocol, with a length that fits. */
function fits(protocol: number, buffer: Buffer, start: number, length: number): boolean {
  const version = uint8(buffer, start) >> 4;
  switch (protocol) {
    case PROTOCOL.tcp:
      return isTcp(buffer, start, length);
    case PROTOCOL.udp:
      return length >= 8 && uint16(buffer, start + 4) === length;
    case PROTOCOL.ipv4:
      return length >= 20 && version === 4 && uint16(buffer, start + 2) === length;
    case PROTOCOL.ipv6:
      return length >= 40 && version === 6 && uint16(buffer, start + 4) + 40 === length;
    default:
      return false;
  }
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

/** Where the content ends, if the trailer is sound and announces content that has no length to check. */
export function likelyEnd(buffer: Buffer, start: number, end: number): number | undefined {
  return UNCHECKABLE.has(uint8(buffer, end - 1)) ? paddedEnd(buffer, start, end) : undefined;
}
