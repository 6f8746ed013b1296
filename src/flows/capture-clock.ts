import { between } from "../common/sorted.js";
import type { ClockStep, Stamp } from "../common/stamp.js";

/** Measures the time between two frames, across the places where the capture's clock goes back. */
export class CaptureClock {
  /** `steps` are in frame order. */
  constructor(readonly steps: readonly ClockStep[] = []) {}

  stepsBetween(from: Stamp, to: Stamp): ClockStep[] {
    return between(this.steps, from.frame + 1, to.frame, ({ frame }) => frame);
  }

  /**
   * Across a step this is the least time that can have passed. Only the largest step is added back,
   * because one step of a host's clock shows once on each of its interfaces.
   */
  secondsBetween(from: Stamp, to: Stamp): number {
    if (to.frame < from.frame) return -this.secondsBetween(to, from);
    const step = this.stepsBetween(from, to).reduce((most, { seconds }) => Math.max(most, seconds), 0);
    return to.time - from.time + step;
  }
}
