import { BOOKKEEPING_BYTES } from "../limits.js";
import { joinedOrigin } from "../origin.js";
import type { Packet, Shortfall } from "../packet.js";
import type { Origin } from "../traffic.js";

/** RFC 8200 4.5. */
const REASSEMBLY_SECONDS = 60;

export interface FragmentHeader {
  readonly id: number;
  readonly protocol: number;
  readonly offset: number;
  readonly isLast: boolean;
}

export interface Piece extends FragmentHeader {
  /** Fewer than `end - offset` where the fragment was cut, for the reason in `shortfall`. */
  readonly bytes: Buffer;
  readonly end: number;
  readonly shortfall: Shortfall;
  readonly origin: Origin;
}

function agree(a: Piece, b: Piece): boolean {
  if ((a.isLast && b.end > a.end) || (b.isLast && a.end > b.end)) return false;
  const start = Math.max(a.offset, b.offset);
  const end = Math.min(a.offset + a.bytes.length, b.offset + b.bytes.length);
  return (
    start >= end ||
    a.bytes.compare(b.bytes, start - b.offset, end - b.offset, start - a.offset, end - a.offset) === 0
  );
}

function isCopy(piece: Piece, datagram: readonly Piece[] | undefined): boolean {
  return datagram?.every((other) => agree(other, piece)) ?? false;
}

/** The fragments of one datagram. */
export class Assembly {
  /** By offset. */
  readonly pieces: Piece[] = [];
  cost = 0;
  /** Whether each piece so far repeats a part of `previous`. */
  onlyCopies = true;

  constructor(
    /** The headers of the first fragment to be captured. */
    readonly packet: Packet,
    /** The datagram that last joined under this id. */
    public previous: readonly Piece[] | undefined,
  ) {}

  isStaleAt(time: number): boolean {
    return Math.abs(time - this.packet.time) > REASSEMBLY_SECONDS;
  }

  /** Whether a piece with this id is of this datagram, and not of a later one. */
  accepts(piece: Piece): boolean {
    const { time } = piece.origin.last;
    if (this.isStaleAt(time) || !isCopy(piece, this.pieces)) return false;
    const { previous, packet } = this;
    if (!previous || !this.onlyCopies || isCopy(piece, previous)) return true;
    // Two datagrams with one id may end alike. What waits belongs to the one that is nearer in time.
    return time - packet.time < packet.time - joinedOrigin(previous).last.time;
  }

  add(piece: Piece): void {
    const repeats = ({ offset, bytes, end, isLast }: Piece): boolean =>
      offset === piece.offset &&
      end === piece.end &&
      isLast === piece.isLast &&
      bytes.length >= piece.bytes.length;
    this.onlyCopies &&= isCopy(piece, this.previous);
    if (this.pieces.some(repeats)) return;
    this.pieces.splice(this.pieces.findLastIndex(({ offset }) => offset <= piece.offset) + 1, 0, piece);
    this.cost += piece.bytes.length + BOOKKEEPING_BYTES;
  }

  /** The datagram's length, once every fragment has been seen. */
  get length(): number | undefined {
    let covered = 0;
    for (const { offset, end, isLast } of this.pieces) {
      if (offset > covered) break;
      if (isLast) return end;
      covered = Math.max(covered, end);
    }
    return undefined;
  }

  /** The bytes up to the first that is missing. */
  start(): Buffer {
    const parts: Buffer[] = [];
    let covered = 0;
    for (const { offset, bytes } of this.pieces) {
      if (offset > covered) break;
      parts.push(bytes.subarray(covered - offset));
      covered = Math.max(covered, offset + bytes.length);
    }
    return Buffer.concat(parts);
  }
}
