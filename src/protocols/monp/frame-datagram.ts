/**
 * Recognises an off-network MCData message. On the protocol's own port the carrier octet is enough, so
 * that a malformed message is still listed. On another port, or without the carrier octet (where MCPTT's
 * message types would collide), the message must have the shape of an SDS or of its notification.
 */
import { uint16, uint8 } from "../../network/bytes.js";
import type { Datagram } from "../../network/traffic.js";
import { DatagramMessage } from "../framing/framed-message.js";
import { LAYOUTS } from "../mcdata/layouts.js";
import type { Message } from "../message.js";

/** The message type of the MONP MCDATA MESSAGE CARRIER. */
export const CARRIER = 0x15;

const PORT = 8809;
const TYPE_BITS = 0x3f;
const SDS = 0x07;
const NOTIFICATION = 0x08;
const EMERGENCY_ALERTS = [0x11, 0x12, 0x13, 0x14];
/** The type, the date, a count or a disposition, and two UUIDs. The sender's ID follows. */
const FIXED_OCTETS = 1 + 5 + 1 + 16 + 16;
const SHORTEST_ID_OCTETS = 4;

export const OFF_NETWORK_NAMES = [SDS, NOTIFICATION, ...EMERGENCY_ALERTS].flatMap(
  (type) => LAYOUTS.get(type)?.name ?? [],
);

function hasSenderAt(buffer: Buffer, at: number, end: number): boolean {
  const length = uint16(buffer, at);
  if (length < SHORTEST_ID_OCTETS || at + 2 + length > end) return false;
  for (let index = at + 2; index < at + 2 + length; index++) {
    const octet = uint8(buffer, index);
    if (octet < 0x20 || octet > 0x7e) return false;
  }
  return true;
}

export function mayBeMonp(buffer: Buffer, start: number, end: number, ports: number): boolean {
  const first = uint8(buffer, start);
  if (start >= end || (first !== CARRIER && first !== SDS && first !== NOTIFICATION)) return false;
  const isCarried = first === CARRIER;
  const usesPort = (ports & 0xffff) === PORT || ports >>> 16 === PORT;
  if (isCarried && usesPort) return true;
  const at = isCarried ? start + 1 : start;
  const type = uint8(buffer, at);
  if (type === NOTIFICATION && at + FIXED_OCTETS === end) return isCarried || usesPort;
  return (type === SDS || type === NOTIFICATION) && hasSenderAt(buffer, at + FIXED_OCTETS, end);
}

export function frameMonp(datagram: Datagram): Message {
  const { bytes } = datagram;
  const type = uint8(bytes, bytes[0] === CARRIER ? 1 : 0) & TYPE_BITS;
  const start = LAYOUTS.get(type)?.name ?? "?";
  return new DatagramMessage({ protocol: "monp", start, isRequest: true }, bytes, datagram);
}
