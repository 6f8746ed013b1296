/**
 * Arithmetic on y² = x³ − 3x + b over a prime field, which covers both SAKKE's curve and P-256.
 *
 * Points in work are Jacobian, so that only a result needs an inversion. Nothing here runs in constant time:
 * it reads files with test keys, and is not fit for a live system.
 */

export interface Point {
  readonly x: bigint;
  readonly y: bigint;
}

/** The point (x / z², y / z³). The line that made it has the slope `slope / z`; the pairing needs that. */
export interface Jacobian extends Point {
  readonly z: bigint;
  readonly slope: bigint;
}

const INFINITY: Jacobian = { x: 1n, y: 1n, z: 0n, slope: 0n };
const UNCOMPRESSED = 0x04;

export function toInteger(bytes: Buffer): bigint {
  return BigInt(`0x0${bytes.toString("hex")}`);
}

export function toOctets(value: bigint, length: number): Buffer {
  return Buffer.from(value.toString(16).padStart(2 * length, "0"), "hex");
}

/** The bits of a positive number after its highest. */
export function lowerBits(value: bigint): boolean[] {
  return Array.from(value.toString(2).slice(1), (digit) => digit === "1");
}

/** Modulo a prime. Zero has no inverse, and gives zero. */
export function invert(value: bigint, prime: bigint): bigint {
  let [remainder, previous] = [((value % prime) + prime) % prime, prime];
  let [factor, previousFactor] = [1n, 0n];
  while (remainder !== 0n) {
    const quotient = previous / remainder;
    [remainder, previous] = [previous - quotient * remainder, remainder];
    [factor, previousFactor] = [previousFactor - quotient * factor, factor];
  }
  return (previousFactor + prime) % prime;
}

export class Curve {
  readonly coordinateBytes: number;

  constructor(
    readonly p: bigint,
    private readonly b: bigint,
  ) {
    this.coordinateBytes = Math.ceil(p.toString(16).length / 2);
  }

  mod(value: bigint): bigint {
    const remainder = value % this.p;
    return remainder < 0n ? remainder + this.p : remainder;
  }

  /** Reads 04, x, y. Undefined unless that is a point of the curve. */
  decode(bytes: Buffer | undefined): Point | undefined {
    const size = this.coordinateBytes;
    if (bytes?.length !== 1 + 2 * size || bytes[0] !== UNCOMPRESSED) return undefined;
    const [x, y] = [toInteger(bytes.subarray(1, 1 + size)), toInteger(bytes.subarray(1 + size))];
    return this.mod(x * x * x - 3n * x + this.b - y * y) === 0n ? { x, y } : undefined;
  }

  encode({ x, y }: Point): Buffer {
    return Buffer.concat([
      Buffer.of(UNCOMPRESSED),
      ...[x, y].map((value) => toOctets(value, this.coordinateBytes)),
    ]);
  }

  /** [scalar]point + addend. Undefined is the point at infinity. */
  multiply(point: Point | undefined, scalar: bigint, addend?: Point): Point | undefined {
    let sum = INFINITY;
    if (point && scalar > 0n) {
      for (const bit of [true, ...lowerBits(scalar)])
        sum = bit ? this.add(this.double(sum), point) : this.double(sum);
    }
    if (addend) sum = this.add(sum, addend);
    if (sum.z === 0n) return undefined;
    const inverse = invert(sum.z, this.p);
    return { x: this.mod(sum.x * inverse ** 2n), y: this.mod(sum.y * inverse ** 3n) };
  }

  double({ x, y, z }: Jacobian): Jacobian {
    const zz = this.mod(z * z);
    const yy = this.mod(y * y);
    const slope = this.mod(3n * (x - zz) * (x + zz));
    const s = this.mod(4n * x * yy);
    const nextX = this.mod(slope * slope - 2n * s);
    return { x: nextX, y: this.mod(slope * (s - nextX) - 8n * yy * yy), z: this.mod(2n * y * z), slope };
  }

  add(sum: Jacobian, point: Point): Jacobian {
    const { x, y, z } = sum;
    if (z === 0n) return { ...point, z: 1n, slope: 0n };
    const zz = this.mod(z * z);
    const run = this.mod(point.x * zz - x);
    const slope = this.mod(point.y * this.mod(zz * z) - y);
    if (run === 0n) return slope === 0n ? this.double(sum) : INFINITY;
    const squared = this.mod(run * run);
    const cubed = this.mod(squared * run);
    const v = this.mod(x * squared);
    const nextX = this.mod(slope * slope - cubed - 2n * v);
    return { x: nextX, y: this.mod(slope * (v - nextX) - y * cubed), z: this.mod(z * run), slope };
  }
}
