import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import {
  allFields,
  bodyOf,
  joinBytes,
  lines,
  multipart,
  problemsOf,
  spanText,
  treeOf,
  valuesAt,
  valuesBelow,
} from "../../../test/support/protocols/decoding.js";
import { fieldAt, valueAt } from "../field.js";
import { LIMITS } from "../limits.js";

const post = (headers: string[], ...body: (string | Buffer)[]) =>
  treeOf(joinBytes(lines("POST /files HTTP/1.1", ...headers, ""), ...body));

describe("the head", () => {
  it.each([
    ["/files?a=1", "TLS", "https://example.org:8443/files?a=1"],
    ["/files", "TCP", "http://example.org:8443/files"],
    ["https://other.example/f", "TCP", "https://other.example/f"],
    ["example.org:443", "TCP", undefined],
  ] as const)("the target %s over %s is the URI %s", (target, transport, uri) => {
    const tree = treeOf(lines(`POST ${target} HTTP/1.1`, "host: example.org:8443", ""), { transport });
    expect(valuesBelow(tree)).toMatchObject({ target, "header/Host/host": "example.org" });
    expect(valueAt(tree, "uri")).toBe(uri);
  });

  it.each(["sip:dora@example.org", '"sip:dora@example.org"', '"Dora" <sip:dora@example.org>'])(
    "the identity %s",
    (sent) => {
      expect(valueAt(post([`P-Asserted-Identity: ${sent}`]), "header/P-Asserted-Identity")).toBe(
        "sip:dora@example.org",
      );
    },
  );

  it("shows a token as the start of its SHA-256", () => {
    expect(valuesBelow(post(["Authorization: Bearer abc"]), "header")).toEqual({
      Authorization: "Bearer",
      "Authorization/token": "sha256:ba7816bf8f01cfea",
    });
  });

  it.each(["Bearer", "Bearer a b", 'Bearer "abc"', "abc.def"])("Authorization: %s is malformed", (value) => {
    expect(problemsOf(post([`Authorization: ${value}`]))).toEqual([
      expect.stringMatching(/^malformed: The Authorization/),
    ]);
  });
});

describe("the body", () => {
  it("is dechunked", () => {
    const tree = post(
      ["Transfer-Encoding: chunked"],
      lines("3;x=y", "abc", "A", "0123456789", "0", "X: 1", ""),
    );
    expect(spanText(fieldAt(tree, "body/part")?.span)).toBe("abc0123456789");
    expect(fieldAt(post(["Transfer-Encoding: chunked"], lines("0", "")), "body")).toBeUndefined();
  });

  it.each([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
    ["deflate", deflateRawSync],
    ["br", brotliCompressSync],
  ])("is decompressed from %s", (coding, compress) => {
    const tree = post([`Content-Encoding: ${coding}`, "Content-Type: application/json"], compress('{"a":1}'));
    expect(valuesBelow(tree, "body")).toMatchObject({ size: "7", "json/a": "1" });
  });

  it("is malformed where its coding is broken, and only hidden where it is unknown", () => {
    expect(problemsOf(post(["Content-Encoding: gzip"], "abc"))).toEqual([
      expect.stringMatching(/^malformed.*gzip/),
    ]);
    const unknown = post(["Content-Encoding: zstd"], "abc");
    expect([problemsOf(unknown), fieldAt(unknown, "body/part")?.hidden]).toEqual([
      [],
      expect.stringContaining("zstd"),
    ]);
  });

  it("is hidden where it expands past the limit", () => {
    const member = gzipSync(Buffer.alloc(LIMITS.decompressedBytes / 128));
    const tree = post(["Content-Encoding: gzip"], ...Array<Buffer>(129).fill(member));
    expect([problemsOf(tree), fieldAt(tree, "body/part")?.hidden]).toEqual([
      [],
      expect.stringContaining("limit"),
    ]);
  });

  it("is neither copied nor spelt out", () => {
    const file = Buffer.alloc(5_000_000, 0xab);
    const tree = post(
      ["Content-Type: multipart/mixed;boundary=b"],
      multipart(["Content-Type: application/octet-stream", file]),
    );
    expect(valueAt(tree, "body/octet-stream/data")).toBe(`${"ab".repeat(16)}… (5000000 octets)`);
    expect(new Set(allFields(tree).flatMap(({ span }) => span?.source ?? [])).size).toBe(1);
  });
});

describe("JSON and forms", () => {
  it("lists members and items, with their places", () => {
    const body = bodyOf('{"é":"a\\"}", "list":[1,{"b":null},"c"], "size":2, "empty":{}}', "application/json");
    expect(valuesBelow(body, "json")).toMatchObject({ é: 'a"}', "list/item/b": "null", "other:size": "2" });
    expect(valuesAt(body, "json/list/item")).toEqual(["1", undefined, "c"]);
    expect(spanText(fieldAt(body, "json/list")?.extent)).toBe('"list":[1,{"b":null},"c"]');
  });

  it("hides JSON that is nested past the limit", () => {
    const body = bodyOf("[".repeat(1000) + "]".repeat(1000), "application/json");
    expect(fieldAt(body, "json")?.hidden).toContain("64 levels");
  });

  it("decodes a form, and gives a secret the digest that it has in a header", () => {
    const body = bodyOf("scope=a+b%3Ac&access_token=%61bc", "application/x-www-form-urlencoded");
    expect(valuesBelow(body, "form")).toMatchObject({
      scope: "a b:c",
      access_token: "sha256:ba7816bf8f01cfea",
    });
  });
});
