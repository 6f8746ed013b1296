/** GRE (RFC 2784 and RFC 2890), PPTP's variant (RFC 2637), and the ERSPAN that mirror ports send in it. */
import { uint16 } from "../bytes.js";
import { byEtherType, ETHER_TYPE } from "../links/ether-type.js";
import type { HeaderReader } from "../packet.js";

const FLAG = {
  checksum: 0x8000,
  key: 0x2000,
  sequence: 0x1000,
  acknowledgement: 0x0080,
  version: 0x0007,
} as const;
const PPTP_VERSION = 1;

const erspan3: HeaderReader = (layers, packet, buffer, start, end) => {
  const flags = uint16(buffer, start + 10);
  const hasPlatformHeader = (flags & 1) === 1;
  const holdsBareIp = ((flags >> 10) & 0x1f) === 2;
  const at = start + (hasPlatformHeader ? 20 : 12);
  if (holdsBareIp) layers.ip(packet, buffer, at, end);
  else layers.ethernet(packet, buffer, at, end);
};

export const gre: HeaderReader = (layers, packet, buffer, start, end) => {
  const flags = uint16(buffer, start);
  const type = uint16(buffer, start + 2);
  let at = start + 4;
  if (flags & FLAG.checksum) at += 4;
  if (flags & FLAG.key) at += 4;
  if (flags & FLAG.sequence) at += 4;
  // In version 0 this bit is reserved, and a receiver ignores it (RFC 2784 2.3).
  if (flags & FLAG.acknowledgement && (flags & FLAG.version) === PPTP_VERSION) at += 4;

  // ERSPAN type I shares type II's EtherType, and has neither a sequence number nor a header.
  if (type === ETHER_TYPE.erspan2) layers.ethernet(packet, buffer, flags & FLAG.sequence ? at + 8 : at, end);
  else if (type === ETHER_TYPE.erspan3) erspan3(layers, packet, buffer, at, end);
  else byEtherType(layers, packet, type, buffer, at, end);
};
