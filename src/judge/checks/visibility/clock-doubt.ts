/** When the capture's times, or the order of its frames, are no measure of what the sender did. */
import { memo } from "../../../common/memo.js";
import type { Stamp } from "../../../common/stamp.js";
import { isAnsweredBeforeAsked, type Exchange, type ObservedMessage } from "../../../flows/exchange.js";
import type { CaptureNotice } from "../../../network/traffic.js";
import type { RunContext } from "../step-check.js";

export interface Doubt {
  /** Continues a sentence after "but". */
  readonly reason: string;
  readonly notices?: readonly CaptureNotice[];
}

/** Frames may be in the right order while the clocks of two interfaces differ. */
function hasAnswerWithEarlierTime({ request, response }: Exchange): boolean {
  return request !== undefined && response !== undefined && response.at.time < request.at.time;
}

const skewedExchanges = memo(({ boundSteps, traffic }: RunContext): Exchange[] => {
  const isSkewed = (exchange: Exchange): boolean => {
    const { request, response } = exchange;
    if (isAnsweredBeforeAsked(exchange)) return true;
    const hasStep = request && response && traffic.clock.stepsBetween(request.at, response.at).length > 0;
    return hasAnswerWithEarlierTime(exchange) && !hasStep;
  };
  return boundSteps.flatMap(({ exchange }) => (exchange && isSkewed(exchange) ? [exchange] : []));
});

/** An answer before its request shows that each direction has its own tap, with its own clock. */
export function skewDoubt(run: RunContext): Doubt | undefined {
  const [exchange] = skewedExchanges(run);
  if (!exchange) return undefined;
  const reason = `the two directions were captured with different clocks (an answer precedes its request at frame ${exchange.at.frame})`;
  return { reason };
}

export function clockStepDoubt(
  { recording, traffic }: RunContext,
  from: Stamp,
  to: Stamp,
): Doubt | undefined {
  const all = recording.notices.filter(({ kind }) => kind === "clock-step");
  const isBetween = (frame: number): boolean => frame > from.frame && frame <= to.frame;
  const notices = all.filter(({ frames }) => frames.some(isBetween));
  const frame = traffic.clock.stepsBetween(from, to)[0]?.frame ?? notices[0]?.frames.find(isBetween);
  if (frame === undefined) return undefined;
  // The last notice stands for the steps that are too many to list.
  return {
    reason: `the capture's clock stepped meanwhile (frame ${frame})`,
    notices: notices.length > 0 ? notices : all.slice(-1),
  };
}

/** Why `first`, which the capture has before `second`, may have been sent after it. */
export function orderDoubt(
  run: RunContext,
  first: ObservedMessage,
  second: ObservedMessage,
): Doubt | undefined {
  const skew = first.sender === second.sender ? undefined : skewDoubt(run);
  if (skew || first.at.time <= second.at.time) return skew;
  // Either the clock stepped, or a frame was written out of turn.
  return clockStepDoubt(run, first.at, second.at) ?? { reason: "the frames' times give the other order" };
}
