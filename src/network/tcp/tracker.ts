/**
 * Sorts TCP segments into connections, by their innermost addresses and ports, in bounded memory.
 *
 * Once a reader is done with a connection, only a stub remains, which absorbs its packets at the cost of one
 * look-up until a new SYN reuses the ports.
 */
import type { Stamp } from "../../common/stamp.js";
import { int32, uint8 } from "../bytes.js";
import { type FlowEntry, FlowTable } from "../flow-table.js";
import { NETWORK_LIMITS } from "../limits.js";
import type { Notices } from "../unread/notices.js";
import type { Packet } from "../packet.js";
import { otherSide, type PendingFaults, type Side, type TrafficReader } from "../traffic.js";
import type { UnreadTraffic } from "../unread/unread-traffic.js";
import { Conversation } from "./conversation.js";
import { FLAG, Segment } from "./segment.js";

/** The header up to and including the flags. */
const ESSENTIAL_HEADER_BYTES = 14;
/** A copy of a SYN at the same tap comes sooner than this. */
const REUSE_SECONDS = 1;
const TOO_MANY = `Over ${NETWORK_LIMITS.openConnections} TCP connections were open at once, and the longest idle ones were set aside.`;

interface Tracked {
  /** Missing once the reader is done with it. */
  conversation: Conversation | undefined;
  readonly entries: FlowEntry<End>[];
  lastFrame: number;
  closed: boolean;
}

/** One side of a connection, as the sender of segments. */
interface End {
  readonly tracked: Tracked;
  readonly side: Side;
  syn: { readonly sequence: number; readonly time: number; readonly tap: number } | undefined;
}

/** Whether nothing more is to be expected of it. */
function isSpent({ conversation, closed }: Tracked): boolean {
  return !conversation || closed || conversation.isTentative;
}

export class TcpTracker {
  private readonly table = new FlowTable<End>();
  private readonly all = new Set<Tracked>();
  /** Those that hold data, in the order in which they began to. */
  private readonly waiting = new Set<Tracked>();
  private readonly current = new Segment();
  private heldCost = 0;
  private purgeAtSize = 2 * NETWORK_LIMITS.spentConnections;

  constructor(
    private readonly reader: TrafficReader,
    private readonly notices: Notices,
    private readonly unread: UnreadTraffic,
  ) {}

  /** False where too little of the header was captured. */
  segment(packet: Packet, buffer: Buffer, start: number, end: number): boolean {
    if (start + ESSENTIAL_HEADER_BYTES > end) return false;
    const dataStart = start + 4 * (uint8(buffer, start + 12) >> 4);
    if (dataStart < start + 20 || dataStart > end + packet.missing) return true;
    packet.ports = int32(buffer, start);
    const flags = uint8(buffer, start + 13);
    const known = this.table.get(packet, packet.ports);
    if (known && !known.tracked.conversation && (flags & FLAG.syn) === 0) {
      known.tracked.lastFrame = packet.frame;
      known.tracked.closed ||= (flags & (FLAG.fin | FLAG.reset)) !== 0;
      if (dataStart < end) this.unread.addPayload(packet, this.unread.tcp, buffer, dataStart, end);
    } else this.route(known, packet, this.current.read(buffer, start, dataStart, end, packet.missing));
    return true;
  }

  sweep(now: Stamp): void {
    for (const tracked of this.waiting) {
      this.update(tracked, (conversation) => {
        conversation.expire(now);
      });
    }
  }

  pending(): Omit<PendingFaults, "notices"> {
    const conversations = [...this.all].flatMap(({ conversation }) => conversation ?? []);
    return {
      losses: conversations.flatMap((conversation) => conversation.pendingLosses()),
      waitingConnections: conversations.flatMap(({ isWaiting, connection }) => (isWaiting ? connection : [])),
    };
  }

  finish(): void {
    for (const tracked of this.all) this.retire(tracked);
  }

  private route(known: End | undefined, packet: Packet, segment: Segment): void {
    const sender = this.senderOf(known, packet, segment);
    if (!sender) return;
    this.receive(sender, packet, segment);
    const { buffer, start, end } = segment;
    if (!sender.tracked.conversation && start < end)
      this.unread.addPayload(packet, this.unread.tcp, buffer, start, end);
  }

  /** Finds the segment's connection, or opens one. Undefined for a leftover of an earlier connection. */
  private senderOf(known: End | undefined, packet: Packet, segment: Segment): End | undefined {
    if (known) {
      if (segment.has(FLAG.syn)) {
        if (isOwnSyn(known, packet, segment)) return known;
      } else if (segment.has(FLAG.reset) || !known.tracked.conversation?.isStray(known.side, segment))
        return known;
      else if (segment.length === 0) return undefined;
      this.retire(known.tracked);
    }
    return this.open(packet, segment);
  }

  private open(packet: Packet, segment: Segment): End {
    if (this.all.size >= this.purgeAtSize) this.purge(packet.frame);
    const side = segment.has(FLAG.syn) && segment.has(FLAG.ack) ? "server" : "client";
    const conversation = new Conversation(this.reader, packet, side);
    conversation.connection.firstSequence = segment.sequence;
    const tracked: Tracked = { conversation, entries: [], lastFrame: packet.frame, closed: false };
    const entry = this.table.add(packet, packet.ports, { tracked, side, syn: undefined });
    const peer: End = { tracked, side: otherSide(side), syn: undefined };
    tracked.entries.push(entry, this.table.addReverse(entry, peer));
    this.all.add(tracked);
    return entry.value;
  }

  private receive(sender: End, packet: Packet, segment: Segment): void {
    const { tracked } = sender;
    tracked.lastFrame = packet.frame;
    tracked.closed ||= segment.has(FLAG.fin | FLAG.reset);
    if (segment.has(FLAG.syn))
      sender.syn ??= { sequence: segment.sequence, time: packet.time, tap: packet.tap };
    this.update(tracked, (conversation) => {
      if (conversation.heldCost > 0) conversation.expire(packet.stamp);
      conversation.receive(sender.side, packet, segment);
      const limit = NETWORK_LIMITS.heldBytesPerConnection;
      if (conversation.heldCost > limit) conversation.shrinkTo(limit / 2);
    });
    if (this.heldCost > NETWORK_LIMITS.heldBytes) this.relieve();
  }

  /** Lets a conversation act, and keeps the account of what it holds. */
  private update(tracked: Tracked, act: (conversation: Conversation) => void): void {
    const { conversation } = tracked;
    if (!conversation) return;
    const before = conversation.heldCost;
    act(conversation);
    if (conversation.unwanted) tracked.conversation = undefined;
    const after = tracked.conversation?.heldCost ?? 0;
    this.heldCost += after - before;
    if (after > 0) this.waiting.add(tracked);
    else if (before > 0) this.waiting.delete(tracked);
  }

  private relieve(): void {
    for (const tracked of this.waiting) {
      if (this.heldCost <= NETWORK_LIMITS.heldBytes / 2) return;
      this.update(tracked, (conversation) => {
        conversation.shrinkTo(0);
      });
    }
  }

  /** Retires the longest idle connections of each kind that is over its limit. */
  private purge(frame: number): void {
    const { spentConnections, openConnections } = NETWORK_LIMITS;
    const idleFirst = [...this.all].sort((a, b) => a.lastFrame - b.lastFrame);
    const spent = idleFirst.filter(isSpent).slice(0, -spentConnections);
    const open = idleFirst.filter((tracked) => !isSpent(tracked)).slice(0, -openConnections);
    if (open.length > 0) this.notices.add("limit", frame, TOO_MANY);
    for (const tracked of [...spent, ...open]) this.retire(tracked);
    this.purgeAtSize = this.all.size + spentConnections;
  }

  private retire(tracked: Tracked): void {
    this.update(tracked, (conversation) => {
      conversation.finish();
    });
    for (const entry of tracked.entries) this.table.delete(entry);
    this.all.delete(tracked);
  }
}

/** Whether a SYN is this connection's, and not that of a new one with the same ports. */
function isOwnSyn({ tracked, side, syn }: End, packet: Packet, { sequence }: Segment): boolean {
  if (!syn) return tracked.conversation?.beginsWith(side, sequence) ?? false;
  // Simple stacks and replays begin every connection with the same number.
  const isReuse = tracked.closed && syn.tap === packet.tap && packet.time - syn.time >= REUSE_SECONDS;
  return syn.sequence === sequence && !isReuse;
}
