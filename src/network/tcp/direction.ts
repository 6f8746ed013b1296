import { firstIndex } from "../../common/sorted.js";
import type { Stamp } from "../../common/stamp.js";
import { BOOKKEEPING_BYTES } from "../limits.js";
import type { Origin, Side } from "../traffic.js";
import { Frontier } from "./frontier.js";
import { RetransmissionDetector } from "./retransmissions.js";

/** Keep-alives come after a silence of at least this long. */
const IDLE_SECONDS = 1;

/** A run of sequence space that waits for its turn. */
export interface Held {
  readonly start: number;
  readonly end: number;
  /** Missing for a FIN, which takes up one sequence number. */
  readonly bytes: Buffer | undefined;
  readonly origin: Origin;
  /** The peer's offset that the segment acknowledged. */
  readonly acknowledges: number;
}

/** The part of a segment that a snap length cut off. */
export interface Cut {
  readonly start: number;
  readonly end: number;
  readonly stamp: Stamp;
}

/** What one side of a connection has sent. Offsets count bytes from its first known sequence number, and never wrap. */
export class Direction {
  /** Where the stream begins. Until it is `started`, the lowest offset seen. */
  start = Infinity;
  started = false;
  /** The first offset not yet handed on. */
  next = 0;
  /** The highest offset that the peer acknowledged. */
  acknowledged = -Infinity;
  ended = false;
  /** The latest frame among the bytes handed on since the last gap. */
  readableAt: Stamp | undefined;
  /** Whether data from before the start has been reported. */
  precededStart = false;
  /** Ascending, without overlaps. */
  readonly held: Held[] = [];
  heldCost = 0;
  readonly frontier: Frontier;
  readonly retransmissions = new RetransmissionDetector();
  private readonly cuts: Cut[] = [];
  private base: number | undefined;

  constructor(
    readonly side: Side,
    opened: Stamp,
  ) {
    this.frontier = new Frontier(opened);
  }

  /** Whether any packet has shown a sequence number of this side. */
  get anchored(): boolean {
    return this.base !== undefined;
  }

  /** The offset nearest to the stream's place that has this sequence number. */
  offsetOf(sequence: number): number {
    this.base ??= sequence;
    return this.next + ((sequence - this.base - this.next) | 0);
  }

  /** Notes an offset that may be where a stream without a handshake begins. */
  consider(offset: number): void {
    if (!this.started) this.start = Math.min(this.start, offset);
  }

  startAt(offset: number): void {
    if (this.started) return;
    this.started = true;
    while ((this.held[0]?.end ?? Infinity) <= offset) this.release();
    this.start = offset;
    this.advanceTo(offset);
  }

  /** Starts at the lowest offset seen, unless that is a keep-alive's, which lies one before the stream. */
  startAtLowest(): void {
    if (this.started || !this.anchored) return;
    const [first, second] = this.held;
    const isProbe =
      first?.start === this.start
        ? first.bytes?.length === 1 &&
          (first.bytes[0] === 0 ||
            !second ||
            second.origin.last.time - first.origin.last.time >= IDLE_SECONDS)
        : (first?.start ?? this.frontier.offset) === this.start + 1;
    this.startAt(isProbe ? this.start + 1 : this.start);
  }

  /** A keep-alive repeats the last sequence number sent, with one byte of any value or none (RFC 9293 3.8.4). */
  isKeepAlive(start: number, length: number, time: number): boolean {
    const { offset, reached } = this.frontier;
    if (length !== 1 || start + 1 !== offset || this.acknowledged < offset) return false;
    return (this.started && this.next >= offset) || time - reached.time >= IDLE_SECONDS;
  }

  /** Keeps a copy of those parts that are neither handed on nor held already: the first copy of a byte counts. */
  hold(piece: Held): void {
    let start = this.started ? Math.max(piece.start, this.next) : piece.start;
    for (let index = firstIndex(this.held, ({ end }) => end > start); start < piece.end; index++) {
      const following = this.held[index];
      const end = Math.min(piece.end, following?.start ?? Infinity);
      if (start < end) {
        const bytes =
          piece.bytes && Buffer.from(piece.bytes.subarray(start - piece.start, end - piece.start));
        this.held.splice(index++, 0, { ...piece, start, end, bytes });
        this.heldCost += end - start + BOOKKEEPING_BYTES;
      }
      start = following?.end ?? Infinity;
    }
  }

  /** Takes the first held piece off the list. */
  release(): void {
    const piece = this.held.shift();
    if (piece) this.heldCost -= piece.end - piece.start + BOOKKEEPING_BYTES;
  }

  noteCut(cut: Cut): void {
    this.cuts.splice(
      firstIndex(this.cuts, ({ start }) => start > cut.start),
      0,
      cut,
    );
    this.heldCost += BOOKKEEPING_BYTES;
  }

  /** The first cut that reaches beyond what has been handed on. */
  get nextCut(): Cut | undefined {
    return this.cuts[0];
  }

  advanceTo(offset: number): void {
    this.next = offset;
    this.frontier.forgetBefore(offset);
    while ((this.cuts[0]?.end ?? Infinity) <= offset) {
      this.cuts.shift();
      this.heldCost -= BOOKKEEPING_BYTES;
    }
  }

  /** Nothing can follow a FIN. */
  end(): void {
    this.ended = true;
    this.held.length = this.cuts.length = this.heldCost = 0;
  }
}
