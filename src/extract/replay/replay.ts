/**
 * Writes a run's messages as new packets, at their old times and in their old order.
 *
 * No byte of an original packet is copied, so nothing private can remain in a header that is not read. What a
 * verdict may rest on besides messages is acted out again: connections that open, stall and close, retransmissions,
 * and what the capture lost or could not read.
 */
import { PcapngWriter, type PcapngHeading } from "../../capture/pcapng-writer.js";
import type { Stamp } from "../../common/stamp.js";
import type { Recording } from "../../flows/recording.js";
import { type Connection, type Endpoint, formatEndpoint, type Loss } from "../../network/traffic.js";
import { type Route, udpFrame } from "../../network/write/packets.js";
import { TcpWriter } from "../../network/write/tcp-writer.js";
import { TlsSession } from "../../network/write/tls-session.js";
import { frameAt, type WrittenCapture } from "../../network/write/write-capture.js";
import type { Message } from "../../protocols/message.js";
import { Http2Writer, isHttp2, nullEsp, sctpFrame, webSocketFrame } from "./carriers.js";

/** How much was lost is not kept. This is more than the rest of most messages, and within a TCP window. */
const LOST_BYTES = 60_000;
const UNREADABLE = Buffer.alloc(64, "X");
/** Among what happens in one frame. */
const RANK = { opening: 0, cutMessage: 1, loss: 2, message: 3, ending: 4 };

interface Event {
  readonly at: Stamp;
  readonly rank: number;
  readonly frames: () => Buffer[];
  /** How many bytes the capture lacks at the end of each frame. */
  readonly cutBytes?: number;
  readonly tap?: number | undefined;
}

export interface Disguise {
  address(address: string): string;
  hostName(name: string): string;
  randomBytes(count: number): Buffer;
}

interface Stream {
  readonly tcp: TcpWriter;
  readonly http2: Http2Writer;
  /** Of each side, the last moment at which it sent. A later message never begins before it. */
  readonly sentUntil: Map<string, Stamp>;
}

export class Replay {
  private readonly events: Event[] = [];
  private readonly streams = new Map<Connection | string, Stream>();
  private readonly keyLog: string[] = [];
  private readonly esp = nullEsp();
  private sctpNumber = 0;

  /** `frames` are those of the recording that the extract stands for. */
  constructor(
    private readonly recording: Recording,
    private readonly frames: ReadonlySet<number>,
    private readonly disguise: Disguise,
  ) {}

  /** Call it in the order of completion. */
  add(message: Message, bytes: Buffer): void {
    const { first, last, transport, incomplete, tap } = message;
    const rank = incomplete ? RANK.cutMessage : RANK.message;
    if (transport === "UDP" || transport === "SCTP") {
      const route = { ...this.routeOf(message), hopLimit: message.hopLimit, esp: message.esp && this.esp };
      const whole = incomplete ? Buffer.concat([bytes, UNREADABLE]) : bytes;
      const frames = (): Buffer[] => [
        transport === "UDP" ? udpFrame(route, whole) : sctpFrame(route, ++this.sctpNumber, whole),
      ];
      this.events.push({ at: last, rank, frames, tap, cutBytes: whole.length - bytes.length });
      return;
    }
    const { tcp, http2, sentUntil } = this.streamOf(message.connection, message);
    const side = tcp.sideOf(this.routeOf(message).source);
    const isInWebSocket = transport.startsWith("WS");
    const sent = isHttp2(message)
      ? http2.frames(message, bytes)
      : isInWebSocket
        ? webSocketFrame(bytes, side === "client")
        : bytes;
    const earliest = sentUntil.get(side) ?? first;
    const begin = earliest.frame > first.frame ? earliest : first;
    const split = begin.frame < last.frame ? Math.floor(sent.length / 2) : 0;
    if (split > 0)
      this.events.push({
        at: begin,
        rank: RANK.message,
        frames: () => tcp.send(side, sent.subarray(0, split)),
      });
    this.events.push({ at: last, rank, frames: () => tcp.send(side, sent.subarray(split)) });
    // A response that declares no length is completed by a FIN, which carries none of its bytes.
    if (
      !incomplete &&
      !message.isRequest &&
      last.frame > (message.frames.at(-1) ?? last.frame) &&
      endsByClose(message)
    )
      this.events.push({ at: last, rank: RANK.ending, frames: () => tcp.close(side, false) });
    sentUntil.set(side, last);
  }

  /** Call it once, after every message has been added. */
  write(heading: PcapngHeading): WrittenCapture {
    const { connections, losses, last, first } = this.recording;
    for (const connection of connections)
      if (this.frames.has(connection.opened.frame)) this.streamOf(connection);
    for (const loss of losses) if (this.frames.has(loss.to.frame)) this.addLoss(loss);
    // How long the capture goes on decides a silence. An empty frame shows it.
    for (const at of [first, last])
      if (at && this.frames.has(at.frame) && !this.events.some((event) => event.at.frame === at.frame))
        this.events.push({ at, rank: RANK.ending, frames: () => [UNREADABLE], cutBytes: UNREADABLE.length });
    const file = new PcapngWriter(heading);
    for (const event of this.events.sort((a, b) => a.at.frame - b.at.frame || a.rank - b.rank)) {
      const { at, tap = 0, cutBytes = 0 } = event;
      for (const bytes of event.frames())
        file.add(Object.assign(frameAt(at.time, bytes), { interface: tap, end: bytes.length - cutBytes }));
    }
    return { pcapng: file.toBuffer(), keyLog: this.keyLog.join("") };
  }

  private routeOf({ source, destination }: Pick<Route, "source" | "destination">): Route {
    const hidden = ({ address, port }: Endpoint): Endpoint => ({
      address: this.disguise.address(address),
      port,
    });
    return { source: hidden(source), destination: hidden(destination) };
  }

  /** A log shows no connection, so each pair of ports gets one. */
  private streamOf(known: Connection | undefined, message?: Message): Stream {
    const key =
      known ??
      [message?.source, message?.destination]
        .map((end) => end && formatEndpoint(end))
        .sort()
        .join();
    const connection = known ?? (message && connectionFor(message));
    const stream = this.streams.get(key) ?? (connection && this.open(connection, message));
    if (!stream) throw new Error("a stream needs a connection or a message");
    this.streams.set(key, stream);
    return stream;
  }

  private open(connection: Connection, message: Message | undefined): Stream {
    const { client, server, seen, opened, handshake, closed, stalls = [], retransmissions } = connection;
    const isLocked = this.recording.losses.some(
      (loss) => loss.connection === connection && loss.kind === "encrypted-tls",
    );
    const isTls = message
      ? ["TLS", "WSS"].includes(message.transport)
      : isLocked || connection.tls !== undefined;
    const serverName = connection.tls?.serverName && this.disguise.hostName(connection.tls.serverName);
    const tls = isTls ? new TlsSession((count) => this.disguise.randomBytes(count), serverName) : undefined;
    if (tls && (message ?? !isLocked)) this.keyLog.push(tls.keyLogLine);
    const { source, destination } = this.routeOf({ source: client, destination: server });
    const unseen = seen.client === seen.server ? undefined : seen.client ? "server" : "client";
    const tcp = new TcpWriter(
      { client: source, server: destination },
      { tls, unseen, firstSequence: 1000 * (this.streams.size + 1), esp: connection.esp && this.esp },
    );
    const act = (at: Stamp | undefined, frames: Event["frames"]): void => {
      if (at && this.frames.has(at.frame)) this.events.push({ at, rank: RANK.ending, frames });
    };
    this.events.push({ at: opened, rank: RANK.opening, frames: () => tcp.open(handshake) });
    for (const at of retransmissions) act(at, () => tcp.retransmit());
    for (const { by, from, to } of stalls) {
      act(from, () => tcp.setWindow(by, "closed"));
      act(to, () => tcp.setWindow(by, "open"));
    }
    if (closed && handshake !== "refused") act(closed, () => tcp.close(closed.by, closed.isReset === true));
    return { tcp, http2: new Http2Writer(), sentUntil: new Map() };
  }

  private addLoss(loss: Loss): void {
    const { connection, kind, from, to } = loss;
    const route = this.routeOf(loss);
    const add = (at: Stamp, frames: Event["frames"], cutBytes = 0): void => {
      this.events.push({ at, rank: RANK.loss, frames, cutBytes });
    };
    const tcp = connection && this.streamOf(connection).tcp;
    const isListed = this.recording.incomplete.some(({ last }) => last.frame === to.frame);
    for (const at of from.frame === to.frame ? [to] : [from, to]) {
      if (kind === "encrypted-esp")
        add(at, () => [
          udpFrame(
            { ...route, esp: nullEsp((plain) => this.disguise.randomBytes(plain.length)) },
            UNREADABLE,
          ),
        ]);
      else if (!tcp && !isListed) add(at, () => [udpFrame(route, UNREADABLE)], UNREADABLE.length);
      else if (tcp && kind === "encrypted-tls") add(at, () => tcp.send(tcp.sideOf(route.source), UNREADABLE));
      else if (tcp && at === to) add(at, () => tcp.lose(tcp.sideOf(route.source), LOST_BYTES));
    }
  }
}

function endsByClose({ protocol, raw: { bytes } }: Message): boolean {
  const head = bytes.toString("latin1", 0, bytes.indexOf("\r\n\r\n"));
  return protocol === "http" && !/^(?:content-length|transfer-encoding)[ \t]*:/im.test(head);
}

function connectionFor({ source, destination, first }: Message): Connection {
  const seen = { client: true, server: true };
  return {
    client: source,
    server: destination,
    opened: first,
    seen,
    handshake: "unseen",
    setupFrames: [],
    frames: [],
    retransmissions: [],
  };
}
