/** Verifies an ECCSI signature (RFC 6507 5.2.2) on P-256. */
import { Curve, toInteger, type Point } from "./curve.js";
import { sha256 } from "./sha256.js";

export const P256 = new Curve(
  2n ** 256n - 2n ** 224n + 2n ** 192n + 2n ** 96n - 1n,
  0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604bn,
);

export const GENERATOR: Point = {
  x: 0x6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296n,
  y: 0x4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5n,
};

/** `signature` is r, s and the signer's validation token PVT; `authenticationKey` is the KMS's KPAK. */
export function verifyEccsi(
  message: Buffer,
  signature: Buffer,
  identity: Buffer,
  authenticationKey: Buffer,
): boolean {
  const [r, s, token] = [signature.subarray(0, 32), signature.subarray(32, 64), signature.subarray(64)];
  const [tokenPoint, kmsPoint] = [P256.decode(token), P256.decode(authenticationKey)];
  if (!tokenPoint || !kmsPoint) return false;
  const hs = sha256(P256.encode(GENERATOR), authenticationKey, identity, token);
  const y = P256.multiply(tokenPoint, toInteger(hs), kmsPoint);
  const sum = P256.multiply(GENERATOR, toInteger(sha256(hs, r, message)), P256.multiply(y, toInteger(r)));
  const j = P256.multiply(sum, toInteger(s));
  return j !== undefined && j.x !== 0n && j.x === toInteger(r);
}
