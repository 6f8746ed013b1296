import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  HAS_VENDOR_VECTORS,
  keyringWith,
  spanOf,
  vendorSection,
  vendorValues,
} from "../../../test/support/protocols/keyrings.js";
import { hex } from "../../../test/support/protocols/rfc-vectors.js";
import {
  CSK,
  GMK,
  gukId,
  PCK,
  sealPayload,
  sealSecuredPayloads,
  USER_ID,
  type PayloadOptions,
} from "../../../test/support/protocols/sealing.js";
import { fieldAt } from "../field.js";
import { bytesOf } from "../spans.js";
import { createKeyring } from "./create-keyring.js";
import { derivePayloadKey, deriveXmlKey, saltKeyId } from "./derivation.js";

const CLEAR = Buffer.from("\x03\x01\x78\x00\x03\x01hi", "latin1");
const WORKED_EXAMPLE = hex(`43 006553f100 00000000 00 01 d0d1d2d3d4d5d6d7d8d9dadbdcdddedf 0abcdef1 780018 02
  c24ded25d7ebd6 3bf6444beee717ad09e1544a094324fe`);
const keyring = await keyringWith({ keys: [CSK, GMK, PCK] });

function damaged(bytes: Buffer, offset = bytes.length - 1): Buffer {
  return Buffer.from(bytes.map((byte, index) => (index === offset ? byte ^ 1 : byte)));
}

describe("key derivation", () => {
  it("gives the known answers", () => {
    expect(derivePayloadKey(CSK.key, CSK.id)).toEqual(hex("4ee64a4d85bb02753cde2f8e24e8869e"));
    expect(derivePayloadKey(GMK.key, GMK.id)).toEqual(hex("2e978570aa90e3cb3205c4ee329ce0f7"));
    expect(deriveXmlKey("encryption", CSK.key, CSK.id, USER_ID)).toEqual(
      hex("cc31ea68d22862176f98a52e5a80ae68"),
    );
    expect(deriveXmlKey("integrity", CSK.key, CSK.id, USER_ID)).toEqual(
      hex("91fdf6756fd52f67659100bbc7cb7bf6"),
    );
    expect(saltKeyId(GMK.key, GMK.id, USER_ID)).toBe("0c038c8f");
    expect(saltKeyId(GMK.key, "0c038c8f", USER_ID)).toBe(GMK.id);
  });
});

describe("a Protected Payload", () => {
  it("opens the worked example and shows its header", () => {
    const unsealed = keyring.openPayload(spanOf(WORKED_EXAMPLE));
    expect(unsealed?.protection).toEqual({
      state: "opened",
      keyName: "GMK",
      keyId: "0abcdef1",
      derivedKey: "GMK 0abcdef1 payload key",
      detail: "AES-128-GCM in the standard layout",
    });
    expect(
      unsealed?.header.children.map(({ name, value, span }) => [
        name,
        value,
        span && bytesOf(span).toString("hex"),
      ]),
    ).toEqual([
      ["date-and-time", "2023-11-14T22:13:20Z", "006553f100"],
      ["payload-id", "0", "00000000"],
      ["payload-sequence-number", "0", "00"],
      ["payload-algorithm", "DP_AES_128_GCM", "01"],
      ["iv", "d0d1d2d3d4d5d6d7d8d9dadbdcdddedf", "d0d1d2d3d4d5d6d7d8d9dadbdcdddedf"],
      ["dppk-id", "0abcdef1", "0abcdef1"],
      ["key-kind", "GMK", undefined],
      ["payload-iei", "120", "78"],
      ["payload-length", "24", "0018"],
      ["content-type", "2", "02"],
      ["layout", "standard", undefined],
    ]);
    const iv = WORKED_EXAMPLE.subarray(12, 28);
    expect(sealPayload(unsealed?.plaintext ?? CLEAR, GMK, { iv })).toEqual(WORKED_EXAMPLE);
  });

  it.each<[PayloadOptions, string]>([
    [{ iei: 0 }, "AES-128-GCM in the standard layout"],
    [{ algorithm: 0 }, "AES-128-GCM in the standard layout"],
    [{ bits: 256 }, "AES-256-GCM in the standard layout"],
    [{ signallingAlgorithm: "authenticated" }, "AES-128-GCM with a signalling algorithm octet"],
    [
      { signallingAlgorithm: "unauthenticated" },
      "AES-128-GCM with a signalling algorithm octet outside the associated data",
    ],
    [{ contentType: false }, "AES-128-GCM with no content type octet before the ciphertext"],
    [{ shortNonce: true }, "AES-128-GCM with a nonce of 12 octets"],
    [
      { contentType: false, shortNonce: true },
      "AES-128-GCM with no content type octet before the ciphertext, a nonce of 12 octets",
    ],
  ])("opens with %j, and names the layout", (options, detail) => {
    const unsealed = keyring.openPayload(spanOf(sealPayload(CLEAR, CSK, options)));
    expect(unsealed).toMatchObject({
      plaintext: CLEAR,
      protection: { state: "opened", keyId: CSK.id, detail },
    });
  });

  it.each([
    [false, "standard layout"],
    [true, "the IEI in place of the type octet"],
  ])("opens inside a one-to-one message (IEI as type: %s)", (ieiAsType, words) => {
    const value = sealSecuredPayloads(CLEAR.subarray(2), PCK, { ieiAsType }).subarray(5);
    const unsealed = keyring.openSecuredPayloads(spanOf(value));
    expect(unsealed?.plaintext).toEqual(CLEAR.subarray(2));
    expect(unsealed?.protection.detail).toContain(words);
  });

  it("opens under a GUK-ID, with or without the user's id", async () => {
    const sealed = sealPayload(CLEAR, { ...GMK, id: gukId(GMK) });
    expect((await keyringWith({ userId: undefined })).openPayload(spanOf(sealed))?.plaintext).toEqual(CLEAR);
    expect(keyring.openPayload(spanOf(damaged(sealed)))?.protection).toMatchObject({
      state: "failed",
      derivedKey: "GMK 0c038c8f payload key",
    });
  });

  it("opens with a key that has no id, or another", async () => {
    const sealed = spanOf(sealPayload(CLEAR, CSK));
    expect((await keyringWith({ keys: [{ ...CSK, id: undefined }] })).openPayload(sealed)?.plaintext).toEqual(
      CLEAR,
    );
    const misnamed = await keyringWith({ keys: [{ ...CSK, id: "2fffffff" }] });
    expect(misnamed.openPayload(sealed)?.protection.detail).toContain("given under the id 2fffffff");
  });

  it("names a missing key by purpose and id", async () => {
    for (const lacking of [
      await createKeyring(undefined, []),
      await keyringWith({ keys: [GMK, { ...PCK, name: "CSK", id: "2fffffff" }] }),
    ]) {
      const unsealed = lacking.openPayload(
        spanOf(sealPayload(CLEAR, CSK, { signallingAlgorithm: "authenticated" })),
      );
      expect(unsealed?.plaintext).toBeUndefined();
      expect(unsealed?.protection).toEqual({
        state: "no-key",
        keyName: "CSK",
        keyId: CSK.id,
        detail: expect.stringMatching(/encrypted with CSK 20000001.*--keys/),
      });
      expect(fieldAt(unsealed?.header, "signalling-algorithm")?.code).toBe(1);
    }
  });

  it.each([
    ["header", 3],
    ["IV", 12],
    ["ciphertext", 36],
    ["tag", undefined],
  ])("fails with a damaged %s", (_part, offset) => {
    const unsealed = keyring.openPayload(spanOf(damaged(sealPayload(CLEAR, CSK), offset)));
    expect(unsealed?.plaintext).toBeUndefined();
    expect(unsealed?.protection).toMatchObject({ state: "failed", derivedKey: "CSK 20000001 payload key" });
  });

  it("does not call an unknown algorithm a failure", () => {
    const { protection } =
      keyring.openPayload(spanOf(damaged(sealPayload(CLEAR, CSK, { algorithm: 9 })))) ?? {};
    expect(protection).toMatchObject({
      state: "no-key",
      detail: expect.stringContaining("algorithm 9 is not supported"),
    });
  });

  it("remarks on what follows it, and fits no layout when cut short", () => {
    const sealed = sealPayload(CLEAR, CSK);
    expect(
      keyring.openPayload(spanOf(Buffer.concat([sealed, hex("011a05")])))?.header.problems,
    ).toMatchObject([{ level: "remark" }]);
    expect(keyring.openPayload(spanOf(sealed.subarray(0, -1)))).toBeUndefined();
  });

  it("gives the true plaintext or none, whatever is changed", () => {
    const property = fc.property(
      fc.uint8Array({ minLength: 1, maxLength: 300 }),
      fc.nat(),
      fc.nat(400),
      (clear, offset, length) => {
        const sealed = sealPayload(Buffer.from(clear), CSK);
        const span = spanOf(damaged(sealed, offset % sealed.length).subarray(0, length));
        for (const unsealed of [keyring.openPayload(span), keyring.openSecuredPayloads(span)]) {
          expect([undefined, Buffer.from(clear)]).toContainEqual(unsealed?.plaintext);
        }
      },
    );
    fc.assert(property, { seed: 33180, numRuns: 200 });
  });
});

describe.skipIf(!HAS_VENDOR_VECTORS)("vendors' vectors", () => {
  it("agree on the derivations", () => {
    const [dppk = "", dppkId = "", dpck = "", gmk = "", gmkId = "", user = "", , guk] = Array.from(
      vendorSection("9.1").matchAll(/`(.*?)`/g),
      ([, value]) => value,
    );
    expect(derivePayloadKey(hex(dppk), dppkId).toString("hex")).toBe(dpck);
    expect(saltKeyId(hex(gmk), gmkId, user)).toBe(guk);
  });

  it.each([0, 1])("agree on payload %i", async (index) => {
    const value = (name: string): Buffer => hex(vendorValues("9.2", name)[index] ?? "");
    const vendors = await keyringWith({ keys: [{ name: "DPPK", key: value("DPPK") }] });
    expect(vendors.openPayload(spanOf(value("message")))?.plaintext).toEqual(value("plaintext"));
  });
});
