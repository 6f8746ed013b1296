/** Holds a session's MSRP connections against what its SDP agreed: who connects, to which port, and over TLS or not. */
import { PARTIES, peerOf, type Party } from "../../../common/party.js";
import { between } from "../../../common/sorted.js";
import { byFrame, type Stamp } from "../../../common/stamp.js";
import {
  observedMessagesOf,
  sdpInForce,
  type ConnectionEvent,
  type Exchange,
  type ObservedMessage,
  type Session,
} from "../../../flows/exchange.js";
import { authorityOf, sdpPaths } from "../../../flows/msrp/sessions.js";
import { formatEndpoint, type Connection } from "../../../network/traffic.js";
import { fieldsAt, valueAt } from "../../../protocols/field.js";
import { parseHostPort } from "../../../protocols/fields/uri.js";
import type { Violation } from "../../verdict/severity-policy.js";
import { positionAfter, type Incident } from "./incident.js";
import type { RunContext } from "../step-check.js";

const CONNECTION_MODEL = "RFC 4975 5.4";

/** What one side's SDP says of its MSRP. */
interface MediaOffer {
  readonly addresses: readonly string[];
  readonly ports: readonly number[];
  readonly setup: string | undefined;
  readonly usesTls: boolean;
}

function mediaOfferOf(observed: ObservedMessage | undefined): MediaOffer | undefined {
  const media =
    observed && fieldsAt(observed.tree, "body/sdp/media").find((one) => valueAt(one, "path") !== undefined);
  if (!media) return undefined;
  const paths = sdpPaths(observed);
  const ends = [...paths.map(authorityOf), parseHostPort(valueAt(media, "connection") ?? "")];
  return {
    addresses: ends.flatMap((end) => end?.host ?? []),
    ports: [...ends.flatMap((end) => end?.port ?? []), Number(valueAt(media, "port"))],
    setup: valueAt(media, "setup")?.toLowerCase(),
    usesTls: /^msrps:/i.test(paths[0] ?? "") || /TLS/i.test(valueAt(media, "protocol") ?? ""),
  };
}

type Agreement = Record<Party, MediaOffer | undefined>;

function agreementFor(exchange: Exchange | undefined): Agreement {
  return { UE: mediaOfferOf(sdpInForce(exchange, "UE")), SS: mediaOfferOf(sdpInForce(exchange, "SS")) };
}

/** Undefined where the SDP leaves it open, or contradicts itself. */
function listenerOf(agreement: Agreement): Party | undefined {
  const listens = (party: Party): boolean =>
    agreement[party]?.setup === "passive" || agreement[peerOf(party)]?.setup === "active";
  const listeners = PARTIES.filter(listens);
  return listeners.length === 1 ? listeners[0] : undefined;
}

function wrongRole({ by }: ConnectionEvent, agreement: Agreement): Violation | undefined {
  if (listenerOf(agreement) !== by) return undefined;
  return {
    code: "wrong-value",
    id: "connection:role",
    message: `The ${by} opens the MSRP connection, although the SDP made it the passive side`,
    expected: `a connection from the ${peerOf(by)}`,
    actual: `a connection from the ${by}`,
    source: "RFC 6135 4.2",
  };
}

/** Another address alone may be a translation, and then the port may be translated too. */
function wrongPort(
  { by, connection: { server } }: ConnectionEvent,
  agreement: Agreement,
): Violation | undefined {
  const offer = agreement[peerOf(by)];
  if (!offer?.addresses.includes(server.address) || offer.ports.includes(server.port)) return undefined;
  return {
    code: "wrong-value",
    id: "connection:port",
    message: `The ${by} connects to another port than the one in the ${peerOf(by)}'s SDP`,
    expected: formatEndpoint({ ...server, port: offer.ports[0] ?? 0 }),
    actual: formatEndpoint(server),
    source: CONNECTION_MODEL,
  };
}

/** MSRP in clear between other addresses than the SDP's may be the leg behind a TLS proxy. */
function lacksTls(
  { by, connection }: ConnectionEvent,
  agreement: Agreement,
  ueAddress: string,
): Violation | undefined {
  const ueEnd = by === "UE" ? connection.client : connection.server;
  const isAtUe = ueEnd.address === ueAddress || agreement.UE?.addresses.includes(ueEnd.address);
  if (!agreement[peerOf(by)]?.usesTls || !isAtUe) return undefined;
  return {
    code: "wrong-value",
    id: "connection:tls",
    message: `The ${by} speaks MSRP in clear, although the SDP agreed on TLS`,
    expected: "TLS",
    actual: "TCP",
    source: CONNECTION_MODEL,
  };
}

/** The MSRP connections of one session of a run. */
export class MediaConnections {
  /** Each connection that carried the session's MSRP, with its first message. */
  private readonly used = new Map<Connection, { exchange: Exchange; first: ObservedMessage }>();
  /** What happened to the UE's connections while the session lasted. */
  private readonly events: readonly ConnectionEvent[];

  constructor(
    private readonly run: RunContext,
    private readonly session: Session,
  ) {
    for (const exchange of session.exchanges.filter(({ protocol }) => protocol === "msrp")) {
      for (const first of observedMessagesOf(exchange)) {
        const { connection } = first.message;
        if (connection && !this.used.has(connection)) this.used.set(connection, { exchange, first });
      }
    }
    const [start, end] = [session.exchanges[0]?.at.frame ?? 0, session.release?.at.frame ?? Infinity];
    this.events = between(run.traffic.events, start, end, ({ at }) => at.frame);
  }

  /** The first time that the SS closed, reset or refused a connection that the session needed. */
  get endedBySs(): ConnectionEvent | undefined {
    const ssPorts = agreementFor(this.session.invite).SS?.ports ?? [];
    const uePorts = agreementFor(this.session.invite).UE?.ports ?? [];
    const isNeeded = ({ connection, at }: ConnectionEvent): boolean =>
      this.used.size === 0
        ? [...ssPorts, ...uePorts].includes(connection.server.port)
        : this.used.has(connection) && !this.isReplaced(connection, at);
    return this.events.find(
      (event) => event.by === "SS" && ["closed", "reset", "refused"].includes(event.kind) && isNeeded(event),
    );
  }

  incidents(): Incident[] {
    const found = [...this.used].flatMap(([connection, { exchange, first }]): Incident[] => {
      const opened = this.events.find((event) => event.kind === "opened" && event.connection === connection);
      const position = this.positionOf(first.at);
      const agreement = agreementFor(exchange);
      const violations = opened && [
        wrongRole(opened, agreement) ?? wrongPort(opened, agreement),
        first.message.transport === "TCP" ? lacksTls(opened, agreement, this.run.traffic.address) : undefined,
      ];
      return [
        ...(violations ?? []).flatMap((violation) =>
          opened && violation ? [this.incident(opened, position, violation)] : [],
        ),
        ...this.secondConnection(exchange, first, position),
      ];
    });
    return [...found, ...this.failedAttempts()];
  }

  /** A refresh may move the session to a new connection, and the old one is then free to go. */
  private isReplaced(connection: Connection, at: Stamp): boolean {
    const own = this.used.get(connection)?.exchange.refreshedSdp;
    return [...this.used.values()].some(
      ({ exchange }) =>
        exchange.refreshedSdp !== own && byFrame(exchange.refreshedSdp?.UE?.at ?? exchange.at, at) < 0,
    );
  }

  private secondConnection(exchange: Exchange, first: ObservedMessage, position: number): Incident[] {
    const [bound, start] =
      [...this.used].find(([, one]) => one.exchange.refreshedSdp === exchange.refreshedSdp) ?? [];
    if (!bound || start?.first === first || (bound.closed && byFrame(bound.closed, first.at) < 0)) return [];
    // A connection that was set aside at a limit goes on as a new one, with the same two ends.
    const ends = [bound.client, bound.server].map(formatEndpoint);
    const { source, destination } = first.message;
    if ([source, destination].every((end) => ends.includes(formatEndpoint(end)))) return [];
    const isBoundSeen = !this.run.traffic.losses.some(({ loss }) => loss.connection === bound);
    const violation: Violation = {
      code: "wrong-value",
      id: "connection:second",
      message: `The ${first.sender} sends on a second connection, while the one that is bound to the session is open`,
      frame: first.message.last.frame,
      expected: `the connection from ${formatEndpoint(bound.client)}`,
      actual: `the connection from ${formatEndpoint(first.message.connection?.client ?? first.message.source)}`,
      source: CONNECTION_MODEL,
    };
    const doubt = isBoundSeen ? undefined : "the capture lacks part of the first, which may have been closed";
    return [{ by: first.sender, at: first.at, position, violation, doubt }];
  }

  /** Connections that carried no message: refused by the UE, or tried by the UE where the SDP does not lead. */
  private failedAttempts(): Incident[] {
    const { invite } = this.session;
    const agreement = agreementFor(invite);
    const answered = invite?.response?.at;
    if (!answered || !agreement.UE || !agreement.SS) return [];
    const attempts = this.events.filter(({ kind, at }) => kind === "opened" && byFrame(at, answered) > 0);
    const goesTo = (party: Party, { by, connection: { server } }: ConnectionEvent): boolean =>
      by !== party && (agreement[party]?.ports.includes(server.port) ?? false);
    const refused = attempts.find((event) => goesTo("UE", event) && event.connection.handshake === "refused");
    if (refused && listenerOf(agreement) === "UE") {
      const violation: Violation = {
        code: "wrong-value",
        id: "connection:refused",
        message: "The UE refuses the SS's connection to the port of its own SDP",
        expected: `a connection accepted at ${formatEndpoint(refused.connection.server)}`,
        actual: "a TCP reset",
        source: "RFC 6135 4.2.2",
      };
      return [
        this.incident(
          { by: "UE", at: refused.connection.closed ?? refused.at },
          this.positionOf(refused.at),
          violation,
        ),
      ];
    }
    if (this.used.size > 0) return [];
    const proper = attempts.find((event) => goesTo("SS", event));
    // A connection that came about at another port may be another service's.
    const stray = attempts.find(
      (event) => event.by === "UE" && event.connection.handshake === "refused" && wrongPort(event, agreement),
    );
    const event = proper ?? stray;
    const violation = event && (wrongRole(event, agreement) ?? wrongPort(event, agreement));
    return event && violation ? [this.incident(event, this.positionOf(event.at), violation)] : [];
  }

  private incident(
    { by, at }: Pick<Incident, "by" | "at">,
    position: number,
    violation: Violation,
  ): Incident {
    return { by, at, position, violation: { ...violation, frame: at.frame } };
  }

  /** The first MSRP step whose message is at or after a frame, or is missing. */
  private positionOf(at: Stamp): number {
    const { boundSteps } = this.run;
    const from = positionAfter(boundSteps, { ...at, frame: at.frame - 1 });
    const own = boundSteps.findIndex(
      ({ step }, position) => position >= from && step.kind === "message" && step.protocol === "msrp",
    );
    return from < 0 || own < 0 ? from : own;
  }
}
