import type { Frame } from "./frame.js";

const MICROSECONDS = 6;
const HALF_WORD = 2 ** 16;

/** Turns an interface's 64-bit tick counts into times, without losing a nanosecond. */
export class InterfaceClock {
  private readonly ticksPerSecond: number;
  private readonly exactTicksPerSecond: bigint;

  /** `resolution` is if_tsresol: a negative power of ten, or of two where its top bit is set. */
  constructor(
    resolution = MICROSECONDS,
    private readonly offsetSeconds = 0,
  ) {
    this.exactTicksPerSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
    this.ticksPerSecond = Number(this.exactTicksPerSecond);
  }

  setTime(frame: Frame, high: number, low: number): void {
    const rate = this.ticksPerSecond;
    let seconds: number;
    let ticks: number;
    if (rate <= 2 ** 36) {
      // Long division in two steps, each of which a double holds exactly.
      const upper = high * HALF_WORD + (low >>> 16);
      const upperSeconds = Math.floor(upper / rate);
      const lower = (upper - upperSeconds * rate) * HALF_WORD + (low & 0xffff);
      const lowerSeconds = Math.floor(lower / rate);
      seconds = upperSeconds * HALF_WORD + lowerSeconds;
      ticks = lower - lowerSeconds * rate;
    } else {
      const count = (BigInt(high) << 32n) | BigInt(low);
      seconds = Number(count / this.exactTicksPerSecond);
      ticks = Number(count % this.exactTicksPerSecond);
    }
    frame.seconds = seconds + this.offsetSeconds;
    frame.nanoseconds = Math.floor(ticks * (1e9 / rate));
  }
}
