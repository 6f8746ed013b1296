/** SIP messages to transactions. A response with a wrong identifier still finds the request that waits for it. */
import { addTo } from "../../common/grouping.js";
import { lowerBound } from "../../common/sorted.js";
import {
  addResponse,
  newExchange,
  peerOf,
  unseenExchange,
  type Exchange,
  type ObservedMessage,
} from "../exchange.js";

/** How many requests back a response with a wrong identifier looks for its own. */
const SEARCH_DEPTH = 32;
/** Timers B and F (RFC 3261 17.1). */
const TIMEOUT_SECONDS = 32;
export const BRANCH = "header/Via/branch";

export function cseqOf({ message }: ObservedMessage): {
  number: number | undefined;
  method: string | undefined;
} {
  const [, number, method] = /^\s*(\d+)?\s*(\S+)?/.exec(message.cseq ?? "") ?? [];
  return { number: number === undefined ? undefined : Number(number), method };
}

/** What a request and its responses have in common. */
export function transactionKey(observed: ObservedMessage): string {
  const { number, method } = cseqOf(observed);
  const { isRequest, callId } = observed.message;
  return `${isRequest ? observed.sender : peerOf(observed.sender)} ${callId ?? ""} ${number ?? ""} ${method ?? ""}`;
}

function findWaiting(exchanges: readonly Exchange[], response: ObservedMessage): Exchange | undefined {
  const cseq = cseqOf(response);
  const waiting = exchanges
    .slice(-SEARCH_DEPTH)
    .filter((exchange) => !exchange.response && exchange.sender !== response.sender)
    // A CANCEL has its INVITE's branch, so the answer to one that the capture missed would fit the INVITE.
    .filter(({ method }) => cseq.method !== "CANCEL" || method !== "INVITE")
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

/** Of the requests with a response's Call-ID and CSeq, the one that it answers. */
function findNamed(named: readonly Exchange[], response: ObservedMessage): Exchange | undefined {
  const end = lowerBound(named, response.at.frame + 1, ({ at }) => at.frame);
  const latest = named[end - 1];
  // Two requests on one branch are answered in turn.
  const twin = named[end - 2];
  const isTwinWaiting = twin && !twin.response && twin.request?.value(BRANCH) === response.value(BRANCH);
  return (
    (isTwinWaiting && latest?.request?.value(BRANCH) === response.value(BRANCH) ? twin : latest) ?? named[0]
  );
}

/**
 * `messages` are in frame order, without retransmissions. ACKs are returned apart, since only a dialog can
 * tell which INVITE one belongs to.
 */
export function sipTransactions(messages: readonly ObservedMessage[]): {
  exchanges: Exchange[];
  acks: ObservedMessage[];
} {
  const requests = new Map<ObservedMessage, Exchange>();
  const byKey = new Map<string, Exchange[]>();
  for (const observed of messages) {
    if (!observed.message.isRequest || observed.message.start === "ACK") continue;
    const exchange = newExchange(observed);
    const earlier = byKey.get(transactionKey(observed))?.at(-1)?.request;
    const isSoonAfter = earlier && Math.abs(observed.at.time - earlier.at.time) <= TIMEOUT_SECONDS;
    if (isSoonAfter && earlier.value(BRANCH) === observed.value(BRANCH)) exchange.isOnUsedBranch = true;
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
    const exact = findNamed(byKey.get(key) ?? [], observed);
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
