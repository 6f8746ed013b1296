/**
 * A capture on all interfaces of a host that translates addresses (NAT, a container's ports, 464XLAT) holds
 * each packet twice, under different addresses. Such copies are one message.
 *
 * They are found by their equal bytes. Of each, the copy is kept whose addresses the SIP messages name, since
 * that is how the UE saw them, and so the same side of the translation is kept throughout.
 */
import { groupBy, unique } from "../../common/grouping.js";
import { NETWORK_LIMITS } from "../../network/limits.js";
import {
  type CaptureNotice,
  type Connection,
  type Endpoint,
  formatEndpoint,
  isSameEnd,
} from "../../network/traffic.js";
import type { Collected } from "./collector.js";
import type { Message } from "../message.js";

/** Copies at one host are microseconds apart. Two taps add the difference of their clocks. */
const MOST_SECONDS_APART = 2;
/** How many earlier messages of the same length a message is compared with. */
const COMPARED = 8;
/** Bounds the work. No host translates a packet this often. */
const MOST_COPIES = 16;
const MESSAGES_ASKED = 400;
const HEAD_BYTES = 8192;
const TRANSLATIONS_NAMED = 4;

type Route = Pick<Message, "source" | "destination">;

function routeOf({ source, destination, transport }: Route & Pick<Message, "transport">): string {
  return `${transport} ${formatEndpoint(source)} ${formatEndpoint(destination)}`;
}

function isTranslated(a: Connection | undefined, b: Connection | undefined): boolean {
  return a !== b && a?.firstSequence !== undefined && a.firstSequence === b?.firstSequence;
}

/** SIP and MSRP messages have identifiers of their own. Equal HTTP messages prove nothing by themselves. */
function isCopy(a: Message, b: Message): boolean {
  if (isSameEnd(a.source, b.source) && isSameEnd(a.destination, b.destination)) return false;
  // The same bytes on the way back are an echo.
  if (isSameEnd(a.source, b.destination) && isSameEnd(a.destination, b.source)) return false;
  if (a.transport !== b.transport || Math.abs(a.first.time - b.first.time) > MOST_SECONDS_APART) return false;
  const hasOtherHost =
    a.source.address !== b.source.address || a.destination.address !== b.destination.address;
  const isProof =
    isTranslated(a.connection, b.connection) || (hasOtherHost && a.protocol !== "http" && a.start !== "?");
  return isProof && a.raw.bytes.equals(b.raw.bytes);
}

/** The copies of each message that has several, in the order of the capture. */
function findCopies(messages: readonly Message[]): Message[][] {
  const recent = new Map<number, Message[][]>();
  const found: Message[][] = [];
  for (const message of messages) {
    const { length } = message.raw.bytes;
    let groups = recent.get(length);
    if (!groups) recent.set(length, (groups = []));
    const group = groups.findLast(
      (copies) => copies.length < MOST_COPIES && copies.every((copy) => isCopy(copy, message)),
    );
    if (group?.push(message) === 2) found.push(group);
    if (!group && groups.push([message]) > COMPARED) groups.shift();
  }
  return found;
}

/** Another host's web traffic bears on no verdict, so it stays listed as it was captured. */
function ofTests(groups: readonly Message[][], messages: readonly Message[]): Message[][] {
  if (groups.length === 0) return [];
  const signalling = messages.filter(({ callId }) => callId !== undefined);
  const hosts = new Set(
    signalling.flatMap(({ source, destination }) => [source.address, destination.address]),
  );
  const mayMatter = ({ protocol, source, start, raw }: Message): boolean =>
    protocol !== "http" ||
    hosts.has(source.address) ||
    start === "POST" ||
    start === "PUT" ||
    /\nauthorization:|3gpp/i.test(raw.bytes.toString("latin1", 0, HEAD_BYTES));
  // The first copy has its sender's own address.
  const connections = new Set(
    groups
      .filter((copies) => copies.slice(0, 1).some(mayMatter))
      .flatMap((copies) => copies.map(({ connection }) => connection)),
  );
  return groups.filter((copies) => copies.some(({ connection }) => connections.has(connection)));
}

/** Sorts the routes of one message: the one to keep comes first, whichever way the message goes. */
function preference(groups: readonly Message[][]): (a: Route, b: Route) => number {
  const firsts = groups.flatMap((copies) => copies.slice(0, 1));
  const texts = firsts
    .filter(({ callId }) => callId !== undefined)
    .slice(0, MESSAGES_ASKED)
    .map(({ raw }) =>
      raw.bytes
        .toString("latin1", 0, HEAD_BYTES)
        .toLowerCase()
        .replace(/received=[^;,\s]+/g, ""),
    );
  const named = (pattern: RegExp): Set<string> => new Set(texts.flatMap((text) => text.match(pattern) ?? []));
  const addresses = named(/\b\d{1,3}(?:\.\d{1,3}){3}\b|(?<=\[|ip6 )[\da-f:]+/g);
  const ports = named(/(?<=[\w\]]:)\d{2,5}\b/g);
  // A packet is captured with its sender's own address before it is translated.
  const senders = new Set(firsts.map(({ source }) => source.address));
  const score = ({ address, port }: Endpoint): number =>
    9 * Number(addresses.has(address)) + 3 * Number(ports.has(String(port))) + Number(senders.has(address));
  const name = ({ source, destination }: Route): string =>
    [source, destination].map(formatEndpoint).sort().join();
  return (a, b) =>
    score(b.source) + score(b.destination) - score(a.source) - score(a.destination) ||
    (name(a) < name(b) ? -1 : 1);
}

function noticeOf(dropped: ReadonlyMap<Message, Message>): CaptureNotice {
  const translations = unique(
    [...dropped].flatMap(([copy, kept]) =>
      (["source", "destination"] as const).flatMap((end) => {
        const [from, to] = [copy[end], kept[end]];
        if (from.address !== to.address) return `${from.address} as ${to.address}`;
        return from.port === to.port ? [] : `${formatEndpoint(from)} as port ${to.port}`;
      }),
    ),
  );
  const more = translations.splice(TRANSLATIONS_NAMED).length;
  const frames = unique([...dropped.keys()].map(({ last }) => last.frame)).sort((a, b) => a - b);
  const detail =
    `Packets were captured both before and after an address translation, and each counts once; copies of messages left out: ${dropped.size}. ` +
    `The report shows ${translations.join(", ")}${more > 0 ? `, and ${more} more` : ""}.`;
  return { kind: "translated-copies", frames: frames.slice(0, NETWORK_LIMITS.listedFrames), detail };
}

/** A message of which only the other side has a copy takes the addresses of the side that is kept. */
function readdress(messages: readonly Message[], dropped: ReadonlyMap<Message, Message>): Set<Message> {
  const keptRoutes = new Map<string, Route & Pick<Message, "connection">>();
  for (const [copy, { source, destination, connection }] of dropped) {
    keptRoutes.set(routeOf(copy), { source, destination, connection });
    const back = routeOf({ source: copy.destination, destination: copy.source, transport: copy.transport });
    keptRoutes.set(back, { source: destination, destination: source, connection });
  }
  const moved = new Set<Message>();
  for (const message of messages) {
    const route = keptRoutes.get(routeOf(message));
    if (!route) continue;
    Object.assign(message, route);
    moved.add(message);
  }
  return moved;
}

/** The connections of the side that is left out: those whose messages were, and their like without messages. */
function droppedConnections(
  connections: readonly Connection[],
  dropped: ReadonlyMap<Message, Message>,
): Set<Connection | undefined> {
  const hostsOf = (messages: Iterable<Message>): Set<string> =>
    new Set([...messages].flatMap(({ source, destination }) => [source.address, destination.address]));
  const [otherHosts, keptHosts] = [hostsOf(dropped.keys()), hostsOf(dropped.values())];
  const isOtherSide = ({ client, server }: Connection): boolean =>
    [client, server].some(({ address }) => otherHosts.has(address) && !keptHosts.has(address));
  const twins = [...groupBy(connections, ({ firstSequence }) => firstSequence).values()].flatMap((same) =>
    same.every(isOtherSide) ? [] : same.filter((it) => it.firstSequence !== undefined && isOtherSide(it)),
  );
  return new Set([...twins, ...[...dropped.keys()].flatMap(({ connection }) => connection ?? [])]);
}

export function withoutTranslatedCopies(collected: Collected): Collected {
  const groups = ofTests(
    [...findCopies(collected.messages), ...findCopies(collected.incomplete)],
    collected.messages,
  );
  if (groups.length === 0) return collected;
  const order = preference(groups);
  const dropped = new Map<Message, Message>();
  for (const group of groups) {
    const [kept, ...copies] = group.toSorted(order);
    for (const copy of copies) if (kept) dropped.set(copy, kept);
  }
  const others = droppedConnections(collected.connections, dropped);
  const messages = collected.messages.filter((message) => !dropped.has(message));
  const moved = [...readdress(messages, dropped)].slice(0, MESSAGES_ASKED);
  // What one side lacks the end of, the other may hold whole.
  const isWholeElsewhere = ({ connection, source, raw: { bytes } }: Message): boolean =>
    others.has(connection) ||
    moved.some((it) => isSameEnd(it.source, source) && it.raw.bytes.subarray(0, bytes.length).equals(bytes));
  return {
    messages,
    incomplete: collected.incomplete.filter((message) => !dropped.has(message) && !isWholeElsewhere(message)),
    losses: collected.losses.filter(({ connection }) => !others.has(connection)),
    notices: [...collected.notices, noticeOf(dropped)],
    connections: collected.connections.filter((connection) => !others.has(connection)),
  };
}
