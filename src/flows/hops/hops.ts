/** Any traffic to exchanges, one pair of peers at a time. `ue-traffic.ts` does the same for the UE of a test case. */
import { addTo, append, groupBy, unique } from "../../common/grouping.js";
import { PARTIES, peerOf, type Party } from "../../common/party.js";
import { byFrame } from "../../common/stamp.js";
import { isSameEnd, type Loss } from "../../network/traffic.js";
import type { Message } from "../../protocols/message.js";
import { roleOf } from "../../protocols/protocols.js";
import { CaptureClock } from "../capture-clock.js";
import { ObservedMessage, type PartyLoss, type UeTraffic } from "../exchange.js";
import { channelOf } from "../msrp/sessions.js";
import { readExchanges } from "../read-exchanges.js";
import type { Recording } from "../recording.js";
import { hasMsrpSdp, type Peer, type Peers } from "./peers.js";

/** A busy hop is read in pieces of about this many messages, since decoded fields take much memory. */
const PIECE_SIZE = 1000;
const CONTINUING_METHODS = new Set(["ACK", "BYE", "CANCEL", "PRACK"]);

interface Hop {
  /** The peer that has the UE's place in the exchanges: the client, where the other is a server. */
  readonly near: Peer;
  readonly messages: Message[];
}

class Hops {
  readonly all = new Map<string, Hop>();

  constructor(private readonly peers: Peers) {}

  /** MSRP goes to the hop of the SIP dialog that set it up. */
  of(message: Message): Hop {
    const own = this.peers.pathOwnersOf(message)[0]?.sdp ?? message;
    const [from, to] = [this.peers.senderOf(own), this.peers.receiverOf(own)];
    const key = from.name < to.name ? `${from.name} ${to.name}` : `${to.name} ${from.name}`;
    let hop = this.all.get(key);
    if (!hop)
      this.all.set(
        key,
        (hop = { near: from.side === "server" && to.side === "client" ? to : from, messages: [] }),
      );
    return hop;
  }

  partyOf(message: Message, hop: Hop): Party {
    const [owner] = this.peers.pathOwnersOf(message);
    if (!owner) return this.peers.senderOf(message) === hop.near ? "UE" : "SS";
    const party = this.partyOf(owner.sdp, hop);
    return isSameEnd(owner.end, message.source) ? party : peerOf(party);
  }
}

/** Keeps together each call, each connection, and all that goes on while an MSRP session lasts. */
function* piecesOf(messages: readonly Message[]): Generator<Message[]> {
  let piece: Message[] = [];
  let mediaUntil = 0;
  for (const group of groupBy(messages, (one) => one.callId ?? channelOf(one)).values()) {
    const [first] = group;
    const opens =
      first?.isRequest === true && first.callId !== undefined && !CONTINUING_METHODS.has(first.start);
    if (piece.length >= PIECE_SIZE && opens && first.first.frame > mediaUntil) {
      yield piece;
      piece = [];
    }
    append(piece, group);
    if ((first && roleOf(first.protocol) === "media") || group.some(hasMsrpSdp))
      mediaUntil = Math.max(mediaUntil, group.at(-1)?.last.frame ?? 0);
  }
  yield piece;
}

function wayOf({ source, destination }: Pick<Loss, "source" | "destination">): string {
  return `${source.address} ${destination.address}`;
}

/** TLS that could not be opened is another connection's traffic, and takes nothing from those that were read. */
function lossesOf(
  observed: readonly ObservedMessage[],
  byWay: ReadonlyMap<string, readonly Loss[]>,
): PartyLoss[] {
  if (byWay.size === 0) return [];
  const senders = new Map<string, Party[]>();
  for (const { message, sender } of observed) {
    addTo(senders, wayOf(message), sender);
    addTo(senders, wayOf({ source: message.destination, destination: message.source }), peerOf(sender));
  }
  const connections = new Set(observed.map(({ message }) => message.connection));
  return [...senders]
    .flatMap(([way, parties]) => {
      const losses = (byWay.get(way) ?? []).filter(
        ({ kind, connection }) => kind !== "encrypted-tls" || connections.has(connection),
      );
      const own = unique(parties);
      return losses.flatMap((loss) =>
        PARTIES.filter((party) => own.includes(party)).map((sender) => ({ loss, sender })),
      );
    })
    .sort((a, b) => byFrame(a.loss.from, b.loss.from));
}

/**
 * Yields the traffic of each hop, or of a piece of it. `messages` are in frame order.
 * `isWanted` spares the work on pieces that have no message of interest.
 */
export function* readHops(
  messages: readonly Message[],
  recording: Recording,
  peers: Peers,
  isWanted: (message: Message) => boolean = () => true,
): Generator<UeTraffic> {
  const hops = new Hops(peers);
  for (const message of messages) hops.of(message).messages.push(message);
  const { keyring } = recording;
  const clock = new CaptureClock(recording.clockSteps);
  const lossesByWay = groupBy(recording.losses, wayOf);
  for (const hop of hops.all.values()) {
    for (const piece of piecesOf(hop.messages)) {
      if (!piece.some(isWanted)) continue;
      const observed = piece.map(
        (message) => new ObservedMessage(message, hops.partyOf(message, hop), keyring),
      );
      const losses = lossesOf(observed, lossesByWay);
      const exchanges = readExchanges(observed, losses, keyring, clock);
      yield { address: hop.near.address, exchanges, losses, clock, connections: [], events: [] };
    }
  }
}
