/** What the whole capture shows and lacks, for the rules that look beyond one hop. */
import { addTo, groupBy } from "../../common/grouping.js";
import { CaptureClock } from "../../flows/capture-clock.js";
import type { UeTraffic } from "../../flows/exchange.js";
import { observedMessagesOf } from "../../flows/exchange.js";
import type { Conversations } from "../../flows/hops/conversations.js";
import { carrierOf } from "../../flows/hops/legs.js";
import type { Peer, Peers } from "../../flows/hops/peers.js";
import type { Recording } from "../../flows/recording.js";
import { fieldAt, fieldsAt } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import type { ConversationScope } from "../core/leg-fields.js";
import type { CaptureView } from "../core/scope.js";

const NO_FRAME = { frame: 0, time: 0 };

export function viewCapture(
  recording: Recording,
  messages: readonly Message[],
  isFileUrl: CaptureView["isFileUrl"],
): CaptureView {
  const calls = groupBy(messages, ({ callId }) => callId);
  const ways = new Set(messages.map(({ source, destination }) => `${source.address} ${destination.address}`));
  return {
    end: recording.last ?? NO_FRAME,
    connections: recording.connections,
    call: (callId) => (callId === undefined ? undefined : calls.get(callId)) ?? [],
    showsWayBack: ({ source, destination }) => ways.has(`${destination.address} ${source.address}`),
    isFileUrl,
  };
}

/** The stretches of frames in which a peer may have sent or got an MCData message that cannot be read. */
export class BlindSpots {
  private readonly byAddress = new Map<string, { from: number; to: number }[]>();

  constructor(private readonly peers: Peers) {}

  add({ address, exchanges, losses }: UeTraffic): void {
    for (const { loss } of losses) {
      for (const one of new Set([address, loss.source.address, loss.destination.address]))
        addTo(this.byAddress, one, { from: loss.from.frame, to: loss.to.frame });
    }
    for (const exchange of exchanges) {
      const body = fieldAt(carrierOf(exchange)?.tree, "body");
      const isUnread =
        body?.hidden !== undefined ||
        fieldsAt(body, "signalling").some(
          (part) => !fieldAt(part, "message-id") && (part.hidden ?? part.problems),
        );
      const isUnseen = !exchange.request && ["MESSAGE", "SEND"].includes(exchange.method ?? "");
      const message = observedMessagesOf(exchange)[0]?.message;
      if (!message || !(isUnread || isUnseen || message.incomplete)) continue;
      for (const peer of [this.peers.senderOf(message), this.peers.receiverOf(message)])
        addTo(this.byAddress, peer.address, { from: message.first.frame, to: message.last.frame });
    }
  }

  covers({ address }: Peer, from: number, to: number): boolean {
    return this.byAddress.get(address)?.some((spot) => spot.to >= from && spot.from <= to) ?? false;
  }
}

export function viewConversations(
  recording: Recording,
  conversations: Conversations,
  peers: Peers,
  blindSpots: BlindSpots,
): ConversationScope {
  const registers = groupBy(
    recording.messages.filter(({ start }) => start === "REGISTER"),
    (one) => peers.senderOf(one),
  );
  return {
    conversations,
    clock: new CaptureClock(recording.clockSteps),
    end: recording.last ?? NO_FRAME,
    senderOf: (message) => peers.senderOf(message),
    receiverOf: (message) => peers.receiverOf(message),
    registeredIn: (peer) => registers.get(peer)?.[0]?.last.frame,
    mayMiss: (peer, from, to) => blindSpots.covers(peer, from, to),
  };
}
