/** Gives each MSRP connection to its UE: by address where that is enough, and else by the paths of the SDP. */
import { addTo } from "../../common/grouping.js";
import { lowerBound } from "../../common/sorted.js";
import type { Endpoint } from "../../network/traffic.js";
import { decodeMessage } from "../../protocols/decode.js";
import { valueAt } from "../../protocols/field.js";
import type { Keyring } from "../../protocols/protection/keyring.js";
import type { ObservedMessage } from "../exchange.js";
import { sdpPaths, sessionIdOf } from "../msrp/sessions.js";
import { nearestUe, type Channel, type Ue } from "./ue.js";

/** A fault may spoil the paths of a connection's first messages, but hardly of all these. */
const MESSAGES_ASKED = 4;

/** An offer or an answer of a UE. */
interface Offer {
  readonly ue: Ue;
  readonly frame: number;
  /** Whether a connection at the UE's SIP address serves it. */
  isServed: boolean;
}

export function ownSdpMessages({ signalling }: Ue): ObservedMessage[] {
  return signalling.filter(
    ({ sender, message }) => sender === "UE" && /INVITE|UPDATE|ACK/.test(message.cseq ?? ""),
  );
}

class Offers {
  private readonly bySessionId = new Map<string, Offer[]>();

  constructor(
    ues: readonly Ue[],
    private readonly keyring: Keyring,
  ) {
    for (const ue of ues) {
      for (const observed of ownSdpMessages(ue)) {
        const offer = { ue, frame: observed.at.frame, isServed: false };
        for (const id of sdpPaths(observed).flatMap((path) => sessionIdOf(path) ?? []))
          addTo(this.bySessionId, id, offer);
      }
    }
    for (const offers of this.bySessionId.values()) offers.sort((a, b) => a.frame - b.frame);
  }

  /** The offer whose path a connection names, and the end of the connection that has this path. */
  find(channel: Channel): { offer: Offer; ownEnd: Endpoint } | undefined {
    for (const message of channel.slice(0, MESSAGES_ASKED)) {
      const tree = decodeMessage(message, this.keyring);
      const ends = { From: message.source, To: message.destination };
      for (const [header, ownEnd] of Object.entries(ends)) {
        const offers = this.bySessionId.get(sessionIdOf(valueAt(tree, `header/${header}-Path`)) ?? "") ?? [];
        // A lab may use the same path in every run.
        const offer = offers[lowerBound(offers, message.first.frame, ({ frame }) => frame) - 1] ?? offers[0];
        if (offer) return { offer, ownEnd };
      }
    }
    return undefined;
  }
}

export function assignMsrp(
  channels: readonly Channel[],
  uesByAddress: ReadonlyMap<string, readonly Ue[]>,
  keyring: Keyring,
): void {
  const isAtOneUe = ([{ source, destination }]: Channel): boolean => {
    const counts = [source, destination].map(({ address }) => uesByAddress.get(address)?.length ?? 0);
    return source.address !== destination.address && Math.max(...counts) === 1;
  };
  const offers = channels.every(isAtOneUe)
    ? undefined
    : new Offers([...uesByAddress.values()].flat(), keyring);
  const elsewhere: { channel: Channel; offer: Offer; ownEnd: Endpoint }[] = [];
  for (const channel of channels) {
    const [{ source, destination, first }] = channel;
    const found = offers?.find(channel);
    const ends = source.address === destination.address ? [] : [source, destination];
    const ownEnds = ends.filter(({ address }) => uesByAddress.has(address));
    if (found && ownEnds.length === 0) elsewhere.push({ channel, ...found });
    for (const end of ownEnds) {
      const ues = uesByAddress.get(end.address) ?? [];
      const isNamed = found !== undefined && ues.includes(found.offer.ue);
      (isNamed ? found.offer.ue : nearestUe(ues, first.frame))?.take(channel, end);
      if (isNamed) found.offer.isServed = true;
    }
  }
  // Beside a connection at the UE's own address, one with the same paths is the leg behind a relay.
  for (const { channel, offer, ownEnd } of elsewhere) if (!offer.isServed) offer.ue.take(channel, ownEnd);
}
