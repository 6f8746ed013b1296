import { InputError } from "../common/errors.js";
import type { Source } from "./source.js";

const ZEROS = Buffer.alloc(4096);

/** The unread part of a file's current block: `buffer` from `start` to `end`. The buffer is reused. */
export class Window {
  buffer: Buffer;
  view: DataView;
  start = 0;
  end = 0;
  /** The place of the buffer's first byte in the (inflated) file. */
  private base = 0;

  constructor(
    private readonly name: string,
    private readonly source: Source,
    blockBytes: number,
    head: Buffer = Buffer.alloc(0),
  ) {
    this.buffer = Buffer.allocUnsafeSlow(blockBytes);
    this.view = new DataView(this.buffer.buffer);
    this.end = head.copy(this.buffer);
  }

  get unread(): Buffer {
    return this.buffer.subarray(this.start, this.end);
  }

  get position(): number {
    return this.base + this.start;
  }

  /** Reads on, keeping the unread bytes. False at the end of the file. */
  async fill(): Promise<boolean> {
    if (this.start > 0) this.slide();
    else if (this.end === this.buffer.length) this.grow();
    const count = await this.source.read(this.buffer.subarray(this.end));
    this.end += count;
    return count > 0;
  }

  /** Reads until `count` bytes are unread, or the file ends. */
  async require(count: number): Promise<void> {
    while (this.end - this.start < count) if (!(await this.fill())) return;
  }

  /** Reads the next `count` bytes, which are valid until the next read. Undefined where the file ends first. */
  async take(count: number): Promise<Buffer | undefined> {
    await this.require(count);
    if (this.end - this.start < count) return undefined;
    return this.buffer.subarray(this.start, (this.start += count));
  }

  /** Whether the next `count` bytes, which must be at hand, are all zero. */
  startsWithZeros(count: number): boolean {
    return this.buffer.compare(ZEROS, 0, count, this.start, this.start + count) === 0;
  }

  /** Reads to the end of the file, which has to be all zeros from here. */
  async skipZeros(): Promise<void> {
    const damage = this.damage("a run of zeros stands in place of a record");
    do {
      for (let count; (count = Math.min(ZEROS.length, this.end - this.start)) > 0; this.start += count) {
        if (!this.startsWithZeros(count)) throw damage;
      }
    } while (await this.fill());
  }

  refusal(cause: string): InputError {
    return new InputError(`${this.name}: ${cause}`);
  }

  /** The error for a fault in the record that the window stands at. */
  damage(cause: string): InputError {
    return this.refusal(
      `damaged at byte ${this.position}: ${cause}; editcap can save the frames before that place`,
    );
  }

  private slide(): void {
    this.buffer.copyWithin(0, this.start, this.end);
    this.base += this.start;
    this.end -= this.start;
    this.start = 0;
  }

  private grow(): void {
    const larger = Buffer.allocUnsafeSlow(2 * this.buffer.length);
    this.buffer.copy(larger);
    this.buffer = larger;
    this.view = new DataView(larger.buffer);
  }
}
