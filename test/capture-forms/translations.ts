/** `tcpdump -i any` on a host that translates addresses: every packet before and after the translation. */
import type { TestFrame } from "../support/network/capture-files.js";
import { addressBytes, bytes, ip } from "../support/network/packets.js";

interface End {
  readonly address: Buffer;
  readonly port: number;
}

export interface Translation {
  /** Whether the host is the UE's, and not the SS's. Its own packets are captured untranslated first. */
  readonly isAtUe: boolean;
  translate(end: End, isUe: boolean): End;
}

const textOf = (address: Buffer): string =>
  address.length === 4 ? address.join(".") : address.toString("hex").replace(/(.{4})(?!$)/g, "$1:");
const inSubnet = (prefix: string, address: Buffer): Buffer =>
  bytes(addressBytes(address.length === 4 ? prefix : "fd00::").subarray(0, -1), address.subarray(-1));

export const TRANSLATIONS: Readonly<Record<string, Translation>> = {
  "a masquerade": {
    isAtUe: true,
    translate: (end, isUe) => (isUe ? { ...end, address: inSubnet("100.64.0.0", end.address) } : end),
  },
  "a masquerade that changes ports": {
    isAtUe: true,
    translate: (end, isUe) =>
      isUe ? { address: inSubnet("100.64.0.0", end.address), port: end.port ^ 0x0800 } : end,
  },
  "a container's ports": {
    isAtUe: true,
    translate: (end, isUe) =>
      isUe ? end : { address: inSubnet("172.17.0.0", end.address), port: end.port + 1 },
  },
  "a translation of both ends": {
    isAtUe: false,
    translate: (end, isUe) => ({
      ...end,
      address: inSubnet(isUe ? "172.18.0.0" : "172.17.0.0", end.address),
    }),
  },
  "464XLAT": {
    isAtUe: true,
    translate: (end, isUe) =>
      end.address.length === 4
        ? {
            ...end,
            address: bytes(addressBytes(isUe ? "2001:db8:464::" : "64:ff9b::").subarray(0, 12), end.address),
          }
        : end,
  },
};

/** The frames are bare, unfragmented IP packets of TCP or UDP. */
export function onBothSides(
  frames: readonly TestFrame[],
  ue: string,
  { isAtUe, translate }: Translation,
): TestFrame[] {
  return frames.flatMap((frame) => {
    const packet = frame.bytes;
    const [protocol, addressesAt, size] = packet[0] >> 4 === 4 ? [packet[9], 12, 4] : [packet[6], 8, 16];
    const transport = Buffer.from(packet.subarray(addressesAt + 2 * size));
    const isUe = (index: number) =>
      packet
        .subarray(addressesAt + index * size)
        .subarray(0, size)
        .equals(addressBytes(ue));
    const [source, destination] = [0, 1].map((index) => {
      const address = packet.subarray(addressesAt + index * size).subarray(0, size);
      const end = translate({ address, port: transport.readUInt16BE(2 * index) }, isUe(index));
      transport.writeUInt16BE(end.port, 2 * index);
      return textOf(end.address);
    });
    const copy = { ...frame, bytes: ip(protocol, transport, { source, destination }) };
    return isUe(0) === isAtUe ? [frame, copy] : [copy, frame];
  });
}
