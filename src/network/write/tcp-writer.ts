/** Both ends of one TCP connection. Each method returns the frames of what a side does. */
import { type Endpoint, otherSide, type Side } from "../traffic.js";
import { type Route, TCP_FLAGS, tcpFrame } from "./packets.js";
import type { TlsSession } from "./tls-session.js";

/** A whole TLS record. Senders that leave segmentation to their network card are captured with such segments. */
const LONGEST_SEGMENT = 16_384;

export interface TcpOptions {
  readonly tls?: TlsSession | undefined;
  readonly esp?: Route["esp"];
  /** Equal messages on connections that begin with the same number are taken for copies of one another. */
  readonly firstSequence?: number;
  /** A side whose packets the capture does not hold. */
  readonly unseen?: Side | undefined;
}

export class TcpWriter {
  private readonly next: Record<Side, number>;
  private readonly stalled = new Set<Side>();
  private readonly closed = new Set<Side>();
  private lastData: Buffer[] = [];

  constructor(
    private readonly ends: Readonly<Record<Side, Endpoint>>,
    readonly options: TcpOptions = {},
  ) {
    this.next = { client: options.firstSequence ?? 1000, server: 5000 };
  }

  sideOf({ address, port }: Endpoint): Side {
    return address === this.ends.client.address && port === this.ends.client.port ? "client" : "server";
  }

  open(handshake: "complete" | "unseen" | "unanswered" | "refused" = "complete"): Buffer[] {
    const { syn, ack, reset, push } = TCP_FLAGS;
    const frames = handshake === "unseen" ? [] : this.segment("client", syn);
    if (handshake === "unanswered") return frames;
    if (handshake === "refused") return [...frames, ...this.segment("server", reset | ack)];
    if (handshake === "complete")
      frames.push(...this.segment("server", syn | ack), ...this.segment("client", ack));
    const flights = this.options.tls?.handshake() ?? [];
    return [...frames, ...flights.flatMap(([side, bytes]) => this.segment(side, ack | push, bytes))];
  }

  /** The segments, each followed by its acknowledgement. */
  send(side: Side, bytes: Buffer): Buffer[] {
    const frames: Buffer[] = [];
    for (let at = 0; at < bytes.length; at += LONGEST_SEGMENT) {
      const piece = bytes.subarray(at, at + LONGEST_SEGMENT);
      this.lastData = this.segment(
        side,
        TCP_FLAGS.ack | TCP_FLAGS.push,
        this.options.tls?.seal(side, piece) ?? piece,
      );
      frames.push(...this.lastData, ...this.segment(otherSide(side), TCP_FLAGS.ack));
    }
    return frames;
  }

  retransmit(): Buffer[] {
    return this.lastData;
  }

  /** Bytes that the peer acknowledges, and the capture lacks. */
  lose(side: Side, length: number): Buffer[] {
    this.next[side] += length;
    return [...this.segment(otherSide(side), TCP_FLAGS.ack), ...this.segment(side, TCP_FLAGS.ack)];
  }

  setWindow(side: Side, state: "closed" | "open"): Buffer[] {
    if (state === "closed") this.stalled.add(side);
    else this.stalled.delete(side);
    return this.segment(side, TCP_FLAGS.ack);
  }

  close(side: Side, isReset: boolean): Buffer[] {
    if (this.closed.has(side)) return [];
    this.closed.add(side);
    return this.segment(side, TCP_FLAGS.ack | (isReset ? TCP_FLAGS.reset : TCP_FLAGS.fin));
  }

  private segment(side: Side, flags: number, data: Buffer = Buffer.alloc(0)): Buffer[] {
    const peer = otherSide(side);
    const route = { source: this.ends[side], destination: this.ends[peer], esp: this.options.esp };
    const acknowledged = flags & TCP_FLAGS.ack ? this.next[peer] : 0;
    const frame = tcpFrame(
      route,
      flags,
      this.next[side],
      acknowledged,
      data,
      this.stalled.has(side) ? 0 : undefined,
    );
    this.next[side] += flags & (TCP_FLAGS.syn | TCP_FLAGS.fin) ? 1 : data.length;
    return side === this.options.unseen ? [] : [frame];
  }
}
