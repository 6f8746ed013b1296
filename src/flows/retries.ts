import { observedMessagesOf, type Exchange } from "./exchange.js";

/** Statuses that ask for the same request again, with credentials or a longer session interval. */
const CHALLENGES = new Set(["401", "407", "422"]);
const RETRY_SECONDS = 32;

function callIdOf(exchange: Exchange): string | undefined {
  return observedMessagesOf(exchange)[0]?.message.callId;
}

function targetOf({ request }: Exchange): string | undefined {
  return request?.value("request-uri") ?? request?.value("uri");
}

function isRetry(original: Exchange, retry: Exchange): boolean {
  if (retry.sender !== original.sender || retry.method !== (original.method ?? retry.method)) return false;
  const callId = callIdOf(original);
  if (callId !== undefined && callId === callIdOf(retry)) return true;
  return original.response !== undefined && (targetOf(original) ?? targetOf(retry)) === targetOf(retry);
}

/** An INVITE's refusal may be missing from the capture. The ACK on the INVITE's own branch shows that it came. */
function wasRefusedUnseen({ request, response, ack }: Exchange): boolean {
  return (
    !response && ack !== undefined && ack.value("header/Via/branch") === request?.value("header/Via/branch")
  );
}

/** Marks each challenged request that a retry replaces. `exchanges` are of one protocol, in time order. */
export function markRetried(exchanges: readonly Exchange[]): void {
  for (const [index, original] of exchanges.entries()) {
    if (!CHALLENGES.has(original.response?.message.start ?? "") && !wasRefusedUnseen(original)) continue;
    for (let later = index + 1; later < exchanges.length; later++) {
      const retry = exchanges[later];
      if (!retry || retry.at.time - original.at.time > RETRY_SECONDS) break;
      if (!isRetry(original, retry)) continue;
      original.superseded = "replaced by its retry";
      break;
    }
  }
}
