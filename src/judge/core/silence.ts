/** Tells a message that was never sent from one that the capture could not show. */
import type { Party } from "../../common/party.js";
import { peerOf } from "../../common/party.js";
import type { Stamp } from "../../common/stamp.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import { Unknown, type CaptureView, type FlowScope, type PairTraffic } from "./scope.js";

/** 64 × T1 (RFC 3261 17). */
export const SIP_TIMEOUT_SECONDS = 32;
/** RFC 4975 7.1.1. */
export const MSRP_TIMEOUT_SECONDS = 30;
/** A sender that gets no answer repeats for the last time at 31.5 s, or at 30 s where T1 is 2 s. */
const LAST_REPEAT_SECONDS = 29;

export const BYTES_LOST = new Unknown("the capture lacks bytes that may have held the message in question");
export const ENDS_TOO_SOON = new Unknown("the capture ends before the answer is overdue");
const ONE_WAY = new Unknown("the capture shows no message from the other side");
const CLOSED = new Unknown("the connection closes before the answer is overdue");

/** Whether bytes of `sender`, or of either side, are missing between two frames. */
export function hasLoss(
  { losses }: Pick<PairTraffic, "losses">,
  from: Stamp,
  to: Stamp,
  sender?: Party,
): boolean {
  return losses.some(
    (one) =>
      (sender ?? one.sender) === one.sender &&
      one.loss.to.frame >= from.frame &&
      one.loss.from.frame <= to.frame,
  );
}

/** Nothing where the capture would show any message that `speaker` sent within some seconds of `since`. */
export function doubtAboutSilence(
  traffic: Pick<PairTraffic, "losses" | "clock">,
  capture: Pick<CaptureView, "end">,
  { since, speaker, seconds }: { since: Stamp; speaker: Party; seconds: number },
): Unknown | undefined {
  const { clock, losses } = traffic;
  const isLost = losses.some(
    ({ loss, sender }) =>
      sender === speaker && loss.to.frame >= since.frame && clock.secondsBetween(since, loss.from) <= seconds,
  );
  if (isLost) return BYTES_LOST;
  return clock.secondsBetween(since, capture.end) < seconds ? ENDS_TOO_SOON : undefined;
}

export function isRepeatedUntilTimeout(
  { message, copies }: ObservedMessage,
  { clock }: PairTraffic,
): boolean {
  return copies.some((copy) => clock.secondsBetween(message.first, copy.first) >= LAST_REPEAT_SECONDS);
}

/** The state of an answer to the scope's message, where the capture has none. */
export function absentAnswer(
  scope: FlowScope,
  seconds: number,
): "missing" | "unrepeated" | Unknown | undefined {
  const { observed, traffic, capture } = scope;
  if (!capture) return undefined;
  const { message } = observed;
  // A sender that repeats until its timeout shows that no answer came, whatever the capture lost.
  if (isRepeatedUntilTimeout(observed, traffic)) return capture.showsWayBack(message) ? "missing" : ONE_WAY;
  const { connection, last } = message;
  const doubt = doubtAboutSilence(traffic, capture, {
    since: last,
    speaker: peerOf(observed.sender),
    seconds,
  });
  if (doubt) return doubt;
  if (!connection) return capture.showsWayBack(message) ? "unrepeated" : ONE_WAY;
  if (!connection.seen.client || !connection.seen.server) return ONE_WAY;
  return connection.closed && traffic.clock.secondsBetween(last, connection.closed) < seconds
    ? CLOSED
    : "missing";
}
