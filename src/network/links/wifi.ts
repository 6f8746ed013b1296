/** IEEE 802.11 data frames that are not encrypted, and the radio headers that come before them. */
import { int32, uint16, uint16le, uint32le, uint8 } from "../bytes.js";
import type { HeaderReader } from "../packet.js";
import { DAMAGED_WIFI, ENCRYPTED_WIFI, OTHER_WIFI, WIFI_WITHOUT_DATA } from "../unread/kinds.js";
import { byEtherType, LLC_SNAP } from "./ether-type.js";

const CONTROL = { versionAndType: 0x0f, data: 0x08, noData: 0x40, qos: 0x80 } as const;
const FLAG = { bothDirections: 0x03, protected: 0x40, hasHtControl: 0x80 } as const;
const AGGREGATE = 0x80;
/** Two addresses and a length stand before each part of an aggregate. */
const SUBFRAME_HEADER_BYTES = 14;
/** Drivers may align the body to four octets, and leave the cipher's header in a frame that they decrypted. */
const BODY_OFFSETS = [0, 2, 4, 8, 10];
const RADIOTAP = { hasTime: 1, hasFlags: 2, badChecksum: 0x40 } as const;

function hasQos(buffer: Buffer, start: number): boolean {
  return (uint8(buffer, start) & CONTROL.qos) !== 0;
}

function addressesEnd(buffer: Buffer, start: number): number {
  return start + ((uint8(buffer, start + 1) & FLAG.bothDirections) === FLAG.bothDirections ? 30 : 24);
}

/** Where the first LLC header of a data frame is, or -1. The "protected" flag may outlive decryption. */
export function wifiBodyStart(buffer: Buffer, start: number, end: number): number {
  if ((uint8(buffer, start) & (CONTROL.versionAndType | CONTROL.noData)) !== CONTROL.data) return -1;
  let at = addressesEnd(buffer, start);
  if (hasQos(buffer, start)) at += uint8(buffer, start + 1) & FLAG.hasHtControl ? 6 : 2;
  for (const lead of isAggregate(buffer, start) ? [SUBFRAME_HEADER_BYTES, 0] : [0]) {
    for (const offset of BODY_OFFSETS) {
      const body = at + offset + lead;
      if (body + 8 <= end && int32(buffer, body) === LLC_SNAP) return body;
    }
  }
  return -1;
}

function isAggregate(buffer: Buffer, start: number): boolean {
  return hasQos(buffer, start) && (uint8(buffer, addressesEnd(buffer, start)) & AGGREGATE) !== 0;
}

export const wifi: HeaderReader = (layers, packet, buffer, start, end) => {
  const body = wifiBodyStart(buffer, start, end);
  if (body < 0) {
    const hasData = (uint8(buffer, start) & (CONTROL.versionAndType | CONTROL.noData)) === CONTROL.data;
    const kind = uint8(buffer, start + 1) & FLAG.protected ? ENCRYPTED_WIFI : OTHER_WIFI;
    layers.skip(packet, hasData ? kind : WIFI_WITHOUT_DATA, buffer, start, end);
  } else if (!isAggregate(buffer, start) || body - addressesEnd(buffer, start) < 2 + SUBFRAME_HEADER_BYTES) {
    byEtherType(layers, packet, uint16(buffer, body + 6), buffer, body + 8, end);
  } else {
    for (let at = body; at + 8 <= end && int32(buffer, at) === LLC_SNAP;) {
      const length = uint16(buffer, at - 2);
      byEtherType(layers, packet.clone(), uint16(buffer, at + 6), buffer, at + 8, Math.min(at + length, end));
      at += (SUBFRAME_HEADER_BYTES + length + 3) & ~3;
    }
  }
};

/** radiotap.org. Its flags follow the words that say which fields are present, and the aligned time. */
export const radiotap: HeaderReader = (layers, packet, buffer, start, end) => {
  const headerEnd = start + uint16le(buffer, start + 2);
  const present = uint8(buffer, start + 4);
  let flagsAt = 8;
  while (start + flagsAt < headerEnd && uint8(buffer, start + flagsAt - 1) & 0x80) flagsAt += 4;
  if (present & RADIOTAP.hasTime) flagsAt = ((flagsAt + 7) & ~7) + 8;
  if (present & RADIOTAP.hasFlags && uint8(buffer, start + flagsAt) & RADIOTAP.badChecksum) {
    layers.skip(packet, DAMAGED_WIFI, buffer, end, end);
  } else wifi(layers, packet, buffer, headerEnd, end);
};

/** Prism's header has a fixed size. AVS's states its own, and some drivers write it under Prism's link type. */
export const prismOrAvs: HeaderReader = (layers, packet, buffer, start, end) => {
  const isAvs = int32(buffer, start) >>> 4 === 0x8021100;
  wifi(layers, packet, buffer, start + (isAvs ? uint16(buffer, start + 6) : 144), end);
};

/** The Per-Packet Information header states its length, and the link type of what follows. */
export const ppi: HeaderReader = (layers, packet, buffer, start, end) => {
  layers.link(packet, uint32le(buffer, start + 4), buffer, start + uint16le(buffer, start + 2), end);
};
