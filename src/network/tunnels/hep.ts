/** The HOMER Encapsulation Protocol, in which SIP servers mirror each message with its addresses. */
import { unzipSync } from "node:zlib";
import { int32, uint16, uint8 } from "../bytes.js";
import type { Packet, TunnelReader } from "../packet.js";

const HEP3_MAGIC = 0x48455033;
export const HEP3_HEADER_BYTES = 6;
const CHUNK_HEADER_BYTES = 6;
const CHUNK = {
  ipv4Source: 3,
  ipv4Destination: 4,
  ipv6Source: 5,
  ipv6Destination: 6,
  sourcePort: 7,
  destinationPort: 8,
  payload: 15,
  compressedPayload: 16,
} as const;
const MOST_INFLATED_BYTES = 2 ** 20;
const FAMILY = { ipv4: 2, ipv6: 10 } as const;

export interface Mirrored {
  /** The source's and then the destination's. */
  readonly addresses: Buffer;
  /** As `Packet.ports`. */
  readonly ports: number;
  readonly payload: Buffer;
}

/** The length of the HEP 3 record at `at`, or 0 where none begins there. */
export function hep3Length(buffer: Buffer, at: number): number {
  const length = uint16(buffer, at + 4);
  return int32(buffer, at) === HEP3_MAGIC && length >= HEP3_HEADER_BYTES ? length : 0;
}

function inflated(data: Buffer | undefined): Buffer | undefined {
  try {
    return data && unzipSync(data, { maxOutputLength: MOST_INFLATED_BYTES });
  } catch {
    return undefined;
  }
}

/** Undefined where the record lacks its addresses or its payload, as a keep-alive does. */
export function readHep3(record: Buffer): Mirrored | undefined {
  const chunks = new Map<number, Buffer>();
  for (
    let at = HEP3_HEADER_BYTES;
    uint16(record, at + 4) >= CHUNK_HEADER_BYTES;
    at += uint16(record, at + 4)
  ) {
    // The vendor stands in the upper half, so a vendor's own chunk never takes the place of a common one.
    chunks.set(int32(record, at), record.subarray(at + CHUNK_HEADER_BYTES, at + uint16(record, at + 4)));
  }
  const source = chunks.get(CHUNK.ipv4Source) ?? chunks.get(CHUNK.ipv6Source);
  const destination = chunks.get(CHUNK.ipv4Destination) ?? chunks.get(CHUNK.ipv6Destination);
  const payload = chunks.get(CHUNK.payload) ?? inflated(chunks.get(CHUNK.compressedPayload));
  if (!source || !payload || source.length !== destination?.length || ![4, 16].includes(source.length))
    return undefined;
  const port = (chunk: number): number => uint16(chunks.get(chunk) ?? Buffer.alloc(0), 0);
  const ports = (port(CHUNK.sourcePort) << 16) | port(CHUNK.destinationPort);
  return { addresses: Buffer.concat([source, destination]), ports, payload };
}

function mirrored(packet: Packet, { addresses, ports }: Omit<Mirrored, "payload">): Packet {
  const inner = packet.clone();
  inner.setAddresses(addresses, 0, addresses.length / 4);
  inner.ports = ports;
  inner.isLogged = true;
  return inner;
}

export const hep3: TunnelReader = (layers, packet, buffer, start, end) => {
  let isRead = false;
  for (
    let at = start;
    at + HEP3_HEADER_BYTES <= end && hep3Length(buffer, at) > 0;
    at += hep3Length(buffer, at)
  ) {
    const recordEnd = at + hep3Length(buffer, at);
    const record = readHep3(buffer.subarray(at, Math.min(recordEnd, end)));
    if (!record) continue;
    const inner = mirrored(packet, record);
    inner.limitTo(recordEnd, end);
    layers.datagram(inner, record.payload, 0, record.payload.length);
    isRead = true;
  }
  return isRead;
};

/** Versions 1 and 2: version, length, family, protocol, ports and addresses. Version 2 adds a time and an id. */
export const hep1Or2: TunnelReader = (layers, packet, buffer, start, end) => {
  const family = uint8(buffer, start + 2);
  if (family !== FAMILY.ipv4 && family !== FAMILY.ipv6) return false;
  const addressesEnd = start + 8 + (family === FAMILY.ipv4 ? 8 : 32);
  // Those ten octets are padded to twelve, unless the sender packs its structures.
  const offsets = uint8(buffer, start) === 1 ? [0] : [10, 12];
  const offset = offsets.find((it) =>
    /^[A-Z]{3}[A-Z]*[ /]/.test(
      buffer.toString("latin1", addressesEnd + it, Math.min(addressesEnd + it + 16, end)),
    ),
  );
  if (offset === undefined) return false;
  const addresses = buffer.subarray(start + 8, addressesEnd);
  layers.datagram(
    mirrored(packet, { addresses, ports: int32(buffer, start + 4) }),
    buffer,
    addressesEnd + offset,
    end,
  );
  return true;
};
