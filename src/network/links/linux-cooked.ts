/** The headers of `tcpdump -i any`. */
import { uint16 } from "../bytes.js";
import type { HeaderReader } from "../packet.js";
import { byEtherType, ETHER_TYPE } from "./ether-type.js";
import { announcesIp, ipLength, isIpPacket, isVlanTag } from "./shapes.js";
import { radiotap } from "./wifi.js";

const RADIOTAP_DEVICE = 803;

/** libpcap 1.10 may name IP as the protocol, and still leave the last four octets of each VLAN tag before it. */
function hasStrayTag(buffer: Buffer, at: number, end: number): boolean {
  let typeAt = at + 2;
  while (typeAt < end && isVlanTag(uint16(buffer, typeAt))) typeAt += 4;
  return (
    announcesIp(buffer, typeAt) &&
    !isIpPacket(buffer, at, end) &&
    ipLength(buffer, typeAt + 2) <= end - typeAt
  );
}

function cooked(protocolAt: number, deviceAt: number, headerBytes: number): HeaderReader {
  return (layers, packet, buffer, start, end) => {
    const at = start + headerBytes;
    const protocol = uint16(buffer, start + protocolAt);
    const isIp = protocol === ETHER_TYPE.ipv4 || protocol === ETHER_TYPE.ipv6;
    const sentEnd = end + packet.missing;
    if (isIp)
      byEtherType(
        layers,
        packet,
        hasStrayTag(buffer, at, sentEnd) ? ETHER_TYPE.vlan : protocol,
        buffer,
        at,
        end,
      );
    else if (uint16(buffer, start + deviceAt) === RADIOTAP_DEVICE) radiotap(layers, packet, buffer, at, end);
    // The driver of a raw-IP device may leave the protocol unset.
    else if (isIpPacket(buffer, at, sentEnd)) layers.ip(packet, buffer, at, end);
    else byEtherType(layers, packet, protocol, buffer, at, end);
  };
}

export const linuxCooked = cooked(14, 2, 16);
export const linuxCooked2 = cooked(0, 8, 20);
