import { expect, it } from "vitest";
import { bodyOf, hex, lines, multipart, treeOf } from "../../../test/support/protocols/decoding.js";
import { summarise } from "./summary.js";

const SIGNALLING = "application/vnd.3gpp.mcdata-signalling";
const STAMP = "00".repeat(37);

it.each([
  [`01 ${STAMP} 82`, "SDS asking READ"],
  [`02 ${STAMP}`, "FD"],
  [`05 04 ${STAMP}`, "DELIVERED AND READ"],
  ["4b", "DEFERRED DATA REQUEST"],
  [`45 ${"ff".repeat(60)}`, "protected SDS NOTIFICATION"],
])("sums up %s as %s", (digits, words) => {
  expect(summarise(bodyOf(hex(digits), SIGNALLING))).toBe(words);
});

it("names a status after its signalling", () => {
  const parts = multipart(
    ["Content-Type: application/vnd.3gpp.mcdata-payload", hex("03 01 78 0002 06 31")],
    [`Content-Type: ${SIGNALLING}`, hex(`01 ${STAMP}`)],
  );
  expect(summarise(bodyOf(parts, "multipart/mixed;boundary=b"))).toBe("SDS, status 1");
});

it("falls back on the request type", () => {
  const xml = "<mcdatainfo><mcdata-Params><request-type>notify</request-type></mcdata-Params></mcdatainfo>";
  expect(summarise(bodyOf(xml, "application/vnd.3gpp.mcdata-info+xml"))).toBe("notify");
});

it.each([
  [["MSRP t001 SEND", "Byte-Range: 1-0/0", "-------t001$"], "empty"],
  [["MSRP t001 SEND", "Byte-Range: 1-1/9", "", "a", "-------t001+"], "chunk 1-1/9"],
  [["MSRP t001 200 OK", "-------t001$"], ""],
  [["BYE sip:x SIP/2.0", ""], ""],
])("sums up %j as %j", (message, words) => {
  expect(summarise(treeOf(lines(...message)))).toBe(words);
});
