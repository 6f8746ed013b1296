/** Where and when the capture could not have shown a message. */
import { formatDuration } from "../../../../common/duration.js";
import type { ObservedMessage } from "../../../../flows/exchange.js";
import { NETWORK_LIMITS } from "../../../../network/limits.js";
import { type CaptureNotice, formatEndpoint } from "../../../../network/traffic.js";
import { PROTOCOLS, roleOf } from "../../../../protocols/protocols.js";
import { CAPTURE_AGAIN } from "../../../verdict/severity-policy.js";
import { isSent } from "../wait.js";
import type { InconclusiveReason } from "./reason.js";

/** A notice lists only its first frames. */
function goesOnAfter({ frames }: CaptureNotice, trigger: ObservedMessage | undefined): boolean {
  return (
    frames.length >= NETWORK_LIMITS.listedFrames || (frames.at(-1) ?? 0) > (trigger?.message.first.frame ?? 0)
  );
}

/** Of a frame that was skipped at a limit not even the sender is known, so no loss stands for it. */
export const framesWereSkipped: InconclusiveReason = ({ name, trigger, stepCheck: { run } }) => {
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

export const textShowsUnread: InconclusiveReason = ({ name, trigger, stepCheck: { run } }) => {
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

/** The first message of a parallel block may have come long before those of the other blocks. */
export const captureBeginsLate: InconclusiveReason = ({ name, runStart, stepCheck }) =>
  runStart === undefined || !stepCheck.findBefore(isSent)
    ? {
        message: `The capture has no ${name}: it begins after the test did, or was taken where that message does not pass`,
        remedy: "Start the capture before the test, where all of the UE's traffic passes",
      }
    : undefined;

/** What a connection carried before its first captured packet leaves no gap. */
export const connectionBeginsUnseen: InconclusiveReason = ({ step, name, path, lastRequest, laterStep }) => {
  // The signalling names a media connection's port, so one that shows only as it closes is still the step's.
  const until = roleOf(step.protocol) === "media" ? undefined : laterStep?.observed?.message.last.frame;
  const connection = path
    .connectionsFirstSeen(lastRequest?.message.last.frame ?? 0, until ?? Infinity)
    .find(({ handshake }) => handshake === "unseen");
  return (
    connection && {
      message: `No ${name}, but the capture lacks the start of the connection between ${formatEndpoint(connection.client)} and ${formatEndpoint(connection.server)}`,
      remedy: CAPTURE_AGAIN,
      frame: connection.opened.frame,
    }
  );
};

export const notYetDue: InconclusiveReason = (wait) => {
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

export const pathIsNotShown: InconclusiveReason = ({ step, name, path, runStart, next }) => {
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
