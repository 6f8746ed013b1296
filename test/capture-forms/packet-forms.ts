/** The ways in which phones, modems and test networks put an IP packet into a capture. */
import { esp } from "../support/network/esp-packets.js";
import {
  be16,
  be32,
  bytes,
  ethernet,
  etherTypeOf,
  hex,
  ip,
  IP_PROTOCOL,
  udp,
} from "../support/network/packets.js";

export interface PacketForm {
  readonly linkType: number;
  wrap(packet: Buffer): Buffer;
}

const OUTER = { source: "203.0.113.1", destination: "203.0.113.2" };
const RAW = 101;

const le16 = (...values: number[]): Buffer => be16(...values).swap16();
const le32 = (...values: number[]): Buffer => be32(...values).swap32();
const padding = (length: number): Buffer => Buffer.alloc(-length & 3);
const typed = (packet: Buffer): Buffer => bytes(be16(etherTypeOf(packet)), packet);
const isV4 = (packet: Buffer): boolean => etherTypeOf(packet) === 0x0800;
const protocolOf = (packet: Buffer): number => (isV4(packet) ? IP_PROTOCOL.ipv4 : IP_PROTOCOL.ipv6);
const form = (linkType: number, wrap: PacketForm["wrap"]): PacketForm => ({ linkType, wrap });

export function overUdp(port: number, ...parts: Buffer[]): Buffer {
  return ip(IP_PROTOCOL.udp, udp(bytes(...parts), 50000, port), OUTER);
}

export function exportedPdu(dissector: string, content: Buffer, tags: [number, Buffer][] = [], nameTag = 12) {
  const name = bytes(dissector, padding(dissector.length));
  const all = [[nameTag, name] as const, ...tags].map(([code, value]) =>
    bytes(be16(code, value.length), value),
  );
  return bytes(...all, be32(0), content);
}

const STATIONS = hex("020000000001 020000000002 020000000003 1000");
const llc = (packet: Buffer): Buffer => bytes(hex("aaaa03 000000"), typed(packet));
const wifi = (packet: Buffer): Buffer => bytes(hex("0801 0000"), STATIONS, llc(packet));
const wifiWithQos = (packet: Buffer): Buffer => bytes(hex("8802 0000"), STATIONS, hex("0000"), llc(packet));
const CHECKSUM = hex("deadbeef");

function pktap(linkType: number, linkHeaderBytes: number, frame: Buffer, length = 108): Buffer {
  const start = bytes(
    le32(length, 1, linkType),
    Buffer.from("pdp_ip0".padEnd(24, "\0")),
    le32(1, 2, linkHeaderBytes),
  );
  return bytes(start, Buffer.alloc(length - start.length), frame);
}

function map(packet: Buffer, version: 1 | 4 | 5 = 1): Buffer {
  const pad = padding(packet.length);
  const header = be16(((version === 5 ? 0x40 : 0) + pad.length) * 256 + 1, packet.length + pad.length);
  return bytes(
    header,
    version === 5 ? hex("04800000") : "",
    packet,
    pad,
    Buffer.alloc(version === 4 ? 8 : 0, 1),
  );
}

const cooked = (protocol: number, content: Buffer): Buffer =>
  bytes(hex("0000 0207 0000 0000000000000000"), be16(protocol), content);
const cooked2 = (protocol: number, content: Buffer): Buffer =>
  bytes(be16(protocol), hex("0000 00000002 0001 00 06 0200000000010000"), content);

function nflog(packet: Buffer, numbers: typeof be16): Buffer {
  const attribute = (type: number, value: Buffer) =>
    bytes(numbers(4 + value.length, type), value, padding(value.length));
  const attributes = [attribute(1, hex("0800 0100")), attribute(10, bytes("ipsec\0")), attribute(9, packet)];
  return bytes(Buffer.of(isV4(packet) ? 2 : 10, 0, 0, 5), ...attributes);
}

export const gtp = (content: Buffer): Buffer =>
  bytes(be16(0x34ff, content.length + 8), hex("00000001 0000 00 85 01 1009 00"), content);

/** The packet's own protocol in ESP's transport mode, with traffic flow padding where that is allowed. */
function espTransport(packet: Buffer): Buffer {
  const [protocolAt, lengthAt, headerBytes] = isV4(packet) ? [9, 2, 20] : [6, 4, 40];
  const protocol = packet[protocolAt];
  const flowPadding = Buffer.alloc(protocol === IP_PROTOCOL.udp ? 37 : 0, 0xee);
  const payload = esp(protocol, bytes(packet.subarray(headerBytes), flowPadding));
  const header = Buffer.from(packet.subarray(0, headerBytes));
  header[protocolAt] = IP_PROTOCOL.esp;
  header.writeUInt16BE(payload.length + (isV4(packet) ? headerBytes : 0), lengthAt);
  return bytes(header, payload);
}

export const PACKET_FORMS: Readonly<Record<string, PacketForm>> = {
  "bare IP labelled as Ethernet": form(1, (packet) => packet),
  "802.11 labelled as Ethernet": form(1, wifi),
  "802.11 with QoS labelled as Ethernet": form(1, wifiWithQos),
  "802.11": form(105, wifiWithQos),
  "802.11 with four addresses and HT control": form(105, (packet) =>
    bytes(hex("8883 0000"), STATIONS, hex("020000000004 0000 00000000"), llc(packet)),
  ),
  "an 802.11 aggregate": form(105, (packet) =>
    bytes(hex("8801 0000"), STATIONS, hex("8000"), Buffer.alloc(12, 2), be16(packet.length + 8), llc(packet)),
  ),
  "radiotap with a checksum": form(127, (packet) =>
    bytes(le16(0, 17), le32(3), Buffer.alloc(8), hex("10"), wifi(packet), CHECKSUM),
  ),
  "radiotap with two words of fields and padding": form(127, (packet) =>
    bytes(le16(0, 25), le32(0x80000003, 0, 0, 0, 0), hex("20 8802 0000"), STATIONS, be32(0), llc(packet)),
  ),
  PPI: form(192, (packet) => bytes(le16(0, 16), le32(105), le16(2, 4), be32(0), wifiWithQos(packet))),
  "PKTAP with bare IP": form(258, (packet) => pktap(12, 0, packet)),
  "PKTAP with Ethernet": form(258, (packet) => pktap(1, 14, ethernet(packet), 156)),
  "PKTAP as link type 149": form(149, (packet) => pktap(0, 4, bytes(le32(isV4(packet) ? 2 : 30), packet))),
  "Qualcomm MAP": form(113, (packet) => cooked(0x00f9, map(packet))),
  "Qualcomm MAP 4, after a command": form(113, (packet) =>
    cooked(0x00f9, bytes(hex("8001 0004 01000000"), map(packet, 4))),
  ),
  "Qualcomm MAP 5 in SLL2": form(276, (packet) => cooked2(0x00f9, map(packet, 5))),
  "Qualcomm MAP as raw IP": form(RAW, map),
  NFLOG: form(239, (packet) => nflog(packet, le16)),
  "NFLOG of a big-endian host": form(239, (packet) => nflog(packet, be16)),
  "SLL2 with a stray tag": form(276, (packet) =>
    cooked2(etherTypeOf(packet), bytes(hex("0064"), typed(packet))),
  ),
  "SLL2 with a stray tag that begins as IP does": form(276, (packet) =>
    cooked2(etherTypeOf(packet), bytes(hex(isV4(packet) ? "4500" : "6064"), typed(packet))),
  ),
  "srsRAN's link type 156": form(156, gtp),
  "srsRAN's exported GTP-U": form(252, (packet) => exportedPdu("gtp", gtp(packet))),
  "Ethernet in GTP-U": form(RAW, (packet) => overUdp(2152, gtp(ethernet(packet)))),
  "tagged Ethernet in GTP-U, to an address that begins as IP does": form(RAW, (packet) =>
    overUdp(2152, gtp(bytes(hex("6000aabbccdd 020000000001 8100 0005"), typed(packet)))),
  ),
  TZSP: form(RAW, (packet) => overUdp(37008, hex("01 00 0001 01"), ethernet(packet))),
  "TZSP with tags, on another port": form(RAW, (packet) =>
    overUdp(4000, hex("01 00 0001 00 0a01c0 290205dc 01"), ethernet(packet)),
  ),
  "TZSP with 802.11": form(RAW, (packet) => overUdp(37008, hex("01 00 0012 01"), wifi(packet))),
  "VXLAN with reserved bits": form(RAW, (packet) =>
    overUdp(4789, hex("ffffff02 000001ff"), ethernet(packet)),
  ),
  "GRE with reserved bits": form(RAW, (packet) =>
    ip(IP_PROTOCOL.gre, bytes(hex("23f8"), be16(etherTypeOf(packet)), be32(7), packet), OUTER),
  ),
  L2TP: form(RAW, (packet) =>
    overUdp(1701, hex("0002 0001 0002 ff03"), be16(isV4(packet) ? 0x21 : 0x57), packet),
  ),
};

/** Apart from the others, since a UE in ESP must also send the headers of a security agreement. */
export const ESP_FORMS: Readonly<Record<string, PacketForm>> = {
  "ESP's transport mode with flow padding": form(RAW, espTransport),
  "ESP's tunnel mode with flow padding": form(RAW, (packet) =>
    ip(IP_PROTOCOL.esp, esp(protocolOf(packet), bytes(withChecksum(packet), Buffer.alloc(50))), OUTER),
  ),
};

function withChecksum(packet: Buffer): Buffer {
  if (!isV4(packet)) return packet;
  const copy = Buffer.from(packet).fill(0, 10, 12);
  let sum = 0;
  for (let at = 0; at < 20; at += 2) sum += copy.readUInt16BE(at);
  copy.writeUInt16BE(0xffff - (sum % 0xffff), 10);
  return copy;
}
