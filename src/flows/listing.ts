/** Every message of a recording, whoever sent it, for looking at without rules. */
import { addTo } from "../common/grouping.js";
import { formatEndpoint } from "../network/traffic.js";
import { decodeMessage } from "../protocols/decode.js";
import type { Field } from "../protocols/field.js";
import type { Message } from "../protocols/message.js";
import { joinChunks } from "./msrp/chunks.js";
import { newExchange, ObservedMessage } from "./exchange.js";
import type { Recording } from "./recording.js";
import { amended } from "../protocols/build-field.js";

/** A SIP Call-ID, or a connection. */
export interface Flow {
  readonly title: string;
  readonly messages: readonly Message[];
}

/** Decodes messages on demand, and gives the last chunk of an MSRP message the body of all of them. */
export class Trees {
  private readonly chunks = new Map<Message, ObservedMessage>();

  constructor(private readonly recording: Recording) {
    const directions = new Map<string, ObservedMessage[]>();
    for (const message of recording.messages) {
      if (message.protocol !== "msrp" || message.start !== "SEND") continue;
      const observed = new ObservedMessage(message, "UE", recording.keyring);
      this.chunks.set(message, observed);
      addTo(
        directions,
        `${message.connection?.opened.frame ?? 0} ${formatEndpoint(message.source)}`,
        observed,
      );
    }
    for (const observedMessages of directions.values())
      joinChunks(
        observedMessages.map((one) => newExchange(one)),
        () => recording.losses,
        recording.keyring,
      );
  }

  of(message: Message): Field {
    const chunk = this.chunks.get(message);
    if (!chunk) return decodeMessage(message, this.recording.keyring);
    const isLast = ["only", "last"].includes(chunk.value("chunk/position") ?? "");
    const children = chunk.tree.children.filter(
      ({ name }) => name !== "chunk" && (isLast || name !== "body"),
    );
    return amended(chunk.tree, { children });
  }
}

/** Complete and incomplete messages, in the order of their last frames. */
export function allMessages({ messages, incomplete }: Recording): readonly Message[] {
  return incomplete.length === 0
    ? messages
    : [...messages, ...incomplete].sort((a, b) => a.last.frame - b.last.frame);
}

export function listFlows(recording: Recording, messages = allMessages(recording)): Flow[] {
  const flows = new Map<unknown, { title: string; messages: Message[] }>();
  for (const message of messages) {
    const { callId, connection, protocol, transport } = message;
    const key = callId ?? connection ?? protocol;
    const flow = flows.get(key);
    if (flow) flow.messages.push(message);
    else
      flows.set(key, {
        title: callId === undefined ? `${protocol.toUpperCase()} over ${transport}` : `SIP Call-ID ${callId}`,
        messages: [message],
      });
  }
  return [...flows.values()];
}
