/** The messages between two parties to exchanges, with their dialogs, sessions and chunks. */
import { append, groupBy, unique } from "../common/grouping.js";
import type { Party } from "../common/party.js";
import { byFrame, later, type Stamp } from "../common/stamp.js";
import type { Endpoint, Loss } from "../network/traffic.js";
import type { Keyring } from "../protocols/protection/keyring.js";
import { roleOf } from "../protocols/protocols.js";
import { CaptureClock } from "./capture-clock.js";
import { joinChunks } from "./msrp/chunks.js";
import { buildDialogs } from "./sip/dialogs.js";
import { markDownloads } from "./downloads.js";
import type { Exchange, ObservedMessage, PartyLoss } from "./exchange.js";
import { clientServerExchanges } from "./client-server-exchanges.js";
import { followSdpRefreshes, tieMsrp } from "./msrp/sessions.js";
import { offNetworkExchanges } from "./ues/off-network.js";
import { markRetries } from "./retries.js";
import { withoutCopies } from "./sip/copies.js";
import { sipTransactions } from "./sip/transactions.js";

/** Frame order, except that the messages of one TCP stream keep the stream's order. */
function inOrder(messages: readonly ObservedMessage[]): ObservedMessage[] {
  const byCompletion = messages.toSorted((a, b) => byFrame(a.message.last, b.message.last));
  const streamPlaces = new Map<unknown, Map<Endpoint, Stamp>>();
  for (const observed of byCompletion) {
    const { connection, source, first } = observed.message;
    if (!connection) continue;
    const places = streamPlaces.get(connection) ?? new Map<Endpoint, Stamp>();
    observed.at = later(first, places.get(source));
    streamPlaces.set(connection, places.set(source, observed.at));
  }
  return byCompletion.sort((a, b) => byFrame(a.at, b.at));
}

/** Sorts exchanges by frame, and those of one frame as their messages stand in it. */
function exchangeOrder(ordered: readonly ObservedMessage[]): (a: Exchange, b: Exchange) => number {
  const places = new Map<ObservedMessage | undefined, number>(ordered.map((one, place) => [one, place]));
  const placeOf = ({ request, response }: Exchange): number => places.get(request ?? response) ?? 0;
  return (a, b) => byFrame(a.at, b.at) || placeOf(a) - placeOf(b);
}

/** Returns the exchanges in frame order, with the chunks of one MSRP message together. */
export function readExchanges(
  messages: readonly ObservedMessage[],
  losses: readonly PartyLoss[],
  keyring: Keyring,
  clock = new CaptureClock(),
): Exchange[] {
  const ordered = inOrder(messages);
  const byRole = groupBy(ordered, ({ message }) => roleOf(message.protocol));
  const transactions = sipTransactions(withoutCopies(byRole.get("signalling") ?? [], clock));
  const sip = buildDialogs(transactions.exchanges, transactions.acks);
  const requests = clientServerExchanges(byRole.get("client-server") ?? []);
  markRetries(sip.exchanges, clock);
  markRetries(requests, clock);
  const media = tieMsrp(
    byRole.get("media") ?? [],
    sip.sessions,
    losses.map(({ loss }) => loss),
  );

  const order = exchangeOrder(ordered);
  const lossesOf = (party: Party): Loss[] =>
    losses.flatMap(({ loss, sender }) => (sender === party ? loss : []));
  const lossesByParty = { UE: lossesOf("UE"), SS: lossesOf("SS") };
  const sessions = unique([...sip.sessions, ...media.flatMap(({ session }) => session ?? [])]);
  for (const session of sessions) {
    const { exchanges } = session;
    exchanges.sort(order);
    followSdpRefreshes(session);
    append(
      exchanges,
      joinChunks(exchanges.splice(0), (party) => lossesByParty[party], keyring),
    );
  }
  const firstChunk = (exchange: Exchange): Exchange => exchange.chunk?.all[0] ?? exchange;
  const all = [
    ...sip.exchanges.filter(({ session }) => !session),
    ...requests,
    ...offNetworkExchanges(byRole.get("peer-to-peer") ?? []),
    ...sessions.flatMap(({ exchanges }) => exchanges),
  ].sort((a, b) => order(firstChunk(a), firstChunk(b)));
  markDownloads(all);
  return all;
}
