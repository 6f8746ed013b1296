/** What the network layer hands upward: datagrams, ordered streams, and what it could not see. */
import type { Stamp } from "../common/stamp.js";
import type { EspChallenge, EspEncryption, EspKeySource } from "./secrets.js";

export interface Endpoint {
  /** The innermost IP address: dotted IPv4, or IPv6 in the form of RFC 5952. */
  readonly address: string;
  readonly port: number;
}

/** The frames that brought some bytes. Only the first copy of a byte counts. */
export interface Origin {
  /** Ascending; several where fragments or the segments of a TLS record were joined. */
  readonly frames: readonly number[];
  /** The earliest of those frames. */
  readonly first: Stamp;
  /** The frame that made the bytes readable: for TCP, the one that closed the last hole before them. */
  readonly last: Stamp;
}

export type LossKind =
  | "tcp-gap"
  | "snap-length"
  | "lost-fragment"
  | "encrypted-tls"
  | "damaged-tls"
  | "encrypted-esp"
  | "http2"
  | "sigcomp"
  | "limit";

/** Bytes that one host sent and that the capture does not let us read. */
export interface Loss {
  readonly kind: LossKind;
  /** Port 0 where the ports are not known. */
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly connection?: Connection;
  /** The bytes were sent no earlier than `from` and no later than `to`. */
  readonly from: Stamp;
  readonly to: Stamp;
  /** Frames that show the loss; the first hundred of a long flow. */
  readonly frames: readonly number[];
  /** One sentence: the cause, the flow, and what would mend it (a flag, a capture setting). */
  readonly detail: string;
}

/** A fault of the recording that belongs to no one flow. */
export interface CaptureNotice {
  readonly kind:
    | "file-cut"
    | "clock-step"
    | "unknown-link-type"
    | "limit"
    /** Traffic that was not read; and the same where SIP or MSRP text shows in it. */
    | "unread"
    | "unread-messages"
    /** Packets seen on both sides of an address translation, a log's made-up headers, and what a capture without messages holds. */
    | "translated-copies"
    | "made-up-headers"
    | "no-messages";
  readonly frames: readonly number[];
  readonly detail: string;
}

/** How the ESP around some bytes was opened. It holds no key. */
export interface EspOpening {
  readonly cipher: EspEncryption;
  readonly source: EspKeySource;
  /** The frame that completes the 401 which the key follows from. */
  readonly challengeFrame?: number;
}

/** As a Via header names them. */
export const TRANSPORTS = ["UDP", "TCP", "TLS", "SCTP", "WS", "WSS"] as const;
export type Transport = (typeof TRANSPORTS)[number];

/** One message with its own bounds: a UDP payload, unless `transport` says otherwise. */
export interface Datagram extends Origin {
  /** `unknown` where a log made the headers up. */
  readonly transport?: Transport | "unknown";
  /** Of a WebSocket message. */
  readonly connection?: Connection;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  /** The reader's to keep. */
  readonly bytes: Buffer;
  /** The file, interface and tunnel depth it was seen at. A copy at another tap is no retransmission. */
  readonly tap: number;
  /** The time-to-live or hop limit, where the capture has the IP header. */
  readonly hopLimit?: number;
  readonly esp?: EspOpening;
  /** Set where `bytes` is only the start of the datagram. */
  readonly loss?: Loss;
}

/** The end of a connection that sent something. Without a handshake, the first to be seen is the client. */
export type Side = "client" | "server";

export interface TlsSession {
  readonly version: string;
  readonly suite: string;
  readonly serverName?: string;
}

export interface Stall {
  readonly by: Side;
  readonly from: Stamp;
  /** Missing while the window stays closed. */
  to?: Stamp;
}

/** A TCP connection. It is filled in as the capture is read, until its reader is done with it. */
export interface Connection {
  readonly client: Endpoint;
  readonly server: Endpoint;
  readonly opened: Stamp;
  /** Whether any packet of that side was captured. */
  readonly seen: Record<Side, boolean>;
  /** How far the capture shows the TCP handshake. `refused` is a SYN answered by a reset. */
  handshake: "unseen" | "unanswered" | "refused" | "complete";
  /** The frames of the TCP handshake, an HTTP CONNECT and the TLS handshake. */
  readonly setupFrames: number[];
  /** Every frame of the connection, acknowledgements and copies too, ascending. Limited while it cannot be read. */
  readonly frames: number[];
  /** Data that a sender really sent again; a packet that was only captured twice is not listed. */
  readonly retransmissions: Stamp[];
  /** The first FIN or reset. */
  closed?: Stamp & { readonly by: Side; readonly isReset?: boolean };
  /** The times at which a side offered a window of zero, so that its peer could not send. */
  stalls?: Stall[];
  tls?: TlsSession;
  /** The dissector that an export of PDUs names for it. Such an export has no TCP headers. */
  readonly exportedAs?: string;
  /** The sequence number of its first packet, which an address translation leaves as it is. */
  firstSequence?: number;
  /** Of its first packet. */
  readonly esp?: EspOpening;
}

/** Takes both directions of one connection, each in order and without repeats. */
export interface StreamReader {
  /** `bytes` is valid during the call only. */
  data(side: Side, bytes: Buffer, origin: Origin): void;
  /** `length` bytes (where known) are missing here. The reader decides whether the loss is worth keeping. */
  gap(side: Side, loss: Loss, length?: number): void;
  /** Called once for each side: at its FIN or a reset, or without a stamp when the capture ends. */
  end(side: Side, at?: Stamp): void;
  /** True once the reader wants no more of this connection. */
  readonly done: boolean;
  /** True while the reader follows the connection only to report it as lost. */
  readonly isBlind?: boolean;
  /** The next bytes begin a message, so one that only waits to see what follows it is whole. */
  settle?(side: Side): void;
  /** The bytes so far of the message, or the HTTP/2 frame, that has not ended yet. Valid until the next call. */
  unfinished?(side: Side): Buffer | undefined;
  /** The losses that it would report if the connection ended now. */
  pendingLosses?(): Loss[];
}

/** What the network layer reports only at the end of a capture, as it stands at some frame before that. */
export interface PendingFaults {
  readonly losses: readonly Loss[];
  readonly notices: readonly CaptureNotice[];
  /** The connections with bytes that are not yet a message or a loss. */
  readonly waitingConnections: readonly Connection[];
}

export interface TrafficReader {
  /** The reader adds each challenge that it meets. The decoder takes them out after every frame. */
  readonly espChallenges?: EspChallenge[];
  /** Decides from the first bytes, without allocating, whether a UDP payload is worth a copy. */
  wantsDatagram(buffer: Buffer, start: number, end: number, ports: number): boolean;
  /** False where it holds no message after all. */
  datagram(datagram: Datagram): boolean;
  /** Called at a connection's first packet, which may hold no data. */
  connection(connection: Connection): StreamReader;
  /** Losses outside a TCP stream: fragments that never joined, a cut datagram, unreadable ESP. */
  loss(loss: Loss): void;
  notice(notice: CaptureNotice): void;
}

export function otherSide(side: Side): Side {
  return side === "client" ? "server" : "client";
}

export function formatEndpoint({ address, port }: Endpoint): string {
  if (port === 0) return address;
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

export function isSameEnd(a: Endpoint, b: Endpoint): boolean {
  return a.port === b.port && a.address === b.address;
}

export function isMulticast(address: string): boolean {
  return /^(?:(?:22[4-9]|23\d)\.|ff[\da-f]{2}:)/.test(address);
}
