/** The reasons for which a missing message is not its sender's fault. The first that applies is reported. */
import { formatDuration } from "../../../common/duration.js";
import { peerOf } from "../../../common/party.js";
import type { Stamp } from "../../../common/stamp.js";
import type { ObservedMessage } from "../../../flows/exchange.js";
import { NETWORK_LIMITS } from "../../../network/limits.js";
import { type CaptureNotice, formatEndpoint } from "../../../network/traffic.js";
import { PROTOCOLS } from "../../../protocols/protocols.js";
import { isRequestStep } from "../../../rules/model.js";
import { areParallel } from "../../../rules/steps/tree.js";
import type { BoundStep } from "../../evaluation/message-context.js";
import { signInsOf } from "../../evaluation/stated-values.js";
import { CAPTURE_AGAIN, CORRECT_THE_SS, type StepResult } from "../../verdict/severity-policy.js";
import type { CaptureFault } from "../step-check.js";
import {
  eventsOn,
  isEnding,
  isLocked,
  lossesDuring,
  stallsDuring,
} from "../visibility/transport-visibility.js";
import { isSent, type Wait } from "./wait.js";

/** No SIP timer is this short, so a copy that comes sooner was only captured twice. */
const SHORTEST_RETRANSMISSION_SECONDS = 0.2;
/** After one repeat, an answer that the capture missed is as likely as none. */
const LEAST_REPEATS = 2;
/** A SIP transaction times out after 32 s at the soonest. A sender that repeats for this long has had no answer. */
const NEARLY_TIMED_OUT_SECONDS = 24;
/** Each pause between repeats is at most twice the one before (RFC 3261 17.1.1.2); the rest is for jitter. */
const LONGEST_NEXT_PAUSE = 2.5;
const UNREAD_CODES = new Set(["unreadable", "not-captured", "authentication"]);

export interface Explanation {
  readonly message: string;
  readonly remedy: string;
  readonly frame?: number | undefined;
  /** The faults of the capture that are to blame. */
  readonly causes?: readonly CaptureFault[] | undefined;
}

type InconclusiveReason = (wait: Wait, earlier: readonly StepResult[]) => Explanation | undefined;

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

const peerActsAsIfItHadIt: InconclusiveReason = (wait) => {
  const { step, name, trigger, laterStep, path, stepCheck } = wait;
  const { exchange } = stepCheck;
  const missed = (why: string, proof: ObservedMessage): Explanation => ({
    message: `The ${name} is not in the capture, but ${why}`,
    remedy: CAPTURE_AGAIN,
    frame: proof.message.last.frame,
  });
  if (isRequestStep(step)) {
    const answer = exchange?.response ?? exchange?.ack ?? exchange?.extras[0] ?? answerToLostChunk(wait);
    if (answer) return missed("its answer is", answer);
    // A request and its answer can both be dropped from a UDP flow without a trace.
    const next = stepCheck.findAfter((later) => isRequestStep(later.step));
    const proof = laterStep && path.usesDatagrams ? next?.observed : undefined;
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

/** A notice lists only its first frames. */
function goesOnAfter({ frames }: CaptureNotice, trigger: ObservedMessage | undefined): boolean {
  return (
    frames.length >= NETWORK_LIMITS.listedFrames || (frames.at(-1) ?? 0) > (trigger?.message.first.frame ?? 0)
  );
}

/** Of a frame that was skipped at a limit not even the sender is known, so no loss stands for it. */
const framesWereSkipped: InconclusiveReason = ({ name, trigger, stepCheck: { run } }) => {
  const notice = run.recording.notices.find((one) => one.kind === "limit" && goesOnAfter(one, trigger));
  return (
    notice && {
      message: `No ${name}, but frames that could hold it were skipped at a limit`,
      remedy: "Filter the capture by the UE's address, or capture closer to the UE",
      frame: notice.frames.find((frame) => frame > (trigger?.message.first.frame ?? 0)),
      causes: [notice],
    }
  );
};

const textShowsUnread: InconclusiveReason = ({ name, trigger, stepCheck: { run } }) => {
  const notice = run.recording.notices.find(
    (one) => one.kind === "unread-messages" && goesOnAfter(one, trigger),
  );
  return (
    notice && {
      message: `No ${name}, but it could be in traffic that was not read`,
      remedy: notice.detail,
      causes: [notice],
    }
  );
};

const noAnswerWasWanted: InconclusiveReason = ({ step, name, trigger }) => {
  const wanted = isRequestStep(step) ? undefined : trigger?.value("header/Failure-Report")?.toLowerCase();
  if (wanted !== "no" && wanted !== "partial") return undefined;
  return {
    message: `No ${name}: its request has "Failure-Report: ${wanted}", which asks for none (RFC 4975 7.1.4)`,
    remedy: "Run the test again with MSRP responses asked for",
  };
};

/** The first message of a parallel block may have come long before those of the other blocks. */
const captureBeginsLate: InconclusiveReason = ({ name, runStart, stepCheck }) =>
  runStart === undefined || !stepCheck.findBefore(isSent)
    ? {
        message: `The capture has no ${name}: it begins after the test did, or was taken where that message does not pass`,
        remedy: "Start the capture before the test, where all of the UE's traffic passes",
      }
    : undefined;

/** What a connection carried before its first captured packet leaves no gap. */
const connectionBeginsUnseen: InconclusiveReason = ({ name, path, since, laterStep }) => {
  const connection = path
    .connectionsFirstSeen(since?.frame ?? 0, laterStep?.observed?.message.last.frame ?? Infinity)
    .find(({ handshake }) => handshake === "unseen");
  return (
    connection && {
      message: `No ${name}, but the capture lacks the start of the connection between ${formatEndpoint(connection.client)} and ${formatEndpoint(connection.server)}`,
      remedy: CAPTURE_AGAIN,
      frame: connection.opened.frame,
    }
  );
};

const notYetDue: InconclusiveReason = (wait) => {
  const { step, name, next, waitedMs, limitMs, stepCheck } = wait;
  if (wait.laterStep ?? wait.nextTest) return undefined;
  const causes = next ? [] : stepCheck.fileCuts;
  if (step.waitsOnUser) {
    const message = `No ${name} comes. It waits on the user, so it has no deadline`;
    return { message, remedy: "Run the test to its end, and capture all of it", causes };
  }
  if (next && wait.isEarly(next)) {
    const message = `The SS went on before the ${name} was due`;
    return { message, remedy: "Run the test again, with the SS keeping to its sequence" };
  }
  if (waitedMs > limitMs) return undefined;
  return {
    message: `No ${name} yet: the capture ends ${formatDuration(Math.max(0, waitedMs))} after the message before it`,
    remedy: `Let the capture run for more than ${formatDuration(limitMs)} after the last message`,
    causes,
  };
};

const pathIsNotShown: InconclusiveReason = ({ step, name, path, runStart, next }) => {
  if (path.isReadableBothWays(runStart, next)) return undefined;
  const failed = path
    .mediaConnections(runStart)
    .find(({ handshake }) => handshake === "refused" || handshake === "unanswered");
  if (failed) {
    const message = `No ${name}: the connection to ${formatEndpoint(failed.server)} was ${failed.handshake}`;
    return { message, remedy: "Check that the address in the SDP can be reached, and run the test again" };
  }
  const protocol = PROTOCOLS[step.protocol].label;
  return {
    message: `No ${name}, but the capture does not show that it would see ${protocol} in both directions`,
    remedy: `Capture all of the UE's traffic, with no filter that could drop ${protocol}`,
  };
};

const stimulusIsUnknown: InconclusiveReason = ({ step, name, stepCheck }, earlier) => {
  const stimulus = stepCheck.findBefore((boundStep) => isRequestStep(boundStep.step));
  if (!stimulus || !isRequestStep(step) || !isRequestStep(stimulus.step)) return undefined;
  if (step.from !== "UE" || stimulus.step.from !== "SS") return undefined;
  const result = earlier[stimulus.position];
  if (!result?.findings.some(({ code }) => UNREAD_CODES.has(code))) return undefined;
  const { id } = stimulus.step;
  return {
    message: `No ${name}, but step ${id} cannot be read, so it may not have called for one`,
    remedy: `Make step ${id} readable`,
    causes: result.losses,
  };
};

const ssBlockedTheConnection: InconclusiveReason = (wait) => {
  const { step, name, trigger, since, stepCheck } = wait;
  if (step.from !== "UE" || trigger?.message.protocol !== step.protocol) return undefined;
  const events = eventsOn(stepCheck.run.traffic, trigger.message.connection, "SS").filter(({ at }) =>
    wait.isEarly(at),
  );
  const isStillClosed = ({ until }: { until?: Stamp | undefined }): boolean => !until || !wait.isEarly(until);
  const stall = events.find(
    (event) => stallsDuring(event, since?.frame ?? 0, Infinity) && isStillClosed(event),
  );
  // A SIP request may open another connection, but an answer goes back on that of its request.
  const needsIt = step.protocol === "msrp" || !isRequestStep(step);
  const isInTime = (at: Stamp): boolean => at.frame < (wait.laterStep?.observed?.at.frame ?? Infinity);
  const event = stall ?? events.find((one) => needsIt && isEnding(one) && isInTime(one.at));
  return (
    event && {
      message: `No ${name}, but the SS closed ${stall ? "its TCP window" : "the connection"} before it was due`,
      remedy: "Run the test again, with the SS keeping the connection open",
      frame: event.at.frame,
    }
  );
};

/** Blocks that run in parallel may still depend on each other inside the UE. */
const ssHoldsUpParallelBlock: InconclusiveReason = ({ step, name, stepCheck: { run } }) => {
  const isHeldUp = ({ step: other, exchange, observed }: BoundStep): boolean =>
    other.kind === "message" &&
    other.from === "SS" &&
    !isRequestStep(other) &&
    exchange !== undefined &&
    !observed &&
    areParallel(step, other);
  const unanswered = step.from === "UE" && isRequestStep(step) ? run.boundSteps.find(isHeldUp) : undefined;
  return (
    unanswered && {
      message: `No ${name}, but the UE may be waiting for the SS's answer of step ${unanswered.step.id}`,
      remedy: CORRECT_THE_SS,
    }
  );
};

/** A UE that is switched off and on again leaves its sign-in unfinished. */
const signInBeginsAnew: InconclusiveReason = (wait) => {
  const { name, since, laterStep, nextTest, stepCheck } = wait;
  const { test, traffic, settings } = stepCheck.run;
  if (!test.isPreamble || !since || laterStep) return undefined;
  const next = signInsOf(traffic, settings).find(({ from }) => from > since.frame);
  const at = next && traffic.exchanges.find((exchange) => exchange.at.frame >= next.from)?.at;
  if (!at || !wait.isEarly(at) || (nextTest && nextTest.at.frame < at.frame)) return undefined;
  return {
    message: `No ${name}, but a new sign-in begins before it was due`,
    remedy: "Let the sign-in run to its end",
    frame: at.frame,
  };
};

/** A burst of lost frames leaves no gap where it takes the end of a connection, or a datagram with its answer. */
const burstMayHaveTakenIt: InconclusiveReason = (wait, earlier) => {
  const { step, name, since, next, trigger, path, stepCheck } = wait;
  const { traffic } = stepCheck.run;
  if (!since || !next) return undefined;
  const goesOn = traffic.exchanges.some(
    ({ protocol, at }) => protocol === step.protocol && at.frame > since.frame,
  );
  const until = wait.laterStep?.observed?.at ?? next;
  const causes = lossesDuring(traffic, step.from, since.frame, until.frame).filter((loss) => !isLocked(loss));
  const previous = stepCheck.findBefore(() => true);
  const followsMissed =
    previous !== undefined &&
    !previous.observed &&
    (earlier[previous.position]?.findings.some(({ code }) => code === "not-captured") ?? false);
  const lastOnConnection = isRequestStep(step) ? undefined : trigger?.message.connection?.frames.at(-1);
  const isUnacknowledged = wait.laterStep !== undefined && lastOnConnection === since.frame;
  if (!((causes.length > 0 && !goesOn) || (followsMissed && path.usesDatagrams) || isUnacknowledged))
    return undefined;
  return {
    message: `No ${name}, but the capture lost other frames meanwhile`,
    remedy: CAPTURE_AGAIN,
    causes,
  };
};

const chunkBeforeIsUnanswered: InconclusiveReason = ({ step, name, stepCheck: { exchange } }) => {
  const previous = exchange?.awaited ? exchange.chunk?.all.at(-2) : undefined;
  if (step.from !== "UE" || !previous || previous.response) return undefined;
  return { message: `No ${name}, but the SS has not answered the chunk before it`, remedy: CORRECT_THE_SS };
};

const INCONCLUSIVE_REASONS = [
  peerActsAsIfItHadIt,
  framesWereSkipped,
  textShowsUnread,
  noAnswerWasWanted,
  captureBeginsLate,
  connectionBeginsUnseen,
  ssBlockedTheConnection,
  signInBeginsAnew,
  notYetDue,
  pathIsNotShown,
  stimulusIsUnknown,
  ssHoldsUpParallelBlock,
  chunkBeforeIsUnanswered,
  burstMayHaveTakenIt,
];

/** `earlier` are the results of the steps before this one. */
export function findInconclusiveReason(wait: Wait, earlier: readonly StepResult[]): Explanation | undefined {
  return INCONCLUSIVE_REASONS.reduce<Explanation | undefined>(
    (found, reason) => found ?? reason(wait, earlier),
    undefined,
  );
}
