/** Finds the SIP messages that only repeat an earlier one: retransmissions, and copies from another tap. */
import type { Message } from "../../protocols/message.js";
import type { CaptureClock } from "../capture-clock.js";
import type { ObservedMessage } from "../exchange.js";
import { BRANCH, transactionKey } from "./transactions.js";

/** A transaction lasts 64 × T1, and T1 is 2 s towards an IMS UE (TS 24.229 7.7). */
const TRANSACTION_SECONDS = 128;
/** How many messages away the original of a copy is looked for. */
const SEARCH_DEPTH = 32;
/** What a sender may write anew when it sends a message again, later or over another transport. */
const REWRITTEN_HEADERS =
  /^(?:via|v|contact|m|route|content-length|l|date|timestamp|p-access-network-info)\s*:.*\r?\n/gim;

function contentOf({ raw }: Message): string {
  return raw.bytes.toString("latin1").replace(REWRITTEN_HEADERS, "");
}

/** A proxy or an address translator between two taps may have changed anything but the branch. */
function isFromSamePlace(a: Message, b: Message): boolean {
  return (
    a.tap === b.tap &&
    a.source.address === b.source.address &&
    a.destination.address === b.destination.address
  );
}

function isNear(a: ObservedMessage, b: ObservedMessage, clock: CaptureClock): boolean {
  return Math.abs(clock.secondsBetween(a.at, b.at)) <= TRANSACTION_SECONDS;
}

function isCopy(earlier: ObservedMessage, later: ObservedMessage): boolean {
  const [a, b] = [earlier.message, later.message];
  if (a.raw.bytes.equals(b.raw.bytes)) return true;
  if (earlier.value(BRANCH) !== later.value(BRANCH)) return false;
  const isComparable = !a.incomplete && !b.incomplete && isFromSamePlace(a, b);
  return !isComparable || contentOf(a) === contentOf(b);
}

/** A cut message adds nothing where a retransmission or another tap has all of it. */
function withoutCutCopies(messages: readonly ObservedMessage[], clock: CaptureClock): ObservedMessage[] {
  return messages.filter((cut, index) => {
    if (!cut.message.incomplete) return true;
    const start = cut.message.raw.bytes;
    const whole = messages
      .slice(Math.max(0, index - SEARCH_DEPTH), index + SEARCH_DEPTH)
      .find(
        ({ message }) => !message.incomplete && message.raw.bytes.subarray(0, start.length).equals(start),
      );
    // A short start, such as a status line, is shared by other messages.
    if (!whole || !isNear(whole, cut, clock) || cut.value(BRANCH) === undefined) return true;
    whole.copies.push(cut.message);
    return false;
  });
}

/** Returns each message once, with its repeats under `copies`. Other content on a used branch is no repeat. */
export function withoutCopies(messages: readonly ObservedMessage[], clock: CaptureClock): ObservedMessage[] {
  const known = new Map<string, ObservedMessage[]>();
  return withoutCutCopies(messages, clock).filter((observed) => {
    const key = `${observed.message.start} ${transactionKey(observed)}`;
    const earlier = known.get(key) ?? [];
    const original = earlier.findLast((one) => isNear(one, observed, clock) && isCopy(one, observed));
    if (original) original.copies.push(observed.message);
    else known.set(key, [...earlier.slice(-SEARCH_DEPTH), observed]);
    return !original;
  });
}
