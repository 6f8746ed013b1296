import { describe, expect, it } from "vitest";
import {
  bodyOf,
  EXAMPLE_KEYS,
  NO_KEYS,
  problemsOf,
  spanText,
  valuesBelow,
} from "../../../test/support/protocols/decoding.js";
import { fieldAt, valueAt } from "../field.js";
import type { Keyring } from "../protection/keyring.js";

const TYPE = "application/vnd.3gpp.mcdata-info+xml";
const NAMESPACE = "urn:3gpp:ns:mcdataInfo:1.0";
const PARAMS = "mcdata-info/mcdata-Params";
const TARGET = `${PARAMS}/mcdata-request-uri`;
const GROUP = "sip:group-a@example.org";
const REQUEST_TYPE = "<request-type>a</request-type>";

const documentOf = (params: string) =>
  `<mcdatainfo xmlns="${NAMESPACE}"><mcdata-Params>${params}</mcdata-Params></mcdatainfo>`;
const info = (params: string, keyring?: Keyring) => bodyOf(documentOf(params), TYPE, keyring);

describe("mcdata-info", () => {
  it("goes by namespace, unwraps, and places values in octets", () => {
    const body = bodyOf(
      `\uFEFF<?xml version="1.0"?>\r\n<!-- é 🚒 --><m:mcdatainfo xmlns:m="${NAMESPACE}"><m:mcdata-Params>\r\n` +
        `<m:request-type> <![CDATA[group]]>&#45;sds </m:request-type>` +
        `<m:mcdata-request-uri type = 'Normal'> <m:mcdataURI>\r\n${GROUP}</m:mcdataURI></m:mcdata-request-uri>` +
        "</m:mcdata-Params></m:mcdatainfo>",
      TYPE,
    );
    expect(problemsOf(body)).toEqual([]);
    expect(valuesBelow(body, PARAMS)).toEqual({
      "request-type": "group-sds",
      "mcdata-request-uri": GROUP,
      "mcdata-request-uri/wrapper": "mcdataURI",
      "mcdata-request-uri/@type": "Normal",
    });
    expect(spanText(fieldAt(body, TARGET)?.span)).toBe(GROUP);
    expect(spanText(fieldAt(body, TARGET)?.extent)).toMatch(
      /^<m:mcdata-request-uri .*<\/m:mcdata-request-uri>$/s,
    );
    expect(spanText(fieldAt(body, `${TARGET}/@type`)?.extent)).toBe(" type = 'Normal'");
  });

  it("does not take another namespace or letter case for the real element", () => {
    const body = info('<Request-Type>a</Request-Type><request-type xmlns="urn:x">b</request-type>');
    expect(valuesBelow(body, PARAMS)).toEqual({ "other:Request-Type": "a", "other:request-type": "b" });
  });

  it.each([
    ["utf16le", `\uFEFF${documentOf("<request-type>é</request-type>")}`],
    ["latin1", `<?xml version="1.0" encoding="ISO-8859-1"?>${documentOf("<request-type>é</request-type>")}`],
  ] as const)("reads %s", (encoding, text) => {
    const body = bodyOf(Buffer.from(text, encoding), TYPE);
    expect([valueAt(body, `${PARAMS}/request-type`), problemsOf(body)]).toEqual(["é", []]);
  });

  it.each([
    [documentOf(REQUEST_TYPE).replace("</mcdata-Params>", ""), /^malformed: .*not well-formed XML/],
    [`${documentOf(REQUEST_TYPE)}x`, /^malformed: .*not well-formed XML/],
    [Buffer.from(documentOf(`${REQUEST_TYPE}<x>é</x>`), "latin1"), /^malformed: .*encoding/],
    [
      documentOf(REQUEST_TYPE).replaceAll("mcdatainfo", "mcdata-info"),
      /^malformed: .*is mcdata-info, not mcdatainfo/,
    ],
    [documentOf(REQUEST_TYPE).replace(/ xmlns="[^"]*"/, ""), /^malformed: .*has no namespace/],
    [documentOf(REQUEST_TYPE + REQUEST_TYPE), /^malformed: request-type is given more than once/],
    [
      documentOf(`${REQUEST_TYPE}<originated-by>sip:a@b</originated-by>`),
      /^remark: originated-by has no wrapper/,
    ],
  ])("reports one problem in %s, and keeps what parsed", (text, problem) => {
    const body = bodyOf(text, TYPE);
    expect(problemsOf(body)).toEqual([expect.stringMatching(problem)]);
    expect(valueAt(body, `${PARAMS}/request-type`)).toBe("a");
  });

  it.each([
    [`<!DOCTYPE mcdatainfo [<!ENTITY e "a">]>${documentOf("<request-type>&e;</request-type>")}`, "entities"],
    [documentOf("<a>".repeat(100) + "</a>".repeat(100)), "64 levels"],
    [documentOf("<a/>".repeat(30_000)), "20000 elements"],
  ])("hides a document that it will not read (%#)", (text, cause) => {
    const body = bodyOf(text, TYPE);
    expect([fieldAt(body, "mcdata-info")?.hidden, problemsOf(body)]).toEqual([
      expect.stringContaining(cause),
      [],
    ]);
  });
});

describe("encryption", () => {
  const ENCRYPTED =
    '<mcdata-request-uri type="Encrypted"><EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#">' +
    '<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><KeyName>IAAAAQ==</KeyName></KeyInfo><CipherData><CipherValue>' +
    "sLGys7S1tre4ubq7xmKfoVJWLGnxNbJ+mqoArlCo6c/ejvu3KPRHvnPIWXcuvy8yY40iik2S1Hi+Kq0RY5igZzSekWzIaNL8pOo=" +
    "</CipherValue></CipherData></EncryptedData></mcdata-request-uri>";

  it("opens an element", () => {
    const field = fieldAt(info(ENCRYPTED, EXAMPLE_KEYS), TARGET);
    expect(field).toMatchObject({ value: GROUP, kind: "uri", protection: { state: "opened" } });
    expect([spanText(field?.span), field?.span?.source.label]).toEqual([
      GROUP,
      "decrypted with CSK 20000001",
    ]);
  });

  it("hides it without the key", () => {
    const field = fieldAt(info(ENCRYPTED), TARGET);
    expect([field?.value, field?.protection?.state, field?.hidden]).toEqual([
      undefined,
      "no-key",
      field?.protection?.detail,
    ]);
  });

  it.each([`<p:mcdataURI>${GROUP}</p:mcdataURI>`, GROUP])("takes the plaintext %s", (text) => {
    const protection = { state: "opened", keyName: "CSK", detail: "" } as const;
    const keyring = { ...NO_KEYS, openXml: () => ({ protection, plaintext: Buffer.from(text) }) };
    expect(valueAt(info(ENCRYPTED, keyring), TARGET)).toBe(GROUP);
  });

  it("does not call a clear value protected for its attribute", () => {
    const body = info(
      `<mcdata-request-uri type="Encrypted"><mcdataURI>${GROUP}</mcdataURI></mcdata-request-uri>`,
    );
    expect([valueAt(body, TARGET), fieldAt(body, TARGET)?.protection]).toEqual([GROUP, undefined]);
  });

  it.each([
    "sip:bob@example.org",
    "sip:2KDFPCxMZjqRT9bX1ZINRv28P1vv6+Uyl83BPdXaBhx5dA4=;iv=wMHCw8TFxsfIycrL;key-id=IAAAAQ==;alg=128-aes-gcm@example.org",
  ])("reads the list entry %s", (uri) => {
    const list = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="${uri}"/></list></resource-lists>`;
    const entry = fieldAt(
      bodyOf(list, "application/resource-lists+xml", EXAMPLE_KEYS),
      "resource-lists/list/entry",
    );
    expect([entry?.value, spanText(entry?.span)]).toEqual(["sip:bob@example.org", "sip:bob@example.org"]);
  });
});

it("hands a GKTP element to the MIKEY decoder", () => {
  const body = bodyOf("<a><GKTP> 011A </GKTP></a>", "application/xml");
  expect(fieldAt(body, "xml/a/GKTP/i-message")).toBeDefined();
});
