/** MSRP messages to transactions, tied to their dialog by their paths or, failing those, by their connection. */
import { addTo } from "../common/grouping.js";
import { lowerBound } from "../common/sorted.js";
import { formatEndpoint, type Loss } from "../network/traffic.js";
import { childrenNamed, fieldAt, valueAt } from "../protocols/field.js";
import type { Message } from "../protocols/message.js";
import {
  addResponse,
  byTime,
  newExchange,
  peerOf,
  sdpMessage,
  observedMessagesOf,
  UNREADABLE,
  unseenExchange,
  type Exchange,
  type Party,
  type Session,
  type ObservedMessage,
} from "./exchange.js";

const SAME_INSTANT_SECONDS = 5e-7;

/** Exported PDUs have no connection, so its two ends stand in for one. */
function channelOf(message: Message): unknown {
  return (
    message.connection ??
    [formatEndpoint(message.source), formatEndpoint(message.destination)].sort().join(" ")
  );
}

/** The part of an MSRP URI that names a session, leniently: it ties messages, and rows judge it later. */
export function sessionIdOf(uri: string | undefined): string | undefined {
  return /^[^/]*\/\/[^/]*\/([^;]+)/.exec(uri ?? "")?.[1]?.toLowerCase();
}

export function sdpPaths(session: Session, party: Party): string[] {
  const media = childrenNamed(fieldAt(sdpMessage(session, party)?.tree, "body/sdp"), "media");
  return media.flatMap((one) => childrenNamed(one, "path").flatMap(({ value }) => value ?? []));
}

/** Whether bytes that `message`'s receiver sent on its connection are missing before it. */
function isAfterLoss(message: Message, since: number, losses: readonly Loss[]): boolean {
  return losses.some(
    ({ connection, destination, from, to }) =>
      connection === message.connection &&
      formatEndpoint(destination) === formatEndpoint(message.source) &&
      from.time <= message.first.time &&
      to.time >= since,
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
    const exchange = { ...newExchange(request), ...(isSend ? { method: "SEND" } : {}) };
    exchanges.push(exchange);
    addTo(byId, keyOf(request.sender, request), exchange);
  }
  const strays = observedMessages.filter((response) => {
    if (response.message.isRequest) return false;
    const exchange = byId.get(keyOf(peerOf(response.sender), response))?.find((one) => !one.response);
    if (exchange) addResponse(exchange, response);
    return !exchange;
  });

  const waiting = exchanges.filter(
    ({ method, response }) => (method === "SEND" || method === UNREADABLE) && !response,
  );
  for (const stray of strays) {
    const { message, sender } = stray;
    const own = waiting.findLast(
      (one) => !one.response && one.sender !== sender && byTime(one.at, message.first) < 0,
    );
    const answered = byId.get(keyOf(peerOf(sender), stray))?.[0];
    let exchange = own && !isAfterLoss(message, own.at.time, losses) ? own : answered;
    if (!exchange) exchanges.push((exchange = unseenExchange(stray, "SEND", peerOf(sender))));
    addResponse(exchange, stray);
  }
  return exchanges.sort((a, b) => byTime(a.at, b.at));
}

class SessionIndex {
  private readonly byId = new Map<string, Session[]>();
  private readonly byPort = new Map<string, Session[]>();

  constructor(private readonly sessions: readonly Session[]) {
    for (const session of sessions) {
      for (const party of ["UE", "SS"] as const) {
        for (const path of sdpPaths(session, party)) addTo(this.byId, sessionIdOf(path) ?? "", session);
        const port = valueAt(sdpMessage(session, party)?.tree, "body/sdp/media/port");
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
    const found = ids.flatMap((id) => latestBefore(this.byId.get(id), exchange) ?? []);
    return found.sort((a, b) => startOf(b) - startOf(a))[0];
  }

  /** For a connection none of whose paths is known. */
  byCircumstance(exchange: Exchange): Session | undefined {
    const port = observedMessagesOf(exchange)[0]?.message.connection?.server.port;
    const listening = latestBefore(this.byPort.get(String(port)), exchange);
    if (listening && !hasEndedBefore(listening, exchange)) return listening;
    const lacksSdp = (session: Session): boolean =>
      !session.invite?.superseded && sdpPaths(session, "UE").length + sdpPaths(session, "SS").length === 0;
    const open = latestBefore(this.sessions, exchange);
    if (open && lacksSdp(open) && !hasEndedBefore(open, exchange)) return open;
    // Of a dialog that began before the capture, only later requests are seen.
    return this.sessions.find((session) => !session.invite && startOf(session) > exchange.at.time);
  }
}

function startOf(session: Session): number {
  return session.exchanges[0]?.at.time ?? 0;
}

function latestBefore(sessions: readonly Session[] | undefined, exchange: Exchange): Session | undefined {
  return sessions?.[lowerBound(sessions, exchange.at.time + SAME_INSTANT_SECONDS, startOf) - 1];
}

function hasEndedBefore(session: Session, exchange: Exchange): boolean {
  return session.exchanges.some(({ method, at }) => method === "BYE" && at.time < exchange.at.time);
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
