import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { keyringWith } from "../../../test/support/protocols/keyrings.js";
import { cipherValue, CSK, encryptUri, GMK } from "../../../test/support/protocols/sealing.js";

const CLEAR = "<mcdataURI>sip:group-a@example.org</mcdataURI>";
const CIPHER_VALUE =
  "sLGys7S1tre4ubq7xmKfoVJWLGnxNbJ+mqoArlCo6c/ejvu3KPRHvnPIWXcuvy8yY40iik2S1Hi+Kq0RY5igZzSekWzIaNL8pOo=";
const URI =
  "sip:2KDFPCxMZjqRT9bX1ZINRv28P1vv6+Uyl83BPdXaBhx5dA4=;iv=wMHCw8TFxsfIycrL;key-id=IAAAAQ==;alg=128-aes-gcm@mc1-encryption.3gppnetwork.org";
const keyring = await keyringWith();

describe("an encrypted element", () => {
  it.each(["IAAAAQ==", " IAAAAQ\n", "20000001", undefined])("opens with the key name %j", (keyName) => {
    const { plaintext, protection } = keyring.openXml(CIPHER_VALUE.replace(/.{20}/g, "$&\r\n "), keyName);
    expect(plaintext?.toString()).toBe(CLEAR);
    expect(protection).toMatchObject({
      state: "opened",
      keyName: "CSK",
      derivedKey: "CSK 20000001 XML keys",
    });
  });

  it("is what the tests' sender makes", () => {
    expect([cipherValue(CLEAR), encryptUri("sip:bob@example.org")]).toEqual([CIPHER_VALUE, URI]);
  });

  it.each([
    ["no key", { keys: [GMK] }, "no-key", /encrypted with CSK 20000001.*--keys/],
    ["no user", { userId: undefined }, "no-key", /encrypted.*px_MCData_ID_User_A/],
    ["a wrong key", { keys: [{ ...CSK, key: GMK.key }] }, "failed", /Decryption failed.*wrong key/],
    ["a wrong user", { userId: "sip:bob@example.org" }, "failed", /wrong px_MCData_ID_User_A/],
  ])("stays shut with %s", async (_case, secrets, state, detail) => {
    const { plaintext, protection } = (await keyringWith(secrets)).openXml(CIPHER_VALUE, "IAAAAQ==");
    expect([plaintext, protection.state]).toEqual([undefined, state]);
    expect(protection.detail).toMatch(detail);
  });
});

describe("an encrypted URI", () => {
  it.each([
    URI,
    URI.replace("+", "%2B").replace("4=;", "4%3D;"),
    URI.replace("+", "-"),
    URI.replace(/(;iv.*)(@.*)/, "$2$1"),
  ])("opens: %s", (uri) => {
    expect(keyring.openUri(uri)?.plaintext?.toString()).toBe("sip:bob@example.org");
  });

  it("is told from a clear one", () => {
    expect(keyring.openUri("sip:bob@example.org;iv=1")).toBeUndefined();
  });

  it("fails when damaged, unless its algorithm is unknown", () => {
    const damaged = URI.replace("2KD", "3KD");
    expect(keyring.openUri(damaged)?.protection.state).toBe("failed");
    expect(keyring.openUri(damaged.replace("128-aes", "256-aes"))?.protection.state).toBe("no-key");
  });

  it("opens nothing from random text", () => {
    const text = fc.oneof(fc.string(), fc.base64String({ maxLength: 400, size: "max" }));
    const property = fc.property(text, text, text, (sealed, iv, keyName) => {
      expect(keyring.openUri(`sip:${sealed};iv=${iv};key-id=${keyName}`)?.plaintext).toBeUndefined();
      expect(keyring.openXml(sealed, keyName).plaintext).toBeUndefined();
    });
    fc.assert(property, { seed: 33180, numRuns: 200 });
  });
});
