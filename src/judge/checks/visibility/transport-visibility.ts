/** Which of the capture's blind spots could hold a step's message, and whether its path is shown readable. */
import { groupBy } from "../../../common/grouping.js";
import { memo } from "../../../common/memo.js";
import { PARTIES, type Party } from "../../../common/party.js";
import { between } from "../../../common/sorted.js";
import type { Stamp } from "../../../common/stamp.js";
import {
  observedMessagesOf,
  sdpInForce,
  type ConnectionEvent,
  type ObservedMessage,
  type UeTraffic,
} from "../../../flows/exchange.js";
import { authorityOf, sdpPaths } from "../../../flows/msrp/sessions.js";
import type { Connection, Loss } from "../../../network/traffic.js";
import type { Message, Protocol } from "../../../protocols/message.js";
import type { ProtocolRole } from "../../../protocols/protocol.js";
import { roleOf } from "../../../protocols/protocols.js";
import { messagesOfBoundSteps } from "../../evaluation/message-context.js";
import { protocolsByConnection, sipMessages } from "../../evaluation/traffic-index.js";
import type { RunContext, StepCheck } from "../step-check.js";
import { storageConnections } from "./storage-function.js";

/** The losses of one side that may lie between two frames. */
export function lossesDuring(traffic: UeTraffic, from: Party, firstFrame: number, lastFrame: number): Loss[] {
  return traffic.losses
    .filter(
      ({ loss, sender }) => sender === from && loss.to.frame >= firstFrame && loss.from.frame <= lastFrame,
    )
    .map(({ loss }) => loss);
}

/** The losses that cut a message short. */
export function lossesOfMessage(
  traffic: UeTraffic,
  { sender, message }: Pick<ObservedMessage, "sender" | "message">,
): Loss[] {
  return lossesDuring(traffic, sender, message.first.frame, message.last.frame).filter(
    ({ kind, connection }) => kind === message.incomplete?.cause && connection === message.connection,
  );
}

/** Whether the bytes are in the capture, and we cannot read them. */
export function isLocked({ kind }: Loss): boolean {
  return kind === "encrypted-tls" || kind === "encrypted-esp" || kind === "http2";
}

/** A connection also cannot be decrypted where the capture lost its first frames. */
export function isOfLostFrames(loss: Loss): boolean {
  return !isLocked(loss) || loss.connection?.handshake === "unseen";
}

/** TCP would have acknowledged or repeated the message's last segment, so the capture lacks the end of that connection. */
export function isUnacknowledged({ connection, last }: Message): boolean {
  return connection?.frames.at(-1) === last.frame;
}

const eventsByConnection = memo(({ events }: UeTraffic) => groupBy(events, ({ connection }) => connection));

/** What one side did to a connection. */
export function eventsOn(
  traffic: UeTraffic,
  connection: Connection | undefined,
  by: Party,
): ConnectionEvent[] {
  return (
    (connection &&
      eventsByConnection(traffic)
        .get(connection)
        ?.filter((event) => event.by === by)) ??
    []
  );
}

export function isEnding({ kind }: ConnectionEvent): boolean {
  return kind === "closed" || kind === "reset";
}

/** Whether the window was closed at some time between two frames. */
export function stallsDuring(
  { kind, at, until }: ConnectionEvent,
  firstFrame: number,
  lastFrame: number,
): boolean {
  return kind === "stalled" && at.frame <= lastFrame && (until?.frame ?? Infinity) >= firstFrame;
}

function peerAddress({ sender, message }: ObservedMessage): string {
  return (sender === "UE" ? message.destination : message.source).address;
}

function isTwoWay(connection: Connection | undefined): boolean {
  return connection?.seen.client === true && connection.seen.server && connection.handshake !== "refused";
}

function showsBothWays(messages: readonly ObservedMessage[]): boolean {
  return messages.some(
    ({ message, sender }) => isTwoWay(message.connection) || sender !== messages[0]?.sender,
  );
}

const messagesByProtocol = memo(({ boundSteps }: RunContext) =>
  groupBy(messagesOfBoundSteps(boundSteps), ({ message }) => message.protocol),
);

/** The way that the messages of a step's protocol take between UE and SS. */
export class TransportVisibility {
  private readonly run: RunContext;
  private readonly protocol: Protocol;
  private readonly role: ProtocolRole;
  /** The run's messages of that protocol. */
  private readonly seen: readonly ObservedMessage[];
  /** The ports that the session's SDP gives for MSRP. */
  private readonly mediaPorts: number[];

  constructor({
    run,
    step,
    position,
  }: Pick<StepCheck, "run" | "position"> & { step: { protocol: Protocol } }) {
    this.run = run;
    this.protocol = step.protocol;
    this.role = roleOf(step.protocol);
    this.seen = messagesByProtocol(run).get(step.protocol) ?? [];
    const inSession = run.boundSteps.findLast(
      ({ exchange }, at) => at < position && exchange?.session,
    )?.exchange;
    this.mediaPorts = PARTIES.map((party) => sdpInForce(inSession, party)).flatMap((sdp) => [
      ...sdpPaths(sdp).flatMap((path) => authorityOf(path)?.port ?? []),
      ...[sdp?.value("body/sdp/media/port")].flatMap((port) => (port === undefined ? [] : [Number(port)])),
    ]);
  }

  /** Whether the run's messages of this protocol are datagrams, of which the capture may drop some without a trace. */
  get usesDatagrams(): boolean {
    return this.seen.some(({ message }) => message.transport === "UDP");
  }

  couldCarry(loss: Loss): boolean {
    const { connection, kind, source, destination } = loss;
    const known = connection && protocolsByConnection(this.run.traffic).get(connection);
    if (known !== undefined && known !== this.protocol) return false;
    if (this.role === "client-server")
      return connection !== undefined || kind === "encrypted-esp" || kind === "limit";
    if (this.role === "media" && connection) return this.couldCarryMedia(connection);
    if (known !== undefined || this.seen.length === 0) return true;
    // Another service's TLS, to a host that is seen to take this protocol in clear, hides nothing of it.
    if (connection?.tls && this.seen.every(({ message }) => message.transport !== "TLS")) return false;
    return this.seen.some((one) => [source.address, destination.address].includes(peerAddress(one)));
  }

  /** The connections that could carry this protocol, and are first seen between two frames. */
  connectionsFirstSeen(firstFrame: number, lastFrame: number): Connection[] {
    const { traffic } = this.run;
    return between(traffic.connections, firstFrame, lastFrame, ({ opened }) => opened.frame).filter(
      (connection) => {
        const known = protocolsByConnection(traffic).get(connection);
        return known === undefined
          ? this.role === "media" && this.isMedia(connection)
          : known === this.protocol;
      },
    );
  }

  /** The connections that were opened for the run's MSRP, with or without data. */
  mediaConnections(since: Stamp | undefined): Connection[] {
    if (this.role !== "media") return [];
    const last = this.seen.findLast(({ message }) => message.connection)?.message.connection;
    return last
      ? [last]
      : this.connectionsFirstSeen(since?.frame ?? 0, Infinity).filter((one) => this.isMedia(one));
  }

  /** Whether the capture shows anything of each side on this path, from the start of the run up to a frame. */
  isReadableBothWays(runStart: Stamp | undefined, until: Stamp | undefined): boolean {
    const { traffic } = this.run;
    if (this.role === "signalling") return showsBothWays(sipMessages(traffic));
    // An off-network datagram answers nothing, so the UE's own show that its next one would be seen.
    if (this.role === "peer-to-peer") return this.seen.some(({ sender }) => sender === "UE");
    if (this.mediaConnections(runStart).some(isTwoWay) || showsBothWays(this.seen)) return true;
    if (this.role !== "client-server") return false;
    const [first, last] = [runStart?.frame ?? 0, until?.frame ?? Infinity];
    const own = traffic.exchanges.filter(
      ({ protocol, at }) => protocol === this.protocol && at.frame <= last,
    );
    const addresses = storageConnections(this.run).map(({ server }) => server.address);
    // Before the run, only traffic with the storage function's own address shows that an upload would be seen.
    const telling = own
      .flatMap(observedMessagesOf)
      .filter((observed) => observed.at.frame >= first || addresses.includes(peerAddress(observed)));
    return showsBothWays(telling);
  }

  private couldCarryMedia(connection: Connection): boolean {
    if (this.seen.some(({ message }) => message.connection === connection)) return true;
    if (this.seen.length === 0) return this.mediaPorts.length === 0 || this.isMedia(connection);
    return !protocolsByConnection(this.run.traffic).has(connection) && this.isMedia(connection);
  }

  /** Without a handshake, either end may be the one that listens. */
  private isMedia({ client, server, handshake }: Connection): boolean {
    return (
      this.mediaPorts.includes(server.port) ||
      (handshake === "unseen" && this.mediaPorts.includes(client.port))
    );
  }
}
