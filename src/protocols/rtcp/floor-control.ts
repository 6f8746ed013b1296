/** The floor control of MCPTT and MCVideo calls: RTCP APP packets, which are listed by name and never judged. */
import type { Stamp } from "../../common/stamp.js";
import { uint16, uint8 } from "../../network/bytes.js";
import type { Datagram, Endpoint } from "../../network/traffic.js";
import { MESSAGE_NAMES } from "./message-names.js";

/** RFC 3550 6.7. */
const APP = 204;
const HEADER_OCTETS = 12;
const NAME_OFFSET = 8;
const MC = 0x4d43;
/** Floor control, call control in a pre-established session, MBMS control, and MCVideo's transmission control. */
const NAMES = /^MC(?:PT|PC|MC|V\d)$/;
const ASKS_FOR_ACK = 0x10;

export interface FloorMessage {
  /** Such as "Floor Granted"; for an unknown one, such as "MCMC message 3". */
  readonly name: string;
  readonly asksForAck: boolean;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly last: Stamp;
  /** Of the SDP that gave its port, where the capture has that. */
  readonly callId?: string | undefined;
}

/** SRTCP encrypts the name, so a protected packet does not pass. */
export function mayBeFloorControl(buffer: Buffer, start: number, end: number): boolean {
  return (
    end - start >= HEADER_OCTETS &&
    uint8(buffer, start + 1) === APP &&
    uint8(buffer, start) >> 6 === 2 &&
    uint16(buffer, start + NAME_OFFSET) === MC
  );
}

/** A datagram may hold several. */
export function readFloorControl({ bytes, source, destination, last }: Datagram): FloorMessage[] {
  const messages: FloorMessage[] = [];
  for (let at = 0; mayBeFloorControl(bytes, at, bytes.length); at += 4 * (uint16(bytes, at + 2) + 1)) {
    const application = bytes.toString("latin1", at + NAME_OFFSET, at + HEADER_OCTETS);
    if (!NAMES.test(application)) break;
    const subtype = uint8(bytes, at) & 0x0f;
    const name = MESSAGE_NAMES[application]?.[subtype] ?? `${application} message ${subtype}`;
    messages.push({ name, asksForAck: (uint8(bytes, at) & ASKS_FOR_ACK) !== 0, source, destination, last });
  }
  return messages;
}

export function describeFloorMessage({ name, asksForAck }: FloorMessage): string {
  return asksForAck ? `${name}, asking for an acknowledgement` : name;
}
