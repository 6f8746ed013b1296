/** Which of the capture's blind spots could hold a step's message, and whether its path is shown readable. */
import type { Stamp } from "../../common/stamp.js";
import {
  sdpMessage,
  observedMessagesOf,
  type Party,
  type ObservedMessage,
  type UeTraffic,
} from "../../flows/exchange.js";
import { formatEndpoint, type Connection, type Loss } from "../../network/traffic.js";
import type { Protocol } from "../../protocols/message.js";
import type { RunContext } from "./step-check.js";
import { messagesOfBoundSteps } from "../evaluation/message-context.js";
import { protocolsByConnection, sipMessages } from "../evaluation/traffic-index.js";

export function lossesDuring(traffic: UeTraffic, from: Party, since: number, until: number): Loss[] {
  return traffic.losses
    .filter(({ loss, sender }) => sender === from && loss.to.time >= since && loss.from.time <= until)
    .map(({ loss }) => loss);
}

/** Whether the bytes are in the capture, and we cannot read them. */
export function isLocked({ kind }: Loss): boolean {
  return kind === "encrypted-tls" || kind === "encrypted-esp" || kind === "http2";
}

/** When a message's connection was closed, if it was by the other side than `party`. */
export function closedByPeerOf(party: Party, { sender, message }: ObservedMessage): Stamp | undefined {
  const { connection, source, destination } = message;
  if (!connection?.closed) return undefined;
  const peerEnd = formatEndpoint(sender === party ? destination : source);
  return formatEndpoint(connection[connection.closed.by]) === peerEnd ? connection.closed : undefined;
}

function peerAddress({ sender, message }: ObservedMessage): string {
  return (sender === "UE" ? message.destination : message.source).address;
}

/** The way that one protocol's messages of a run take between UE and SS. */
export class TransportVisibility {
  private readonly seen: ObservedMessage[];
  /** The ports that the session's SDP gives for MSRP. */
  private readonly mediaPorts: number[];

  constructor(
    private readonly run: RunContext,
    private readonly protocol: Protocol,
  ) {
    this.seen = messagesOfBoundSteps(run.boundSteps).filter(({ message }) => message.protocol === protocol);
    const session = run.boundSteps.find(({ exchange }) => exchange?.session)?.exchange?.session;
    this.mediaPorts = (["UE", "SS"] as const)
      .flatMap((party) =>
        ["port", "path/port"].map((path) => sdpMessage(session, party)?.value(`body/sdp/media/${path}`)),
      )
      .flatMap((port) => (port === undefined ? [] : [Number(port)]));
  }

  couldCarry(loss: Loss): boolean {
    const { connection, kind, source, destination } = loss;
    const known = connection && protocolsByConnection(this.run.traffic).get(connection);
    if (known !== undefined && known !== this.protocol) return false;
    if (this.protocol === "http")
      return connection !== undefined || kind === "encrypted-esp" || kind === "limit";
    if (this.protocol === "msrp" && this.seen.length > 0) {
      if (connection)
        return (
          this.seen.some(({ message }) => message.connection === connection) ||
          (!known && this.isMedia(connection))
        );
    } else if (this.protocol === "msrp" && connection)
      return this.mediaPorts.length === 0 || this.isMedia(connection);
    if (known !== undefined || this.seen.length === 0) return true;
    // Another service's TLS, to a host that is seen to take this protocol in clear, hides nothing of it.
    if (connection?.tls && this.seen.every(({ message }) => message.transport !== "TLS")) return false;
    return this.seen.some((one) => [source.address, destination.address].includes(peerAddress(one)));
  }

  /** The connections that were opened for the run's MSRP, with or without data. */
  mediaConnections(since: number): Connection[] {
    if (this.protocol !== "msrp") return [];
    const used = this.seen.flatMap(({ message }) => message.connection ?? []);
    if (used.length > 0) return used;
    return this.run.traffic.connections.filter((one) => one.opened.time >= since && this.isMedia(one));
  }

  /** Whether the capture shows anything of each side on it. `since` is the start of the run. */
  isReadableBothWays(since: number, until: number): boolean {
    const isTwoWay = (connection: Connection | undefined): boolean =>
      connection !== undefined &&
      connection.seen.client &&
      connection.seen.server &&
      connection.handshake !== "refused";
    if (this.mediaConnections(since).some(isTwoWay)) return true;
    const { traffic } = this.run;
    const httpMeanwhile = (): ObservedMessage[] =>
      traffic.exchanges
        .filter(({ protocol, at }) => protocol === "http" && at.time >= since && at.time <= until)
        .flatMap(observedMessagesOf);
    const shown =
      this.protocol === "sip"
        ? sipMessages(traffic)
        : [...this.seen, ...(this.protocol === "http" ? httpMeanwhile() : [])];
    return shown.some(({ message, sender }) => isTwoWay(message.connection) || sender !== shown[0]?.sender);
  }

  private isMedia({ server }: Connection): boolean {
    return this.mediaPorts.includes(server.port);
  }
}
