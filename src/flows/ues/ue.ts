import type { Party } from "../../common/party.js";
import { lowerBound } from "../../common/sorted.js";
import { formatEndpoint, type Connection, type Endpoint } from "../../network/traffic.js";
import type { Message } from "../../protocols/message.js";
import type { Keyring } from "../../protocols/protection/keyring.js";
import { ObservedMessage } from "../exchange.js";
import type { UeHost } from "./find-ues.js";

/** The MSRP or HTTP messages of one connection. */
export type Channel = readonly [Message, ...Message[]];

/** A UE while its traffic is gathered. */
export class Ue {
  /** Its MSRP and HTTP. */
  readonly others: ObservedMessage[] = [];
  /** Where its SIP, its MSRP and its HTTP were seen, and where its SDP says that its MSRP is. */
  readonly addresses: Set<string>;
  /** Its own end of each connection that carried its messages. */
  readonly ends = new Map<Connection, Endpoint>();

  /** `signalling` is its SIP, in frame order. */
  constructor(
    readonly host: UeHost,
    readonly signalling: readonly ObservedMessage[],
    private readonly keyring: Keyring,
  ) {
    this.addresses = new Set([host.address]);
    for (const observed of signalling) this.noteEnd(observed);
  }

  take(channel: Channel, ownEnd: Endpoint): void {
    const own = formatEndpoint(ownEnd);
    this.addresses.add(ownEnd.address);
    for (const message of channel) {
      const sender = formatEndpoint(message.source) === own ? "UE" : "SS";
      const observed = new ObservedMessage(message, sender, this.keyring);
      this.others.push(observed);
      this.noteEnd(observed);
    }
  }

  /** How many frames lie between a frame and the UE's nearest SIP message. */
  distanceTo(frame: number): number {
    const next = lowerBound(this.signalling, frame, ({ at }) => at.frame);
    const near = this.signalling.slice(Math.max(0, next - 1), next + 1);
    return Math.min(...near.map(({ at }) => Math.abs(at.frame - frame)));
  }

  /** Who sends from `source` to `destination`. Undefined where both are on one host, and the ports do not tell. */
  senderOf(source: Endpoint, destination: Endpoint, connection: Connection | undefined): Party | undefined {
    const ownEnd = connection && this.ends.get(connection);
    if (ownEnd) return formatEndpoint(source) === formatEndpoint(ownEnd) ? "UE" : "SS";
    if (source.address === destination.address) return this.host.senderOf({ source, destination });
    return this.addresses.has(source.address) ? "UE" : "SS";
  }

  private noteEnd({ sender, message: { connection, source, destination } }: ObservedMessage): void {
    if (connection) this.ends.set(connection, sender === "UE" ? source : destination);
  }
}

/** Of several UEs that traffic could belong to, the one whose SIP is nearest to it. */
export function nearestUe(ues: readonly Ue[], frame: number): Ue | undefined {
  return ues.reduce<Ue | undefined>(
    (best, ue) => (best && best.distanceTo(frame) <= ue.distanceTo(frame) ? best : ue),
    undefined,
  );
}
