import { createHash } from "node:crypto";

/** The same name gives the same numbers: Marsaglia's xorshift128, started from the name's digest. */
export class Random {
  private state: number[];

  constructor(name: string) {
    const digest = createHash("sha256").update(name).digest();
    this.state = [0, 4, 8, 12].map((at) => digest.readInt32LE(at));
  }

  below(bound: number): number {
    const [x, y, z, w] = this.state;
    const mixed = x ^ (x << 11);
    const next = w ^ (w >>> 19) ^ mixed ^ (mixed >>> 8);
    this.state = [y, z, w, next];
    return Math.floor(((next >>> 0) / 2 ** 32) * bound);
  }

  oneIn(cases: number): boolean {
    return this.below(cases) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** From 1 to `most`, with the small numbers as likely as the large in each power of two. */
  size(most: number): number {
    return 1 + this.below(Math.min(most, 2 ** this.below(Math.log2(most) + 2)));
  }
}
