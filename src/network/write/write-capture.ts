/** Messages to a pcapng file, as a tap between their senders would have recorded them without loss. */
import { Frame } from "../../capture/frame.js";
import { PcapngWriter, type PcapngHeading } from "../../capture/pcapng-writer.js";
import type { Endpoint, Side } from "../traffic.js";
import { TCP_FLAGS, tcpFrame, udpFrame, type Route } from "./packets.js";
import { TlsSession } from "./tls-session.js";

const ETHERNET = 1;
/** A whole TLS record. Senders that leave segmentation to their network card are captured with such segments. */
const LONGEST_SEGMENT = 16_384;

export interface SentMessage extends Route {
  /** Seconds since 1970. */
  readonly time: number;
  /** A message without one is a UDP datagram. The messages of a connection share the object. */
  readonly connection?: { readonly client: Endpoint; readonly server: Endpoint } | undefined;
  readonly isTls?: boolean;
  readonly bytes: Buffer;
  /** For the frame that completes the message. */
  readonly comment?: string | undefined;
}

export interface WrittenCapture {
  readonly pcapng: Buffer;
  /** Empty where nothing went over TLS. */
  readonly keyLog: string;
}

class TcpWriter {
  private readonly next: Record<Side, number> = { client: 1000, server: 5000 };

  constructor(
    private readonly ends: Readonly<Record<Side, Endpoint>>,
    readonly tls: TlsSession | undefined,
    private readonly esp: Route["esp"],
  ) {}

  open(): Buffer[] {
    const { syn, ack } = TCP_FLAGS;
    const tcp = [this.segment("client", syn), this.segment("server", syn | ack), this.segment("client", ack)];
    const flights = this.tls?.handshake() ?? [];
    return [...tcp, ...flights.map(([side, bytes]) => this.segment(side, ack | TCP_FLAGS.push, bytes))];
  }

  /** The message's segments, each followed by its acknowledgement. */
  send({ source, bytes }: SentMessage): Buffer[] {
    const { client } = this.ends;
    const isClient = source.address === client.address && source.port === client.port;
    const [side, peer] = isClient ? (["client", "server"] as const) : (["server", "client"] as const);
    const frames: Buffer[] = [];
    for (let at = 0; at < bytes.length; at += LONGEST_SEGMENT) {
      const piece = bytes.subarray(at, at + LONGEST_SEGMENT);
      frames.push(this.segment(side, TCP_FLAGS.ack | TCP_FLAGS.push, this.tls?.seal(side, piece) ?? piece));
      frames.push(this.segment(peer, TCP_FLAGS.ack));
    }
    return frames;
  }

  private segment(side: Side, flags: number, data: Buffer = Buffer.alloc(0)): Buffer {
    const peer = side === "client" ? "server" : "client";
    const route = { source: this.ends[side], destination: this.ends[peer], esp: this.esp };
    const frame = tcpFrame(route, flags, this.next[side], flags & TCP_FLAGS.ack ? this.next[peer] : 0, data);
    this.next[side] += flags & TCP_FLAGS.syn ? 1 : data.length;
    return frame;
  }
}

function frameAt(time: number, buffer: Buffer): Frame {
  const microseconds = Math.round(time * 1e6);
  return Object.assign(new Frame(), {
    seconds: Math.floor(microseconds / 1e6),
    nanoseconds: (microseconds % 1e6) * 1000,
    linkType: ETHERNET,
    buffer,
    end: buffer.length,
    originalLength: buffer.length,
  });
}

/** A connection is opened when its first message is sent. `randomBytes` makes the TLS secrets. */
export function writeCapture(
  messages: readonly SentMessage[],
  randomBytes: (count: number) => Buffer,
  heading?: PcapngHeading,
): WrittenCapture {
  const file = new PcapngWriter(heading);
  const connections = new Map<SentMessage["connection"], TcpWriter>();
  for (const message of messages) {
    const { time, connection, comment } = message;
    if (!connection) {
      file.add(frameAt(time, udpFrame(message, message.bytes)), comment);
      continue;
    }
    let tcp = connections.get(connection);
    if (!tcp) {
      tcp = new TcpWriter(connection, message.isTls ? new TlsSession(randomBytes) : undefined, message.esp);
      connections.set(connection, tcp);
      for (const frame of tcp.open()) file.add(frameAt(time, frame));
    }
    const frames = tcp.send(message);
    for (const frame of frames) file.add(frameAt(time, frame), frame === frames.at(-2) ? comment : undefined);
  }
  return {
    pcapng: file.toBuffer(),
    keyLog: [...connections.values()].map(({ tls }) => tls?.keyLogLine ?? "").join(""),
  };
}
