/** Builders for frames, from the payload outwards. Checksums stay zero, as they do with offloading. */

export const UE = "192.0.2.10";
export const SS = "198.51.100.1";
export const UE6 = "2001:db8::10";
export const SS6 = "2001:db8:1::1";

export const IP_PROTOCOL = {
  icmp: 1,
  ipv4: 4,
  tcp: 6,
  udp: 17,
  ipv6: 41,
  fragment: 44,
  gre: 47,
  esp: 50,
  ah: 51,
};
export const TCP_FLAG = { fin: 0x01, syn: 0x02, reset: 0x04, push: 0x08, ack: 0x10 };

export type Bytes = Buffer | string;

export function bytes(...parts: Bytes[]): Buffer {
  return Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part) : part)));
}

export function hex(digits: string): Buffer {
  return Buffer.from(digits.replaceAll(" ", ""), "hex");
}

export function be16(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [value >> 8, value]));
}

export function be32(...values: number[]): Buffer {
  return be16(...values.flatMap((value) => [value >>> 16, value & 0xffff]));
}

export function addressBytes(address: string): Buffer {
  if (!address.includes(":")) return Buffer.from(address.split(".").map(Number));
  const [head = [], tail = []] = address.split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return be16(...groups.map((group) => parseInt(group, 16)));
}

export interface IpFields {
  /** Its form chooses the IP version. The default is UE. */
  readonly source?: string;
  readonly destination?: string;
  /** The IPv4 id, or that of an IPv6 fragment header. */
  readonly id?: number;
  readonly hopLimit?: number;
  readonly fragment?: { readonly offset: number; readonly more: boolean };
}

export function ip(protocol: number, payload: Buffer, fields: IpFields = {}): Buffer {
  const { source = UE, id = 0, hopLimit = 64, fragment } = fields;
  const isV6 = source.includes(":");
  const addresses = bytes(addressBytes(source), addressBytes(fields.destination ?? (isV6 ? SS6 : SS)));
  if (!isV6) {
    const flags = fragment ? fragment.offset / 8 + (fragment.more ? 0x2000 : 0) : 0;
    const header = be16(0x4500, 20 + payload.length, id, flags, (hopLimit << 8) | protocol, 0);
    return bytes(header, addresses, payload);
  }
  const content = fragment
    ? bytes(be16(protocol << 8, fragment.offset + Number(fragment.more)), be32(id), payload)
    : payload;
  const next = fragment ? IP_PROTOCOL.fragment : protocol;
  return bytes(be16(0x6000, 0, content.length, (next << 8) | hopLimit), addresses, content);
}

/** IP packets that carry `size` bytes of the payload each; `size` is a multiple of 8. */
export function ipFragments(
  protocol: number,
  payload: Buffer,
  size: number,
  fields: IpFields = {},
): Buffer[] {
  return Array.from({ length: Math.ceil(payload.length / size) }, (_, index) => {
    const offset = index * size;
    const fragment = { offset, more: offset + size < payload.length };
    return ip(protocol, payload.subarray(offset, offset + size), { ...fields, fragment });
  });
}

export function udp(payload: Bytes, sourcePort = 5060, destinationPort = 5060): Buffer {
  return bytes(be16(sourcePort, destinationPort, 8 + Buffer.byteLength(payload), 0), payload);
}

/** An IP packet with a UDP datagram between the usual SIP ports. */
export function udpPacket(payload: Bytes, fields: IpFields = {}): Buffer {
  return ip(IP_PROTOCOL.udp, udp(payload), fields);
}

export interface TcpFields {
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly sequence: number;
  readonly acknowledgement: number;
  readonly flags: number;
}

export function tcp(fields: TcpFields, payload: Bytes = ""): Buffer {
  const { sourcePort, destinationPort, sequence, acknowledgement, flags } = fields;
  return bytes(
    be16(sourcePort, destinationPort),
    be32(sequence, acknowledgement),
    be16(0x5000 | flags, 0xffff, 0, 0),
    payload,
  );
}

export function etherTypeOf(ipPacket: Buffer): number {
  return ipPacket.readUInt8(0) >> 4 === 6 ? 0x86dd : 0x0800;
}

export function ethernet(payload: Buffer, etherType = etherTypeOf(payload)): Buffer {
  return bytes(hex("020000000002 020000000001"), be16(etherType), payload);
}

/** Wraps an IP packet in GTP-U, between two core nodes. */
export function gtpU(ipPacket: Buffer): Buffer {
  const message = bytes(be16(0x30ff, ipPacket.length), be32(1), ipPacket);
  return ip(IP_PROTOCOL.udp, udp(message, 2152, 2152), { source: "203.0.113.1", destination: "203.0.113.2" });
}
