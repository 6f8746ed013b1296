/** Ethernet frames with IPv4 or IPv6, and UDP or TCP, with true checksums. */
import { isIPv4 } from "node:net";
import type { Endpoint } from "../traffic.js";

export const TCP_FLAGS = { fin: 0x01, syn: 0x02, reset: 0x04, push: 0x08, ack: 0x10 };
const IP_PROTOCOLS = { tcp: 6, udp: 17, esp: 50 };
const USUAL_HOP_LIMIT = 64;

export interface Route {
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly hopLimit?: number | undefined;
  /** Wraps the transport's bytes in ESP. */
  readonly esp?: { seal(destination: Endpoint, protocol: number, content: Buffer): Buffer } | undefined;
}

/** 16-bit words, big-endian. */
export function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(2 * values.length);
  values.forEach((value, index) => bytes.writeUInt16BE(value, 2 * index));
  return bytes;
}

export function addressOctets(address: string): Buffer {
  if (isIPv4(address)) return Buffer.from(address.split(".").map(Number));
  // The URL parser writes an embedded IPv4 address as two groups.
  const halves = new URL(`http://[${address}]`).hostname.slice(1, -1).split("::");
  const [head = [], tail = []] = halves.map((half) =>
    half.match(/\w+/g)?.map((group) => parseInt(group, 16)),
  );
  return words(...head, ...Array<number>(8 - head.length - tail.length).fill(0), ...tail);
}

/** RFC 1071. */
function checksum(bytes: Buffer): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += 2) sum += bytes.readUInt8(at) * 256 + (bytes[at + 1] ?? 0);
  return 0xffff - (sum % 0xffff);
}

/** `checksumAt` is the place of the transport's checksum, which is filled in here. */
function frameOf(route: Route, protocol: number, transport: Buffer, checksumAt: number): Buffer {
  const [source, destination] = [
    addressOctets(route.source.address),
    addressOctets(route.destination.address),
  ];
  const pseudoHeader = Buffer.concat([source, destination, words(protocol, transport.length)]);
  transport.writeUInt16BE(checksum(Buffer.concat([pseudoHeader, transport])), checksumAt);
  return ipFrame(route, protocol, transport);
}

export function ipFrame(route: Route, protocol: number, transport: Buffer): Buffer {
  const [source, destination] = [
    addressOctets(route.source.address),
    addressOctets(route.destination.address),
  ];
  const { hopLimit = USUAL_HOP_LIMIT } = route;
  const payload = route.esp?.seal(route.destination, protocol, transport) ?? transport;
  const next = route.esp ? IP_PROTOCOLS.esp : protocol;
  const isV4 = source.length === 4;
  const start = isV4
    ? words(0x4500, 20 + payload.length, 0, 0x4000, hopLimit * 256 + next, 0)
    : words(0x6000, 0, payload.length, next * 256 + hopLimit);
  const ip = Buffer.concat([start, source, destination]);
  if (isV4) ip.writeUInt16BE(checksum(ip), 10);
  const macOf = (address: Buffer): Buffer => Buffer.concat([words(0x0200), address.subarray(-4)]);
  return Buffer.concat([macOf(destination), macOf(source), words(isV4 ? 0x0800 : 0x86dd), ip, payload]);
}

export function udpFrame(route: Route, data: Buffer): Buffer {
  const header = words(route.source.port, route.destination.port, 8 + data.length, 0);
  return frameOf(route, IP_PROTOCOLS.udp, Buffer.concat([header, data]), 6);
}

export function tcpFrame(
  route: Route,
  flags: number,
  sequence: number,
  ack: number,
  data: Buffer,
  window = 0xffff,
): Buffer {
  const header = words(route.source.port, route.destination.port, 0, 0, 0, 0, 0x5000 + flags, window, 0, 0);
  header.writeUInt32BE(sequence >>> 0, 4);
  header.writeUInt32BE(ack >>> 0, 8);
  return frameOf(route, IP_PROTOCOLS.tcp, Buffer.concat([header, data]), 16);
}
