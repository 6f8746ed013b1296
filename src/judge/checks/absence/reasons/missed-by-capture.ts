/** Signs that a message was sent, though the capture has neither it nor a gap in its place. */
import { groupBy } from "../../../../common/grouping.js";
import { peerOf } from "../../../../common/party.js";
import type { Stamp } from "../../../../common/stamp.js";
import type { ObservedMessage } from "../../../../flows/exchange.js";
import type { Loss } from "../../../../network/traffic.js";
import { roleOf } from "../../../../protocols/protocols.js";
import { isRequestStep } from "../../../../rules/model.js";
import { CAPTURE_AGAIN } from "../../../verdict/severity-policy.js";
import {
  isLocked,
  isOfLostFrames,
  isUnacknowledged,
  lossesDuring,
} from "../../visibility/transport-visibility.js";
import type { Wait } from "../wait.js";
import type { Explanation, InconclusiveReason } from "./reason.js";

/** No SIP timer is this short, so a copy that comes sooner was only captured twice. */
const SHORTEST_RETRANSMISSION_SECONDS = 0.2;
/** After one repeat, an answer that the capture missed is as likely as none. */
const LEAST_REPEATS = 2;
/** A SIP transaction times out after 32 s at the soonest. A sender that repeats for this long has had no answer. */
const NEARLY_TIMED_OUT_SECONDS = 24;
/** Each pause between repeats is at most twice the one before (RFC 3261 17.1.1.2); the rest is for jitter. */
const LONGEST_NEXT_PAUSE = 2.5;

/** Whether the sender of a datagram kept repeating it, as it must until it gets the answer or times out. */
function keptRepeating(
  { stepCheck: { run, exchange } }: Wait,
  { message, copies }: ObservedMessage,
): boolean {
  const seconds = (from: Stamp, to: Stamp): number => run.traffic.clock.secondsBetween(from, to);
  let [previous, last, repeats] = [message.first, message.first, 0];
  for (const { tap, first } of copies) {
    if (tap !== message.tap || seconds(last, first) < SHORTEST_RETRANSMISSION_SECONDS) continue;
    [previous, last] = [last, first];
    repeats++;
  }
  if (repeats < LEAST_REPEATS) return false;
  if (seconds(message.first, last) >= NEARLY_TIMED_OUT_SECONDS) return true;
  // The end of the dialog also ends the repeats of its 200.
  const release = exchange?.session?.release;
  const end = (release === exchange ? undefined : release?.at) ?? run.recording.last ?? last;
  return seconds(last, end) <= LONGEST_NEXT_PAUSE * seconds(previous, last);
}

/** An MSRP response does not name its message, so one without a request may be to the chunk that is still awaited. */
function answerToLostChunk({ stepCheck: { exchange, run } }: Wait): ObservedMessage | undefined {
  if (!exchange?.awaited) return undefined;
  return run.traffic.exchanges.find(
    ({ request, protocol, sender, session, at }) =>
      !request &&
      protocol === exchange.protocol &&
      sender === exchange.sender &&
      session === exchange.session &&
      at.frame > exchange.at.frame,
  )?.response;
}

export const peerActsAsIfItHadIt: InconclusiveReason = (wait) => {
  const { step, name, trigger, laterStep, stepCheck } = wait;
  const { exchange } = stepCheck;
  const missed = (why: string, proof: ObservedMessage): Explanation => ({
    message: `The ${name} is not in the capture, but ${why}`,
    remedy: CAPTURE_AGAIN,
    frame: proof.message.last.frame,
  });
  if (isRequestStep(step)) {
    const answer = exchange?.response ?? exchange?.ack ?? exchange?.extras[0] ?? answerToLostChunk(wait);
    if (answer) return missed("its answer is", answer);
    const next = stepCheck.findAfter((later) => isRequestStep(later.step));
    const proof = laterStep && wait.mayBeLostWithoutTrace ? next?.observed : undefined;
    // A peer that goes on only after the deadline has given up waiting.
    return proof?.sender === peerOf(step.from) && (step.waitsOnUser || wait.isEarly(proof.at))
      ? missed(`the ${proof.sender} goes on as if it had it`, proof)
      : undefined;
  }
  const isAck = step.start === "ACK";
  if (!isAck && exchange?.ack) return missed("its ACK is", exchange.ack);
  // A provisional response also stops the repeats of an INVITE (RFC 3261 17.1.1.2).
  const wasTold = !isAck && exchange?.method === "INVITE" && exchange.extras.length > 0;
  if (trigger?.message.transport !== "UDP" || wasTold || keptRepeating(wait, trigger)) return undefined;
  return missed(
    `the ${trigger.sender} stops repeating its UDP message long before it would time out, so it got one`,
    trigger,
  );
};

/** Where only their order ties answers to requests, a loss on the connection leaves the later ones untied. */
export const answerIsUntied: InconclusiveReason = ({ step, name, trigger, stepCheck: { run } }) => {
  const connection = trigger?.message.connection;
  if (isRequestStep(step) || roleOf(step.protocol) !== "client-server" || !connection) return undefined;
  const causes = run.traffic.losses.flatMap(({ loss }) => (loss.connection === connection ? loss : []));
  if (causes.length === 0) return undefined;
  const answer = run.traffic.exchanges.find(
    ({ request, response, at }) =>
      !request && response?.message.connection === connection && at.frame > trigger.at.frame,
  );
  if (!answer) return undefined;
  const message = `The answer in frame ${answer.at.frame} may be the ${name}, but after a loss it cannot be tied to its request`;
  return { message, remedy: CAPTURE_AGAIN, frame: answer.at.frame, causes };
};

function lostInBurst({ name }: Wait, causes?: readonly Loss[]): Explanation {
  return {
    message: `No ${name}, but the capture lost other frames meanwhile`,
    remedy: CAPTURE_AGAIN,
    causes,
  };
}

/** A burst of lost frames leaves no gap in a protocol of which nothing follows, or among the SS's datagrams. */
export const otherFramesWereLost: InconclusiveReason = (wait) => {
  const { step, since, next, laterStep, path, stepCheck } = wait;
  const { traffic } = stepCheck.run;
  if (!since || !next) return undefined;
  const until = laterStep?.observed?.at ?? next;
  const losses = lossesDuring(traffic, step.from, since.frame, until.frame);
  const isOfSs = step.from === "SS" && path.usesDatagrams;
  const causes = losses.filter((loss) => (isOfSs ? isOfLostFrames(loss) : !isLocked(loss)));
  const goesOn = (): boolean =>
    traffic.exchanges.some(({ protocol, at }) => protocol === step.protocol && at.frame > since.frame);
  return causes.length > 0 && (isOfSs || !goesOn()) ? lostInBurst(wait, causes) : undefined;
};

/** The burst that took the message before or after this one may have taken this one too. */
export const neighbourWasMissed: InconclusiveReason = (wait, earlier) => {
  const { step, since, next, nextStep, path, stepCheck } = wait;
  if (!since || !next || !nextStep) return undefined;
  const previous = stepCheck.findBefore(() => true);
  const followsMissed =
    previous !== undefined &&
    !previous.observed &&
    earlier[previous.position]?.findings.some(({ code }) => code === "not-captured") === true;
  const nextRequest = stepCheck.findAfter((later) => isRequestStep(later.step));
  const isOneOfSeveral = !nextStep.observed || (nextRequest?.position ?? Infinity) < nextStep.position;
  // A run that goes on only after the deadline has waited in vain.
  const precedesMissed = isOneOfSeveral && (step.waitsOnUser || wait.isEarly(next));
  const isInBurst = (followsMissed && path.usesDatagrams) || (precedesMissed && wait.mayBeLostWithoutTrace);
  return isInBurst ? lostInBurst(wait) : undefined;
};

export const requestIsUnacknowledged: InconclusiveReason = (wait) => {
  const { step, next, trigger, laterStep } = wait;
  if (isRequestStep(step) || !trigger || !next || !laterStep) return undefined;
  return isUnacknowledged(trigger.message) ? lostInBurst(wait) : undefined;
};

/**
 * Nothing answers a datagram between peers, so a lost repeat leaves no trace. Too few repeats are the sender's doing
 * only where it sends none, or as few in every round.
 */
export const repeatMayBeLost: InconclusiveReason = ({ step, name, stepCheck: { run } }) => {
  if (roleOf(step.protocol) !== "peer-to-peer" || !step.timer) return undefined;
  const repeats = run.boundSteps.filter(
    (one) => one.observed && one.step.kind === "message" && one.step.timer,
  );
  const rounds = groupBy(repeats, (one) => one.step);
  const own = rounds.get(step)?.length;
  const isHabit = rounds.size > 1 && [...rounds.values()].every(({ length }) => length === own);
  if (own === undefined || isHabit) return undefined;
  return {
    message: `No further ${name}, but the capture may have missed a copy, since nothing answers one`,
    remedy: `${CAPTURE_AGAIN}, from before its first datagram`,
  };
};
