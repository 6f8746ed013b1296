/**
 * Counts what is not read, so that a report can name it.
 *
 * Most of a capture is other applications' TCP and UDP, which only raises a counter for its port. Unread
 * bytes are searched for SIP and MSRP text in a sample: the first packets of each port or kind, then one in
 * many, and all of them once some text has been found.
 */
import { uint8 } from "../bytes.js";
import { FlowTable } from "../flow-table.js";
import { NETWORK_LIMITS } from "../limits.js";
import { LossSum } from "./losses.js";
import type { Packet } from "../packet.js";
import type { CaptureNotice, Loss } from "../traffic.js";
import {
  CAPTURE_IP,
  describeUnread,
  portKind,
  UDP_PORT_KINDS,
  type UnreadCount,
  type UnreadKind,
} from "./kinds.js";

const PORTS = 65_536;
const FIRST_SEARCHED = 32;
/** A power of two. */
const THEN_ONE_IN = 256;
const SHORTEST_MESSAGE_BYTES = 60;
/** The start of a Via header's value, and of an MSRP path. */
const SIGNS = [Buffer.from("SIP/2.0/"), Buffer.from("-Path: msrp")];
const KINDS_LISTED = 6;

const SIP_PORT = 5060;
/** Every SigComp message begins with five bits set (RFC 3320 7). So does one in 32 of encrypted datagrams. */
const SIGCOMP_PREFIX = 0xf8;
const LEAST_SIGCOMP_MESSAGES = 3;
const SIGCOMP =
  "is compressed with SigComp, which is not read; turn SigComp off in the UE's IMS settings or in the simulator";

interface Tally {
  readonly kind: UnreadKind;
  count: number;
  readonly frames: number[];
  readonly framesWithText: number[];
  /** Set for a port, whose frames are counted elsewhere. */
  readonly total?: () => number;
}

function isSampled(count: number): boolean {
  return count <= FIRST_SEARCHED || (count & (THEN_ONE_IN - 1)) === 0;
}

function showsText(buffer: Buffer, start: number, end: number): boolean {
  if (end - start < SHORTEST_MESSAGE_BYTES) return false;
  const bytes = buffer.subarray(start, end);
  return SIGNS.some((sign) => bytes.includes(sign));
}

function note(frames: number[], frame: number): void {
  if (frames.length < NETWORK_LIMITS.listedFrames && frames.at(-1) !== frame) frames.push(frame);
}

/** The packets of one transport, by the lower of their two ports, which is mostly the service's. */
class PortCounts {
  readonly counts = new Uint32Array(PORTS);
  readonly firstFrames = new Uint32Array(PORTS);
  /** How many began as SigComp does. */
  readonly compressed = new Uint32Array(PORTS);
  readonly hasText = new Uint8Array(PORTS);
  readonly used: number[] = [];

  constructor(readonly transport: string) {}
}

export class UnreadTraffic {
  readonly udp = new PortCounts("UDP");
  readonly tcp = new PortCounts("TCP");
  private readonly tallies = new Map<string, Tally>();
  private readonly sigCompFlows = new FlowTable<LossSum>();
  private readonly sigComp: { readonly sum: LossSum; readonly isConfirmed: () => boolean }[] = [];

  add(packet: Packet, kind: UnreadKind, buffer: Buffer, start: number, end: number): void {
    const tally = this.tallyOf(kind);
    note(tally.frames, packet.frame);
    const isSearched = isSampled(++tally.count) || tally.framesWithText.length > 0;
    if (isSearched && showsText(buffer, start, end)) note(tally.framesWithText, packet.frame);
  }

  /** The payload of a datagram, or of a segment, that holds nothing of ours. */
  addPayload(packet: Packet, ports: PortCounts, buffer: Buffer, start: number, end: number): void {
    const port = Math.min(packet.ports >>> 16, packet.ports & 0xffff);
    const count = (ports.counts[port] = (ports.counts[port] ?? 0) + 1);
    if (count === 1) {
      ports.used.push(port);
      ports.firstFrames[port] = packet.frame;
    }
    if (start < end && uint8(buffer, start) >= SIGCOMP_PREFIX && this.addSigComp(packet, ports, port)) return;
    if (!(isSampled(count) || ports.hasText[port] === 1) || !showsText(buffer, start, end)) return;
    ports.hasText[port] = 1;
    const tally = this.tallyOf(portKind(`${ports.transport} port ${port}`), () => ports.counts[port] ?? 0);
    note(tally.framesWithText, packet.frame);
  }

  losses(): Loss[] {
    return this.sigComp.flatMap(({ sum, isConfirmed }) => (isConfirmed() ? sum.toLoss() : []));
  }

  notices(): CaptureNotice[] {
    const byPort = [...UDP_PORT_KINDS].flatMap(([port, kind]): Tally[] => {
      const count = this.udp.counts[port] ?? 0;
      return count === 0
        ? []
        : [{ kind, count, frames: [this.udp.firstFrames[port] ?? 0], framesWithText: [] }];
    });
    return [...this.tallies.values(), ...byPort].flatMap(
      ({ kind, count, total, frames, framesWithText }): CaptureNotice[] => {
        const what = describeUnread([{ name: kind.name, frames: total?.() ?? count }]);
        const advice = kind.advice ?? CAPTURE_IP;
        if (framesWithText.length > 0) {
          const detail = `SIP or MSRP text shows in traffic that was not read: ${what}; ${advice}.`;
          return [{ kind: "unread-messages", frames: framesWithText, detail }];
        }
        if (kind.advice === undefined) return [];
        return [
          {
            kind: kind.isLinkType ? "unknown-link-type" : "unread",
            frames,
            detail: `Not read: ${what}; ${advice}.`,
          },
        ];
      },
    );
  }

  /** What was not read, the most frequent first. */
  contents(): UnreadCount[] {
    const entries = [
      ...[...this.tallies.values()].map(({ kind, count }) => ({ name: kind.name, frames: count })),
      ...[this.udp, this.tcp].flatMap(({ transport, used, counts }) =>
        used.map((port) => ({ name: `${transport} port ${port}`, frames: counts[port] ?? 0 })),
      ),
    ].filter(({ frames }) => frames > 0);
    entries.sort((a, b) => b.frames - a.frames);
    const rest = entries.splice(KINDS_LISTED).reduce((sum, { frames }) => sum + frames, 0);
    return [...entries, ...(rest > 0 ? [{ name: "other kinds", frames: rest }] : [])];
  }

  private tallyOf(kind: UnreadKind, total?: () => number): Tally {
    const known = this.tallies.get(kind.name);
    if (known) return known;
    if (this.tallies.size >= NETWORK_LIMITS.unreadKinds && kind !== FURTHER_KINDS)
      return this.tallyOf(FURTHER_KINDS);
    const tally = { kind, count: 0, frames: [], framesWithText: [], total };
    this.tallies.set(kind.name, tally);
    return tally;
  }

  /** On SIP's own port or inside ESP the prefix is enough. Elsewhere every packet of the port must have it. */
  private addSigComp(packet: Packet, ports: PortCounts, port: number): boolean {
    const compressed = (ports.compressed[port] = (ports.compressed[port] ?? 0) + 1);
    const isCertain = port === SIP_PORT || packet.esp !== undefined;
    if (!isCertain && compressed !== ports.counts[port]) return false;
    const known = this.sigCompFlows.get(packet, packet.ports);
    known?.add(packet);
    if (!known && this.sigComp.length < NETWORK_LIMITS.trackedFlows) {
      const sum = this.sigCompFlows.add(packet, packet.ports, new LossSum(packet, "sigcomp", SIGCOMP)).value;
      const isConfirmed = (): boolean => {
        const count = ports.counts[port] ?? 0;
        return isCertain || (count >= LEAST_SIGCOMP_MESSAGES && ports.compressed[port] === count);
      };
      this.sigComp.push({ sum, isConfirmed });
    }
    return isCertain;
  }
}

const FURTHER_KINDS: UnreadKind = { name: "further kinds", advice: "look at them in Wireshark" };
