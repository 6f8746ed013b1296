/** Off-network MCData: datagrams between two peers, with no registration, transaction or dialog. */
import { append } from "../../common/grouping.js";
import { isMulticast } from "../../network/traffic.js";
import { computed, group } from "../../protocols/build-field.js";
import { decodeMessage } from "../../protocols/decode.js";
import { sameValue } from "../../protocols/fields/equality.js";
import { valueAt } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import type { Keyring } from "../../protocols/protection/keyring.js";
import { roleOf } from "../../protocols/protocols.js";
import { newExchange, ObservedMessage, type Exchange } from "../exchange.js";
import { UeHost, type FoundHosts } from "./find-ues.js";
import type { Recording } from "../recording.js";
import { Ue } from "./ue.js";

/** Enough to find the UE, and a bound on the work. */
const MESSAGES_ASKED = 100;
/** A sender repeats its message no sooner than this, so an equal one that does was captured twice. */
const SHORTEST_REPEAT_SECONDS = 0.005;
/** No user sends a message this soon after another, so it is meant as a repeat even under a new Message ID. */
const FASTEST_USER_SECONDS = 0.25;

export function isOffNetwork({ protocol }: Message): boolean {
  return roleOf(protocol) === "peer-to-peer";
}

/** Both peers are clients, so only the PIXIT's user, or a host that is known already, tells which is the UE. */
export function withOffNetworkHosts(
  found: FoundHosts,
  messages: readonly Message[],
  { keyring, userId }: Recording,
): FoundHosts {
  const [first] = messages;
  const takesPart = ({ address }: UeHost): boolean =>
    messages.some(({ source, destination }) => [source.address, destination.address].includes(address));
  if (!first || found.hosts.some((host) => host.isGiven || takesPart(host))) return found;
  const addresses = messages.slice(0, MESSAGES_ASKED).flatMap((message) => {
    const tree = decodeMessage(message, keyring);
    const isUser = (name: string): boolean =>
      userId !== undefined && sameValue("uri", valueAt(tree, `body/signalling/${name}`) ?? "", userId);
    if (isUser("sender-id")) return message.source.address;
    return isUser("recipient-id") ? message.destination.address : [];
  });
  const [address] = addresses;
  if (address !== undefined) return { ...found, hosts: [...found.hosts, new UeHost(address)] };
  return {
    ...found,
    undecided: [...found.undecided, `${first.source.address} and ${first.destination.address}`],
  };
}

/** Gives each host's UE its messages, and adds that UE where it has no other traffic. Multicast reaches every UE. */
export function takeOffNetwork(
  messages: readonly Message[],
  hosts: readonly UeHost[],
  ues: Ue[],
  keyring: Keyring,
): void {
  for (const host of messages.length > 0 ? hosts : []) {
    const own = messages.flatMap((message) => {
      const sender = host.senderOf(message) ?? (isMulticast(message.destination.address) ? "SS" : undefined);
      return sender ? new ObservedMessage(message, sender, keyring) : [];
    });
    if (own.length === 0) continue;
    const ue = ues.find((it) => it.host === host) ?? new Ue(host, [], keyring);
    if (!ues.includes(ue)) ues.push(ue);
    append(ue.others, own);
  }
}

function repeats(observed: ObservedMessage, earlier: ObservedMessage): boolean {
  const [id, earlierId] = [observed, earlier].map((one) => one.value("body/signalling/message-id"));
  const isSame = (name: string): boolean =>
    observed.value(`body/signalling/${name}`) === earlier.value(`body/signalling/${name}`);
  const seconds = Math.abs(observed.message.last.time - earlier.message.last.time);
  return (
    isSame("notification-type") && ((id !== undefined && id === earlierId) || seconds < FASTEST_USER_SECONDS)
  );
}

/** Each repeat of a message is an exchange of its own, with a `repeat` group, since the test cases count them. */
export function offNetworkExchanges(messages: readonly ObservedMessage[]): Exchange[] {
  const latest = new Map<string, ObservedMessage>();
  return messages.flatMap((observed) => {
    const { source, raw, tap, last } = observed.message;
    const sender = `${source.address} ${observed.message.start}`;
    const earlier = latest.get(sender);
    const isCopy =
      earlier?.message.raw.bytes.equals(raw.bytes) === true &&
      (earlier.message.tap !== tap ||
        Math.abs(last.time - earlier.message.last.time) < SHORTEST_REPEAT_SECONDS);
    if (isCopy) {
      earlier.copies.push(observed.message);
      return [];
    }
    if (earlier && repeats(observed, earlier)) {
      const number = computed("number", "number", Number(earlier.value("repeat/number") ?? 0) + 1);
      observed.addField(group("repeat", undefined, [number]));
    }
    latest.set(sender, observed);
    return newExchange(observed);
  });
}
