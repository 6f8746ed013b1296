/** The SIP exchanges that share a Call-ID, and where each stands among them. */
import { memo } from "../../../common/memo.js";
import type { Exchange, ObservedMessage } from "../../../flows/exchange.js";
import type { FlowScope } from "../scope.js";

/** How many exchanges away a neighbour is looked for. A registration may last for thousands. */
const SEARCH_DEPTH = 64;

export function callIdOf({ request, response, ack, extras }: Exchange): string | undefined {
  return (request ?? response ?? ack ?? extras[0])?.message.callId;
}

const placesIn = memo((exchanges: readonly Exchange[]) => {
  const calls = new Map<string | undefined, Exchange[]>();
  const places = new Map<Exchange, { call: Exchange[]; index: number }>();
  for (const exchange of exchanges) {
    if (exchange.protocol !== "sip") continue;
    const callId = callIdOf(exchange.session?.invite ?? exchange);
    const call = calls.get(callId) ?? [];
    calls.set(callId, call);
    places.set(exchange, { call, index: call.push(exchange) - 1 });
  }
  return places;
});

/** In frame order. */
export function earlierInCall({ exchange, traffic }: FlowScope): Exchange[] {
  const { call = [], index = 0 } = placesIn(traffic.exchanges).get(exchange) ?? {};
  return call.slice(Math.max(0, index - SEARCH_DEPTH), index);
}

export function laterInCall({ exchange, traffic }: FlowScope): Exchange[] {
  const { call = [], index = 0 } = placesIn(traffic.exchanges).get(exchange) ?? {};
  return call.slice(index + 1, index + 1 + SEARCH_DEPTH);
}

/** Provisional and final, in frame order. */
export function responsesOf({ response, extras }: Exchange): ObservedMessage[] {
  const further = extras.filter(({ message }) => !message.isRequest);
  return (response ? [...further, response] : further).sort((a, b) => a.at.frame - b.at.frame);
}

export function statusOf(response: ObservedMessage | undefined): number {
  return Number(response?.message.start);
}

export function toTagOf(observed: ObservedMessage | undefined): string | undefined {
  return observed?.value("header/To/tag")?.toLowerCase();
}

export function fromTagOf(observed: ObservedMessage | undefined): string | undefined {
  return observed?.value("header/From/tag")?.toLowerCase();
}

export function cseqNumberOf(observed: ObservedMessage | undefined): number {
  return Number(observed?.value("header/CSeq/number"));
}

/** Whether a repeat of a message has other headers, so that its receiver may have acted on either. */
export function isRewritten(observed: ObservedMessage | undefined): boolean {
  return (
    observed?.copies.some(
      ({ raw, incomplete }) => !incomplete && !raw.bytes.equals(observed.message.raw.bytes),
    ) ?? false
  );
}
