/** Messages to a pcapng file, as a tap between their senders would have recorded them without loss. */
import { Frame } from "../../capture/frame.js";
import { PcapngWriter, type PcapngHeading } from "../../capture/pcapng-writer.js";
import type { Endpoint } from "../traffic.js";
import { udpFrame, type Route } from "./packets.js";
import { TcpWriter } from "./tcp-writer.js";
import { TlsSession } from "./tls-session.js";

const ETHERNET = 1;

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

export function frameAt(time: number, buffer: Buffer): Frame {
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
      tcp = new TcpWriter(connection, {
        tls: message.isTls ? new TlsSession(randomBytes) : undefined,
        esp: message.esp,
      });
      connections.set(connection, tcp);
      for (const frame of tcp.open()) file.add(frameAt(time, frame));
    }
    const frames = tcp.send(tcp.sideOf(message.source), message.bytes);
    for (const frame of frames) file.add(frameAt(time, frame), frame === frames.at(-2) ? comment : undefined);
  }
  return {
    pcapng: file.toBuffer(),
    keyLog: [...connections.values()].map(({ options }) => options.tls?.keyLogLine ?? "").join(""),
  };
}
