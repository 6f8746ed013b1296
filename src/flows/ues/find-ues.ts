/**
 * Who is a UE. No port or address says so, so each pair of hosts that exchanges MCData signalling is put
 * to a vote on what only a client or only a network writes. A faulty UE loses some votes, never all.
 */
import { addTo, groupBy } from "../../common/grouping.js";
import { formatEndpoint, type Endpoint } from "../../network/traffic.js";
import { decodeMessage } from "../../protocols/decode.js";
import { childrenNamed, fieldAt, valueAt, type Field } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import type { Keyring } from "../../protocols/protection/keyring.js";
import { roleOf } from "../../protocols/protocols.js";
import type { Party } from "../exchange.js";
import { mentionsMcdata } from "../mentions-mcdata.js";

/** Enough to decide, and a bound on the work for a pair that talks all day. */
const VOTES_PER_PAIR = 40;
const PARAMS = "body/mcdata-info/mcdata-Params";

/** An address with one UE or more. */
export class UeHost {
  /** Its SIP ports, which matter only where the SS runs on the same host. */
  readonly ports = new Set<number>();

  /** `isGiven` where the user named this address. */
  constructor(
    readonly address: string,
    readonly isGiven = false,
  ) {}

  /** Undefined where the traffic is not this UE's, or where addresses and ports cannot tell. */
  senderOf({ source, destination }: { source: Endpoint; destination: Endpoint }): Party | undefined {
    const isLocal = source.address === destination.address;
    const isUe = ({ address, port }: Endpoint): boolean =>
      address === this.address && (!isLocal || this.ports.has(port));
    if (isUe(source)) return "UE";
    return isUe(destination) ? "SS" : undefined;
  }
}

/** Positive where the sender looks like a UE, negative where it looks like the network. */
function vote(message: Message, tree: Field): number {
  const weigh = (path: string, weight: number): number => (fieldAt(tree, path) ? weight : 0);
  if (roleOf(message.protocol) === "client-server") return message.isRequest ? 3 : 0;
  const always = weigh("header/P-Access-Network-Info", 2) + weigh("header/Contact/isfocus", -4);
  if (!message.isRequest) return always + (message.start === "202" ? -2 : 0);
  if (childrenNamed(fieldAt(tree, "header"), "Via").length > 1) return -6;
  return (
    always +
    (message.start === "REGISTER" || message.start === "PUBLISH" ? 6 : 0) +
    (valueAt(tree, "request-uri")?.includes(`@${formatEndpoint(message.destination)}`) ? -1 : 0) +
    weigh("header/P-Preferred-Identity", 2) +
    weigh("header/P-Preferred-Service", 1) +
    weigh("header/Security-Verify", 3) +
    weigh("header/Route", 1) +
    weigh("header/Record-Route", -1) +
    weigh("header/P-Asserted-Service", -3) +
    weigh(`${PARAMS}/mcdata-client-id`, 3) +
    weigh(`${PARAMS}/mcdata-calling-user-id`, -1)
  );
}

function endName({ address, port }: Endpoint, other: Endpoint): string {
  return address === other.address ? `${address} ${port}` : address;
}

function pairName({ source, destination }: Message): string {
  const [from, to] = [endName(source, destination), endName(destination, source)];
  return from < to ? `${from}|${to}` : `${to}|${from}`;
}

/** Hosts that pass on a request which they received. Their side of a hop is never the UE. */
function findProxies(messages: readonly Message[]): Set<string> {
  const requests = messages.filter(
    ({ protocol, isRequest }) => roleOf(protocol) === "signalling" && isRequest,
  );
  const proxies = new Set<string>();
  for (const hops of groupBy(requests, ({ callId, cseq }) => `${callId ?? ""} ${cseq ?? ""}`).values()) {
    const receivers = new Map(hops.map(({ source, destination }) => [destination.address, source.address]));
    for (const { source, destination } of hops) {
      const from = receivers.get(source.address);
      if (from !== undefined && from !== destination.address && from !== source.address)
        proxies.add(source.address);
    }
  }
  return proxies;
}

/** The UE's end of a pair; undefined on a tie. */
function elect(pair: readonly Message[], keyring: Keyring): Endpoint | undefined {
  const [first] = pair;
  if (!first) return undefined;
  const firstSender = endName(first.source, first.destination);
  const voters = pair.length <= VOTES_PER_PAIR ? pair : [...pair.slice(0, 8), ...pair.filter(mentionsMcdata)];
  let lead = 0;
  for (const message of voters.slice(0, VOTES_PER_PAIR)) {
    const sign = endName(message.source, message.destination) === firstSender ? 1 : -1;
    lead += sign * vote(message, decodeMessage(message, keyring));
  }
  if (lead === 0) return undefined;
  return lead > 0 ? first.source : first.destination;
}

export interface FoundHosts {
  readonly hosts: readonly UeHost[];
  /** Pairs of hosts with MCData traffic, of which neither could be told to be the UE. */
  readonly undecided: readonly string[];
}

/** `only` is an address that the user gave: that host is a UE whatever the vote, and its peers are not. */
export function findUeHosts(messages: readonly Message[], keyring: Keyring, only?: string): FoundHosts {
  const mediaHosts = new Set<string>();
  const signs: Message[] = [];
  for (const message of messages) {
    if (roleOf(message.protocol) === "media")
      mediaHosts.add(message.source.address).add(message.destination.address);
    else if (mentionsMcdata(message)) signs.push(message);
  }
  const signalling = new Set(signs.map(pairName));
  const hosts = new Set([...mediaHosts, ...signs.map(({ source }) => source.address)]);
  const pairs = new Map<string, Message[]>();
  for (const message of messages) {
    const { protocol, source, destination } = message;
    if (roleOf(protocol) === "media" || !(hosts.has(source.address) || hosts.has(destination.address)))
      continue;
    const name = pairName(message);
    const hasMedia = mediaHosts.has(source.address) || mediaHosts.has(destination.address);
    if (signalling.has(name) || (roleOf(protocol) === "signalling" && hasMedia)) addTo(pairs, name, message);
  }

  const proxies = findProxies(signs);
  const ues = new Map(only === undefined ? [] : [[only, new UeHost(only, true)]]);
  const undecided: [string, string][] = [];
  for (const [name, pair] of pairs) {
    const end = elect(pair, keyring);
    if (!end && pair[0] && signalling.has(name))
      undecided.push([pair[0].source.address, pair[0].destination.address]);
    const isPeerOfGiven =
      end?.address !== only && [pair[0]?.source.address, pair[0]?.destination.address].includes(only);
    if (!end || proxies.has(end.address) || isPeerOfGiven) continue;
    if (!signalling.has(name) && !mediaHosts.has(end.address)) continue;
    const ue = ues.get(end.address) ?? new UeHost(end.address);
    ue.ports.add(end.port);
    ues.set(end.address, ue);
  }
  const isOpen = (ends: string[]): boolean =>
    only === undefined && !ends.some((end) => ues.has(end) || proxies.has(end));
  return { hosts: [...ues.values()], undecided: undecided.filter(isOpen).map((ends) => ends.join(" and ")) };
}
