/** The receiver's side of SAKKE (RFC 6508), with the symbols of that text. */
import { invert, lowerBits, toInteger, toOctets, type Jacobian, type Point } from "./curve.js";
import { BASE_PAIRING, BASE_POINT, ORDER, SAKKE_CURVE as curve } from "./sakke-parameters.js";
import { sha256 } from "./sha256.js";

export const KEY_BYTES = 16;
const KEY_RANGE = 1n << BigInt(8 * KEY_BYTES);

/** real + i·imaginary in F(p²). The pairing's values are these up to a factor in F(p). */
type Complex = readonly [real: bigint, imaginary: bigint];

function times([a, b]: Complex, [c, d]: Complex): Complex {
  return [curve.mod(a * c - b * d), curve.mod(a * d + b * c)];
}

function squared([a, b]: Complex): Complex {
  return [curve.mod((a + b) * (a - b)), curve.mod(2n * a * b)];
}

function ratio([real, imaginary]: Complex): bigint {
  return curve.mod(imaginary * invert(real, curve.p));
}

/** One line of Miller's loop. At the point Q its value is (perX·Qx + constant) + i·perY·Qy. */
interface Line {
  readonly isTangent: boolean;
  readonly perX: bigint;
  readonly constant: bigint;
  readonly perY: bigint;
}

/** The half of a pairing that depends on its first point alone. */
function linesOf(r: Point): Line[] {
  // The line that gave c also passes through −c. Its value is scaled by z³, which the final ratio cancels.
  const lineTo = ({ x, y, z, slope }: Jacobian, isTangent: boolean): Line => {
    const zz = curve.mod(z * z);
    return { isTangent, perX: curve.mod(slope * zz), constant: slope * x + y, perY: curve.mod(zz * z) };
  };
  const lines: Line[] = [];
  let c: Jacobian = { ...r, z: 1n, slope: 0n };
  for (const bit of lowerBits(ORDER - 1n)) {
    c = curve.double(c);
    lines.push(lineTo(c, true));
    if (!bit) continue;
    c = curve.add(c, r);
    lines.push(lineTo(c, false));
  }
  return lines;
}

function pairingAlong(lines: readonly Line[], q: Point): bigint {
  let v: Complex = [1n, 0n];
  for (const { isTangent, perX, constant, perY } of lines) {
    v = times(isTangent ? squared(v) : v, [curve.mod(perX * q.x + constant), curve.mod(perY * q.y)]);
  }
  return ratio(squared(squared(v)));
}

/** The Tate-Lichtenbaum pairing of section 3.2. */
export function pairing(r: Point, q: Point): bigint {
  return pairingAlong(linesOf(r), q);
}

/** A value of the pairing to a power. */
function power(value: bigint, exponent: bigint): bigint {
  const base: Complex = [1n, value];
  return ratio(lowerBits(exponent).reduce((v, bit) => (bit ? times(squared(v), base) : squared(v)), base));
}

/** g to the power r. */
export function basePairingPower(r: bigint): bigint {
  return power(BASE_PAIRING, r);
}

/** HashToIntegerRange of section 5.1. */
function hashToRange(input: Buffer, range: bigint): bigint {
  const inputHash = sha256(input);
  let chain: Buffer = Buffer.alloc(32);
  const blocks = Array.from({ length: Math.ceil((range - 1n).toString(2).length / 256) }, () => {
    chain = sha256(chain);
    return sha256(chain, inputHash);
  });
  return toInteger(Buffer.concat(blocks)) % range;
}

/** Turns the key into the hint H, and H back into the key. */
export function mask(bytes: Buffer, w: bigint): Buffer {
  return toOctets(toInteger(bytes) ^ hashToRange(toOctets(w, curve.coordinateBytes), KEY_RANGE), KEY_BYTES);
}

/** r, which the sender derives from the key. */
export function exponentOf(key: Buffer, identity: Buffer): bigint {
  return hashToRange(Buffer.concat([key, identity]), ORDER);
}

/** R = [r]([b]P + Z). */
export function encapsulationPoint(r: bigint, identity: Buffer, publicKey: Point): Point | undefined {
  return curve.multiply(curve.multiply(BASE_POINT, toInteger(identity) % ORDER, publicKey), r);
}

/** Z (section 6.1). */
export function publicKeyOf(masterSecret: Buffer): Point | undefined {
  return curve.multiply(BASE_POINT, toInteger(masterSecret) % ORDER);
}

/** The RSK that the KMS issues to an identity (section 6.1.1). */
export function receiverKeyOf(masterSecret: Buffer, identity: Buffer): Point | undefined {
  return curve.multiply(BASE_POINT, invert(toInteger(identity) + toInteger(masterSecret), ORDER));
}

/**
 * Recovers the key from R and H (section 6.2.2), if it was sent to one of the identities. Without Z, the
 * check of R is replaced by its equivalent under the pairing, w = g^r.
 */
export function decapsulate(
  encapsulated: Buffer,
  identities: readonly Buffer[],
  receiverKey: Point,
  publicKey: Point | undefined,
): Buffer | undefined {
  const point = curve.decode(encapsulated.subarray(0, -KEY_BYTES));
  if (!point) return undefined;
  const w = pairing(point, receiverKey);
  const key = mask(encapsulated.subarray(-KEY_BYTES), w);
  const wasSentTo = (identity: Buffer): boolean => {
    const r = exponentOf(key, identity);
    if (!publicKey) return basePairingPower(r) === w;
    const expected = encapsulationPoint(r, identity, publicKey);
    return expected?.x === point.x && expected.y === point.y;
  };
  return identities.some(wasSentTo) ? key : undefined;
}

let baseLines: readonly Line[] | undefined;

/**
 * The same with the master secret z, and without making the receiver's key: the pairing is bilinear and
 * symmetric, so w = <P, R>^(1 / (b + z)). Half of that pairing is then shared by all messages.
 */
export function decapsulateAsKms(
  encapsulated: Buffer,
  identities: readonly Buffer[],
  masterSecret: Buffer,
): Buffer | undefined {
  const point = curve.decode(encapsulated.subarray(0, -KEY_BYTES));
  if (!point) return undefined;
  const paired = pairingAlong((baseLines ??= linesOf(BASE_POINT)), point);
  for (const identity of identities) {
    const w = power(paired, invert(toInteger(identity) + toInteger(masterSecret), ORDER));
    const key = mask(encapsulated.subarray(-KEY_BYTES), w);
    if (basePairingPower(exponentOf(key, identity)) === w) return key;
  }
  return undefined;
}
