/** A place in the recording. */
export interface Stamp {
  /** Wireshark's frame number, from 1. Merged files are numbered as one recording. */
  readonly frame: number;
  /** Seconds since 1970 on the capture's clock. */
  readonly time: number;
}

export function later(a: Stamp, b: Stamp | undefined): Stamp {
  return b && b.frame > a.frame ? b : a;
}

/** Frames give the order. Times only measure, since a clock can step and two taps can disagree. */
export function byFrame(a: Stamp, b: Stamp): number {
  return a.frame - b.frame;
}

/** A place where the capture's clock goes back. */
export interface ClockStep {
  /** The first frame with the earlier time. */
  readonly frame: number;
  /** How far it went back, at the least. 0 where the next frame undoes it, as after one misplaced frame. */
  seconds: number;
}
