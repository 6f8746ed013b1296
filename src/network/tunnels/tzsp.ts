/** The TaZmen Sniffer Protocol, in which MikroTik's routers mirror packets: four octets, tags, then a frame. */
import { uint16, uint8 } from "../bytes.js";
import { LINK } from "../links/link-types.js";
import { isEthernet } from "../links/shapes.js";
import { type TunnelReader, usesPort } from "../packet.js";

const PORT = 37008;
const TAG = { padding: 0, end: 1 } as const;
const LINK_TYPES: Readonly<Partial<Record<number, number>>> = {
  1: LINK.ethernet,
  18: LINK.wifi,
  119: LINK.prism,
  127: LINK.avs,
};

export const tzsp: TunnelReader = (layers, packet, buffer, start, end) => {
  const holdsFrame = uint8(buffer, start + 1) <= 1;
  const linkType = holdsFrame ? LINK_TYPES[uint16(buffer, start + 2)] : undefined;
  if (linkType === undefined) return false;
  let at = start + 4;
  while (at < end && uint8(buffer, at) !== TAG.end)
    at += uint8(buffer, at) === TAG.padding ? 1 : 2 + uint8(buffer, at + 1);
  if (at >= end || !(usesPort(packet, PORT) || isEthernet(buffer, at + 1, end))) return false;
  layers.link(packet, linkType, buffer, at + 1, end);
  return true;
};
