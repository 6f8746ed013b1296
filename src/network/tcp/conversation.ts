import { firstIndex } from "../../common/sorted.js";
import type { Stamp } from "../../common/stamp.js";
import { NETWORK_LIMITS } from "../limits.js";
import type { Packet } from "../packet.js";
import type { Connection, Loss, Side, Stall, StreamReader, TrafficReader } from "../traffic.js";
import { Delivery } from "./delivery.js";
import type { Direction } from "./direction.js";
import { FLAG, type Segment } from "./segment.js";
import { merged } from "../../common/merged.js";

/** Without a handshake, a stream's first data waits this long for segments that belong before it. */
const START_WAIT = { seconds: 3, frames: 10_000 } as const;
/** A hole that the peer acknowledged is never sent again. Only another tap can fill it, and not this late. */
const HOLE_WAIT_SECONDS = 60;
/** Sequence numbers further than this from a stream's are not of that stream. */
const FARTHEST_BYTES = 2 ** 24;

function addFrames(list: number[], packet: Packet): void {
  for (const frame of packet.joined?.frames ?? [packet.frame]) {
    const at = (list.at(-1) ?? 0) < frame ? list.length : firstIndex(list, (other) => other >= frame);
    if (list[at] !== frame) list.splice(at, 0, frame);
  }
}

/** Reads the segments of one connection: its handshake, its end, and what each shows of the two streams. */
export class Conversation {
  readonly connection: Connection;
  private readonly reader: StreamReader;
  private readonly delivery: Delivery;
  private reset: Stamp | undefined;
  /** Since when data has waited while the start of a stream is not known. */
  private unsettledSince: Stamp | undefined;
  private awaitsHandshakeAck = false;
  /** The sequence number that follows the client's SYN. */
  private afterSyn: number | undefined;
  private hasData = false;
  private readonly openStalls: Partial<Record<Side, Stall>> = {};

  constructor(
    private readonly traffic: TrafficReader,
    packet: Packet,
    sender: Side,
  ) {
    const { source, destination } = packet;
    this.connection = {
      client: sender === "client" ? source : destination,
      server: sender === "client" ? destination : source,
      opened: packet.origin.first,
      seen: { client: sender === "client", server: sender === "server" },
      handshake: "unseen",
      setupFrames: [],
      frames: [],
      retransmissions: [],
      esp: packet.esp,
    };
    this.reader = traffic.connection(this.connection);
    this.delivery = new Delivery(this.connection, this.reader);
  }

  /** Whether the reader has lost interest before the connection's end. */
  get unwanted(): boolean {
    return this.reader.done && !(this.delivery.client.ended && this.delivery.server.ended);
  }

  /** Whether the capture shows neither a whole handshake nor any data, as with a port scan. */
  get isTentative(): boolean {
    return !this.hasData && this.connection.handshake !== "complete";
  }

  get heldCost(): number {
    return this.delivery.heldCost;
  }

  /** Whether it has bytes, or a hole, that its reader has not yet turned into a message or a loss. */
  get isWaiting(): boolean {
    const isUnfinished = ({ side, started, ended, next, frontier }: Direction): boolean =>
      started && !ended && (next < frontier.offset || (this.reader.unfinished?.(side)?.length ?? 0) > 0);
    return this.heldCost > 0 || isUnfinished(this.delivery.client) || isUnfinished(this.delivery.server);
  }

  pendingLosses(): Loss[] {
    return this.reader.pendingLosses?.() ?? [];
  }

  /** Whether a SYN with this number can be the late or repeated beginning of the side's stream. */
  beginsWith(side: Side, sequence: number): boolean {
    const direction = this.delivery[side];
    if (!direction.anchored) return true;
    const distance = direction.start - direction.offsetOf(sequence + 1);
    return direction.started ? distance === 0 : distance >= -1 && distance < FARTHEST_BYTES;
  }

  /** Whether a segment's number lies so far off that it is of another connection with these ports. */
  isStray(side: Side, { sequence }: Segment): boolean {
    const direction = this.delivery[side];
    if (!direction.anchored) return false;
    const offset = direction.offsetOf(sequence);
    if (offset < direction.start - FARTHEST_BYTES) return true;
    // On an open connection, a leap forward is taken for a gap.
    return this.connection.closed !== undefined && offset > direction.frontier.offset + FARTHEST_BYTES;
  }

  receive(side: Side, packet: Packet, segment: Segment): void {
    const { connection, delivery } = this;
    const direction = delivery[side];
    const { origin } = packet;
    this.settleIfDue(origin.last);
    connection.seen[side] = true;
    if (this.notesFrames) addFrames(connection.frames, packet);
    this.followHandshake(side, packet, segment);
    if (segment.has(FLAG.fin | FLAG.reset))
      connection.closed ??= merged(origin.last, { by: side, isReset: segment.has(FLAG.reset) });
    if (segment.has(FLAG.reset)) {
      this.readReset(direction, packet, segment);
      return;
    }

    if (segment.isWindowClosed || connection.stalls) this.followWindow(side, segment, origin.last);
    const acknowledges = this.readAcknowledgement(delivery.peerOf(direction), packet, segment);
    const start = direction.offsetOf(segment.has(FLAG.syn) ? segment.sequence + 1 : segment.sequence);
    if (segment.has(FLAG.syn)) direction.startAt(start);
    if (segment.has(FLAG.fin) || !direction.isKeepAlive(start, segment.length, packet.time)) {
      const end = start + segment.length;
      direction.consider(start);
      direction.frontier.atLeast(start, origin.last, packet.tap);
      direction.frontier.exactly(segment.has(FLAG.fin) ? end + 1 : end, origin.last, packet.tap);
      if (segment.length > 0) this.readData(direction, packet, segment, start, acknowledges);
      if (segment.has(FLAG.fin)) {
        delivery.offer(direction, { start: end, end: end + 1, bytes: undefined, origin, acknowledges });
      }
    }
    delivery.pump();
    const isSettled = [direction, delivery.peerOf(direction)].every(
      ({ started, anchored }) => started || !anchored,
    );
    if (!isSettled && delivery.heldCost > 0) this.unsettledSince ??= origin.last;
  }

  /** Stops waiting for what will not come any more. */
  expire(now: Stamp): void {
    this.settleIfDue(now);
    while (this.unsettledSince === undefined && this.hasStaleHole(now)) this.delivery.giveUpOldest();
  }

  /** Gives up on holes until no more than `cost` is held. */
  shrinkTo(cost: number): void {
    this.settle();
    while (this.heldCost > cost && this.delivery.giveUpOldest(true));
  }

  finish(): void {
    this.settle();
    this.delivery.finish(this.reset);
  }

  /** A day of another host's TLS must not cost memory for each of its packets. */
  private get notesFrames(): boolean {
    return (
      this.connection.frames.length < NETWORK_LIMITS.framesOfUnreadConnection || this.reader.isBlind !== true
    );
  }

  private followWindow(side: Side, { isWindowClosed }: Segment, stamp: Stamp): void {
    const open = this.openStalls[side];
    if (open && !isWindowClosed) {
      open.to = stamp;
      this.openStalls[side] = undefined;
    } else if (!open && isWindowClosed && this.notesFrames) {
      (this.connection.stalls ??= []).push((this.openStalls[side] = { by: side, from: stamp }));
    }
  }

  private followHandshake(side: Side, packet: Packet, segment: Segment): void {
    const { connection } = this;
    const isUnanswered = connection.handshake === "unanswered";
    if (segment.has(FLAG.reset)) {
      if (!isUnanswered || side === "client") return;
      connection.handshake = "refused";
    } else if (segment.has(FLAG.syn)) {
      this.awaitsHandshakeAck ||= segment.has(FLAG.ack) && connection.handshake !== "complete";
      if (segment.has(FLAG.ack)) connection.handshake = "complete";
      else if (connection.handshake === "unseen") {
        this.afterSyn = (segment.sequence + 1) | 0;
        connection.handshake = this.delivery.server.anchored && side === "client" ? "complete" : "unanswered";
      }
    } else {
      // The client's first acknowledgement stands in for a lost answer. A later one leaves open where the server began.
      if (isUnanswered && segment.has(FLAG.ack))
        connection.handshake =
          side === "client" && segment.sequence === this.afterSyn ? "complete" : "unseen";
      if (side === "server" || !(this.awaitsHandshakeAck || isUnanswered)) return;
      this.awaitsHandshakeAck = false;
      if (segment.length > 0) return;
    }
    addFrames(connection.setupFrames, packet);
  }

  /** Data that was under way may still follow a reset, so the streams end only when the connection is retired. */
  private readReset(direction: Direction, packet: Packet, segment: Segment): void {
    this.reset ??= packet.stamp;
    const peer = this.delivery.peerOf(direction);
    if (peer.anchored) this.readAcknowledgement(peer, packet, segment);
    if (!direction.anchored) return;
    const offset = direction.offsetOf(segment.sequence);
    const { frontier } = direction;
    if (offset - frontier.offset < FARTHEST_BYTES) frontier.atLeast(offset, packet.stamp, packet.tap);
  }

  /** Returns the peer's offset that the segment acknowledges. */
  private readAcknowledgement(peer: Direction, packet: Packet, segment: Segment): number {
    if (!segment.has(FLAG.ack)) return -Infinity;
    const isFirst = !peer.anchored;
    const offset = peer.offsetOf(segment.acknowledgement);
    if (!isFirst && Math.abs(offset - peer.frontier.offset) > FARTHEST_BYTES) return -Infinity;
    if (segment.has(FLAG.syn)) peer.startAt(offset);
    peer.consider(offset);
    peer.acknowledged = Math.max(peer.acknowledged, offset);
    if (offset > peer.frontier.offset) peer.frontier.atLeast(offset, packet.stamp, packet.tap);
    return offset;
  }

  private readData(
    direction: Direction,
    packet: Packet,
    segment: Segment,
    start: number,
    acknowledges: number,
  ): void {
    const { origin } = packet;
    this.hasData = true;
    const bytes = segment.data;
    const end = start + bytes.length;
    const sentEnd = start + segment.length;
    if (direction.retransmissions.observe(packet, start, sentEnd) && this.notesFrames)
      this.connection.retransmissions.push(origin.last);
    if (start + 1 < direction.start) this.reportBeforeStart(direction, origin.last);
    if (end < sentEnd && !direction.ended && (!direction.started || sentEnd > direction.next)) {
      direction.noteCut({ start: end, end: sentEnd, stamp: origin.last });
    }
    if (end > start) this.delivery.offer(direction, { start, end, bytes, origin, acknowledges });
  }

  private reportBeforeStart(direction: Direction, stamp: Stamp): void {
    if (direction.precededStart) return;
    direction.precededStart = true;
    const reason =
      "came too long after the data that follows it to be read; begin the capture before the connection";
    this.traffic.loss(this.delivery.lossOf(direction, "tcp-gap", this.connection.opened, stamp, reason));
  }

  private settleIfDue(now: Stamp): void {
    const since = this.unsettledSince;
    if (!since) return;
    if (now.time - since.time > START_WAIT.seconds || now.frame - since.frame > START_WAIT.frames)
      this.settle();
  }

  private settle(): void {
    this.unsettledSince = undefined;
    this.delivery.client.startAtLowest();
    this.delivery.server.startAtLowest();
    this.delivery.pump();
  }

  private hasStaleHole(now: Stamp): boolean {
    const direction = this.delivery.longestWaiting();
    const piece = direction?.held[0];
    if (!direction || !piece || now.time - piece.origin.last.time <= HOLE_WAIT_SECONDS) return false;
    return piece.start <= Math.max(direction.next, direction.acknowledged);
  }
}
