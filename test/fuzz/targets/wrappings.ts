/** The ways in which an IP packet reaches a capture. */
import { esp, type EspFields } from "../../support/network/esp-packets.js";
import {
  be16,
  be32,
  bytes,
  ethernet,
  etherTypeOf,
  gtpU,
  hex,
  ip,
  IP_PROTOCOL,
  ipFragments,
  SS6,
  udp,
  UE6,
} from "../../support/network/packets.js";

const ESP_SETTINGS: readonly EspFields[] = [
  { spi: 0x1001 },
  { spi: 0x1002, encryption: "aes-cbc", key: Buffer.alloc(16, 2) },
  { spi: 0x1003, encryption: "aes-gcm", key: Buffer.alloc(20, 3), icvBytes: 16 },
  { spi: 0x1004, encryption: "3des-cbc", key: Buffer.from("three keys of 8 octets !") },
];
export const ESP_KEYS = ESP_SETTINGS.flatMap(({ key }) => (key ? [{ key }] : []));

const protocolOf = (packet: Buffer): number =>
  etherTypeOf(packet) === 0x0800 ? IP_PROTOCOL.ipv4 : IP_PROTOCOL.ipv6;
const overUdp = (port: number, ...parts: Buffer[]): Buffer =>
  ip(IP_PROTOCOL.udp, udp(bytes(...parts), port, port));
const overGre = (header: string, inner: Buffer): Buffer => ip(IP_PROTOCOL.gre, bytes(hex(header), inner));
const pppOf = (packet: Buffer): Buffer => bytes(be16(etherTypeOf(packet) === 0x0800 ? 0x21 : 0x57), packet);
const IPV6 = { source: UE6, destination: SS6 };

/** Each puts an IP packet into one or more others. `id` differs from packet to packet. */
export const TUNNELS: readonly ((packet: Buffer, id: number) => Buffer | Buffer[])[] = [
  gtpU,
  (packet) => overUdp(2152, be16(0x34ff, packet.length + 8), hex("00000001 0000 00 85 01 1009 00"), packet),
  (packet) => overUdp(4789, hex("08000000 00000100"), ethernet(packet)),
  (packet) => overUdp(6081, hex("0100 6558 00000100 01020300"), ethernet(packet)),
  (packet) => overGre("3000 6558 00000001 00000001", ethernet(packet)),
  (packet) => overGre("3001 880b 00000001 00000001", pppOf(packet)),
  (packet) => overGre("1000 88be 00000001 10000001 00000000", ethernet(packet)),
  (packet) => overGre("1000 22eb 00000001 20000001 00000000 00000000", ethernet(packet)),
  (packet) => ip(protocolOf(packet), packet),
  (packet) =>
    ip(
      0,
      bytes(hex("3c00 010400000000"), Buffer.of(protocolOf(packet), 0), hex("010400000000"), packet),
      IPV6,
    ),
  (packet) => ip(IP_PROTOCOL.ah, bytes(Buffer.of(protocolOf(packet), 4), Buffer.alloc(22), packet)),
  (packet, id) => ipFragments(protocolOf(packet), packet, 256, { id }),
  (packet, id) => ipFragments(protocolOf(packet), packet, 512, { id, ...IPV6 }),
  (packet) => overUdp(4500, esp(protocolOf(packet), packet)),
  ...ESP_SETTINGS.map(
    (fields) => (packet: Buffer) => ip(IP_PROTOCOL.esp, esp(protocolOf(packet), packet, fields)),
  ),
];

const typed = (packet: Buffer): Buffer => bytes(be16(etherTypeOf(packet)), packet);
const tag = (code: number, value: Buffer): Buffer => bytes(be16(code, value.length), value);
const exported = (name: string, content: Buffer, ...tags: Buffer[]): Buffer =>
  bytes(tag(12, Buffer.from(name)), ...tags, be32(0), content);
const EXPORTED_FLOW = [
  tag(20, hex("c000020a")),
  tag(21, hex("c6336401")),
  tag(24, be32(2)),
  tag(25, be32(5060)),
  tag(26, be32(5060)),
];

export const LINKS: readonly (readonly [linkType: number, wrap: (packet: Buffer) => Buffer])[] = [
  [101, (packet) => packet],
  [1, ethernet],
  [1, (packet) => ethernet(bytes(hex("0001 8100 0002"), typed(packet)), 0x88a8)],
  [1, (packet) => ethernet(bytes(hex("aaaa03 000000"), typed(packet)), 1000)],
  [1, (packet) => ethernet(bytes(hex("1100 0001"), be16(packet.length + 2), pppOf(packet)), 0x8864)],
  [1, (packet) => ethernet(bytes(hex("00001040 00002140"), packet), 0x8847)],
  [0, (packet) => bytes(hex("02000000"), packet)],
  [9, (packet) => bytes(hex("ff03"), pppOf(packet))],
  [104, (packet) => bytes(hex("0f00"), typed(packet))],
  [113, (packet) => bytes(Buffer.alloc(14), typed(packet))],
  [276, (packet) => bytes(be16(etherTypeOf(packet)), Buffer.alloc(18), packet)],
  [252, (packet) => exported("ip", packet)],
  [252, (packet) => exported("sip", packet.subarray(40), ...EXPORTED_FLOW)],
];
