import { byFrame } from "../common/stamp.js";
import type { Message } from "../protocols/message.js";
import {
  addResponse,
  newExchange,
  peerOf,
  unseenExchange,
  type Exchange,
  type ObservedMessage,
} from "./exchange.js";

export function clientServerExchanges(observedMessages: readonly ObservedMessage[]): Exchange[] {
  const exchanges = new Map<Message, Exchange>();
  for (const request of observedMessages)
    if (request.message.isRequest) exchanges.set(request.message, newExchange(request));
  for (const response of observedMessages) {
    const { isRequest, answers = response.message } = response.message;
    if (isRequest) continue;
    const exchange = exchanges.get(answers) ?? unseenExchange(response, undefined, peerOf(response.sender));
    exchanges.set(answers, exchange);
    addResponse(exchange, response);
  }
  return [...exchanges.values()].sort((a, b) => byFrame(a.at, b.at));
}
