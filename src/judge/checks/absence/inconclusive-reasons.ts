/** The reasons for which a missing message is not its sender's fault. The first that applies is reported. */
import * as blindSpots from "./reasons/blind-spots.js";
import * as missed from "./reasons/missed-by-capture.js";
import * as notCalledFor from "./reasons/not-called-for.js";
import type { InconclusiveReason } from "./reasons/reason.js";

const INCONCLUSIVE_REASONS = [
  missed.peerActsAsIfItHadIt,
  missed.answerIsUntied,
  blindSpots.framesWereSkipped,
  blindSpots.textShowsUnread,
  notCalledFor.noAnswerWasWanted,
  blindSpots.captureBeginsLate,
  blindSpots.connectionBeginsUnseen,
  notCalledFor.ssBlockedTheConnection,
  notCalledFor.signInBeginsAnew,
  blindSpots.notYetDue,
  blindSpots.pathIsNotShown,
  notCalledFor.stimulusIsUnknown,
  notCalledFor.ssHoldsUpParallelBlock,
  notCalledFor.chunkBeforeIsUnanswered,
  missed.otherFramesWereLost,
  missed.neighbourWasMissed,
  missed.requestIsUnacknowledged,
  missed.repeatMayBeLost,
];

export const findInconclusiveReason: InconclusiveReason = (wait, earlier) => {
  for (const reason of INCONCLUSIVE_REASONS) {
    const explanation = reason(wait, earlier);
    if (explanation) return explanation;
  }
  return undefined;
};
