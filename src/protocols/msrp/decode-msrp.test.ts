import { expect, it } from "vitest";
import {
  lines,
  problemsOf,
  spanText,
  treeOf,
  valuesAt,
  valuesBelow,
} from "../../../test/support/protocols/decoding.js";
import { fieldAt } from "../field.js";

const TO = "To-Path: msrp://relay.example.org;tcp msrp://[2001:db8::1]:2855/ss;tcp";
const FROM = "From-Path: msrp://192.0.2.10:2855/s1;tcp";
const send = (...rest: string[]) => treeOf(lines("MSRP t001 SEND", TO, FROM, ...rest));

it("reads a SEND without a body", () => {
  const tree = send("Message-ID: m001", "Byte-Range: 1-0/*", "-------t001$");
  expect(problemsOf(tree)).toEqual([]);
  expect(valuesAt(tree, "header/To-Path/host")).toEqual(["relay.example.org", "2001:db8::1"]);
  expect(valuesBelow(tree, "header/Byte-Range")).toEqual({ start: "1", end: "0", total: "*" });
  expect(valuesBelow(tree, "end-line")).toEqual({ transaction: "t001", flag: "$" });
  expect(tree.children.map(({ name }) => name)).toEqual([
    "transport",
    "transaction",
    "method",
    "header",
    "end-line",
  ]);
});

it("reads a response", () => {
  const tree = treeOf(lines("MSRP t001 481 No Session", TO, FROM, "-------t002+"));
  expect(valuesBelow(tree)).toMatchObject({
    status: "481",
    reason: "No Session",
    "end-line/transaction": "t002",
  });
});

it("takes only the last line end off the data", () => {
  const tree = send("Content-Type: text/plain", "", "a", "-------other$", "", "-------t001$");
  expect(spanText(fieldAt(tree, "data")?.span)).toBe("a\r\n-------other$\r\n");
  expect(valuesBelow(tree)).toMatchObject({ "data/size": "18", body: "text/plain", "body/part/size": "18" });
});

it.each([
  ["1-1/2", "+"],
  ["2-2/2", "$"],
  ["1-1/2", "#"],
])("gives the chunk %s with the flag %s data but no body", (range, flag) => {
  const tree = send(`Byte-Range: ${range}`, "Content-Type: text/plain", "", "a", `-------t001${flag}`);
  expect([valuesAt(tree, "data/size"), valuesAt(tree, "body")]).toEqual([["1"], []]);
});

it.each([
  [["MSRP t1 SEND", TO, FROM], /^malformed: The transaction/],
  [["MSRP t001 SEND", FROM, TO], /^malformed: To-Path and From-Path/],
  [["MSRP t001 SEND", "To-Path: sip:a@example.org", FROM], /^malformed: The To-Path/],
  [["MSRP t001 SEND", TO, FROM, "Byte-Range: 1-5"], /^malformed: The Byte-Range/],
  [["MSRP t001 SEND", TO, FROM, "Message-ID: 1"], /^remark: The Message-ID/],
])("reports %j", (head, problem) => {
  expect(problemsOf(treeOf(lines(...head, "-------t001$")))).toEqual([expect.stringMatching(problem)]);
});
