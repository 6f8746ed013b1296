/** SIP messages to transactions. A response with a wrong identifier still finds the request that waits for it. */
import { addTo } from "../common/grouping.js";
import {
  addResponse,
  newExchange,
  peerOf,
  unseenExchange,
  type Exchange,
  type ObservedMessage,
} from "./exchange.js";

/** A transaction lasts 64 × T1, and T1 is 2 s towards an IMS UE (TS 24.229 7.7). */
const TRANSACTION_SECONDS = 128;
/** How many requests back a response with a wrong identifier looks for its own. */
const SEARCH_DEPTH = 32;
const BRANCH = "header/Via/branch";

export function cseqOf({ message }: ObservedMessage): {
  number: number | undefined;
  method: string | undefined;
} {
  const [, number, method] = /^\s*(\d+)?\s*(\S+)?/.exec(message.cseq ?? "") ?? [];
  return { number: number === undefined ? undefined : Number(number), method };
}

function transactionKey(observed: ObservedMessage): string {
  const { number, method } = cseqOf(observed);
  const { isRequest, callId } = observed.message;
  return `${isRequest ? observed.sender : peerOf(observed.sender)} ${callId ?? ""} ${number ?? ""} ${method ?? ""}`;
}

function isNear(a: ObservedMessage, b: ObservedMessage): boolean {
  return Math.abs(a.message.first.time - b.message.first.time) <= TRANSACTION_SECONDS;
}

function isCopy(earlier: ObservedMessage, later: ObservedMessage): boolean {
  if (!isNear(earlier, later)) return false;
  return (
    earlier.message.raw.bytes.equals(later.message.raw.bytes) || earlier.value(BRANCH) === later.value(BRANCH)
  );
}

/** A cut message adds nothing where a retransmission or another tap has all of it. */
function withoutCutCopies(observedMessages: readonly ObservedMessage[]): ObservedMessage[] {
  return observedMessages.filter((cut, index) => {
    if (!cut.message.incomplete) return true;
    const start = cut.message.raw.bytes;
    const whole = observedMessages
      .slice(Math.max(0, index - SEARCH_DEPTH), index + SEARCH_DEPTH)
      .find(
        ({ message }) => !message.incomplete && message.raw.bytes.subarray(0, start.length).equals(start),
      );
    // A short start, such as a status line, is shared by other messages.
    if (!whole || !isNear(whole, cut) || cut.value(BRANCH) === undefined) return true;
    whole.copies.push(cut.message);
    return false;
  });
}

function withoutCopies(observedMessages: readonly ObservedMessage[]): ObservedMessage[] {
  const known = new Map<string, ObservedMessage>();
  return withoutCutCopies(observedMessages).filter((observed) => {
    const key = `${observed.message.start} ${transactionKey(observed)}`;
    const original = known.get(key);
    if (original && isCopy(original, observed)) {
      original.copies.push(observed.message);
      return false;
    }
    known.set(key, observed);
    return true;
  });
}

function findWaiting(exchanges: readonly Exchange[], response: ObservedMessage): Exchange | undefined {
  const cseq = cseqOf(response);
  const waiting = exchanges
    .slice(-SEARCH_DEPTH)
    .filter((exchange) => !exchange.response && exchange.sender !== response.sender)
    .flatMap((exchange) => (exchange.request ? [{ exchange, request: exchange.request }] : []));
  const likenesses: ((request: ObservedMessage) => boolean)[] = [
    (request) => request.value(BRANCH) !== undefined && request.value(BRANCH) === response.value(BRANCH),
    (request) =>
      request.message.callId === response.message.callId &&
      (cseqOf(request).number === cseq.number || request.message.start === cseq.method),
    (request) =>
      request.message.cseq === response.message.cseq &&
      request.value("header/From/tag") === response.value("header/From/tag"),
    () => response.message.callId === undefined,
  ];
  for (const isLike of likenesses) {
    const found = waiting.findLast(({ request }) => isLike(request));
    if (found) return found.exchange;
  }
  return undefined;
}

/** ACKs are returned apart, since only a dialog can tell which INVITE one belongs to. */
export function sipTransactions(observedMessages: readonly ObservedMessage[]): {
  exchanges: Exchange[];
  acks: ObservedMessage[];
} {
  const messages = withoutCopies(observedMessages);
  const requests = new Map<ObservedMessage, Exchange>();
  const byKey = new Map<string, Exchange[]>();
  for (const observed of messages) {
    if (!observed.message.isRequest || observed.message.start === "ACK") continue;
    const exchange = newExchange(observed);
    requests.set(observed, exchange);
    addTo(byKey, transactionKey(observed), exchange);
  }

  const exchanges: Exchange[] = [];
  const acks: ObservedMessage[] = [];
  for (const observed of messages) {
    const own = requests.get(observed);
    if (own) exchanges.push(own);
    else if (observed.message.isRequest) acks.push(observed);
    if (observed.message.isRequest) continue;

    const key = transactionKey(observed);
    const named = byKey.get(key) ?? [];
    const exact = named.findLast(({ at }) => at.time <= observed.message.first.time) ?? named[0];
    // An answer with the CSeq of a finished transaction may be a faulty answer to a waiting one.
    const isOwn = exact && (!exact.response || exact.response.value(BRANCH) === observed.value(BRANCH));
    let exchange = isOwn ? exact : (findWaiting(exchanges, observed) ?? exact);
    if (!exchange) {
      exchange = unseenExchange(observed, cseqOf(observed).method, peerOf(observed.sender));
      exchanges.push(exchange);
      addTo(byKey, key, exchange);
    }
    addResponse(exchange, observed);
  }
  return { exchanges, acks };
}
