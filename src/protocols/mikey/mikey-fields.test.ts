import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { keyringWith, spanOf } from "../../../test/support/protocols/keyrings.js";
import { buildIMessage, CSK, KMS, SERVER_ID, USER_ID } from "../../../test/support/protocols/sealing.js";
import { fieldAt, valueAt, walkFields } from "../field.js";
import { textOf } from "../spans.js";

const MESSAGE = buildIMessage(CSK);
const withoutKms = await keyringWith();
const withKms = await keyringWith({ kms: [KMS] });

describe("an I_MESSAGE", () => {
  it.each([
    ["binary", MESSAGE],
    ["prefixed base64", `mikey ${MESSAGE.toString("base64").replace(/.{64}/g, "$&\r\n")}`],
    ["hex", ` ${MESSAGE.toString("hex").toUpperCase()}\n`],
  ])("is decoded from %s", (encoding, content) => {
    const root = withoutKms.decodeMikey(spanOf(content));
    expect(Object.fromEntries(root.children.map(({ name, value }) => [name, value]))).toEqual({
      encoding,
      "v-flag": "0",
      prf: "1",
      "crypto-sessions": "0",
      "map-type": "1",
      purpose: "CSK",
      "key-id": CSK.id,
      timestamp: "2023-11-14T22:13:20Z",
      rand: "707172737475767778797a7b7c7d7e7f",
      initiator: USER_ID,
      responder: SERVER_ID,
      "initiator-kms": KMS.uri,
      "responder-kms": KMS.uri,
      sakke: expect.stringContaining("273 octets"),
      "eccsi-signature": "not checked",
    });
    const span = fieldAt(root, "responder")?.span;
    expect(span && textOf(span)).toBe(SERVER_ID);
    expect(root.problems).toBeUndefined();
    expect(root.protection).toMatchObject({ state: "no-key", keyName: "CSK", keyId: CSK.id });
  });

  it("says that its key was recovered, and does not show it", () => {
    const root = withKms.decodeMikey(spanOf(MESSAGE));
    expect(root.protection).toMatchObject({
      state: "opened",
      detail: expect.stringContaining("signature is valid"),
    });
    const shown = JSON.stringify([root.protection, Array.from(walkFields(root), ({ field }) => field.value)]);
    for (const secret of [CSK.key, KMS.masterSecret]) expect(shown).not.toContain(secret.toString("hex"));
  });

  it("shows a signature that does not cover it", () => {
    const altered = Buffer.from(MESSAGE).fill(0, 24, 25);
    expect(valueAt(withKms.decodeMikey(spanOf(altered)), "eccsi-signature")).toBe("invalid");
  });

  it.each([
    ["cut short", MESSAGE.subarray(0, -1), "malformed"],
    ["that is none", "hello", "malformed"],
    ["with an unknown payload", Buffer.from(MESSAGE).fill(99, 10, 11), "remark"],
  ])("reports one %s", (_fault, content, level) => {
    expect(withoutKms.decodeMikey(spanOf(content)).problems).toMatchObject([{ level }]);
  });

  it("keeps every span within the message, whatever is changed", () => {
    const changes = fc.array(fc.tuple(fc.nat(140), fc.oneof(fc.nat(26), fc.nat(255))), { maxLength: 4 });
    const property = fc.property(changes, fc.nat(MESSAGE.length + 200), (drawn, length) => {
      const bytes = Buffer.from(MESSAGE);
      for (const [at, byte] of drawn) bytes[at] = byte;
      const root = withoutKms.decodeMikey(spanOf(bytes.subarray(0, length)));
      for (const { field } of walkFields(root))
        expect(field.span?.end ?? 0).toBeLessThanOrEqual(root.span?.end ?? 0);
    });
    fc.assert(property, { seed: 3830, numRuns: 500 });
  });
});
