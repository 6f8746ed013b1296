import { observedMessagesOf } from "../../flows/exchange.js";
import type { Recording } from "../../flows/recording.js";
import { readTraffic } from "../../flows/ue-traffic.js";
import { decodeMessage } from "../../protocols/decode.js";
import type { Field } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";

/** In the order of completion. A chunk's tree has the body of its whole message, as it has for the judge. */
export function messageTrees(
  recording: Recording,
  ue?: string,
  isWanted: (message: Message) => boolean = () => true,
): Map<Message, Field> {
  const observed = readTraffic(recording, ue).ues.flatMap(({ exchanges }) =>
    exchanges.flatMap(observedMessagesOf),
  );
  const byMessage = new Map(observed.map((one) => [one.message, one]));
  const messages = [...recording.incomplete, ...recording.messages]
    .filter(isWanted)
    .sort((a, b) => a.last.frame - b.last.frame);
  return new Map(
    messages.map((message) => [
      message,
      byMessage.get(message)?.tree ?? decodeMessage(message, recording.keyring),
    ]),
  );
}
