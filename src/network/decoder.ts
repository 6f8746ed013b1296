/**
 * Takes frames, and hands a TrafficReader the datagrams and streams inside them.
 *
 * Every frame of a capture passes through here, so the way to "not ours" allocates nothing: headers are read
 * in place, into one reused Packet. Checksums are never verified, because offloading leaves them wrong in
 * most captures. ICMP is not read, so the packets that it quotes do not count.
 */
import { type Frame, NO_PACKET } from "../capture/frame.js";
import { copyOf, int32, uint16, uint8 } from "./bytes.js";
import { Clock } from "./clock.js";
import { Esp } from "./esp/esp.js";
import { ExportedPdus } from "./links/exported-pdu.js";
import { Fragments } from "./ip/fragments.js";
import { NETWORK_LIMITS } from "./limits.js";
import { byEtherType, mpls } from "./links/ether-type.js";
import { LINK, LINK_READERS } from "./links/link-types.js";
import { USUAL_HEADER_BYTES, UsualFrames } from "./links/usual-frame.js";
import { Shortfalls, packetLoss } from "./unread/losses.js";
import { Notices } from "./unread/notices.js";
import { type Layers, PROTOCOL, Packet, SNAP_LENGTH } from "./packet.js";
import { Sctp } from "./sctp/sctp.js";
import type { EspChallenge, EspKey } from "./secrets.js";
import { TcpTracker } from "./tcp/tracker.js";
import type { Datagram, PendingFaults, TrafficReader } from "./traffic.js";
import { gre } from "./tunnels/gre.js";
import { gtpU, isGtpU } from "./tunnels/gtp.js";
import { udpTunnel } from "./tunnels/udp-tunnels.js";
import { ipProtocolKind, linkTypeKind, NOT_IP, OTHER_SCTP, type UnreadKind } from "./unread/kinds.js";
import { UnreadTraffic } from "./unread/unread-traffic.js";

const FRAMES_BETWEEN_SWEEPS = 4096;
const TOO_DEEP = `Frames with over ${NETWORK_LIMITS.nestedHeaders} nested headers were skipped.`;

/** Whether a payload that is cut too short to be recognised could still be the start of a text message. */
function mayBeText(buffer: Buffer, start: number, end: number): boolean {
  for (let at = start; at < Math.min(end, start + 16); at++) {
    const byte = uint8(buffer, at);
    if (byte > 0x7e || (byte < 0x20 && byte !== 0x0d && byte !== 0x0a)) return false;
  }
  return true;
}

export class NetworkDecoder implements Layers {
  readonly clock: Clock;
  readonly esp: Esp;
  readonly unread = new UnreadTraffic();
  private readonly packet = new Packet();
  private readonly usual = new UsualFrames();
  private readonly notices = new Notices();
  private readonly shortfalls: Shortfalls;
  private readonly fragments: Fragments;
  private readonly tcp: TcpTracker;
  private readonly sctp: Sctp;
  private readonly exportedPdus: ExportedPdus;

  constructor(
    private readonly reader: TrafficReader,
    espKeys: readonly EspKey[] = [],
  ) {
    this.clock = new Clock(this.notices);
    this.shortfalls = new Shortfalls(reader, this.notices);
    this.fragments = new Fragments(this, this.shortfalls);
    this.esp = new Esp(this, espKeys, this.notices);
    this.tcp = new TcpTracker(reader, this.notices, this.unread);
    this.sctp = new Sctp(this, reader);
    this.exportedPdus = new ExportedPdus(this, reader, this.notices);
  }

  frame(frame: Frame): void {
    const { packet, usual } = this;
    const { linkType, buffer, start, end } = frame;
    if (linkType === NO_PACKET) return;
    packet.frame = frame.number;
    packet.time = frame.time;
    this.clock.observe(frame, packet);
    packet.interface = frame.interface;
    packet.depth = packet.headers = packet.addressWords = 0;
    packet.missing = Math.max(0, frame.originalLength - (end - start));
    packet.shortfall = SNAP_LENGTH;
    packet.joined = packet.esp = undefined;
    packet.isLogged = packet.isSctp = false;
    packet.ports = 0;

    if (usual.read(frame, packet))
      this.transport(packet, usual.protocol, buffer, start + USUAL_HEADER_BYTES, usual.end);
    else this.link(packet, linkType, buffer, start, end);
    if (this.reader.espChallenges?.length) this.learnEspKeys(this.reader.espChallenges);
    if (frame.number % FRAMES_BETWEEN_SWEEPS === 0) this.sweep();
  }

  /** Gives up on the fragments and TCP holes that have waited too long by the latest frame. */
  sweep(): void {
    this.fragments.expire(this.packet.time);
    this.tcp.sweep(this.packet.stamp);
  }

  /** Hands over all that was still waiting. Call it once, after the last frame. */
  finish(): void {
    this.fragments.finish();
    this.tcp.finish();
    this.sctp.finish();
    this.exportedPdus.finish();
    for (const loss of [...this.esp.losses(), ...this.unread.losses(), ...this.shortfalls.summed()])
      this.reader.loss(loss);
    for (const notice of [...this.notices.all(), ...this.unread.notices()]) this.reader.notice(notice);
  }

  /** What `finish` would report now. The reading can go on after it. */
  pending(): PendingFaults {
    const { losses, waitingConnections } = this.tcp.pending();
    return {
      losses: [...losses, ...this.esp.pendingLosses(), ...this.unread.losses(), ...this.shortfalls.summed()],
      notices: [...this.notices.all(), ...this.unread.notices()],
      waitingConnections,
    };
  }

  link(packet: Packet, type: number, buffer: Buffer, start: number, end: number): void {
    const read = LINK_READERS[type];
    if (!this.enter(packet)) return;
    if (read) read(this, packet, buffer, start, end);
    else if (type === LINK.exportedPdu) this.exportedPdus.read(packet, buffer, start, end);
    else this.skip(packet, linkTypeKind(type), buffer, start, end);
  }

  skip(packet: Packet, kind: UnreadKind, buffer: Buffer, start: number, end: number): void {
    this.unread.add(packet, kind, buffer, start, end);
  }

  ethernet(packet: Packet, buffer: Buffer, start: number, end: number): void {
    if (this.enter(packet)) byEtherType(this, packet, uint16(buffer, start + 12), buffer, start + 14, end);
  }

  ip(packet: Packet, buffer: Buffer, start: number, end: number): void {
    if (!this.enter(packet)) return;
    packet.depth++;
    const version = uint8(buffer, start) >> 4;
    if (start + (version === 6 ? 40 : 20) > end) this.cutInHeader(packet);
    else if (version === 4) this.ipv4(packet, buffer, start, end);
    else if (version === 6) this.ipv6(packet, buffer, start, end);
    else this.skip(packet, NOT_IP, buffer, start, end);
  }

  transport(packet: Packet, protocol: number, buffer: Buffer, start: number, end: number): void {
    if (!this.enter(packet)) return;
    switch (protocol) {
      case PROTOCOL.tcp:
        // The start of a segment whose other fragments never came would arrive here out of its time.
        if (packet.missing > 0 && packet.shortfall !== SNAP_LENGTH) return;
        if (!this.tcp.segment(packet, buffer, start, end)) this.cutInHeader(packet);
        return;
      case PROTOCOL.udp:
        this.udp(packet, buffer, start, end);
        return;
      case PROTOCOL.ipv4:
      case PROTOCOL.ipv6:
        this.ip(packet, buffer, start, end);
        return;
      case PROTOCOL.gre:
        gre(this, packet, buffer, start, end);
        return;
      case PROTOCOL.mpls:
        mpls(this, packet, buffer, start, end);
        return;
      case PROTOCOL.esp:
        this.esp.read(packet, buffer, start, end);
        return;
      case PROTOCOL.ah:
        this.skipHeader(packet, 4 * (uint8(buffer, start + 1) + 2), buffer, start, end);
        return;
      case PROTOCOL.hopByHop:
      case PROTOCOL.routing:
      case PROTOCOL.destinationOptions:
        this.skipHeader(packet, 8 * (uint8(buffer, start + 1) + 1), buffer, start, end);
        return;
      case PROTOCOL.fragment:
        this.ipv6Fragment(packet, buffer, start, end);
        return;
      case PROTOCOL.sctp:
        this.sctp.read(packet, buffer, start, end);
        return;
      default:
        // ICMP quotes the packets that it answers, so its text would be mistaken for unread messages.
        this.skip(
          packet,
          ipProtocolKind(protocol),
          buffer,
          protocol === PROTOCOL.icmp || protocol === PROTOCOL.icmpv6 ? end : start,
          end,
        );
    }
  }

  cutInHeader(packet: Packet): void {
    if (packet.missing > 0 && packet.addressWords > 0) this.shortfalls.report(packet);
  }

  datagram(packet: Packet, buffer: Buffer, start: number, end: number): void {
    const isWanted = this.reader.wantsDatagram(buffer, start, end, packet.ports);
    if (isWanted && this.deliver(packet, copyOf(buffer, start, end))) return;
    if (!this.enter(packet) || udpTunnel(this, packet, buffer, start, end)) return;
    if (packet.missing > 0 && mayBeText(buffer, start, end)) this.shortfalls.report(packet);
    else if (packet.isSctp) this.skip(packet, OTHER_SCTP, buffer, start, end);
    else this.unread.addPayload(packet, this.unread.udp, buffer, start, end);
  }

  private learnEspKeys(challenges: EspChallenge[]): void {
    for (let next = challenges.shift(); next; next = challenges.shift()) this.esp.learn(next);
  }

  private enter(packet: Packet): boolean {
    if (++packet.headers <= NETWORK_LIMITS.nestedHeaders) return true;
    this.notices.add("limit", packet.frame, TOO_DEEP);
    return false;
  }

  private ipv4(packet: Packet, buffer: Buffer, start: number, frameEnd: number): void {
    const contentStart = start + 4 * (uint8(buffer, start) & 0x0f);
    const length = uint16(buffer, start + 2);
    // Segmentation offload leaves the length at zero. Otherwise the length cuts off the link's padding.
    const end = length === 0 ? frameEnd : packet.limitTo(start + length, frameEnd);
    const protocol = uint8(buffer, start + 9);
    const fragment = uint16(buffer, start + 6) & 0x3fff;
    packet.setAddresses(buffer, start + 12, 2);
    packet.ipId = uint16(buffer, start + 4);
    packet.hopLimit = uint8(buffer, start + 8);

    if (contentStart < start + 20 || contentStart > end) this.cutInHeader(packet);
    else if (fragment === 0) this.transport(packet, protocol, buffer, contentStart, end);
    else {
      const id = (protocol << 16) | packet.ipId;
      const header = { id, protocol, offset: 8 * (fragment & 0x1fff), isLast: (fragment & 0x2000) === 0 };
      this.fragments.add(packet, header, buffer, contentStart, end);
    }
  }

  private ipv6(packet: Packet, buffer: Buffer, start: number, frameEnd: number): void {
    const length = uint16(buffer, start + 4);
    const end = length === 0 ? frameEnd : packet.limitTo(start + 40 + length, frameEnd);
    packet.setAddresses(buffer, start + 8, 8);
    packet.ipId = 0;
    packet.hopLimit = uint8(buffer, start + 7);
    this.transport(packet, uint8(buffer, start + 6), buffer, start + 40, end);
  }

  /** An IPv6 extension header or AH, each of which begins with the protocol that follows it. */
  private skipHeader(packet: Packet, length: number, buffer: Buffer, start: number, end: number): void {
    if (start + length > end) this.cutInHeader(packet);
    else this.transport(packet, uint8(buffer, start), buffer, start + length, end);
  }

  private ipv6Fragment(packet: Packet, buffer: Buffer, start: number, end: number): void {
    const offset = uint16(buffer, start + 2) & 0xfff8;
    const isLast = (uint8(buffer, start + 3) & 1) === 0;
    // A fragment that is the whole datagram stands apart from any others with its id (RFC 6946).
    if (start + 8 > end || (offset === 0 && isLast)) this.skipHeader(packet, 8, buffer, start, end);
    else {
      const header = { id: int32(buffer, start + 4), protocol: uint8(buffer, start), offset, isLast };
      this.fragments.add(packet, header, buffer, start + 8, end);
    }
  }

  private udp(packet: Packet, buffer: Buffer, start: number, ipEnd: number): void {
    if (start + 8 > ipEnd) {
      this.cutInHeader(packet);
      return;
    }
    packet.ports = int32(buffer, start);
    const length = uint16(buffer, start + 4);
    const isSound = length >= 8 && (packet.missing > 0 || start + length <= ipEnd);
    const end = isSound ? packet.limitTo(start + length, ipEnd) : ipEnd;
    if (isGtpU(packet, buffer, start + 8, end)) gtpU(this, packet, buffer, start + 8, end);
    else this.datagram(packet, buffer, start + 8, end);
  }

  /** False where a whole datagram holds no message after all. */
  private deliver(packet: Packet, bytes: Buffer): boolean {
    const { source, destination, tap, shortfall } = packet;
    const { frames, first, last } = packet.origin;
    const datagram: Datagram = {
      transport: packet.isLogged ? "unknown" : packet.isSctp ? "SCTP" : "UDP",
      frames,
      first,
      last,
      source,
      destination,
      bytes,
      tap,
      esp: packet.esp,
      hopLimit: (!packet.isLogged && packet.hopLimit) || undefined,
    };
    if (packet.missing === 0) return this.reader.datagram(datagram);
    const loss = packetLoss(packet, shortfall.kind, shortfall.reason);
    this.reader.datagram({ ...datagram, loss });
    this.reader.loss(loss);
    return true;
  }
}
