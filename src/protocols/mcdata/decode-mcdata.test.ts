import { describe, expect, it } from "vitest";
import {
  bodyOf,
  EXAMPLE_KEYS,
  hex,
  NO_KEYS,
  problemsOf,
  valuesBelow,
} from "../../../test/support/protocols/decoding.js";
import { keyringWith } from "../../../test/support/protocols/keyrings.js";
import { GMK, sealPayload } from "../../../test/support/protocols/sealing.js";
import { fieldAt } from "../field.js";
import type { Keyring } from "../protection/keyring.js";
import { summarise } from "../fields/summary.js";

const STAMP = "006553f100 11111111222243338444555555555555 aaaaaaaabbbb4ccc8dddeeeeeeeeeeee";
const STAMP_FIELDS = {
  "date-and-time": "2023-11-14T22:13:20Z",
  "conversation-id": "11111111-2222-4333-8444-555555555555",
  "message-id": "aaaaaaaa-bbbb-4ccc-8ddd-eeeeeeeeeeee",
};
const URL = "https://msf.example.org/f/1";
const FILE_URL = `78 001c 04 ${Buffer.from(URL).toString("hex")}`;
const PROTECTED_SDS = `41 006553f100 000000000001 a0a1a2a3a4a5a6a7a8a9aaabacadaeaf 20000001 78 0037
  599fe605b7012dfa434acd5ec829468f fa0d55cccb62dcde342d550739775148 913ce4aab6f6e1 1e2a196fc9bfb06c27835ecbdad3f6f6`;

const decode = (digits: string, keyring?: Keyring) =>
  bodyOf(hex(digits), "application/vnd.3gpp.mcdata-signalling", keyring);

describe("a message in clear", () => {
  it.each([
    [
      `01 ${STAMP} 81`,
      { "message-type": "SDS SIGNALLING PAYLOAD", ...STAMP_FIELDS, "disposition-request": "DELIVERY" },
    ],
    [
      "03 01 78 0006 01 48656c6c6f",
      { "payload-count": "1", "payload/content-type": "TEXT", "payload/data": "Hello" },
    ],
    ["03 01 78 0002 06 31", { "payload/data": "1", "payload/data/coding": "text" }],
    ["03 01 78 0002 06 00", { "payload/data": "0", "payload/data/coding": "1-octet" }],
    ["03 01 78 0003 06 0001", { "payload/data": "1", "payload/data/coding": "2-octet" }],
    ["03 01 78 0005 0a 03f5 00e9", { "payload/data": "é", "payload/data/charset": "1013" }],
    [`05 02 ${STAMP}`, { "notification-type": "DELIVERED", ...STAMP_FIELDS }],
    [
      `02 ${STAMP} 91 ${FILE_URL} 79 0001 61`,
      { "disposition-request": "FILE DOWNLOAD COMPLETED UPDATE", "payload/data": URL, metadata: "a" },
    ],
    [`06 04 ${STAMP}`, { "notification-type": "FILE DOWNLOAD DEFERRED" }],
    [`07 006553f100 00 ${"00".repeat(32)} 0003 613a62`, { "sender-id": "a:b" }],
    ["0b", { "message-type": "DEFERRED DATA REQUEST", form: "clear" }],
    ["4b", { "message-type": "DEFERRED DATA REQUEST", form: "clear-with-protected-bit" }],
    [
      `4c 02 ${FILE_URL} ${FILE_URL}`,
      { "payload-count": "2", "payload/data": URL, form: "clear-with-protected-bit" },
    ],
    [`0c 00 52 0045 02 ${STAMP} ${FILE_URL}`, { "deferred-signalling/payload/data": URL }],
  ])("%s", (digits, fields) => {
    const body = decode(digits);
    expect(valuesBelow(body, "signalling")).toMatchObject(fields);
    expect(problemsOf(body)).toEqual([]);
  });

  it.each([
    [`05 02 ${STAMP.slice(0, -2)}`, /^malformed: .*inside its message-id/],
    ["05", /^malformed: .*before its notification-type/],
    ["03 01 78 0009 01 48", /^malformed: The payload .* 9 octets, but 2 follow/],
    ["03 01 78 0000", /^malformed: .*no content-type/],
    ["04", /^malformed: The message-type 0x04/],
    [`45 02 ${STAMP}`, /^malformed: .*protected bit/],
    [`05 07 ${STAMP}`, /^remark: The notification-type has the reserved value 0x07/],
    [`01 ${STAMP} 81 82`, /^remark: .*repeats its disposition-request/],
    [`01 ${STAMP} 91`, /^remark: .*no part of/],
    [`01 ${STAMP} 0d0a`, /^remark: .*unknown element 0x0D/],
    ["03 02 78 0002 01 48", /^remark: The number-of-payloads is 2, but there are 1/],
  ])("%s has one problem", (digits, problem) => {
    expect(problemsOf(decode(digits))).toEqual([expect.stringMatching(problem)]);
  });

  it("reads on after unknown elements", () => {
    expect(valuesBelow(decode(`01 ${STAMP} e1 60 0001 00 83`))["signalling/disposition-request"]).toBe(
      "DELIVERY AND READ",
    );
  });
});

describe("a protected message", () => {
  it("has its inner fields below the part once it is opened", () => {
    const body = decode(PROTECTED_SDS, EXAMPLE_KEYS);
    expect(valuesBelow(body, "signalling")).toMatchObject({ ...STAMP_FIELDS, form: "protected" });
    expect(fieldAt(body, "signalling/message-id")?.span).toMatchObject({ start: 22, end: 38 });
    expect([fieldAt(body, "signalling")?.protection?.state, summarise(body)]).toEqual([
      "opened",
      "SDS asking DELIVERY",
    ]);
  });

  it("shows only its outside without the key", () => {
    const part = fieldAt(decode(PROTECTED_SDS), "signalling");
    expect(part?.children.map(({ name }) => name)).toEqual([
      "position",
      "size",
      "message-type",
      "protected-payload",
      "form",
    ]);
    expect(part).toMatchObject({ hidden: part?.protection?.detail, protection: { state: "no-key" } });
  });

  it.each([`41 ${"ff".repeat(80)}`, `4b ${"ff".repeat(80)}`, "83 01", "11 00"])(
    "%s is hidden, not malformed",
    (digits) => {
      const body = decode(digits);
      expect([fieldAt(body, "signalling")?.hidden, problemsOf(body)]).toEqual([expect.any(String), []]);
    },
  );

  // The date's first two octets read as a length of 101, which the long text leaves room for.
  describe.each(["Hi", "a".repeat(200)])("IE 7A followed directly by the date, %#", (text) => {
    const payload = Buffer.concat([Buffer.of(0x78, 0, text.length + 1, 1), Buffer.from(text)]);
    const element = sealPayload(payload, GMK, { type: 0x7a }).toString("hex");

    it("opens, and the next element is read", () => {
      const body = decode(`0c 01 ${element} 7b 0003 613a62`, EXAMPLE_KEYS);
      expect(valuesBelow(body, "signalling")).toMatchObject({ "payload/data": text, "group-id": "a:b" });
      expect(problemsOf(body)).toEqual([]);
    });

    it("is hidden and not malformed without its key", async () => {
      const body = decode(`03 01 ${element}`, await keyringWith({ keys: [] }));
      expect(fieldAt(body, "signalling/secured-payload")?.protection?.state).toBe("no-key");
      expect(problemsOf(body)).toEqual([]);
    });
  });

  it("lists secured payloads beside their element", () => {
    const keyring: Keyring = {
      ...NO_KEYS,
      openSecuredPayloads: () => ({
        protection: { state: "opened", keyName: "PCK", detail: "" },
        plaintext: hex("78 0003 01 4869"),
        header: { name: "protected-payload", kind: "group", children: [] },
      }),
    };
    expect(valuesBelow(decode("03 01 7a 0001 00", keyring), "signalling")).toMatchObject({
      "payload/data": "Hi",
      "payload-count": "1",
    });
    expect(fieldAt(decode("03 01 7a 0001 00"), "signalling")?.hidden).toBeDefined();
  });
});
