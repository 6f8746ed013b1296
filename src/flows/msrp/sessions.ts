/** MSRP messages to transactions, tied to their dialog by their paths or, failing those, by their connection. */
import { addTo, flatMap } from "../../common/grouping.js";
import { peerOf, type Party } from "../../common/party.js";
import { lowerBound } from "../../common/sorted.js";
import { byFrame } from "../../common/stamp.js";
import { formatEndpoint, type Loss } from "../../network/traffic.js";
import { childrenNamed, fieldAt } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import { parseHostPort, type HostPort } from "../../protocols/fields/uri.js";
import {
  addResponse,
  isSuccess,
  newExchange,
  observedMessagesOf,
  UNREADABLE,
  unseenExchange,
  type Exchange,
  type Session,
  type ObservedMessage,
} from "../exchange.js";

/** How many requests back a response with an unknown transaction id looks for one that waits. */
const SEARCH_DEPTH = 32;

/** Exported PDUs have no connection, so its two ends stand in for one. */
export function channelOf(message: Message): unknown {
  return (
    message.connection ??
    [formatEndpoint(message.source), formatEndpoint(message.destination)].sort().join(" ")
  );
}

/** The part of an MSRP URI that names a session, leniently: it ties messages, and rows judge it later. */
export function sessionIdOf(uri: string | undefined): string | undefined {
  return /^[^/]*\/\/[^/]*\/([^;]+)/.exec(uri ?? "")?.[1]?.toLowerCase();
}

/** The host and port of an MSRP URI. */
export function authorityOf(uri: string | undefined): HostPort | undefined {
  return parseHostPort(/^[^/]*\/\/(?:[^@/]*@)?([^/;\s]+)/.exec(uri ?? "")?.[1] ?? "");
}

/** The MSRP paths in a message's SDP. */
export function sdpPaths(observed: ObservedMessage | undefined): string[] {
  const media = childrenNamed(fieldAt(observed?.tree, "body/sdp"), "media");
  return flatMap(media, (one) => childrenNamed(one, "path").flatMap(({ value }) => value ?? []));
}

/** The messages that may hold an offer or an answer. */
function negotiationOf({ exchanges }: Session): ObservedMessage[] {
  return exchanges
    .filter(({ method }) => method === "INVITE" || method === "UPDATE")
    .flatMap(observedMessagesOf);
}

/** Whether bytes that `message`'s receiver sent on its connection are missing before it. */
function isAfterLoss(message: Message, since: number, losses: readonly Loss[]): boolean {
  return losses.some(
    ({ connection, destination, from, to }) =>
      connection === message.connection &&
      formatEndpoint(destination) === formatEndpoint(message.source) &&
      from.frame <= message.first.frame &&
      to.frame >= since,
  );
}

function pairOnChannel(observedMessages: readonly ObservedMessage[], losses: readonly Loss[]): Exchange[] {
  const exchanges: Exchange[] = [];
  const byId = new Map<string, Exchange[]>();
  const keyOf = (sender: Party, { message }: ObservedMessage): string =>
    `${sender} ${message.transaction ?? ""}`;
  for (const request of observedMessages.filter(({ message }) => message.isRequest)) {
    // Whatever its start line has become, only a SEND has a Message-ID and no Status.
    const isSend =
      request.message.start === UNREADABLE &&
      request.value("header/Message-ID") !== undefined &&
      request.value("header/Status") === undefined;
    const exchange = newExchange(request, isSend ? "SEND" : request.message.start);
    exchanges.push(exchange);
    addTo(byId, keyOf(request.sender, request), exchange);
  }
  const answerCounts = new Map<string, number>();
  const strays = observedMessages.filter((response) => {
    if (response.message.isRequest) return false;
    const key = keyOf(peerOf(response.sender), response);
    const count = answerCounts.get(key) ?? 0;
    answerCounts.set(key, count + 1);
    const exchange = byId.get(key)?.[count];
    if (exchange) addResponse(exchange, response);
    return !exchange;
  });

  const waiting = exchanges.filter(
    ({ method, response }) => (method === "SEND" || method === UNREADABLE) && !response,
  );
  for (const stray of strays) {
    const { message, sender } = stray;
    const end = lowerBound(waiting, stray.at.frame, ({ at }) => at.frame);
    const own = waiting
      .slice(Math.max(0, end - SEARCH_DEPTH), end)
      .findLast((one) => !one.response && one.sender !== sender);
    const answered = byId.get(keyOf(peerOf(sender), stray))?.[0];
    let exchange = own && !isAfterLoss(message, own.at.frame, losses) ? own : answered;
    if (!exchange) exchanges.push((exchange = unseenExchange(stray, "SEND", peerOf(sender))));
    addResponse(exchange, stray);
  }
  return exchanges.sort((a, b) => byFrame(a.at, b.at));
}

class SessionIndex {
  private readonly byId = new Map<string, Session[]>();
  private readonly byPort = new Map<string, Session[]>();
  private readonly withSdp = new Set<Session>();

  constructor(private readonly sessions: readonly Session[]) {
    for (const session of sessions) {
      for (const observed of negotiationOf(session)) {
        const paths = sdpPaths(observed);
        if (paths.length > 0 && session.invite) this.withSdp.add(session);
        for (const path of paths) addTo(this.byId, sessionIdOf(path) ?? "", session);
        const port = observed.value("body/sdp/media/port");
        if (port !== undefined) addTo(this.byPort, port, session);
      }
    }
    this.byId.delete("");
  }

  /** A lab may use the same URIs in every run, so the latest session that began before the message counts. */
  byPaths(exchange: Exchange): Session | undefined {
    const [observed] = observedMessagesOf(exchange);
    const ids = ["header/To-Path", "header/From-Path"].map(
      (path) => sessionIdOf(observed?.value(path)) ?? "",
    );
    // The SS may use one path in sessions that overlap, so one that has both paths comes first.
    const [to = [], from = []] = ids.map((id) => this.byId.get(id));
    const [fewer, more] = to.length <= from.length ? [to, from] : [from, to];
    const named = latestBefore(fewer, exchange);
    if (named && !hasEndedBefore(named, exchange) && more.includes(named)) return named;
    const found = flatMap(ids, (id) => latestBefore(this.byId.get(id), exchange) ?? []);
    return found.sort((a, b) => startOf(b) - startOf(a))[0];
  }

  /** For a connection none of whose paths is known. */
  byCircumstance(exchange: Exchange): Session | undefined {
    const port = observedMessagesOf(exchange)[0]?.message.connection?.server.port;
    const listening = latestBefore(this.byPort.get(String(port)), exchange);
    if (listening && !hasEndedBefore(listening, exchange)) return listening;
    const lacksSdp = (session: Session): boolean => !session.invite?.superseded && !this.withSdp.has(session);
    const open = latestBefore(this.sessions, exchange);
    if (open && lacksSdp(open) && !hasEndedBefore(open, exchange)) return open;
    // Of a dialog that began before the capture, only later requests are seen.
    return this.sessions.find((session) => !session.invite && startOf(session) > exchange.at.frame);
  }
}

function startOf(session: Session): number {
  return session.exchanges[0]?.at.frame ?? 0;
}

function latestBefore(sessions: readonly Session[] | undefined, exchange: Exchange): Session | undefined {
  return sessions?.[lowerBound(sessions, exchange.at.frame + 1, startOf) - 1];
}

function hasEndedBefore({ release }: Session, exchange: Exchange): boolean {
  return release !== undefined && byFrame(release.at, exchange.at) < 0;
}

/** Pairs and ties a UE's MSRP messages. Each exchange is added to its session, which is made where there is none. */
export function tieMsrp(
  observedMessages: readonly ObservedMessage[],
  sessions: readonly Session[],
  losses: readonly Loss[],
): Exchange[] {
  const channels = new Map<unknown, ObservedMessage[]>();
  for (const observed of observedMessages) addTo(channels, channelOf(observed.message), observed);
  const index = new SessionIndex(sessions);
  const tied = [...channels.values()].flatMap((channel) => {
    const exchanges = pairOnChannel(channel, losses);
    const byPaths = exchanges.map((exchange) => index.byPaths(exchange));
    const [first] = exchanges;
    let session = byPaths.find((one) => one) ?? (first && index.byCircumstance(first)) ?? { exchanges: [] };
    for (const [position, exchange] of exchanges.entries())
      exchange.session = session = byPaths[position] ?? session;
    return exchanges;
  });
  for (const exchange of tied) exchange.session?.exchanges.push(exchange);
  return tied;
}

/** Tells each exchange of a session, which are in frame order, the SDP that refreshes have put in force. */
export function followSdpRefreshes({ invite, exchanges }: Session): void {
  const accepted = exchanges
    .filter((one) => one !== invite && (one.method === "INVITE" || one.method === "UPDATE"))
    .filter(({ response }) => !response || isSuccess(response));
  let inForce: Exchange["refreshedSdp"];
  let next = 0;
  for (const exchange of exchanges) {
    for (let refresh = accepted[next]; refresh; refresh = accepted[++next]) {
      if (byFrame(refresh.response?.at ?? refresh.at, exchange.at) >= 0) break;
      for (const observed of observedMessagesOf(refresh))
        if (sdpPaths(observed).length > 0) inForce = { ...inForce, [observed.sender]: observed };
    }
    if (inForce) exchange.refreshedSdp = inForce;
  }
}
