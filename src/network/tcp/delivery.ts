/**
 * Hands the two directions of a connection to its reader, each byte once and in order.
 *
 * A hole is not a gap until we give up on it, since its bytes may come later in the file. Meanwhile what lies
 * behind it waits, and so does the peer's data that acknowledges it: a reader never sees an answer before the
 * request or its gap. Waiting changes no stamp. Bytes are readable at the latest frame among themselves and
 * those before them, back to the last gap.
 */
import { later, type Stamp } from "../../common/stamp.js";
import { describeFlow } from "../unread/losses.js";
import { SNAP_LENGTH } from "../packet.js";
import type { Connection, Loss, LossKind, Origin, StreamReader } from "../traffic.js";
import { Direction, type Held } from "./direction.js";

const REASONS = {
  "tcp-gap": "is missing from the capture, which dropped or filtered out packets",
  "snap-length": SNAP_LENGTH.reason,
  limit: "had not come when more data was waiting behind it than the limit allows",
} as const satisfies Partial<Record<LossKind, string>>;

export class Delivery {
  readonly client: Direction;
  readonly server: Direction;

  constructor(
    private readonly connection: Connection,
    private readonly reader: StreamReader,
  ) {
    this.client = new Direction("client", connection.opened);
    this.server = new Direction("server", connection.opened);
  }

  get heldCost(): number {
    return this.client.heldCost + this.server.heldCost;
  }

  peerOf(direction: Direction): Direction {
    return direction === this.client ? this.server : this.client;
  }

  /** Takes data or a FIN. Its bytes are copied only if they have to wait. */
  offer(direction: Direction, piece: Held): void {
    if (direction.ended) return;
    if (direction.held.length === 0 && this.isDue(direction, piece)) this.handOn(direction, piece);
    else direction.hold(piece);
  }

  /** Hands on all that no longer has to wait. */
  pump(): void {
    while (this.step(this.client) || this.step(this.server));
  }

  /** The direction whose first held piece has waited longest. */
  longestWaiting(): Direction | undefined {
    const [client, server] = [this.client.held[0], this.server.held[0]];
    if (client && (!server || client.origin.last.frame <= server.origin.last.frame)) return this.client;
    return server && this.server;
  }

  /** Gives up on the hole that holds back the oldest data. False where nothing waits. */
  giveUpOldest(overLimit = false): boolean {
    const direction = this.longestWaiting();
    const piece = direction?.held[0];
    if (!direction || !piece) return this.giveUpCut(this.client) || this.giveUpCut(this.server);
    const peer = this.peerOf(direction);
    const peerResumes = peer.held[0]?.start ?? piece.acknowledges;
    if (piece.start > direction.next) this.skipTo(direction, piece.start, overLimit);
    else if (peerResumes > peer.next) this.skipTo(peer, peerResumes, overLimit);
    else {
      // Each side acknowledges what the other has yet to send, which no real TCP does.
      direction.release();
      this.handOn(direction, piece);
    }
    this.pump();
    return true;
  }

  /** Hands on all that waits, reports what is missing at the end, and ends both sides. */
  finish(reset: Stamp | undefined): void {
    while (this.giveUpOldest());
    for (const direction of [this.client, this.server]) {
      if (direction.started && !direction.ended) this.skipTo(direction, direction.frontier.offset, false);
    }
    for (const direction of [this.client, this.server]) {
      if (!direction.ended) this.end(direction, reset && later(reset, direction.readableAt));
    }
  }

  lossOf(direction: Direction, kind: LossKind, from: Stamp, to: Stamp, reason: string): Loss {
    const { connection } = this;
    const source = connection[direction.side];
    const destination = connection[this.peerOf(direction).side];
    const frames = from.frame === to.frame ? [to.frame] : [from.frame, to.frame];
    const detail = `TCP data ${describeFlow(source, destination)} ${reason}.`;
    return { kind, source, destination, connection, from, to, frames, detail };
  }

  private isDue(direction: Direction, { start, acknowledges }: Held): boolean {
    if (!direction.started || start > direction.next) return false;
    const peer = this.peerOf(direction);
    if (peer.ended) return true;
    return peer.started ? acknowledges <= peer.next : acknowledges <= peer.start && peer.held.length === 0;
  }

  private step(direction: Direction): boolean {
    const piece = direction.held[0];
    if (!piece || !this.isDue(direction, piece)) return false;
    direction.release();
    this.handOn(direction, piece);
    return true;
  }

  private handOn(direction: Direction, { start, end, bytes, origin }: Held): void {
    if (end <= direction.next) return;
    const repeated = direction.next - start;
    const last = later(origin.last, direction.readableAt);
    direction.readableAt = last;
    direction.advanceTo(end);
    if (!bytes) this.end(direction, last);
    else if (!this.reader.done) {
      const readable: Origin = last === origin.last ? origin : { ...origin, last };
      this.reader.data(direction.side, repeated > 0 ? bytes.subarray(repeated) : bytes, readable);
    }
  }

  private end(direction: Direction, at: Stamp | undefined): void {
    direction.end();
    if (!this.reader.done) this.reader.end(direction.side, at);
  }

  private giveUpCut(direction: Direction): boolean {
    const cut = direction.nextCut;
    if (!cut) return false;
    this.skipTo(direction, cut.end, false);
    return true;
  }

  /** Reports the bytes up to `target` as gaps: one for each cut segment, and one for each hole between. */
  private skipTo(direction: Direction, target: number, overLimit: boolean): void {
    while (direction.next < target) {
      const { next, nextCut: cut } = direction;
      if (cut && cut.start <= next) {
        this.gap(direction, "snap-length", Math.min(target, cut.end), cut.stamp, cut.stamp);
        continue;
      }
      const end = Math.min(target, cut?.start ?? Infinity);
      const { from, to } = direction.frontier.date(next, end);
      if (this.isUncapturedFin(direction, end)) direction.advanceTo(end);
      else
        this.gap(direction, overLimit && direction.acknowledged < end ? "limit" : "tcp-gap", end, from, to);
    }
  }

  /** One last sequence number on a connection that is closing is a FIN's, and no data is lost with it. */
  private isUncapturedFin(direction: Direction, end: number): boolean {
    const isLast = end === direction.frontier.offset && direction.held.length === 0;
    return isLast && end === direction.next + 1 && this.connection.closed !== undefined;
  }

  private gap(direction: Direction, kind: keyof typeof REASONS, end: number, from: Stamp, to: Stamp): void {
    const length = end - direction.next;
    direction.advanceTo(end);
    direction.readableAt = undefined;
    if (this.reader.done) return;
    const size = length === 1 ? "1 byte" : `${length} bytes`;
    this.reader.gap(
      direction.side,
      this.lossOf(direction, kind, from, to, `(${size}) ${REASONS[kind]}`),
      length,
    );
  }
}
