/** SCTP (RFC 9260), which carries each SIP message as one user message (RFC 4168 3.2). */
import { copyOf, int32, uint16, uint8 } from "../bytes.js";
import { BOOKKEEPING_BYTES, NETWORK_LIMITS } from "../limits.js";
import { packetLoss } from "../unread/losses.js";
import { joinedOrigin } from "../origin.js";
import type { Layers, Packet, Shortfall } from "../packet.js";
import type { Origin, TrafficReader } from "../traffic.js";
import { OTHER_SCTP } from "../unread/kinds.js";

const COMMON_HEADER_BYTES = 12;
const DATA_CHUNK = 0;
const DATA_HEADER_BYTES = 16;
const FLAG = { ends: 1, begins: 2 } as const;
const LOST_CHUNK: Shortfall = {
  kind: "lost-fragment",
  reason: "is part of an SCTP message whose other chunks are not in the capture",
};
const SKIPPED_CHUNKS = "follows SCTP data that is not in the capture";

interface Chunk {
  readonly flags: number;
  readonly packet: Packet;
  readonly origin: Origin;
  readonly bytes: Buffer;
}

/** What one end of an association sends. Chunks are numbered by their TSN. */
class Direction {
  /** The chunks of messages that are not whole yet. */
  readonly pending = new Map<number, Chunk>();
  /** Every TSN seen since the first message of ours, with its packet while the one before it is missing. */
  readonly seen = new Map<number, Packet | undefined>();
  lowest: number | undefined;
}

export class Sctp {
  /** By ports and verification tag, which stay the same on every path of an association. */
  private readonly directions = new Map<string, Direction>();
  private pendingCost = 0;

  constructor(
    private readonly layers: Layers,
    private readonly reader: TrafficReader,
  ) {}

  read(packet: Packet, buffer: Buffer, start: number, end: number): void {
    packet.ports = int32(buffer, start);
    packet.isSctp = true;
    // Between equal ports, only the addresses tell two directions apart that chose the same tag.
    const isUpward =
      packet.ports >>> 16 === (packet.ports & 0xffff) && packet.source.address < packet.destination.address;
    const key = `${packet.ports} ${int32(buffer, start + 4)} ${String(isUpward)}`;
    let isKept = false;
    for (
      let at = start + COMMON_HEADER_BYTES;
      at + 4 <= end && uint16(buffer, at + 2) >= 4;
      at += (uint16(buffer, at + 2) + 3) & ~3
    ) {
      if (uint8(buffer, at) !== DATA_CHUNK || uint16(buffer, at + 2) <= DATA_HEADER_BYTES) continue;
      if (this.readData(key, packet, buffer, at, end)) isKept = true;
    }
    if (!isKept) this.layers.skip(packet, OTHER_SCTP, buffer, start, end);
  }

  /** Hands over the starts of messages that never became whole, and reports chunks that never came. */
  finish(): void {
    for (const direction of this.directions.values()) {
      this.giveUp(direction);
      for (const [number, packet] of direction.seen) {
        if (packet && number !== direction.lowest)
          this.reader.loss(packetLoss(packet, "lost-fragment", SKIPPED_CHUNKS));
      }
    }
  }

  private readData(key: string, packet: Packet, buffer: Buffer, at: number, end: number): boolean {
    const flags = uint8(buffer, at + 1);
    const dataStart = at + DATA_HEADER_BYTES;
    const chunkEnd = at + uint16(buffer, at + 2);
    const dataEnd = Math.min(chunkEnd, end);
    let direction = this.directions.get(key);
    if (!direction) {
      const isOurs =
        flags & FLAG.begins && this.reader.wantsDatagram(buffer, dataStart, dataEnd, packet.ports);
      const isFragment = (flags & (FLAG.begins | FLAG.ends)) !== (FLAG.begins | FLAG.ends);
      // A later fragment may overtake the first, and only the first tells whose the message is.
      if (!isOurs && !(isFragment && !(flags & FLAG.begins))) return false;
      if (this.directions.size >= NETWORK_LIMITS.trackedFlows) return false;
      this.directions.set(key, (direction = new Direction()));
    }
    const number = int32(buffer, at + 4);
    if (direction.seen.has(number)) return true;
    const own = packet.clone();
    own.limitTo(chunkEnd, end);
    direction.seen.set(number, direction.seen.has((number - 1) | 0) ? undefined : own);
    if (direction.seen.has((number + 1) | 0)) direction.seen.set((number + 1) | 0, undefined);
    if (direction.lowest === undefined || ((number - direction.lowest) | 0) < 0) direction.lowest = number;
    this.join(direction, number, {
      flags,
      packet: own,
      origin: packet.origin,
      bytes: copyOf(buffer, dataStart, dataEnd),
    });
    return true;
  }

  /** The fragments of a message have consecutive numbers (RFC 9260 6.9). */
  private join(direction: Direction, number: number, chunk: Chunk): void {
    const { pending } = direction;
    pending.set(number, chunk);
    this.pendingCost += chunk.bytes.length + BOOKKEEPING_BYTES;
    const reach = (step: number, flag: number): number | undefined => {
      for (
        let count = 0, at = number;
        count < NETWORK_LIMITS.fragmentsPerDatagram;
        count++, at = (at + step) | 0
      ) {
        const flags = pending.get(at)?.flags;
        if (flags === undefined) break;
        if (flags & flag) return at;
      }
      return undefined;
    };
    const first = reach(1, FLAG.ends) === undefined ? undefined : reach(-1, FLAG.begins);
    if (first !== undefined) this.deliver(direction, first);
    else if (this.pendingCost > NETWORK_LIMITS.pendingFragmentBytes)
      for (const it of this.directions.values()) this.giveUp(it);
  }

  /** Hands over the message that begins with chunk `first`, as far as its chunks are there. */
  private deliver({ pending }: Direction, first: number): void {
    const chunks: Chunk[] = [];
    for (let at = first, chunk = pending.get(at); chunk; chunk = pending.get((at = (at + 1) | 0))) {
      pending.delete(at);
      this.pendingCost -= chunk.bytes.length + BOOKKEEPING_BYTES;
      chunks.push(chunk);
      if (chunk.flags & FLAG.ends || chunk.packet.missing > 0) break;
    }
    const last = chunks.at(-1);
    if (!last) return;
    const packet = last.packet.clone();
    packet.joined = joinedOrigin(chunks);
    if (!(last.flags & FLAG.ends) && packet.missing === 0) {
      packet.missing = 1;
      packet.shortfall = LOST_CHUNK;
    }
    const bytes = Buffer.concat(chunks.map((chunk) => chunk.bytes));
    this.layers.datagram(packet, bytes, 0, bytes.length);
  }

  private giveUp(direction: Direction): void {
    for (const [number, { flags }] of direction.pending)
      if (flags & FLAG.begins) this.deliver(direction, number);
    for (const { bytes } of direction.pending.values()) this.pendingCost -= bytes.length + BOOKKEEPING_BYTES;
    direction.pending.clear();
  }
}
