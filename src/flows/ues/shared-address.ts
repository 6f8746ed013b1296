/**
 * Tells apart the UEs behind one address. One UE uses several ports too (IPsec, a new TCP connection), so ports
 * are first joined by what ties them, and the groups that remain are two UEs only where something shows that.
 */
import { isIP } from "node:net";
import { groupBy } from "../../common/grouping.js";
import type { Endpoint } from "../../network/traffic.js";
import { parseHostPort, parseSipUri, type HostPort } from "../../protocols/fields/uri.js";
import { peerOf, type ObservedMessage } from "../exchange.js";

const DEFAULT_SIP_PORT = 5060;

function ownEnd({ sender, message }: ObservedMessage): Endpoint {
  return sender === "UE" ? message.source : message.destination;
}

function isOfUeRequest({ sender, message }: ObservedMessage): boolean {
  return (message.isRequest ? sender : peerOf(sender)) === "UE";
}

/** The addresses that a message gives as the UE's own: in its Via and Contact, or as the SS's target. */
function namedEnds(observed: ObservedMessage): HostPort[] {
  const uri = (path: string): HostPort | undefined => parseSipUri(observed.value(path) ?? "");
  const ends = [
    isOfUeRequest(observed) ? parseHostPort(observed.value("header/Via/sent-by") ?? "") : undefined,
    observed.sender === "UE" ? uri("header/Contact") : uri("request-uri"),
  ];
  return ends.flatMap((end) => (end && isIP(end.host) !== 0 ? [end] : []));
}

/** Two messages that have one of these in common are one UE's. */
function tiesOf(observed: ObservedMessage): string[] {
  const { address, port } = ownEnd(observed);
  const { callId = "" } = observed.message;
  const isOwn = isOfUeRequest(observed);
  const tag = observed.value(isOwn ? "header/From/tag" : "header/To/tag");
  return [
    `${address} ${port}`,
    ...namedEnds(observed).map((end) => `${end.host} ${end.port ?? DEFAULT_SIP_PORT}`),
    // The SS may use one Call-ID towards several UEs.
    isOwn ? `call ${callId}` : `branch ${callId} ${observed.value("header/Via/branch") ?? ""}`,
    ...(tag === undefined ? [] : [`dialog ${callId} ${tag}`]),
  ];
}

function joinByTies(messages: readonly ObservedMessage[]): ObservedMessage[][] {
  const parents = new Map<string, string>();
  const rootOf = (tie: string): string => {
    let root = tie;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) root = parent;
    for (let link = tie; link !== root;) {
      const next = parents.get(link) ?? root;
      parents.set(link, root);
      link = next;
    }
    return root;
  };
  const firstTies = new Map<ObservedMessage, string>();
  for (const observed of messages) {
    const [first = "", ...others] = tiesOf(observed);
    firstTies.set(observed, first);
    for (const other of others) {
      if (rootOf(other) !== rootOf(first)) parents.set(rootOf(other), rootOf(first));
    }
  }
  return [...groupBy(messages, (observed) => rootOf(firstTies.get(observed) ?? "")).values()];
}

/** The SIP of some ports that are known to be one UE's. */
class PortGroup {
  readonly hosts = new Set<string>();
  readonly users = new Set<string>();
  /** The transports over which it both sends requests and is sent some, as a whole UE does. */
  readonly transports: string[];
  readonly firstFrame: number;
  readonly lastFrame: number;

  constructor(readonly messages: readonly ObservedMessage[]) {
    const requests = messages.filter(({ message }) => message.isRequest);
    for (const observed of messages.filter(({ sender }) => sender === "UE")) {
      for (const { host } of namedEnds(observed)) this.hosts.add(host);
      const user = observed.value(observed.message.isRequest ? "header/From" : "header/To");
      if (user !== undefined) this.users.add(user);
    }
    this.transports = [...groupBy(requests, ({ message }) => message.transport)]
      .filter(([, own]) => own.some(({ sender }) => sender !== own[0]?.sender))
      .map(([transport]) => transport);
    this.firstFrame = messages[0]?.message.first.frame ?? 0;
    this.lastFrame = messages.at(-1)?.message.first.frame ?? 0;
  }

  isOtherUeThan(other: PortGroup): boolean {
    const differ = (a: Set<string>, b: Set<string>): boolean =>
      a.size > 0 && b.size > 0 && ![...a].some((one) => b.has(one));
    if (differ(this.hosts, other.hosts)) return true;
    const areBothWhole = this.transports.some((transport) => other.transports.includes(transport));
    const overlap = this.firstFrame < other.lastFrame && other.firstFrame < this.lastFrame;
    return areBothWhole && (overlap || differ(this.users, other.users));
  }
}

/** How many of a UE's port groups a further one is compared with. */
const MOST_COMPARED = 16;

/** Takes the SIP messages of one address, and returns those of each UE there. */
export function splitByUe(messages: readonly ObservedMessage[]): ObservedMessage[][] {
  const ports = new Set(messages.map((observed) => ownEnd(observed).port));
  if (ports.size <= 1) return [[...messages]];
  const ues: PortGroup[][] = [];
  for (const group of joinByTies(messages).map((own) => new PortGroup(own))) {
    const same = ues.findLast((ue) => !ue.slice(0, MOST_COMPARED).some((one) => one.isOtherUeThan(group)));
    if (same) same.push(group);
    else ues.push([group]);
  }
  return ues.map((groups) => groups.flatMap((group) => group.messages));
}
