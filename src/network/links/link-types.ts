/** The link types that are read, by their LINKTYPE_ values at tcpdump.org. */
import { int32, uint16, uint8 } from "../bytes.js";
import { type HeaderReader, PROTOCOL } from "../packet.js";
import { gtpU, isGtpU } from "../tunnels/gtp.js";
import { linkTypeKind, NOT_IP } from "../unread/kinds.js";
import { byEtherType, mpls, ppp, pppoe } from "./ether-type.js";
import { linuxCooked, linuxCooked2 } from "./linux-cooked.js";
import { nflog } from "./nflog.js";
import { isPktap, pktap } from "./pktap.js";
import { mapPacketStart, qualcommMap } from "./qualcomm-map.js";
import { announcesIp, isEthernet, isIpPacket } from "./shapes.js";
import { ppi, prismOrAvs, radiotap, wifi, wifiBodyStart } from "./wifi.js";

export const LINK = { ethernet: 1, wifi: 105, prism: 119, avs: 163, exportedPdu: 252 } as const;

/** AF_INET, and AF_INET6 as Linux, Windows, NetBSD, FreeBSD and macOS number it. */
const IP_FAMILIES = new Set([2, 10, 23, 24, 28, 30]);
const FIRST_USER_TYPE = 147;
const USER_TYPES = 16;

/** Kamailio's and Asterisk's logs make their headers up: no MAC addresses, and not the checksums of a loopback. */
function isLogRecord(buffer: Buffer, start: number): boolean {
  if ((int32(buffer, start + 8) | int32(buffer, start + 4) | int32(buffer, start)) !== 0) return false;
  const ip = start + 14;
  const isV6 = uint8(buffer, ip) >> 4 === 6;
  const isWhole = isV6 ? uint8(buffer, ip + 6) === PROTOCOL.udp : (uint16(buffer, ip + 6) & 0x3fff) === 0;
  const udpChecksum = uint16(buffer, ip + (isV6 ? 46 : 26));
  return isWhole && (udpChecksum === 0 || (isV6 ? uint8(buffer, ip + 7) : uint16(buffer, ip + 10)) === 0);
}

/** Windows labels a mobile broadband adapter's IP packets, and a Wi-Fi adapter's frames, as Ethernet. */
const labelledEthernet: HeaderReader = (layers, packet, buffer, start, end) => {
  if (start + 14 < end && announcesIp(buffer, start + 12) && uint8(buffer, start) !== 0x45) {
    if (uint16(buffer, start + 10) === 0 && isLogRecord(buffer, start)) packet.isLogged = true;
    layers.ip(packet, buffer, start + 14, end);
  } else if (isIpPacket(buffer, start, end + packet.missing) || isOffloadedIp(buffer, start, end)) {
    layers.ip(packet, buffer, start, end);
  } else if (wifiBodyStart(buffer, start, end) >= 0 && !isEthernet(buffer, start, end)) {
    wifi(layers, packet, buffer, start, end);
  } else layers.ethernet(packet, buffer, start, end);
};

/** Segmentation offload leaves an IPv4 packet's length at zero. */
function isOffloadedIp(buffer: Buffer, start: number, end: number): boolean {
  return uint8(buffer, start) === 0x45 && uint16(buffer, start + 2) === 0 && !isEthernet(buffer, start, end);
}

const rawIp: HeaderReader = (layers, packet, buffer, start, end) => {
  const isMap = !isIpPacket(buffer, start, end + packet.missing) && mapPacketStart(buffer, start) >= 0;
  if (isMap) qualcommMap(layers, packet, buffer, start, end);
  else layers.ip(packet, buffer, start, end);
};

/** The family is a 32-bit number in either byte order. */
const loopback: HeaderReader = (layers, packet, buffer, start, end) => {
  if (IP_FAMILIES.has(uint8(buffer, start) | uint8(buffer, start + 3)))
    layers.ip(packet, buffer, start + 4, end);
  else layers.skip(packet, NOT_IP, buffer, start, end);
};

const ciscoHdlc: HeaderReader = (layers, packet, buffer, start, end) => {
  byEtherType(layers, packet, uint16(buffer, start + 2), buffer, start + 4, end);
};

/** A private link type says nothing, so the content decides. srsRAN writes GTP-U under 156, and macOS PKTAP under 149. */
function userDefined(type: number): HeaderReader {
  return (layers, packet, buffer, start, end) => {
    if (isGtpU(packet, buffer, start, end)) gtpU(layers, packet, buffer, start, end);
    else if (isPktap(buffer, start, end)) pktap(layers, packet, buffer, start, end);
    else if (isIpPacket(buffer, start, end + packet.missing)) layers.ip(packet, buffer, start, end);
    else layers.skip(packet, linkTypeKind(type), buffer, start, end);
  };
}

export const LINK_READERS: Readonly<Partial<Record<number, HeaderReader>>> = {
  0: loopback,
  [LINK.ethernet]: labelledEthernet,
  9: ppp,
  12: rawIp,
  14: rawIp,
  50: ppp,
  51: pppoe,
  101: rawIp,
  104: ciscoHdlc,
  [LINK.wifi]: wifi,
  108: loopback,
  113: linuxCooked,
  [LINK.prism]: prismOrAvs,
  127: radiotap,
  ...Object.fromEntries(
    Array.from({ length: USER_TYPES }, (_, index) => [
      FIRST_USER_TYPE + index,
      userDefined(FIRST_USER_TYPE + index),
    ]),
  ),
  [LINK.avs]: prismOrAvs,
  192: ppi,
  219: mpls,
  228: rawIp,
  229: rawIp,
  239: nflog,
  258: pktap,
  276: linuxCooked2,
};
