/**
 * Joins IP fragments. As in Wireshark, the addresses and the id name a datagram, whichever tap saw a
 * fragment: a rotated file may end between two of them.
 *
 * Ids are reused, and bytes of two datagrams must never be joined. So a fragment that contradicts those
 * waiting, or comes long after them, begins a new datagram. A joined datagram is remembered for a while:
 * copies of its fragments can join to a second copy, but are no loss if they do not.
 */
import { Assembly, type FragmentHeader, type Piece } from "./assembly.js";
import { joinedOrigin } from "../origin.js";
import { copyOf } from "../bytes.js";
import { type FlowEntry, FlowTable } from "../flow-table.js";
import { NETWORK_LIMITS } from "../limits.js";
import type { Shortfalls } from "../unread/losses.js";
import { type Layers, PROTOCOL, type Packet, type Shortfall } from "../packet.js";

/** These carry no message, or, in TCP's case, show their own gaps. */
const UNREPORTED = new Set<number>([PROTOCOL.icmp, PROTOCOL.icmpv6, PROTOCOL.tcp]);

const ONLY_FIRST: Shortfall = {
  kind: "lost-fragment",
  reason:
    "has only its first IP fragment in the capture; a port filter is the likely cause, " +
    "since later fragments carry no port, so filter by host",
};
const SOME_LOST: Shortfall = {
  kind: "lost-fragment",
  reason: "lacks an IP fragment in the capture; capture again, without a port filter",
};
const OVER_LIMIT: Shortfall = {
  kind: "limit",
  reason: "was set aside, because more IP fragments were waiting than the limit allows",
};

/** Assemblies by their id, oldest first, with the memory that they take. */
class Shelf {
  cost = 0;
  private readonly table = new FlowTable<Assembly>();
  private readonly entries = new Map<Assembly, FlowEntry<Assembly>>();

  get(packet: Packet, id: number): Assembly | undefined {
    return this.table.get(packet, id);
  }

  put(assembly: Assembly, id: number): void {
    this.entries.set(assembly, this.table.add(assembly.packet, id, assembly));
    this.cost += assembly.cost;
  }

  remove(assembly: Assembly): void {
    const entry = this.entries.get(assembly);
    if (!entry) return;
    this.table.delete(entry);
    this.entries.delete(assembly);
    this.cost -= assembly.cost;
  }

  oldestFirst(): Iterable<Assembly> {
    return this.entries.keys();
  }

  /** Past `limit`, yields the oldest until the caller has removed a good part. */
  *excess(limit: number): Generator<Assembly> {
    if (this.cost <= limit) return;
    for (const assembly of this.oldestFirst()) {
      if (this.cost <= 0.75 * limit) return;
      yield assembly;
    }
  }
}

export class Fragments {
  private readonly pending = new Shelf();
  private readonly joined = new Shelf();

  constructor(
    private readonly layers: Layers,
    private readonly shortfalls: Shortfalls,
  ) {}

  add(packet: Packet, header: FragmentHeader, buffer: Buffer, start: number, end: number): void {
    const { shortfall, origin } = packet;
    const bytes = copyOf(buffer, start, end);
    const { id, protocol, offset, isLast } = header;
    const piece = {
      id,
      protocol,
      offset,
      isLast,
      bytes,
      end: offset + bytes.length + packet.missing,
      shortfall,
      origin,
    };
    const assembly = this.takeAssembly(packet, piece);
    assembly.add(piece);

    const { length } = assembly;
    if (length !== undefined) this.complete(packet, assembly, id, length);
    else if (assembly.pieces.length >= NETWORK_LIMITS.fragmentsPerDatagram)
      this.abandon(assembly, OVER_LIMIT);
    else this.pending.put(assembly, id);
    for (const oldest of this.pending.excess(NETWORK_LIMITS.pendingFragmentBytes)) {
      this.abandon(oldest, oldest.isStaleAt(packet.time) ? undefined : OVER_LIMIT);
    }
  }

  /** Gives up on the datagrams that have waited too long at `time`. */
  expire(time: number): void {
    for (const assembly of this.pending.oldestFirst()) {
      if (!assembly.isStaleAt(time)) break;
      this.abandon(assembly);
    }
  }

  finish(): void {
    this.expire(Infinity);
  }

  /** The assembly that a piece belongs to, off its shelf. */
  private takeAssembly(packet: Packet, piece: Piece): Assembly {
    const waiting = this.pending.get(packet, piece.id);
    if (waiting?.accepts(piece)) {
      this.pending.remove(waiting);
      return waiting;
    }
    if (waiting) this.abandon(waiting);
    return new Assembly(packet.clone(), this.joined.get(packet, piece.id)?.pieces);
  }

  private complete(packet: Packet, assembly: Assembly, id: number, length: number): void {
    const earlier = this.joined.get(packet, id);
    if (earlier) this.joined.remove(earlier);
    assembly.previous = undefined;
    this.joined.put(assembly, id);
    for (const oldest of this.joined.excess(NETWORK_LIMITS.joinedDatagramBytes)) this.joined.remove(oldest);

    const { pieces } = assembly;
    const bytes = assembly.start();
    packet.joined = joinedOrigin(pieces);
    packet.missing = Math.max(0, length - bytes.length);
    packet.shortfall =
      pieces.find((piece) => piece.offset + piece.bytes.length < piece.end)?.shortfall ?? packet.shortfall;
    this.layers.transport(packet, pieces[0]?.protocol ?? PROTOCOL.none, bytes, 0, bytes.length);
  }

  /** Passes on the start of a datagram that will never be whole, so that its content decides if it matters. */
  private abandon(assembly: Assembly, shortfall?: Shortfall): void {
    this.pending.remove(assembly);
    const { packet, pieces } = assembly;
    const [first] = pieces;
    if (!first || assembly.onlyCopies || UNREPORTED.has(first.protocol)) return;
    const bytes = assembly.start();
    packet.joined = joinedOrigin(pieces);
    packet.shortfall = shortfall ?? (first.offset === 0 && pieces.length === 1 ? ONLY_FIRST : SOME_LOST);
    // The true number is not known. It is enough that the layers above see the datagram as cut.
    packet.missing = 1;
    if (first.offset === 0) this.layers.transport(packet, first.protocol, bytes, 0, bytes.length);
    else this.shortfalls.report(packet);
  }
}
