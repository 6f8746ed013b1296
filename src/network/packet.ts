import type { Stamp } from "../common/stamp.js";
import { endpointOf } from "./address.js";
import { int32 } from "./bytes.js";
import { NETWORK_LIMITS } from "./limits.js";
import type { Endpoint, EspOpening, Origin } from "./traffic.js";
import type { UnreadKind } from "./unread/kinds.js";

/** Why the end of a packet is missing. */
export interface Shortfall {
  readonly kind: "snap-length" | "lost-fragment" | "limit";
  /** The cause and its remedy, to follow the name of the flow in a sentence. */
  readonly reason: string;
}

export const SNAP_LENGTH: Shortfall = {
  kind: "snap-length",
  reason: "was cut short by the capture's snap length; capture whole packets (tcpdump -s 0)",
};

/**
 * What the headers read so far say about a frame. One object serves all frames, and each inner header
 * overwrites the outer one's values, so that decoding allocates nothing.
 */
export class Packet {
  frame = 0;
  time = 0;
  interface = 0;
  /** IP headers passed. */
  depth = 0;
  /** Headers of any kind passed. */
  headers = 0;
  /** The source's words and then the destination's: one each for IPv4, four for IPv6. */
  readonly addresses = new Int32Array(8);
  /** 0 before the first IP header. */
  addressWords = 0;
  /** The source port in the upper half and the destination port in the lower; 0 where not known. */
  ports = 0;
  /** 0 for IPv6. */
  ipId = 0;
  hopLimit = 0;
  /** Bytes that the headers promise beyond the last one at hand. */
  missing = 0;
  shortfall = SNAP_LENGTH;
  /** Set where the bytes came in fragments. */
  joined: Origin | undefined = undefined;
  /** Set once an ESP header has been passed. */
  esp: EspOpening | undefined = undefined;

  /** Whether a log made up the headers around the message, so that they do not show its transport. */
  isLogged = false;
  isSctp = false;

  get tap(): number {
    return this.interface * NETWORK_LIMITS.nestedHeaders + this.depth;
  }

  get stamp(): Stamp {
    return { frame: this.frame, time: this.time };
  }

  get origin(): Origin {
    if (this.joined) return this.joined;
    const { stamp } = this;
    return { frames: [this.frame], first: stamp, last: stamp };
  }

  get source(): Endpoint {
    return this.endpoint(0, this.ports >>> 16);
  }

  get destination(): Endpoint {
    return this.endpoint(this.addressWords / 2, this.ports & 0xffff);
  }

  /** Takes a source and a destination address that lie side by side, `words` in all. */
  setAddresses(buffer: Buffer, at: number, words: number): void {
    for (let index = 0; index < words; index++) this.addresses[index] = int32(buffer, at + 4 * index);
    this.addressWords = words;
    this.ports = 0;
  }

  /** Takes the end that a header promises, and returns the end of the bytes at hand. */
  limitTo(promisedEnd: number, end: number): number {
    this.missing = Math.max(0, promisedEnd - end);
    return Math.min(promisedEnd, end);
  }

  clone(): Packet {
    const copy = new Packet();
    copy.addresses.set(this.addresses);
    return Object.assign(copy, this, { addresses: copy.addresses });
  }

  private endpoint(firstWord: number, port: number): Endpoint {
    return endpointOf(this.addresses, firstWord, this.addressWords / 2, port);
  }
}

/** The decoder as its parts see it. In each call the bytes at hand lie from `start` to `end`. */
export interface Layers {
  /** A frame, by its LINKTYPE_ value. */
  link(packet: Packet, type: number, buffer: Buffer, start: number, end: number): void;
  ethernet(packet: Packet, buffer: Buffer, start: number, end: number): void;
  /** IPv4 or IPv6, by the header's own version. */
  ip(packet: Packet, buffer: Buffer, start: number, end: number): void;
  /** What follows an IP header, by its protocol number. */
  transport(packet: Packet, protocol: number, buffer: Buffer, start: number, end: number): void;
  /** The bytes ended inside a header. */
  cutInHeader(packet: Packet): void;
  /** What follows a UDP header. */
  datagram(packet: Packet, buffer: Buffer, start: number, end: number): void;
  /** Bytes that are not read, and only counted. */
  skip(packet: Packet, kind: UnreadKind, buffer: Buffer, start: number, end: number): void;
}

/** Reads one header, and hands on what follows it. */
export type HeaderReader = (
  layers: Layers,
  packet: Packet,
  buffer: Buffer,
  start: number,
  end: number,
) => void;

/** The same for a header that may turn out not to be there, which returns false. */
export type TunnelReader = (...input: Parameters<HeaderReader>) => boolean;

export function usesPort({ ports }: Packet, port: number): boolean {
  return (ports & 0xffff) === port || ports >>> 16 === port;
}

/** IANA's protocol numbers. */
export const PROTOCOL = {
  hopByHop: 0,
  icmp: 1,
  ipv4: 4,
  tcp: 6,
  udp: 17,
  ipv6: 41,
  routing: 43,
  fragment: 44,
  gre: 47,
  esp: 50,
  ah: 51,
  icmpv6: 58,
  none: 59,
  destinationOptions: 60,
  sctp: 132,
  mpls: 137,
} as const;
