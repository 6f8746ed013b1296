import { expect, it, vi } from "vitest";
import {
  bodyOf,
  CUT,
  fieldsAt,
  hex,
  joinBytes,
  lines,
  multipart,
  NO_KEYS,
  problemsOf,
  spanText,
  treeOf,
  valuesAt,
  valuesBelow,
  withoutField,
} from "../../../test/support/protocols/decoding.js";
import { fieldAt } from "../field.js";
import type { Field } from "../field.js";
import { LIMITS } from "../limits.js";

const MIXED = "multipart/mixed; boundary=b";
const TEXT = "Content-Type: text/plain";
const contents = (body: Field) => fieldsAt(body, "part").map(({ span }) => spanText(span));

it("names a part alike whether it is single, multipart or nested", () => {
  const inner = lines("--c", "Content-Type: Application/SDP", "", "v=0", "--c--");
  const nested = bodyOf(multipart([TEXT, "a"], ["Content-Type: multipart/related;boundary=c", inner]), MIXED);
  expect(valuesBelow(nested)).toMatchObject({
    sdp: "Application/SDP",
    "sdp/position": "2",
    "sdp/version": "0",
  });
  expect(valuesBelow(bodyOf("v=0", "application/sdp"))).toMatchObject({
    "sdp/position": "1",
    "sdp/version": "0",
  });
});

it("takes exactly one line end off a part, and passes over what only looks like a delimiter", () => {
  const content = "\r\n--bb\r\n--b--x\r\n \r\n";
  const body = bodyOf(joinBytes("preamble\r\n", multipart([TEXT, content], [TEXT, ""]), "epilogue"), MIXED);
  expect([contents(body), problemsOf(body)]).toEqual([[content, ""], []]);
});

it("reads a part without headers, and padded delimiters", () => {
  expect(contents(bodyOf("--b \t\r\n\r\na\r\n--b--", MIXED))).toEqual(["a"]);
});

it("gives a part an extent without which the body is whole", () => {
  const body = bodyOf(multipart([TEXT, "1"], [TEXT, "2"]), MIXED);
  expect(fieldsAt(body, "part").map(withoutField)).toEqual(
    [multipart([TEXT, "2"]), multipart([TEXT, "1"])].map(String),
  );
});

it("undoes base64", () => {
  const headers = "Content-Type: application/vnd.3gpp.mcdata-payload\r\nContent-Transfer-Encoding: BASE64";
  const body = bodyOf(multipart([headers, hex("03 01 78 0003 01 4869").toString("base64")]), MIXED);
  expect(valuesBelow(body, "payload")).toMatchObject({ size: "8", "payload/data": "Hi" });
});

it("gives the check of signatures the parts that follow it too", () => {
  const checkSignatures = vi.fn(() => []);
  const parts = multipart(
    ["Content-Type: application/vnd.3gpp.mcptt-signed+xml", "<s/>"],
    ["Content-ID: <a@b>", "x "],
  );
  bodyOf(parts, MIXED, { ...NO_KEYS, checkSignatures });
  expect(checkSignatures).toHaveBeenCalledWith(expect.anything(), new Map([["a@b", Buffer.from("x ")]]));
});

it.each([
  ["multipart/mixed", "--b\r\n\r\na\r\n--b--", /no boundary/, []],
  [MIXED, "--c\r\n\r\na\r\n--c--", /no part/, []],
  [MIXED, "--b\r\n\r\na", /no closing/, ["a"]],
  [MIXED, "--b\r\n\r\na\r\n--b\r\n", /no closing/, ["a"]],
  [MIXED, "--b\n\na\n--b--", /LF in place of CRLF/, ["a"]],
])("%s with %j is malformed", (type, content, problem, parts) => {
  const body = bodyOf(content, type);
  expect(body.problems).toMatchObject([{ level: "malformed", message: expect.stringMatching(problem) }]);
  expect(contents(body)).toEqual(parts);
});

it("lists the parts of a cut body that arrived whole", () => {
  const cut = multipart([TEXT, "whole"], [TEXT, "not whole"]).subarray(0, -12);
  const tree = treeOf(joinBytes(lines("MESSAGE sip:x SIP/2.0", `c: ${MIXED}`, ""), cut), CUT);
  expect([valuesAt(tree, "body/part/size"), problemsOf(tree)]).toEqual([["5"], []]);
  expect(fieldAt(tree, "body")?.hidden).toBe(CUT.incomplete.detail);
});

it("hides what lies past the limits, and finds no fault in it", () => {
  const many = bodyOf(multipart(...Array<[string, string]>(LIMITS.mimeParts + 5).fill([TEXT, "a"])), MIXED);
  expect([many.hidden, problemsOf(many)]).toEqual([expect.stringContaining("256 parts"), []]);

  let deep = "a";
  for (let level = 20; level > 0; level--) {
    deep = lines(
      `--${level}`,
      `Content-Type: multipart/mixed;boundary=${level + 1}`,
      "",
      deep,
      `--${level}--`,
    );
  }
  const body = bodyOf(deep, "multipart/mixed;boundary=1");
  expect([body.hidden, problemsOf(body)]).toEqual([expect.stringContaining("8 levels"), []]);
});

it("holds a delimiter to all of a long boundary, among lines that nearly match it", () => {
  const boundary = "a".repeat(200_000);
  const content = `${`--${boundary.slice(1)}x\r\n`.repeat(8)}${"a".repeat(8_000_000)}`;
  const body = bodyOf(
    `--${boundary}\r\n\r\n${content}\r\n--${boundary}--`,
    `multipart/mixed;boundary=${boundary}`,
  );
  expect(valuesAt(body, "part/size")).toEqual([String(content.length)]);
});
