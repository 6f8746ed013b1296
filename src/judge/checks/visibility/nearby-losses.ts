/** Ties a step that could not be judged to the losses around it, where its own findings name no cause. */
import type { Finding } from "../../../result/report.js";
import type { StepCheck } from "../step-check.js";
import { isOfLostFrames } from "./transport-visibility.js";

const FOR_WANT_OF_BYTES = new Set<Finding["code"]>(["not-captured", "unreadable", "timer"]);

function lacksCause({ result }: StepCheck): boolean {
  return (
    result.losses.length + result.notices.length === 0 &&
    result.findings.some(({ severity, code }) => severity === "inconclusive" && FOR_WANT_OF_BYTES.has(code))
  );
}

export function blameNearbyLosses(stepChecks: readonly StepCheck[]): void {
  for (const stepCheck of stepChecks.filter(lacksCause)) {
    const { run, observed } = stepCheck;
    if (run.traffic.losses.length === 0) return;
    const from =
      stepCheck.findBefore((one) => one.observed?.message.isRequest === true)?.observed?.at.frame ?? 0;
    const to = (observed ?? stepCheck.findAfter((one) => (one.observed?.at.frame ?? 0) > from)?.observed)
      ?.message.last.frame;
    stepCheck.blame(
      run.traffic.losses
        .map(({ loss }) => loss)
        .filter(
          (loss) => isOfLostFrames(loss) && loss.to.frame >= from && loss.from.frame <= (to ?? Infinity),
        ),
    );
  }
}
