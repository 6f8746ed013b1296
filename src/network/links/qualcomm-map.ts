/**
 * Qualcomm's Multiplexing and Aggregation Protocol, as Linux documents it for the rmnet driver. One frame
 * may hold several packets. Each has four octets before it: flags, a channel, and its length with padding.
 */
import { uint16, uint8 } from "../bytes.js";
import type { HeaderReader } from "../packet.js";
import { MODEM_DATA } from "../unread/kinds.js";
import { ipLength } from "./shapes.js";

const HEADER_BYTES = 4;
const COMMAND = 0x80;
const PADDING = 0x3f;
/** Version 5, and version 4 towards the modem, put this after the header. The length leaves it out. */
const CHECKSUM_HEADER_BYTES = 4;
/** Version 4 from the modem puts this after the packet. The length leaves it out too. */
const CHECKSUM_TRAILER_BYTES = 8;

/** Where the IP packet of a MAP header at `at` begins, or -1 where none fits that header. */
export function mapPacketStart(buffer: Buffer, at: number): number {
  const length = uint16(buffer, at + 2) - (uint8(buffer, at) & PADDING);
  const start = at + HEADER_BYTES;
  if (length <= 0 || uint8(buffer, at) & COMMAND) return -1;
  if (ipLength(buffer, start) === length) return start;
  return ipLength(buffer, start + CHECKSUM_HEADER_BYTES) === length ? start + CHECKSUM_HEADER_BYTES : -1;
}

export const qualcommMap: HeaderReader = (layers, packet, buffer, start, end) => {
  const outer = packet.clone();
  for (let at = start; at + HEADER_BYTES < end;) {
    const length = uint16(buffer, at + 2);
    const ipStart = mapPacketStart(buffer, at);
    if (ipStart >= 0) {
      at = ipStart + length;
      layers.ip(outer.clone(), buffer, ipStart, Math.min(at, end));
      const afterTrailer = at + CHECKSUM_TRAILER_BYTES;
      if (
        mapPacketStart(buffer, at) < 0 &&
        (afterTrailer === end || mapPacketStart(buffer, afterTrailer) >= 0)
      )
        at = afterTrailer;
    } else if (length === 0 || uint8(buffer, at) & COMMAND) at += HEADER_BYTES + length;
    else {
      layers.skip(packet, MODEM_DATA, buffer, at, end);
      return;
    }
  }
};
