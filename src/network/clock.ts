import type { Frame } from "../capture/frame.js";
import type { Stamp } from "../common/stamp.js";
import type { Notices } from "./notices.js";

/** The queues of a network card put frames out of order by much less than this. */
const NOTABLE_STEP_SECONDS = 0.05;
const STEPS_TOLD_APART = 10;

/** Follows the capture's clock: its span, and each place where it runs backwards on one interface. */
export class Clock {
  first: Stamp | undefined;
  private latestFrame = 0;
  private latestTime = -Infinity;
  private readonly timeByInterface: number[] = [];
  private steps = 0;

  constructor(private readonly notices: Notices) {}

  /** The frame with the latest time. */
  get last(): Stamp | undefined {
    return this.first && { frame: this.latestFrame, time: this.latestTime };
  }

  observe(frame: Frame): void {
    const { time, number } = frame;
    this.first ??= { frame: number, time };
    if (time >= this.latestTime) {
      this.latestTime = time;
      this.latestFrame = number;
    }
    if (!frame.timed) {
      this.notices.add(
        "clock-step",
        number,
        "Simple packet blocks carry no time, so no delay can be measured.",
      );
      return;
    }
    while (this.timeByInterface.length <= frame.interface) this.timeByInterface.push(-Infinity);
    const step = (this.timeByInterface[frame.interface] ?? time) - time;
    this.timeByInterface[frame.interface] = time;
    if (step >= NOTABLE_STEP_SECONDS) this.report(number, step);
  }

  private report(frame: number, seconds: number): void {
    const detail =
      ++this.steps > STEPS_TOLD_APART
        ? "The capture's clock goes back at further frames; reordercap sorts a file by time."
        : `The capture's clock goes back by ${seconds.toFixed(3)} s at frame ${frame}, so times across it are not to be trusted.`;
    this.notices.add("clock-step", frame, detail);
  }
}
