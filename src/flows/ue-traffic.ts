/** A recording to each UE's traffic. A UE is a party: it may have several addresses, and share one with another. */
import { addTo, groupBy, unique } from "../common/grouping.js";
import { PARTIES } from "../common/party.js";
import { byFrame } from "../common/stamp.js";
import type { Connection, Endpoint } from "../network/traffic.js";
import type { Message } from "../protocols/message.js";
import type { ProtocolRole } from "../protocols/protocol.js";
import type { Keyring } from "../protocols/protection/keyring.js";
import { roleOf } from "../protocols/protocols.js";
import { CaptureClock } from "./capture-clock.js";
import { connectionEvents } from "./ues/connection-events.js";
import { ObservedMessage, type UeTraffic } from "./exchange.js";
import { findUeHosts, type UeHost } from "./ues/find-ues.js";
import { assignHttp, clientOf } from "./ues/http-owners.js";
import { assignMsrp, ownSdpMessages } from "./ues/msrp-owners.js";
import { authorityOf, channelOf, sdpPaths } from "./msrp/sessions.js";
import { isOffNetwork, takeOffNetwork, withOffNetworkHosts } from "./ues/off-network.js";
import { readExchanges } from "./read-exchanges.js";
import type { Recording } from "./recording.js";
import { splitByUe } from "./ues/shared-address.js";
import { Ue, type Channel } from "./ues/ue.js";

export interface Traffic {
  readonly ues: readonly UeTraffic[];
  /** Pairs of hosts with MCData traffic, of which neither could be told to be the UE. */
  readonly undecided: readonly string[];
}

/** The UEs that send or receive SIP, by their address. */
function signallingUes(
  messages: readonly Message[],
  hosts: readonly UeHost[],
  keyring: Keyring,
): Map<string, Ue[]> {
  const byAddress = new Map(hosts.map((host) => [host.address, { host, own: new Array<ObservedMessage>() }]));
  for (const message of messages) {
    if (roleOf(message.protocol) !== "signalling") continue;
    const [from, to] = [byAddress.get(message.source.address), byAddress.get(message.destination.address)];
    for (const end of from === to ? [from] : [from, to]) {
      const sender = end?.host.senderOf(message);
      if (sender) end?.own.push(new ObservedMessage(message, sender, keyring));
    }
  }
  const inOrder = (own: ObservedMessage[]): ObservedMessage[] => own.sort((a, b) => byFrame(a.at, b.at));
  const ues = [...byAddress.values()].flatMap(({ host, own }) =>
    own.length === 0 ? [] : splitByUe(inOrder(own)).map((one) => new Ue(host, inOrder(one), keyring)),
  );
  return groupBy(ues, ({ host }) => host.address);
}

function channelsOf(messages: readonly Message[], role: ProtocolRole): Channel[] {
  const own = messages.filter((message) => roleOf(message.protocol) === role);
  return [...groupBy(own, channelOf).values()].flatMap(([first, ...rest]) =>
    first ? [[first, ...rest] as const] : [],
  );
}

function peerAddresses({ signalling }: Ue): string[] {
  return unique(
    signalling.map(({ sender, message }) => (sender === "UE" ? message.destination : message.source).address),
  );
}

function findUes(messages: readonly Message[], hosts: readonly UeHost[], keyring: Keyring): Ue[] {
  const byAddress = signallingUes(messages, hosts, keyring);
  const ues = [...byAddress.values()].flat();
  const ssAddresses = new Set(ues.flatMap(peerAddresses));
  const http = groupBy(
    assignHttp(channelsOf(messages, "client-server"), byAddress, ssAddresses, keyring),
    (channel) => clientOf(channel).address,
  );
  // A host whose SIP is not in the capture, and whose HTTP is tied to no other UE.
  for (const host of hosts.filter(({ address }) => !byAddress.has(address))) {
    const channels = http.get(host.address) ?? [];
    if (channels.length === 0 && !host.isGiven) continue;
    const ue = new Ue(host, [], keyring);
    for (const channel of channels) ue.take(channel, clientOf(channel));
    byAddress.set(host.address, [ue]);
  }
  assignMsrp(channelsOf(messages, "media"), byAddress, keyring);
  // A connection to the address in its SDP is the UE's even where the capture has none of its messages.
  for (const ue of ues) {
    for (const path of ownSdpMessages(ue).flatMap(sdpPaths)) {
      const host = authorityOf(path)?.host;
      if (host !== undefined && !ssAddresses.has(host) && !byAddress.has(host)) ue.addresses.add(host);
    }
  }
  return [...byAddress.values()].flat();
}

/** Gives losses or connections to their UEs: to the one whose messages they carried, or else by address. */
function distribute<Item>(
  items: readonly Item[],
  ues: readonly Ue[],
  describe: (item: Item) => { ends: Endpoint[]; connection: Connection | undefined },
): Map<Ue, Item[]> {
  const owners = new Map<string | Connection | undefined, Ue[]>();
  for (const ue of ues) for (const key of [...ue.addresses, ...ue.ends.keys()]) addTo(owners, key, ue);
  const shares = new Map<Ue, Item[]>();
  for (const item of items) {
    const { ends, connection } = describe(item);
    const own = owners.get(connection) ?? unique(ends.flatMap(({ address }) => owners.get(address) ?? []));
    for (const ue of own) addTo(shares, ue, item);
  }
  return shares;
}

/** `ueAddress` settles who the UE is; without it every UE of the capture is found. */
export function readTraffic(recording: Recording, ueAddress?: string): Traffic {
  const { keyring } = recording;
  const messages = [...recording.messages, ...recording.incomplete];
  const offNetwork = messages.filter(isOffNetwork);
  const onNetwork = offNetwork.length === 0 ? messages : messages.filter((it) => !isOffNetwork(it));
  const { hosts, undecided } = withOffNetworkHosts(
    findUeHosts(onNetwork, keyring, ueAddress),
    offNetwork,
    recording,
  );
  const ues = findUes(onNetwork, hosts, keyring);
  takeOffNetwork(offNetwork, hosts, ues, keyring);
  const clock = new CaptureClock(recording.clockSteps);
  const lossesByUe = distribute(recording.losses, ues, ({ source, destination, connection }) => ({
    ends: [source, destination],
    connection,
  }));
  const connectionsByUe = distribute(recording.connections, ues, (connection) => ({
    ends: [connection.client, connection.server],
    connection,
  }));

  const trafficOf = (ue: Ue): UeTraffic => {
    const connections = connectionsByUe.get(ue) ?? [];
    const losses = (lossesByUe.get(ue) ?? [])
      .sort((a, b) => byFrame(a.from, b.from))
      .flatMap((loss) => {
        const sender = ue.senderOf(loss.source, loss.destination, loss.connection);
        // On one host, a loss may be either side's.
        return (sender ? [sender] : PARTIES).map((party) => ({ loss, sender: party }));
      });
    return {
      address: ue.host.address,
      exchanges: readExchanges([...ue.signalling, ...ue.others], losses, keyring, clock),
      losses,
      connections,
      events: connectionEvents(ue, connections),
      clock,
    };
  };
  return { undecided, ues: ues.filter(({ host }) => ueAddress === undefined || host.isGiven).map(trafficOf) };
}
