/** L2TP version 2 (RFC 2661 3.1). Version 3 agrees its header's size out of band, so it is only counted. */
import { uint16 } from "../bytes.js";
import { ppp } from "../links/ether-type.js";
import type { TunnelReader } from "../packet.js";
import { L2TP_3, L2TP_CONTROL } from "../unread/kinds.js";

const FLAG = { control: 0x8000, length: 0x4000, sequence: 0x0800, offset: 0x0200, version: 0x000f } as const;

export const l2tp: TunnelReader = (layers, packet, buffer, start, end) => {
  const flags = uint16(buffer, start);
  const version = flags & FLAG.version;
  if (version !== 2 && version !== 3) return false;
  let at = start + 6;
  if (flags & FLAG.length) at += 2;
  if (flags & FLAG.sequence) at += 4;
  if (flags & FLAG.offset) at += 2 + uint16(buffer, at);
  if (flags & FLAG.control) layers.skip(packet, L2TP_CONTROL, buffer, start, end);
  else if (version === 2) ppp(layers, packet, buffer, at, end);
  else layers.skip(packet, L2TP_3, buffer, start, end);
  return true;
};
