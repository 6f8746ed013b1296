import { describe, expect, it } from "vitest";
import { hex, RFC_6507, RFC_6508, RFC_IDENTITY } from "../../../test/support/protocols/rfc-vectors.js";
import { encapsulate, signEccsi } from "../../../test/support/protocols/sealing.js";
import { toInteger, type Point } from "./curve.js";
import { verifyEccsi } from "./eccsi.js";
import { uidOf } from "./identity.js";
import { BASE_PAIRING, BASE_POINT, ORDER, SAKKE_CURVE } from "./sakke-parameters.js";
import { decapsulate, pairing, publicKeyOf, receiverKeyOf } from "./sakke.js";

const point = (bytes: Buffer): Point => SAKKE_CURVE.decode(bytes) as Point;

describe("SAKKE, on the vectors of RFC 6508", () => {
  const { encapsulated, masterSecret, key } = RFC_6508;
  const [publicKey, receiverKey] = [point(RFC_6508.publicKey), point(RFC_6508.receiverKey)];

  it("has parameters that fit together", () => {
    expect(SAKKE_CURVE.multiply(BASE_POINT, ORDER)).toBeUndefined();
    expect(pairing(BASE_POINT, BASE_POINT)).toBe(BASE_PAIRING);
  });

  it("derives the KMS's and the receiver's keys", () => {
    expect([publicKeyOf(masterSecret), receiverKeyOf(masterSecret, RFC_IDENTITY)]).toEqual([
      publicKey,
      receiverKey,
    ]);
  });

  it("pairs and encapsulates", () => {
    expect(pairing(point(encapsulated.subarray(0, -16)), receiverKey)).toBe(toInteger(RFC_6508.w));
    expect(encapsulate(key, RFC_IDENTITY, masterSecret)).toEqual(encapsulated);
  });

  it.each([
    ["with", publicKey],
    ["without", undefined],
  ])("recovers and checks the key %s Z", (_how, z) => {
    expect(decapsulate(encapsulated, [RFC_IDENTITY], receiverKey, z)).toEqual(key);
    expect(decapsulate(encapsulated, [Buffer.from("another")], receiverKey, z)).toBeUndefined();
    expect(decapsulate(encapsulated, [RFC_IDENTITY], BASE_POINT, z)).toBeUndefined();
    const alteredHint = Buffer.concat([encapsulated.subarray(0, -1), Buffer.of(0)]);
    expect(decapsulate(alteredHint, [RFC_IDENTITY], receiverKey, z)).toBeUndefined();
  });

  it.each([
    ["off the curve", 1],
    ["of order 2", 0],
  ])("refuses a point %s", (_fault, fill) => {
    expect(
      decapsulate(
        Buffer.concat([Buffer.of(4), Buffer.alloc(272, fill)]),
        [RFC_IDENTITY],
        receiverKey,
        publicKey,
      ),
    ).toBeUndefined();
  });
});

describe("ECCSI, on the vectors of RFC 6507", () => {
  const { message, signature, publicAuthenticationKey } = RFC_6507;

  it("verifies the signature, which the tests' sender also makes", () => {
    expect(verifyEccsi(message, signature, RFC_IDENTITY, publicAuthenticationKey)).toBe(true);
    expect(signEccsi(message, RFC_IDENTITY)).toEqual(signature);
  });

  it("refuses another message, another signer and zeros", () => {
    expect(verifyEccsi(Buffer.from("massage\0"), signature, RFC_IDENTITY, publicAuthenticationKey)).toBe(
      false,
    );
    expect(verifyEccsi(message, signature, Buffer.from("another"), publicAuthenticationKey)).toBe(false);
    const zeros = Buffer.concat([Buffer.alloc(64), signature.subarray(64)]);
    expect(verifyEccsi(message, zeros, RFC_IDENTITY, publicAuthenticationKey)).toBe(false);
  });
});

it("derives the UID of TS 33.180 F.2.1", () => {
  const uid = uidOf("sip:user@example.org", "kms.example.org", {
    seconds: 2592000,
    offsetSeconds: 0,
    number: 1388,
  });
  expect(uid).toEqual(hex("3a81fb14c3b1d0fe43c9c577104d55a6d81788bfd2f09743c4557746a5a0353b"));
});
