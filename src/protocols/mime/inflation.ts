/**
 * How much all the compressed bodies of one recording may inflate to.
 *
 * A limit on each body is not enough: a few hundred octets reach it, and decoded messages are kept. Bodies
 * draw on the allowance in the order in which they are first decoded, and decoding one again is free and
 * gives the same result.
 */
import type { ByteSource, Span } from "../field.js";
import { LIMITS } from "../limits.js";
import type { Message } from "../message.js";

/** The message's bytes that a span comes from, and the way down from them. */
function placeOf(span: Span): { root: ByteSource; path: string } {
  const [parent] = span.source.parents;
  const { root, path } = parent ? placeOf(parent) : { root: span.source, path: "" };
  return { root, path: `${path}/${span.start}` };
}

export class InflationAllowance {
  private leftBytes: number | undefined;
  private readonly granted = new WeakMap<ByteSource, Map<string, number>>();

  constructor(private readonly messages: readonly Message[]) {}

  /** `inflate` is told how many octets it may make. Beside its result it says how many it did. */
  draw<Result>(compressed: Span, inflate: (mostBytes: number) => [Result, number]): Result {
    const { root, path } = placeOf(compressed);
    const grants = this.granted.get(root) ?? new Map<string, number>();
    const earlier = grants.get(path);
    if (earlier !== undefined) return inflate(earlier)[0];
    const leftBytes = this.leftBytes ?? this.totalBytes();
    const mostBytes = Math.min(leftBytes, LIMITS.decompressedBytes);
    const [result, madeBytes] = inflate(mostBytes);
    this.granted.set(root, grants.set(path, mostBytes));
    this.leftBytes = leftBytes - madeBytes;
    return result;
  }

  private totalBytes(): number {
    const sentBytes = this.messages.reduce((sum, { raw }) => sum + raw.bytes.length, 0);
    return LIMITS.allDecompressedBytes + LIMITS.allDecompressedRatio * sentBytes;
  }
}
