import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import {
  carrying,
  HAS_VENDOR_VECTORS,
  keyringWith,
  spanOf,
  vendorSection,
  vendorValues,
} from "../../../test/support/protocols/keyrings.js";
import { hex } from "../../../test/support/protocols/rfc-vectors.js";
import {
  buildIMessage,
  cipherValue,
  CSK,
  encryptElement,
  GMK,
  gukId,
  keyName,
  KMS,
  PCK,
  receiverKey,
  sealPayload,
  SERVER_ID,
  USER_ID,
  type TestKey,
} from "../../../test/support/protocols/sealing.js";
import { valueAt, type Protection } from "../field.js";
import type { Message } from "../message.js";
import { createKeyring } from "./create-keyring.js";
import type { KmsMaterial } from "./keyring.js";

const CLEAR = Buffer.from("\x01content");
const CSK_MESSAGE = buildIMessage(CSK);
const GMK_HEX = buildIMessage(GMK).toString("hex");
const XML = "Content-Type: application/xml";

const asBody = (body: Buffer | string, frame = 7): Message =>
  carrying(frame, ["Content-Type: application/mikey"], body);
const inDocument = (element: string): string =>
  `<group-keys xmlns="urn:3gpp:ns:mcpttGKTP:1.0">${element}</group-keys>`;
const GKTP = inDocument(`<GKTP>${GMK_HEX}</GKTP>`);

function chunked(body: Buffer): Buffer {
  return Buffer.concat([Buffer.from(`${body.length.toString(16)}\r\n`), body, Buffer.from("\r\n0\r\n\r\n")]);
}

async function outcome(
  key: TestKey,
  messages: Message[],
  kms: KmsMaterial[] = [KMS],
): Promise<Protection | undefined> {
  return (await keyringWith({ keys: [], kms }, messages)).openPayload(spanOf(sealPayload(CLEAR, key)))
    ?.protection;
}

describe("keys in the capture", () => {
  it.each([
    ["a binary body", CSK, asBody(CSK_MESSAGE)],
    ["a base64 body", CSK, asBody(CSK_MESSAGE.toString("base64"))],
    [
      "an SDP attribute",
      PCK,
      carrying(
        7,
        ["c: application/sdp"],
        `v=0\r\na=key-mgmt:mikey ${buildIMessage(PCK).toString("base64")}\r\n`,
      ),
    ],
    ["a GKTP element", GMK, carrying(7, [XML], GKTP)],
    ["a GKTP element, for use under its GUK-ID", { ...GMK, id: gukId(GMK) }, carrying(7, [XML], GKTP)],
    [
      "a chunked and gzipped response",
      GMK,
      carrying(
        7,
        [XML, "Content-Encoding: gzip", "Transfer-Encoding: chunked"],
        chunked(gzipSync(GKTP)),
        "http",
      ),
    ],
  ])("are recovered from %s", async (_place, key, message) => {
    expect(await outcome(key, [message])).toMatchObject({
      state: "opened",
      keyName: key.name,
      keyFrames: [7],
      detail: expect.stringContaining("recovered from the MIKEY-SAKKE message in frame 7"),
    });
  });

  it("open XML, and tell damage from a missing key", async () => {
    const keyring = await keyringWith({ keys: [], kms: [KMS] }, [
      asBody(CSK_MESSAGE),
      carrying(8, [XML], GKTP),
    ]);
    expect(keyring.openXml(cipherValue("text"), keyName(CSK)).plaintext?.toString()).toBe("text");
    expect(keyring.openXml(cipherValue("text"), undefined).plaintext?.toString()).toBe("text");
    const state = (key: TestKey): string | undefined =>
      keyring.openPayload(spanOf(sealPayload(CLEAR, { ...key, key: PCK.key })))?.protection.state;
    expect([CSK, GMK, { ...GMK, id: "01111111" }].map(state)).toEqual(["failed", "failed", "no-key"]);
  });

  it("stand in for a stale key that was given", async () => {
    const keyring = await keyringWith({ keys: [{ ...CSK, key: PCK.key }], kms: [KMS] }, [
      asBody(CSK_MESSAGE),
    ]);
    expect(keyring.openPayload(spanOf(sealPayload(CLEAR, CSK)))?.plaintext).toEqual(CLEAR);
  });

  it("come from a receiver's secret key, with no more than that where identities are hidden", async () => {
    const hidden = asBody(buildIMessage(CSK, { hideIdentities: true }));
    const receiverKeys = [receiverKey(USER_ID), receiverKey(SERVER_ID)];
    expect((await outcome(CSK, [hidden], [{ receiverKeys }]))?.state).toBe("opened");
    expect(
      (await outcome(CSK, [asBody(CSK_MESSAGE)], [{ ...KMS, masterSecret: undefined, receiverKeys }]))?.state,
    ).toBe("opened");
    expect((await outcome(CSK, [asBody(CSK_MESSAGE)], [{ receiverKeys }]))?.detail).toContain("key period");
  });

  it("come from the sender's own key only through SAKKE-to-self", async () => {
    const own = [{ ...KMS, masterSecret: undefined, receiverKeys: [receiverKey(USER_ID)] }];
    expect((await outcome(CSK, [asBody(buildIMessage(CSK, { toSelf: true }))], own))?.state).toBe("opened");
    expect(await outcome(CSK, [asBody(CSK_MESSAGE)], own)).toMatchObject({
      state: "no-key",
      detail: expect.stringMatching(/frame 7.*does not open it/),
    });
  });

  it("are not taken from another KMS's message", async () => {
    expect((await outcome(CSK, [asBody(buildIMessage(CSK, { masterSecret: hex("1234") }))]))?.state).toBe(
      "no-key",
    );
  });

  it("are pointed out where no secrets are given", async () => {
    const keyring = await createKeyring(undefined, [asBody(CSK_MESSAGE), asBody(CSK_MESSAGE, 9)]);
    expect(keyring.openPayload(spanOf(sealPayload(CLEAR, CSK)))?.protection.detail).toMatch(
      /frame 7 carries that key.*KMS/,
    );
    expect(keyring.openPayload(spanOf(sealPayload(CLEAR, PCK)))?.protection.detail).not.toContain("frame");
  });

  it("are found among many that nothing needs", async () => {
    const others = Array.from({ length: 1000 }, (_, index) => {
      const bytes = Buffer.from(CSK_MESSAGE);
      bytes.writeUInt32BE(0x21000000 + index, 4);
      return asBody(bytes, 1);
    });
    expect((await outcome(CSK, [...others, asBody(CSK_MESSAGE)]))?.keyFrames).toEqual([7]);
  });

  it("are recovered from a GKTP element that is encrypted under a recovered CSK", async () => {
    const document = inDocument(encryptElement("GKTP", GMK_HEX));
    expect((await outcome(GMK, [asBody(CSK_MESSAGE, 3), carrying(7, [XML], document)]))?.keyFrames).toEqual([
      3, 7,
    ]);
  });
});

describe.skipIf(!HAS_VENDOR_VECTORS)("a vendor's I_MESSAGEs", () => {
  it.each(["CSK", "GMK"])("give up the %s, and their signature verifies", async (name) => {
    const value = (label: string): string => vendorValues("9.3", label)[0] ?? "";
    const [, key = "", id = ""] =
      name === "CSK"
        ? (/`(\w{32})`, ID `(\w{8})`/.exec(vendorSection("9.3")) ?? [])
        : (/GMK `(\w{32})`, GMK-ID `(\w{8})`/.exec(vendorSection("9.1")) ?? []);
    const kms = {
      publicKey: hex(value("Z")),
      publicAuthenticationKey: hex(value("KPAK")),
      receiverKeys: [hex(value("RSK gms")), hex(value("RSK alice"))],
    };
    const text = value(`${name} base64`);
    expect((await outcome({ name, id, key: hex(key) }, [asBody(text)], [kms]))?.state).toBe("opened");
    const root = (await keyringWith({ kms: [kms] })).decodeMikey(spanOf(text));
    expect([valueAt(root, "eccsi-signature"), root.problems]).toEqual(["valid", undefined]);
    expect(valueAt(root, name === "CSK" ? "key-id" : "gmk-id")).toBe(id);
  });
});
