import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import {
  CUT,
  everythingShown,
  joinBytes,
  lines,
  messageOf,
  multipart,
  NO_KEYS,
  treeOf,
} from "../../../test/support/protocols/decoding.js";
import { decodeBody, decodeMessage } from "../decode.js";
import { sameValue } from "./equality.js";
import { valueAt } from "../field.js";
import { maskedBytes } from "./mask.js";
import { bytesOf, derived, slice } from "../spans.js";

const SECRET = "Zq9Xw8Yv7Tu6";
const INFO = "application/vnd.3gpp.mcdata-info+xml";
const TOKEN = `<mcdata-access-token><mcdataString>${SECRET}</mcdataString></mcdata-access-token>`;
const JSON_TOKEN = `{"access_token": "${SECRET}"}`;

const sip = (...headers: string[]) => lines("REGISTER sip:example.org SIP/2.0", ...headers, "");
const http = (...headers: string[]) => lines("POST / HTTP/1.1", "Host: example.org", ...headers, "");
const body = (type: string, content: string | Buffer) => joinBytes(http(`Content-Type: ${type}`), content);
const info = (params: string) =>
  `<mcdatainfo xmlns="urn:3gpp:ns:mcdataInfo:1.0"><mcdata-Params>${params}</mcdata-Params></mcdatainfo>`;

const CARRIERS: [string, string | Buffer][] = [
  ["a digest response", sip(`Authorization: Digest username="a", response="${SECRET}"`)],
  ["IPsec keys", sip(`WWW-Authenticate: Digest nonce="n", ck="${SECRET}",\r\n ik="${SECRET}"`)],
  ["IPsec keys without commas", sip(`WWW-Authenticate: Digest nonce="n" ck="${SECRET}"`)],
  ["a bearer token", http(`Authorization: Bearer ${SECRET}`)],
  ["a token without a scheme", http(`Proxy-Authorization: ${SECRET}`)],
  ["a header without a colon", http(`Authorization Bearer ${SECRET}`)],
  ["a token on a line of its own", http("Authorization: Bearer", SECRET)],
  ["cookies", http(`Cookie: a=${SECRET}`, `Set-Cookie: b=${SECRET}; Secure`)],
  [
    "a trailer",
    http("Transfer-Encoding: chunked") + lines("1", "a", "0", `Authorization: Bearer ${SECRET}`, ""),
  ],
  [
    "a trailer without a body",
    http("Transfer-Encoding: chunked") + lines("0", `Set-Cookie: a=${SECRET}`, ""),
  ],
  ["a query", lines(`GET /a?x=1&access_token=${SECRET}&y=2 HTTP/1.1`, "Host: example.org", "")],
  ["a redirection", lines("HTTP/1.1 302 Found", `Location: https://example.org/?code=${SECRET}`, "")],
  ["a form", body("application/x-www-form-urlencoded", `user=a&password=${SECRET}`)],
  ["JSON", body("application/json", `{"a": [${JSON_TOKEN}], "id_token": ["${SECRET}"]}`)],
  ["broken JSON", body("application/json", JSON_TOKEN.slice(0, -2))],
  ["JSON called text", body("text/plain", `{"code":"${SECRET}"}`)],
  ["JSON called a form", body("application/x-www-form-urlencoded", JSON_TOKEN)],
  ["mcdata-info", body(INFO, info(TOKEN))],
  [
    "a token beside its wrapper",
    body(INFO, info(`<mcdata-access-token>${SECRET}<mcdataString/></mcdata-access-token>`)),
  ],
  ["XML with a lost bracket", body(INFO, info(TOKEN.slice(1)))],
  [
    "XML with a token in a tag",
    body(INFO, info(`<mcdata-access-token ${SECRET} ${SECRET}></mcdata-access-token>`)),
  ],
  ["XML without an end tag", body(INFO, info(`<mcdata-access-token>${SECRET}`))],
  [
    "a KMS key",
    body("application/xml", `<k:a xmlns:k="urn:k"><k:UserDecryptKey>${SECRET}</k:UserDecryptKey></k:a>`),
  ],
  ["SDP keys", body("application/sdp", lines("v=0", `k=clear:${SECRET}`, `a=crypto:1 A inline:${SECRET}`))],
  ["a wrong boundary", body("multipart/mixed;boundary=c", multipart([`Content-Type: ${INFO}`, info(TOKEN)]))],
  ["a part without its blank line", body("multipart/mixed;boundary=b", lines("--b", info(TOKEN), "--b--"))],
  ["an MSRP chunk", lines("MSRP t001 SEND", `Content-Type: ${INFO}`, "", TOKEN, "-------t001+")],
  [
    "chunks",
    http("Content-Type: application/json", "Transfer-Encoding: chunked") +
      lines("13", JSON_TOKEN.slice(0, 19), "d", JSON_TOKEN.slice(19), "0", ""),
  ],
];

it.each(CARRIERS)("shows nothing of %s", (_, raw) => {
  expect(String(raw)).toContain(SECRET.slice(1));
  expect(everythingShown(treeOf(raw))).not.toContain(SECRET.slice(1, 7));
});

it.each(CARRIERS)("shows nothing of %s, wherever the message is cut", (_, raw) => {
  const { protocol, isRequest } = messageOf(raw);
  const bytes = joinBytes(raw);
  for (let size = 1; size <= bytes.length; size++) {
    const tree = treeOf(bytes.subarray(0, size), { ...CUT, protocol, isRequest });
    expect(everythingShown(tree)).not.toContain(SECRET.slice(1, 7));
  }
});

it("masks all of a compressed body that holds a secret", () => {
  const head = http("Content-Type: application/json", "Content-Encoding: gzip");
  const compressed = gzipSync(JSON_TOKEN);
  const message = messageOf(joinBytes(head, compressed));
  expect(String(maskedBytes(decodeMessage(message, NO_KEYS), message.raw))).toBe(
    head + "*".repeat(compressed.length),
  );
});

it("masks the very bytes of each chunk that a secret runs through, in a copy", () => {
  const chunks = ['>{"code":"ab<', ">cd<", '>e","a":1}<'].map((text) =>
    derived("chunk", Buffer.from(text), []),
  );
  const data = chunks.map((chunk) => slice(chunk, 1, chunk.end - 1));
  const tree = decodeBody(
    derived("joined", Buffer.concat(data.map(bytesOf)), data),
    "application/json",
    NO_KEYS,
  );
  expect(chunks.map(({ source }) => String(maskedBytes(tree, source)))).toEqual([
    '>{"code":"**<',
    ">**<",
    '>*","a":1}<',
  ]);
  expect(String(chunks[1]?.source.bytes)).toBe(">cd<");
});

it("still compares a URL whose credential has become a digest", () => {
  const url = `https://example.org/f?access_token=${SECRET}`;
  const shown =
    valueAt(treeOf(lines("HTTP/1.1 201 Created", `Location: ${url}`, "")), "header/Location") ?? "";
  expect([sameValue("uri", shown, url), sameValue("uri", shown, `${url}x`)]).toEqual([true, false]);
});

it("takes a URL with masses of credentials for one secret", () => {
  const tree = treeOf(lines(`GET /a?${`code=${SECRET}&`.repeat(1000)} HTTP/1.1`, ""), { protocol: "http" });
  expect(tree.children.find(({ name }) => name === "target")).toMatchObject({ secret: true, children: [] });
  expect(everythingShown(tree)).not.toContain(SECRET.slice(1, 7));
});
