/** A recording to each UE's traffic. */
import { addTo, append, groupBy, unique } from "../common/grouping.js";
import type { Endpoint, Loss } from "../network/traffic.js";
import { decodeMessage } from "../protocols/decode.js";
import { valueAt } from "../protocols/field.js";
import type { Message, Protocol } from "../protocols/message.js";
import { joinChunks } from "./chunks.js";
import { buildDialogs } from "./dialogs.js";
import {
  byTime,
  peerOf,
  ObservedMessage,
  type Exchange,
  type Party,
  type Session,
  type UeTraffic,
} from "./exchange.js";
import { findUes, type Ue } from "./find-ues.js";
import { httpExchanges } from "./http-exchanges.js";
import { sdpPaths, sessionIdOf, tieMsrp } from "./msrp-sessions.js";
import type { Recording } from "./recording.js";
import { sipTransactions } from "./sip-transactions.js";

export interface Traffic {
  readonly ues: readonly UeTraffic[];
  /** Pairs of hosts with MCData traffic, of which neither could be told to be the UE. */
  readonly undecided: readonly string[];
}

function byHost<Item>(
  items: readonly Item[],
  ues: readonly Ue[],
  endsOf: (item: Item) => Endpoint[],
): Map<string, Item[]> {
  const groups = new Map(ues.map(({ address }): [string, Item[]] => [address, []]));
  for (const item of items) {
    const [one, other] = endsOf(item);
    groups.get(one?.address ?? "")?.push(item);
    if (other?.address !== one?.address) groups.get(other?.address ?? "")?.push(item);
  }
  return groups;
}

/** MSRP that no address ties to a UE: its media may use another address, or share a host with the SS. */
class StrayMedia {
  private readonly byPath = new Map<string, Message[]>();

  constructor(
    messages: readonly Message[],
    private readonly recording: Recording,
  ) {
    for (const channel of groupBy(messages, ({ connection }) => connection).values()) {
      for (const message of channel) addTo(this.byPath, this.pathId(channel[0] ?? message, "From"), message);
      for (const message of channel) addTo(this.byPath, this.pathId(channel[0] ?? message, "To"), message);
    }
  }

  /** The connections whose first message names the UE's path in one of these sessions. */
  claim(sessions: readonly Session[]): ObservedMessage[] {
    const ids = unique(
      sessions.flatMap((session) => sdpPaths(session, "UE").flatMap((path) => sessionIdOf(path) ?? [])),
    );
    return ids.flatMap((id) =>
      [...groupBy(this.byPath.get(id) ?? [], ({ connection }) => connection).values()].flatMap((channel) => {
        const [first] = channel;
        if (!first) return [];
        const opener: Party = this.pathId(first, "From") === id ? "UE" : "SS";
        const isOpener = ({ source }: Message): boolean =>
          source.port === first.source.port && source.address === first.source.address;
        return channel.map(
          (one) => new ObservedMessage(one, isOpener(one) ? opener : peerOf(opener), this.recording.keyring),
        );
      }),
    );
  }

  private readonly ids = new Map<Message, Record<"From" | "To", string>>();

  private pathId(message: Message, end: "From" | "To"): string {
    let ids = this.ids.get(message);
    if (!ids) {
      const tree = decodeMessage(message, this.recording.keyring);
      const idAt = (header: string): string => sessionIdOf(valueAt(tree, `header/${header}-Path`)) ?? "";
      this.ids.set(message, (ids = { From: idAt("From"), To: idAt("To") }));
    }
    return ids[end];
  }
}

function exchangesOf(
  ue: Ue,
  messages: readonly Message[],
  losses: UeTraffic["losses"],
  stray: StrayMedia,
  { keyring }: Recording,
): Exchange[] {
  const observedMessages = new Map<Protocol, ObservedMessage[]>();
  for (const message of messages) {
    const isLocalHttp = message.protocol === "http" && message.source.address === message.destination.address;
    const sender = isLocalHttp ? (message.isRequest ? "UE" : "SS") : ue.senderOf(message);
    if (sender) addTo(observedMessages, message.protocol, new ObservedMessage(message, sender, keyring));
  }
  const transactions = sipTransactions(observedMessages.get("sip") ?? []);
  const sip = buildDialogs(transactions.exchanges, transactions.acks);
  const media = tieMsrp(
    observedMessages.get("msrp") ?? stray.claim(sip.sessions),
    sip.sessions,
    losses.map(({ loss }) => loss),
  );

  const lossesOf = (party: Party): Loss[] =>
    losses.filter(({ sender }) => sender === party).map(({ loss }) => loss);
  const sessions = unique([...sip.sessions, ...media.flatMap(({ session }) => session ?? [])]);
  for (const { exchanges } of sessions) {
    const joined = joinChunks(
      exchanges.toSorted((a, b) => byTime(a.at, b.at)),
      lossesOf,
      keyring,
    );
    exchanges.length = 0;
    append(exchanges, joined);
  }
  const standalone = [
    ...sip.exchanges.filter(({ session }) => !session),
    ...httpExchanges(observedMessages.get("http") ?? []),
  ];
  const startOf = (exchange: Exchange): Exchange["at"] => (exchange.chunk?.all[0] ?? exchange).at;
  return [...standalone, ...sessions.flatMap(({ exchanges }) => exchanges)].sort((a, b) =>
    byTime(startOf(a), startOf(b)),
  );
}

/** `ueAddress` settles who the UE is; without it every UE of the capture is found. */
export function readTraffic(recording: Recording, ueAddress?: string): Traffic {
  const all = [...recording.messages, ...recording.incomplete];
  const { ues, undecided } = findUes(all, recording.keyring, ueAddress);
  const messages = byHost(all, ues, ({ source, destination }) => [source, destination]);
  const losses = byHost(recording.losses, ues, ({ source, destination }) => [source, destination]);
  const connections = byHost(recording.connections, ues, ({ client, server }) => [client, server]);
  const isStray = (message: Message): boolean =>
    message.protocol === "msrp" &&
    (message.source.address === message.destination.address ||
      !(messages.has(message.source.address) || messages.has(message.destination.address)));
  const stray = new StrayMedia(ues.length > 0 ? all.filter(isStray) : [], recording);

  return {
    undecided,
    ues: ues.map((ue) => {
      const own = (messages.get(ue.address) ?? []).sort((a, b) => byTime(a.first, b.first));
      const ownLosses = (losses.get(ue.address) ?? []).flatMap((loss) => {
        const sender = ue.senderOf(loss);
        // On one host, a loss may be either side's.
        return (sender ? [sender] : (["UE", "SS"] as const)).map((party) => ({ loss, sender: party }));
      });
      return {
        address: ue.address,
        exchanges: exchangesOf(ue, own, ownLosses, stray, recording),
        losses: ownLosses,
        connections: connections.get(ue.address) ?? [],
      };
    }),
  };
}
