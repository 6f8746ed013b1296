import type { Frame } from "../capture/frame.js";
import type { ClockStep, Stamp } from "../common/stamp.js";
import type { Notices } from "./unread/notices.js";

/** The queues of a network card put frames out of order by less than this. */
const NOTABLE_STEP_SECONDS = 0.001;
const MOST_STEPS_KEPT = 100_000;
const STEPS_TOLD_APART = 10;

/** Follows the capture's clock: its span, and each place where it runs backwards on one interface. */
export class Clock {
  first: Stamp | undefined;
  private latestFrame = 0;
  private latestTime = -Infinity;
  private readonly timeByInterface: number[] = [];
  /** In frame order. */
  readonly steps: ClockStep[] = [];
  /** On each interface, the step that its last frame made. */
  private readonly newSteps: (ClockStep | undefined)[] = [];

  constructor(private readonly notices: Notices) {}

  /** The frame with the latest time since the clock last went back. */
  get last(): Stamp | undefined {
    return this.first && { frame: this.latestFrame, time: this.latestTime };
  }

  /** A bare number would be boxed for the call, so the frame's time comes in an object. */
  observe(frame: Frame, { time }: Pick<Stamp, "time">): void {
    const { number } = frame;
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
    const previous = this.steps.length > 0 ? this.newSteps[frame.interface] : undefined;
    if (previous) {
      // The clock is back where it was, so one frame was out of place.
      if (-step >= previous.seconds) previous.seconds = 0;
      this.newSteps[frame.interface] = undefined;
    }
    if (step >= NOTABLE_STEP_SECONDS) this.noteStep(frame, step);
  }

  private noteStep({ number: frame, time, interface: tap }: Frame, seconds: number): void {
    const step = { frame, seconds };
    if (this.steps.length < MOST_STEPS_KEPT) this.steps.push(step);
    this.newSteps[tap] = step;
    this.latestTime = time;
    this.latestFrame = frame;
    const detail =
      this.steps.length > STEPS_TOLD_APART
        ? "The capture's clock goes back at further frames; reordercap sorts a file by time."
        : `The capture's clock goes back by ${seconds.toFixed(3)} s at frame ${frame}, so times across it are not to be trusted.`;
    this.notices.add("clock-step", frame, detail);
  }
}
