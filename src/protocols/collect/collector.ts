import { append } from "../../common/grouping.js";
import { NETWORK_LIMITS } from "../../network/limits.js";
import type { EspChallenge } from "../../network/secrets.js";
import type { TlsKeyStore } from "../../network/tls/key-store.js";
import type {
  CaptureNotice,
  Connection,
  Datagram,
  Loss,
  PendingFaults,
  StreamReader,
  TrafficReader,
} from "../../network/traffic.js";
import { ExportedStream } from "./exported-stream.js";
import { ConnectionLedger } from "./connection-ledger.js";
import type { Link, Sink } from "../framing/link.js";
import { Recogniser } from "./recogniser.js";
import { Http2Streams } from "../http/http2/http2-streams.js";
import type { Message } from "../message.js";
import { DATAGRAM_FRAMINGS, HIGHEST_FIRST_OCTET, roleOf } from "../protocols.js";
import { mayBeFloorControl, readFloorControl, type FloorMessage } from "../rtcp/floor-control.js";
import type { Usim } from "../sign-in/aka.js";
import { ipsecChallengeOf } from "../sign-in/ipsec-keys.js";
import { withoutTranslatedCopies } from "./translated-copies.js";

const MADE_UP_HEADERS =
  "These messages come from a log or a mirror (HEP, SCAT, sipdump), which does not show their packets. " +
  "Their transport is taken from their Via, and is not checked; capture the packets themselves to check it.";

/** About what a decoded message of a few lines takes. */
const BYTES_PER_SIZE = 32 * 1024;

export interface Collected {
  /** In the order of completion. */
  readonly messages: readonly Message[];
  readonly incomplete: readonly Message[];
  /** In time order. */
  readonly losses: readonly Loss[];
  readonly notices: readonly CaptureNotice[];
  readonly connections: readonly Connection[];
  /** Missing where there is none. */
  readonly floorControl?: readonly FloorMessage[];
}

/** Finds the messages of every listed protocol in a capture's traffic, by their content. */
export class MessageCollector implements TrafficReader {
  readonly espChallenges: EspChallenge[] = [];
  /** The messages, whole or not, in the order in which they came. */
  held: Message[] = [];
  /** A measure of the memory that they take: their number, in which a long one counts as several. */
  size = 0;
  private losses: Loss[] = [];
  private readonly floorControl: FloorMessage[] = [];
  private readonly notices: CaptureNotice[] = [];
  private readonly loggedFrames: number[] = [];
  private readonly ledger = new ConnectionLedger();
  private readonly sink: Sink = {
    unconfirmed: new Set(),
    message: (message) => {
      this.list(message);
    },
    datagram: (datagram) => {
      this.datagram(datagram);
    },
    loss: (loss) => {
      if (loss.connection === undefined) this.loss(loss);
      else this.ledger.loss(loss.connection, loss);
    },
    classify: (connection, kind) => {
      this.ledger.classify(connection, kind);
    },
  };

  constructor(
    private readonly tls: TlsKeyStore,
    private readonly usims: readonly Usim[] = [],
  ) {}

  wantsDatagram(buffer: Buffer, start: number, end: number, ports: number): boolean {
    if ((buffer[start] ?? 0) <= HIGHEST_FIRST_OCTET)
      for (const { mayHold } of DATAGRAM_FRAMINGS) if (mayHold(buffer, start, end, ports)) return true;
    return mayBeFloorControl(buffer, start, end);
  }

  datagram(datagram: Datagram): boolean {
    const { bytes, source, destination } = datagram;
    const ports = (source.port << 16) | destination.port;
    const framing = DATAGRAM_FRAMINGS.find(({ mayHold }) => mayHold(bytes, 0, bytes.length, ports));
    const message = framing?.frame(datagram);
    if (message === undefined) {
      const floorControl = readFloorControl(datagram);
      append(this.floorControl, floorControl);
      return floorControl.length > 0;
    }
    this.list(message);
    if (datagram.transport === "unknown" && this.loggedFrames.length < NETWORK_LIMITS.listedFrames)
      this.loggedFrames.push(message.last.frame);
    return true;
  }

  connection(connection: Connection): StreamReader {
    this.ledger.open(connection);
    const { exportedAs = "tcp" } = connection;
    if (exportedAs.startsWith("tcp"))
      return new Recogniser({ connection, transport: "TCP", layers: 0, sink: this.sink }, this.tls);
    // Wireshark exports HTTP/2 from TLS only.
    const isTls = /tls|ssl|http2/.test(exportedAs);
    const link: Link = {
      connection,
      transport: isTls ? "TLS" : "TCP",
      mayBeTls: !isTls,
      layers: 1,
      sink: this.sink,
    };
    const inner = exportedAs.startsWith("http2") ? new Http2Streams(link) : new Recogniser(link, this.tls);
    return new ExportedStream(link, inner);
  }

  loss(loss: Loss): void {
    this.losses.push(loss);
  }

  notice(notice: CaptureNotice): void {
    this.notices.push(notice);
  }

  /** Lists the messages that have waited since before a time to see what follows them on their stream. */
  confirmBefore(time: number): void {
    for (const stream of [...this.sink.unconfirmed])
      if (stream.peek().some(({ last }) => last.time < time)) stream.settle();
  }

  keepMessages(isKept: (message: Message) => boolean): void {
    this.held = this.held.filter(isKept);
    this.size = this.held.reduce((sum, message) => sum + sizeOf(message), 0);
  }

  /** Returns the losses that were dropped. */
  dropLosses(isOver: (loss: Loss) => boolean): Loss[] {
    const dropped = [...this.losses.filter(isOver), ...this.ledger.dropLosses(isOver)];
    this.losses = this.losses.filter((loss) => !isOver(loss));
    return dropped;
  }

  dropConnections(isOver: (connection: Connection) => boolean): void {
    this.ledger.dropConnections(isOver);
  }

  /** Before the streams have been ended, `pending` is what they would report if they ended now. */
  collected(pending?: PendingFaults): Collected {
    const unconfirmed = pending ? [...this.sink.unconfirmed].flatMap((stream) => stream.peek()) : [];
    for (const { connection } of unconfirmed) if (connection) this.ledger.carriesMessages(connection);
    const { connections, losses, notices } = this.ledger.listed();
    if (this.loggedFrames.length > 0)
      notices.push({ kind: "made-up-headers", frames: this.loggedFrames, detail: MADE_UP_HEADERS });
    const collected = withoutTranslatedCopies({
      messages: [...this.held.filter(({ incomplete }) => !incomplete), ...unconfirmed].sort(byCompletion),
      incomplete: this.held.filter(({ incomplete }) => incomplete).sort(byCompletion),
      losses: [...this.losses, ...losses, ...(pending?.losses ?? [])].sort(
        (a, b) => a.from.time - b.from.time || a.from.frame - b.from.frame,
      ),
      notices: [...this.notices, ...(pending?.notices ?? []), ...notices],
      connections,
    });
    return this.floorControl.length === 0 ? collected : { ...collected, floorControl: this.floorControl };
  }

  private list(message: Message): void {
    this.held.push(message);
    this.size += sizeOf(message);
    if (message.connection !== undefined) this.ledger.carriesMessages(message.connection);
    if (roleOf(message.protocol) !== "signalling") return;
    this.ledger.speaksSip(message.source.address);
    this.ledger.speaksSip(message.destination.address);
    const challenge = ipsecChallengeOf(message, this.usims);
    if (challenge) this.espChallenges.push(challenge);
  }
}

function sizeOf({ raw }: Message): number {
  return 1 + Math.floor(raw.bytes.length / BYTES_PER_SIZE);
}

function byCompletion(a: Message, b: Message): number {
  return a.last.frame - b.last.frame;
}
