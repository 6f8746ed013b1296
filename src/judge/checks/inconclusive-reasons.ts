/** The reasons for which a missing message is not its sender's fault. The first that applies is reported. */
import { formatDuration } from "../../common/duration.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import { NETWORK_LIMITS } from "../../network/limits.js";
import { formatEndpoint } from "../../network/traffic.js";
import { isRequestStep } from "../../rules/model.js";
import { CAPTURE_AGAIN, type StepResult } from "../verdict/severity-policy.js";
import { closedByPeerOf } from "./transport-visibility.js";
import type { Wait } from "./wait.js";

/** No SIP timer is this short, so a copy that comes sooner was only captured twice. */
const SHORTEST_RETRANSMISSION_SECONDS = 0.2;
/** After one repeat, an answer that the capture missed is as likely as none. */
const LEAST_REPEATS = 2;
const UNREAD_CODES = new Set(["unreadable", "not-captured", "authentication"]);

export interface Explanation {
  readonly message: string;
  readonly remedy: string;
  readonly frame?: number | undefined;
}

type InconclusiveReason = (wait: Wait, earlier: readonly StepResult[]) => Explanation | undefined;

/** Whether the sender of a datagram kept repeating it, as it must until it gets the answer. */
function keptRepeating({ message, copies }: ObservedMessage): boolean {
  const times = [message.first.time];
  for (const copy of copies) {
    const isLater = copy.first.time - (times.at(-1) ?? 0) >= SHORTEST_RETRANSMISSION_SECONDS;
    if (copy.tap === message.tap && isLater) times.push(copy.first.time);
  }
  return times.length > LEAST_REPEATS;
}

const peerActsAsIfItHadIt: InconclusiveReason = ({ step, name, trigger, stepCheck: { exchange } }) => {
  const missed = (why: string, proof: ObservedMessage): Explanation => ({
    message: `The ${name} is not in the capture, but ${why}`,
    remedy: CAPTURE_AGAIN,
    frame: proof.message.last.frame,
  });
  if (isRequestStep(step)) {
    const answer = exchange?.response ?? exchange?.ack ?? exchange?.extras[0];
    return answer && missed("its answer is", answer);
  }
  const isAck = step.start === "ACK";
  if (!isAck && exchange?.ack) return missed("its ACK is", exchange.ack);
  // A provisional response also stops the repeats of an INVITE (RFC 3261 17.1.1.2).
  const wasTold = !isAck && exchange?.method === "INVITE" && exchange.extras.length > 0;
  if (trigger?.message.transport !== "UDP" || wasTold) return undefined;
  if (keptRepeating(trigger)) return undefined;
  return missed("its receiver does not go on repeating the UDP message that awaits it", trigger);
};

/** Of a frame that was skipped at a limit not even the sender is known, so no loss stands for it. */
const framesWereSkipped: InconclusiveReason = ({ name, trigger, stepCheck: { run } }) => {
  const isLater = (frame: number): boolean => frame > (trigger?.message.first.frame ?? 0);
  const notice = run.recording.notices.find(
    ({ kind, frames }) =>
      kind === "limit" && (frames.length >= NETWORK_LIMITS.listedFrames || frames.some(isLater)),
  );
  return (
    notice && {
      message: `No ${name}, but frames that could hold it were skipped at a limit`,
      remedy: "Filter the capture by the UE's address, or capture closer to the UE",
      frame: notice.frames.find(isLater),
    }
  );
};

const noAnswerWasWanted: InconclusiveReason = ({ step, name, trigger }) => {
  const wanted = isRequestStep(step) ? undefined : trigger?.value("header/Failure-Report")?.toLowerCase();
  if (wanted !== "no" && wanted !== "partial") return undefined;
  return {
    message: `No ${name}: its request has "Failure-Report: ${wanted}", which asks for none (RFC 4975 7.1.2)`,
    remedy: "Run the test again with MSRP responses asked for",
  };
};

const captureBeginsLate: InconclusiveReason = ({ name, runStart }) =>
  runStart === undefined
    ? {
        message: `The capture has no ${name}: it begins after the test did, or was taken where that message does not pass`,
        remedy: "Start the capture before the test, where all of the UE's traffic passes",
      }
    : undefined;

const notYetDue: InconclusiveReason = (wait) => {
  const { step, name, nextTime, waitedMs, limitMs } = wait;
  if (wait.laterStep) return undefined;
  if (step.waitsOnUser) {
    const message = `No ${name} comes. It waits on the user, so it has no deadline`;
    return { message, remedy: "Run the test to its end, and capture all of it" };
  }
  if (nextTime !== undefined && wait.isEarly(nextTime)) {
    const message = `The SS went on before the ${name} was due`;
    return { message, remedy: "Run the test again, with the SS keeping to its sequence" };
  }
  if (waitedMs > limitMs) return undefined;
  return {
    message: `No ${name} yet: the capture ends ${formatDuration(waitedMs)} after the message before it`,
    remedy: `Let the capture run for more than ${formatDuration(limitMs)} after the last message`,
  };
};

const pathIsNotShown: InconclusiveReason = ({ step, name, path, runStart = 0, nextTime = Infinity }) => {
  if (path.isReadableBothWays(runStart, nextTime)) return undefined;
  const failed = path
    .mediaConnections(runStart)
    .find(({ handshake }) => handshake === "refused" || handshake === "unanswered");
  if (failed) {
    const message = `No ${name}: the connection to ${formatEndpoint(failed.server)} was ${failed.handshake}`;
    return { message, remedy: "Check that the address in the SDP can be reached, and run the test again" };
  }
  const protocol = step.protocol.toUpperCase();
  return {
    message: `No ${name}, but the capture does not show that it would see ${protocol} in both directions`,
    remedy: `Capture all of the UE's traffic, with no filter that could drop ${protocol}`,
  };
};

const stimulusIsUnknown: InconclusiveReason = ({ step, name, before, stepCheck }, earlier) => {
  const stimulus = before.findLast((boundStep) => isRequestStep(boundStep.step));
  if (!stimulus || !isRequestStep(step) || !isRequestStep(stimulus.step)) return undefined;
  const isUnread = earlier[stepCheck.run.boundSteps.indexOf(stimulus)]?.findings.some(({ code }) =>
    UNREAD_CODES.has(code),
  );
  if (step.from !== "UE" || stimulus.step.from !== "SS" || !isUnread) return undefined;
  const { id } = stimulus.step;
  return {
    message: `No ${name}, but step ${id} cannot be read, so it may not have called for one`,
    remedy: `Make step ${id} readable`,
  };
};

const connectionWasClosed: InconclusiveReason = (wait) => {
  const { step, name, trigger } = wait;
  // SIP may open another connection, so only MSRP depends on this one.
  if (
    step.from !== "UE" ||
    step.protocol !== "msrp" ||
    trigger?.message.protocol !== "msrp" ||
    wait.laterStep
  )
    return undefined;
  const closed = closedByPeerOf("UE", trigger);
  if (!closed || !wait.isEarly(closed.time)) return undefined;
  return {
    message: `The SS closed the connection before the ${name} was due`,
    remedy: "Run the test again, with the SS keeping the connection open",
    frame: closed.frame,
  };
};

const INCONCLUSIVE_REASONS = [
  peerActsAsIfItHadIt,
  framesWereSkipped,
  noAnswerWasWanted,
  captureBeginsLate,
  notYetDue,
  pathIsNotShown,
  stimulusIsUnknown,
  connectionWasClosed,
];

/** `earlier` are the results of the slots before the step's. */
export function findInconclusiveReason(wait: Wait, earlier: readonly StepResult[]): Explanation | undefined {
  return INCONCLUSIVE_REASONS.reduce<Explanation | undefined>(
    (found, reason) => found ?? reason(wait, earlier),
    undefined,
  );
}
