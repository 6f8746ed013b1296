import { firstIndex } from "../../common/sorted.js";
import type { Stamp } from "../../common/stamp.js";

const MOST_MARKS = 4096;

interface Mark {
  readonly offset: number;
  /** The first packet to show that all before the offset had been sent. */
  readonly reached: Stamp;
  /** The last packet to show that nothing beyond it had been sent. */
  notPassed: Stamp;
  /** Only this tap's packets move `notPassed`, because another's clock may lag. */
  readonly tap: number;
}

/** How far one side is known to have sent, over time. It dates the bytes that the capture lacks. */
export class Frontier {
  /** Ascending in offset and in frame. */
  private readonly marks: Mark[] = [];

  constructor(private readonly opened: Stamp) {}

  /** The highest offset known to have been sent. */
  get offset(): number {
    return this.marks.at(-1)?.offset ?? -Infinity;
  }

  get reached(): Stamp {
    return this.marks.at(-1)?.reached ?? this.opened;
  }

  /** Someone's packet shows that the side had sent at least this far. */
  atLeast(offset: number, stamp: Stamp, tap: number): void {
    if (offset <= this.offset) return;
    const notPassed = this.marks.at(-1)?.notPassed ?? this.opened;
    // Dropping a mark only widens the span that a hole is dated to.
    if (this.marks.length >= MOST_MARKS) this.marks.pop();
    this.marks.push({ offset, reached: stamp, notPassed, tap });
  }

  /** The side's own packet shows that it had sent just this far. */
  exactly(offset: number, stamp: Stamp, tap: number): void {
    this.atLeast(offset, stamp, tap);
    const top = this.marks.at(-1);
    if (top?.offset === offset && top.tap === tap) top.notPassed = stamp;
  }

  /** When the bytes from `start` to `end` were sent, at the earliest and at the latest. */
  date(start: number, end: number): { from: Stamp; to: Stamp } {
    const { marks } = this;
    return {
      from: marks[firstIndex(marks, ({ offset }) => offset > start) - 1]?.notPassed ?? this.opened,
      to: marks[firstIndex(marks, ({ offset }) => offset >= end)]?.reached ?? this.reached,
    };
  }

  forgetBefore(offset: number): void {
    while ((this.marks[1]?.offset ?? Infinity) <= offset) this.marks.shift();
  }
}
