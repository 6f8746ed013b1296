import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { carrying, keyringWith, spanOf } from "../../../test/support/protocols/keyrings.js";
import { CSK, GMK, signParts, USER_ID } from "../../../test/support/protocols/sealing.js";
import { fieldAt, type Field } from "../field.js";
import { textOf } from "../spans.js";
import type { Keyring } from "./keyring.js";

const BODY = '<mcdatainfo xmlns="urn:3gpp:ns:mcdataInfo:1.0"/>';
const DIGEST = "t4JC748fVuIDLENaMgLQv6JK+PIzgq6vjvHFhTm5VB0=";
const WORKED_EXAMPLE = `<signatures xmlns="urn:3gpp:ns:mcpttSignedDoc:1.0">
<Signature xmlns="http://www.w3.org/2000/09/xmldsig#">
<SignedInfo><CanonicalizationMethod Algorithm="http://www.w3.org/TR/2001/REC-xml-c14n-20010315"/><SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#hmac-sha256"/><Reference URI="cid:info@example.org"><DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue>${DIGEST}</DigestValue></Reference></SignedInfo>
<SignatureValue>9ZXf5BNOamcfl/xamxo3l0LDj2HzTa6g3+YOWSoZ2Ls=</SignatureValue>
<KeyInfo><KeyName>IAAAAQ==</KeyName></KeyInfo>
</Signature>
</signatures>`;
const CONTENT_TYPE = "Content-Type: application/vnd.3gpp.mcptt-signed+xml";
const SIGNED_MESSAGES = [carrying(1, [CONTENT_TYPE], WORKED_EXAMPLE)];
const withKeys = await keyringWith({}, SIGNED_MESSAGES);

function check(
  signatures: string,
  parts: Record<string, string> = { "info@example.org": BODY },
  keyring: Keyring = withKeys,
): Field[] {
  const signed = new Map(Object.entries(parts).map(([id, body]) => [id, Buffer.from(body)]));
  return keyring.checkSignatures(spanOf(signatures), signed);
}

function states(fields: readonly Field[]): (string | undefined)[] {
  return fields.map(({ protection }) => protection?.state);
}

describe("XML signatures", () => {
  it("verifies the worked example", () => {
    const [signature] = check(WORKED_EXAMPLE);
    expect(signature).toMatchObject({
      name: "signature",
      value: "cid:info@example.org",
      protection: { state: "opened", derivedKey: "CSK 20000001 XML keys" },
    });
    const shown = ["reference", "digest", "key-name"]
      .map((name) => fieldAt(signature, name)?.span)
      .map((span) => span && textOf(span));
    expect(shown).toEqual(["cid:info@example.org", DIGEST, "IAAAAQ=="]);
  });

  it.each(["inclusive", "exclusive"] as const)(
    "verifies each of several under %s canonicalisation",
    (method) => {
      const parts = { "a@x": BODY, [`${"é".repeat(3000)}@x`]: "<list/>" };
      const signatures = signParts(parts, CSK, USER_ID, method);
      expect(states(check(signatures, parts))).toEqual(["opened", "opened"]);
      expect(states(check(signatures, { ...parts, "a@x": "<other/>" }))).toEqual(["failed", "opened"]);
    },
  );

  it("takes a digest of the canonical form, and a percent-encoded reference", () => {
    expect(
      states(check(signParts({ "a%40x": "<a></a>" }), { "a@x": "<?xml version='1.0'?>\r\n<a />" })),
    ).toEqual(["opened"]);
  });

  it.each([
    [
      "an altered part",
      WORKED_EXAMPLE,
      { "info@example.org": "<other/>" },
      "does not match its signed digest",
    ],
    ["a missing part", WORKED_EXAMPLE, {}, "no part with the Content-ID <info@example.org>"],
    [
      "a digest put right afterwards",
      WORKED_EXAMPLE.replace(DIGEST, createHash("sha256").update("<other/>").digest("base64")),
      { "info@example.org": "<other/>" },
      "signature value does not verify",
    ],
  ])("fails %s", (_case, signatures, parts, words) => {
    expect(check(signatures, parts)[0]?.protection).toMatchObject({
      state: "failed",
      derivedKey: "CSK 20000001 XML keys",
      detail: expect.stringContaining(words),
    });
  });

  it.each([
    ["hmac-sha256", "rsa-sha256"],
    ["xmlenc#sha256", "xmlenc#sha512"],
    ["REC-xml-c14n", "other"],
  ])("does not fail for want of an algorithm in place of %s", (known, unknown) => {
    expect(check(WORKED_EXAMPLE.replace(known, unknown))[0]?.protection).toMatchObject({
      state: "no-key",
      detail: expect.stringContaining("not supported"),
    });
  });

  it.each([
    [{ keys: [GMK] }, "--keys"],
    [{ userId: undefined }, "px_MCData_ID_User_A"],
  ])("says what is missing", async (secrets, words) => {
    const [signature] = check(WORKED_EXAMPLE, undefined, await keyringWith(secrets, SIGNED_MESSAGES));
    expect(signature?.protection).toMatchObject({ state: "no-key", detail: expect.stringContaining(words) });
  });

  it("is ready for signatures that only a compressed body holds", async () => {
    const multipart = `--b\r\n${CONTENT_TYPE}\r\n\r\n${WORKED_EXAMPLE}\r\n--b--\r\n`;
    const message = carrying(
      1,
      ["Content-Type: multipart/mixed;boundary=b", "Content-Encoding: gzip"],
      gzipSync(multipart),
    );
    expect(states(check(WORKED_EXAMPLE, undefined, await keyringWith({}, [message])))).toEqual(["opened"]);
  });

  it("reports ill-formed XML and a signature without its value", () => {
    for (const signatures of [
      WORKED_EXAMPLE.slice(0, -3),
      WORKED_EXAMPLE.replace(/<SignatureValue>.*\n/, ""),
    ]) {
      expect(check(signatures)).toMatchObject([{ problems: [{ level: "malformed" }] }]);
    }
  });

  it("does not act on an external entity", () => {
    const doctype = '<!DOCTYPE signatures [<!ENTITY digest SYSTEM "digest.txt">]>';
    expect(check(doctype + WORKED_EXAMPLE.replace(DIGEST, "&digest;"))).toMatchObject([
      { hidden: expect.stringContaining("does not expand") },
    ]);
  });

  it("checks a bounded number", () => {
    const parts = Object.fromEntries(Array.from({ length: 17 }, (_, index) => [`${index}@x`, BODY]));
    expect(states(check(signParts(parts), parts)).slice(15)).toEqual(["opened", "no-key"]);
  });

  it("never verifies an altered part, however the signatures are garbled", () => {
    const property = fc.property(
      fc.nat(WORKED_EXAMPLE.length),
      fc.nat(40),
      fc.string({ maxLength: 3 }),
      (at, cut, insert) => {
        const garbled = WORKED_EXAMPLE.slice(0, at) + insert + WORKED_EXAMPLE.slice(at + cut);
        expect(states(check(garbled, { "info@example.org": "<other" }))).not.toContain("opened");
      },
    );
    fc.assert(property, { seed: 33180, numRuns: 300 });
  });
});
