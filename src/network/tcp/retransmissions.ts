import type { Packet } from "../packet.js";

/** No retransmission timer runs out faster, and a second capture of one packet comes much sooner. */
const SHORTEST_TIMEOUT_SECONDS = 0.02;
const REMEMBERED_SEGMENTS = 128;

interface ObservedMessage {
  readonly start: number;
  readonly end: number;
  readonly time: number;
  /** The tap and the hop limit: one interface may see a packet before and after a router. */
  readonly place: number;
  readonly ipId: number;
}

/** Tells data that one side sent again from data that was captured twice. Times are compared within a tap only. */
export class RetransmissionDetector {
  private readonly recent: ObservedMessage[] = [];
  private highest = -Infinity;

  /** Takes each segment with data, by its offsets. True where it is a retransmission not yet counted. */
  observe(packet: Packet, start: number, end: number): boolean {
    const observed = {
      start,
      end,
      time: packet.time,
      place: packet.tap * 256 + packet.hopLimit,
      ipId: packet.ipId,
    };
    const kind = start >= this.highest ? "new" : this.classify(observed);
    this.highest = Math.max(this.highest, end);
    if (kind !== "copy" && this.recent.push(observed) > REMEMBERED_SEGMENTS) this.recent.shift();
    return kind === "retransmission";
  }

  private classify({ start, end, time, place, ipId }: ObservedMessage): "new" | "copy" | "retransmission" {
    const isLongAgo = (earlier: ObservedMessage): boolean => time - earlier.time >= SHORTEST_TIMEOUT_SECONDS;
    const same = this.recent.filter((earlier) => earlier.start <= start && start < earlier.end);
    if (same.length === 0) {
      const fillsOldHole = this.recent.some(
        (later) => later.place === place && later.start >= end && isLongAgo(later),
      );
      const isTooOldToTell =
        this.recent.length === REMEMBERED_SEGMENTS && this.recent.every((other) => other.start > start);
      return fillsOldHole && !isTooOldToTell ? "retransmission" : "new";
    }
    const countAt = (where: number): number => same.filter((earlier) => earlier.place === where).length;
    const here = same.filter((earlier) => earlier.place === place);
    if (here.some((earlier) => !isLongAgo(earlier) || (ipId !== 0 && earlier.ipId === ipId))) return "copy";
    // Each tap sees the same retransmission, and only the first to see it counts it.
    const places = new Set(same.map((earlier) => earlier.place));
    return [...places].every((other) => countAt(other) <= here.length) ? "retransmission" : "new";
  }
}
