/** What a UDP payload may wrap. Ordinary traffic pays two look-ups by port and one by its first octet. */
import { uint8 } from "../bytes.js";
import { isEspInUdp } from "../esp/esp.js";
import { mpls } from "../links/ether-type.js";
import { isIpPacket } from "../links/shapes.js";
import { type HeaderReader, PROTOCOL, type TunnelReader, usesPort } from "../packet.js";
import { gre } from "./gre.js";
import { hep1Or2, hep3 } from "./hep.js";
import { l2tp } from "./l2tp.js";
import { geneve, vxlan } from "./overlays.js";
import { proxyHeaderLength } from "./proxy-header.js";
import { tzsp } from "./tzsp.js";

const SCAT_PORT = 47290;

function always(read: HeaderReader): TunnelReader {
  return (...input) => {
    read(...input);
    return true;
  };
}

const espInUdp: TunnelReader = (layers, packet, buffer, start, end) => {
  const isEsp = isEspInUdp(packet, buffer, start, end);
  if (isEsp) layers.transport(packet, PROTOCOL.esp, buffer, start, end);
  return isEsp;
};

const sctpInUdp: HeaderReader = (layers, packet, buffer, start, end) => {
  layers.transport(packet, PROTOCOL.sctp, buffer, start, end);
};

/** SCAT writes a modem's log this way, and makes up the UDP header of each SIP message in it. */
const ipInUdp: TunnelReader = (layers, packet, buffer, start, end) => {
  if (!isIpPacket(buffer, start, end + packet.missing)) return false;
  packet.isLogged ||= usesPort(packet, SCAT_PORT);
  layers.ip(packet, buffer, start, end);
  return true;
};

const proxied: TunnelReader = (layers, packet, buffer, start, end) => {
  const length = proxyHeaderLength(buffer.subarray(start, end)) ?? 0;
  if (length > 0) layers.datagram(packet, buffer, start + length, end);
  return length > 0;
};

const BY_PORT: ReadonlyMap<number, TunnelReader> = new Map([
  [1701, l2tp],
  [4500, espInUdp],
  [4754, always(gre)],
  [4789, vxlan],
  [4790, vxlan],
  [6081, geneve],
  [6635, always(mpls)],
  [8472, vxlan],
  [9899, always(sctpInUdp)],
]);

const BY_FIRST_OCTET: ReadonlyMap<number, TunnelReader> = new Map([
  [0x01, (...input) => tzsp(...input) || hep1Or2(...input)],
  [0x02, hep1Or2],
  [0x0d, proxied],
  [0x45, ipInUdp],
  [0x48, hep3],
  ...Array.from({ length: 16 }, (_, trafficClass): [number, TunnelReader] => [0x60 + trafficClass, ipInUdp]),
]);

/** An array answers faster than a map, and nearly every answer is no. */
function flagsOf(readers: ReadonlyMap<number, TunnelReader>, size: number): Uint8Array {
  const flags = new Uint8Array(size);
  for (const key of readers.keys()) flags[key] = 1;
  return flags;
}

const IS_TUNNEL_PORT = flagsOf(BY_PORT, 65_536);
const MAY_BEGIN_TUNNEL = flagsOf(BY_FIRST_OCTET, 256);

export const udpTunnel: TunnelReader = (layers, packet, buffer, start, end) => {
  const { ports } = packet;
  if (
    !IS_TUNNEL_PORT[ports & 0xffff] &&
    !IS_TUNNEL_PORT[ports >>> 16] &&
    !MAY_BEGIN_TUNNEL[uint8(buffer, start)]
  )
    return false;
  const byPort = BY_PORT.get(ports & 0xffff) ?? BY_PORT.get(ports >>> 16);
  if (byPort?.(layers, packet, buffer, start, end) === true) return true;
  return BY_FIRST_OCTET.get(uint8(buffer, start))?.(layers, packet, buffer, start, end) === true;
};
