/** Finds requests that were sent again because their answer asked for that. */
import type { CaptureClock } from "./capture-clock.js";
import { observedMessagesOf, type Exchange } from "./exchange.js";

export const REPLACED_BY_RETRY = "replaced by its retry";

/** Statuses that ask for the same request again, with credentials or a longer session interval. */
const CHALLENGES = new Set(["401", "407", "422"]);
/** Statuses that send the same request to another target. */
const REDIRECTS = new Set(["300", "301", "302", "305", "307", "308"]);
const RETRY_SECONDS = 32;
const MOST_WAITING = 32;

function callIdOf(exchange: Exchange): string | undefined {
  return observedMessagesOf(exchange)[0]?.message.callId;
}

function targetOf({ request }: Exchange): string | undefined {
  return request?.value("request-uri") ?? request?.value("uri");
}

function statusOf({ response }: Exchange): string {
  return response?.message.start ?? "";
}

/** An INVITE's refusal may be missing from the capture. The ACK on the INVITE's own branch shows that it came. */
function wasRefusedUnseen({ request, response, ack }: Exchange): boolean {
  return (
    !response && ack !== undefined && ack.value("header/Via/branch") === request?.value("header/Via/branch")
  );
}

function followsRedirect({ response }: Exchange, retry: Exchange): boolean {
  const target = targetOf(retry) ?? "";
  const offered = response?.value("header/Location") ?? response?.value("header/Contact") ?? "";
  // An HTTP request names only the path of its URL, and a Location may be relative.
  return target !== "" && offered !== "" && (offered.endsWith(target) || target.endsWith(offered));
}

function isRetry(original: Exchange, retry: Exchange): boolean {
  const isAlike =
    retry.protocol === original.protocol &&
    retry.sender === original.sender &&
    retry.method === (original.method ?? retry.method);
  if (!isAlike) return false;
  const callId = callIdOf(original);
  if (callId !== undefined && callId === callIdOf(retry)) return true;
  if (REDIRECTS.has(statusOf(original))) return followsRedirect(original, retry);
  return original.response !== undefined && (targetOf(original) ?? targetOf(retry)) === targetOf(retry);
}

/**
 * A retry after a challenge replaces its original. After a redirect the original stays, since no test has
 * a redirect and its answer shows where the SS left the test. `exchanges` are in frame order.
 */
export function markRetries(exchanges: readonly Exchange[], clock: CaptureClock): void {
  let waiting: Exchange[] = [];
  for (const exchange of exchanges) {
    if (waiting.length > 0) {
      waiting = waiting.slice(-MOST_WAITING).filter((original) => {
        if (clock.secondsBetween(original.response?.at ?? original.at, exchange.at) > RETRY_SECONDS)
          return false;
        if (!isRetry(original, exchange)) return true;
        if (REDIRECTS.has(statusOf(original))) exchange.superseded = "repeated after a redirect";
        else original.superseded = REPLACED_BY_RETRY;
        return false;
      });
    }
    const status = statusOf(exchange);
    if (CHALLENGES.has(status) || REDIRECTS.has(status) || wasRefusedUnseen(exchange)) waiting.push(exchange);
  }
}
