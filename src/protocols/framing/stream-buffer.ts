import type { Stamp } from "../../common/stamp.js";
import type { Origin } from "../../network/traffic.js";

/** A message this large keeps the storage it was gathered in, and its expected length is believed. */
const LARGE_BYTES = 1024 * 1024;
const NO_BYTES = Buffer.alloc(0);

/** The bytes before `end`, back to the end of the segment before. */
export interface Segment {
  readonly end: number;
  readonly origin: Origin;
}

/** Bytes cut from a stream, with the frames that brought each. */
export interface Piece {
  readonly bytes: Buffer;
  readonly segments: readonly Segment[];
}

/** The bytes of one direction that have arrived and are not framed yet. */
export class StreamBuffer {
  /** Valid until the buffer next changes. */
  bytes: Buffer = NO_BYTES;
  private storage: Buffer = NO_BYTES;
  private start = 0;
  /** The stream offset of `bytes`, which is what `segments` count in. */
  private offset = 0;
  private segments: Segment[] = [];
  private firstSegment = 0;

  /** When the last of the bytes became readable. */
  get newest(): Stamp | undefined {
    return this.segments.at(-1)?.origin.last;
  }

  /** `expectedLength` is what the message under way may come to. */
  append(bytes: Buffer, origin: Origin, expectedLength = 0): void {
    if (bytes.length === 0) return;
    const held = this.bytes.length;
    const length = held + bytes.length;
    if (this.start + length > this.storage.length) this.makeRoom(length, expectedLength);
    this.storage.set(bytes, this.start + held);
    this.bytes = this.storage.subarray(this.start, this.start + length);
    this.segments.push({ end: this.offset + length, origin });
  }

  /** A copy of the first bytes. */
  peek(length: number): Piece {
    return { bytes: Buffer.from(this.bytes.subarray(0, length)), segments: this.segmentsOf(length) };
  }

  /** Cuts the first bytes off, for the caller to keep. */
  take(length: number): Piece {
    const segments = this.segmentsOf(length);
    const keepsStorage = length >= LARGE_BYTES && length * 3 >= this.storage.length;
    const view = this.bytes.subarray(0, length);
    const bytes = keepsStorage ? view : Buffer.from(view);
    this.drop(length);
    if (keepsStorage) this.moveTo(Buffer.allocUnsafeSlow(this.bytes.length));
    return { bytes, segments };
  }

  drop(length: number): void {
    if (length === 0) return;
    this.start += length;
    this.offset += length;
    this.bytes = this.bytes.subarray(length);
    while ((this.segments[this.firstSegment]?.end ?? Infinity) <= this.offset) this.firstSegment++;
    if (this.firstSegment * 2 > this.segments.length) {
      this.segments = this.segments.slice(this.firstSegment);
      this.firstSegment = 0;
    }
  }

  /** Empties the buffer into another reader, segment by segment. */
  replay(deliver: (bytes: Buffer, origin: Origin) => void): void {
    const { bytes, segments } = this.take(this.bytes.length);
    this.moveTo(NO_BYTES);
    let start = 0;
    for (const { end, origin } of segments) {
      deliver(bytes.subarray(start, end), origin);
      start = end;
    }
  }

  private segmentsOf(length: number): Segment[] {
    const segments: Segment[] = [];
    for (let index = this.firstSegment, end = 0; end < length; index++) {
      const segment = this.segments[index];
      if (segment === undefined) break;
      end = Math.min(segment.end - this.offset, length);
      segments.push({ end, origin: segment.origin });
    }
    return segments;
  }

  private makeRoom(length: number, expectedLength: number): void {
    if (length * 2 <= this.storage.length) {
      this.moveTo(this.storage);
      return;
    }
    const isBelieved = length >= LARGE_BYTES && expectedLength > length;
    const capacity = isBelieved ? Math.max(expectedLength + LARGE_BYTES, length * 2) : length * 2;
    // Not from Node's shared pool, whose blocks the messages that we keep would then hold on to.
    this.moveTo(Buffer.allocUnsafeSlow(capacity));
  }

  private moveTo(storage: Buffer): void {
    const length = this.bytes.copy(storage);
    this.storage = storage;
    this.start = 0;
    this.bytes = storage.subarray(0, length);
  }
}
