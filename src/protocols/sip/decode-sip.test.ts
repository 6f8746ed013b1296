import { describe, expect, it } from "vitest";
import {
  CUT,
  fieldsAt,
  lines,
  problemsOf,
  spanText,
  treeOf,
  valuesAt,
  valuesBelow,
  withoutField,
} from "../../../test/support/protocols/decoding.js";
import { fieldAt } from "../field.js";

const START = "MESSAGE sip:psi@example.org SIP/2.0";
const request = (...headers: string[]) => treeOf(lines(START, ...headers, ""));

describe("a sound message", () => {
  it("has its start line, and no body without body bytes", () => {
    expect(valuesBelow(request())).toStrictEqual({
      transport: "TCP",
      ip: undefined,
      "ip/source": "192.0.2.10",
      "ip/destination": "192.0.2.1",
      "ip/destination-port": "5060",
      method: "MESSAGE",
      "request-uri": "sip:psi@example.org",
      version: "SIP/2.0",
      header: undefined,
    });
    expect(valuesBelow(treeOf(lines("SIP/2.0 486 Busy Here", "")))).toMatchObject({
      status: "486",
      reason: "Busy Here",
    });
  });

  it("expands compact names, unfolds, and takes values apart", () => {
    const tree = request(
      "v: SIP / 2.0 / UDP",
      "  [2001:db8::1] : 5060 ; branch=z9hG4bK1;rport",
      'f: "Dora, \\"D\\" <1>" <sip:dora@example.org;user=ip>;TAG=a1',
      "t : sip:psi@example.org;tag=b2",
      "cseq: 007  MESSAGE",
      "x: 1800;refresher=uac",
      'c: Multipart/Mixed; boundary="a;b"',
      "Date: Tue, 14 Nov 2023 22:13:20 GMT",
      "P-Asserted-Identity: tel:1;phone-context=example.org",
      "constructor: a, b;c",
    );
    expect(problemsOf(tree)).toEqual([]);
    expect(valuesBelow(tree, "header")).toEqual({
      Via: "SIP/2.0/UDP [2001:db8::1]:5060",
      "Via/protocol": "SIP/2.0",
      "Via/transport": "UDP",
      "Via/sent-by": "[2001:db8::1]:5060",
      "Via/sent-by/host": "2001:db8::1",
      "Via/sent-by/port": "5060",
      "Via/sent-by/address": "2001:db8::1",
      "Via/branch": "z9hG4bK1",
      "Via/rport": "",
      From: "sip:dora@example.org;user=ip",
      "From/display-name": 'Dora, "D" <1>',
      "From/tag": "a1",
      To: "sip:psi@example.org",
      "To/tag": "b2",
      CSeq: "7 MESSAGE",
      "CSeq/number": "007",
      "CSeq/method": "MESSAGE",
      "Session-Expires": "1800",
      "Session-Expires/refresher": "uac",
      "Content-Type": "Multipart/Mixed",
      "Content-Type/boundary": "a;b",
      Date: "2023-11-14T22:13:20Z",
      "P-Asserted-Identity": "tel:1;phone-context=example.org",
      constructor: "a, b;c",
    });
  });

  it("gives one field for each value of a list, joined or repeated", () => {
    const tree = request("Route: <sip:a,b@x;lr>, <sip:y>", "Route: <sip:z>", "Supported:");
    expect(valuesAt(tree, "header/Route")).toEqual(["sip:a,b@x;lr", "sip:y", "sip:z"]);
    expect(valuesAt(tree, "header/Supported")).toEqual([""]);
  });

  it("splits and decodes feature tags", () => {
    const tree = request(
      'a: *;+g.3gpp.icsi-ref="urn%3Aa,urn%3ab";require, *;g.3gpp.mcdata.fd',
      'm: <sip:x>;+sip.instance="<urn:a,b>"',
    );
    expect(valuesAt(tree, "header/Accept-Contact/+g.3gpp.icsi-ref")).toEqual(["urn:a", "urn:b"]);
    expect(valuesAt(tree, "header/Accept-Contact/g.3gpp.mcdata.fd")).toEqual([""]);
    expect(valuesAt(tree, "header/Contact/+sip.instance")).toEqual(["<urn:a,b>"]);
  });

  it("places values in octets, and extents so that the rest stays sound", () => {
    const tree = request('From: "Zoë" <sip:zoe@x>;tag=1;a', "Supported: timer, 100rel");
    expect(spanText(fieldAt(tree, "header/From")?.span)).toBe("sip:zoe@x");
    const without = (path: string) =>
      fieldsAt(tree, path).map((field) => withoutField(field).split("\r\n").slice(1, -2));
    expect(without("header/From")).toEqual([["Supported: timer, 100rel"]]);
    expect(without("header/From/tag")[0]?.[0]).toBe('From: "Zoë" <sip:zoe@x>;a');
    expect(without("header/Supported").map((headers) => headers[1])).toEqual([
      "Supported: 100rel",
      "Supported: timer",
    ]);
  });
});

describe("faults", () => {
  it.each([
    [["i: a", "Call-ID: a"], /^malformed: The Call-ID header is given more than once/],
    [["Max-Forwards 70"], /^malformed: .*"Max-Forwards 70" has no colon/],
    [["Max-Forwards: many"], /^malformed: The Max-Forwards/],
    [["From: <sip:dora@example.org;tag=1"], /^malformed: The From/],
    [["To: dora"], /^malformed: The To/],
    [["Contact: <>"], /^malformed: The Contact/],
    [["Via: 192.0.2.1"], /^malformed: The Via/],
    [["CSeq: MESSAGE"], /^malformed: The CSeq/],
    [["Date: today"], /^malformed: The Date/],
    [["History-Info: nobody"], /^malformed: The History-Info/],
    [["a: *;+g.3gpp.icsi-ref=urn%3Aa"], /^malformed: .*icsi-ref is not in quotes/],
  ])("%j", (headers, problem) => {
    expect(problemsOf(request(...headers))).toEqual([expect.stringMatching(problem)]);
  });

  it.each(["BYE <sip:x> SIP/2.0", "BYE SIP/2.0 ", "BYE sip:x SIP/two", "SIP/2.0 2000 OK"])(
    "the start line %s",
    (line) => {
      expect(problemsOf(treeOf(lines(line, "")))[0]).toMatch(/^malformed/);
    },
  );

  it("repeats those of the framing, and does not report them again", () => {
    const problems = [{ level: "malformed", message: "Wrong length", source: "RFC 3261" }] as const;
    expect(problemsOf(treeOf(`${START}\nContent-Length: x\n\nabc`, { problems }))).toEqual([
      "malformed: Wrong length",
    ]);
  });
});

describe("an incomplete message", () => {
  it("lists the complete lines, and hides the rest", () => {
    const tree = treeOf(`${lines(START, "Call-ID: a")}From: <sip:do`, CUT);
    expect(valuesBelow(tree, "header")).toEqual({ "Call-ID": "a" });
    expect([tree.hidden, fieldAt(tree, "header")?.hidden]).toEqual([
      CUT.incomplete.detail,
      CUT.incomplete.detail,
    ]);
  });

  it("does not hide a header block that is whole", () => {
    const tree = treeOf(`${lines(START, "c: application/sdp", "")}v=`, CUT);
    expect(fieldAt(tree, "header")?.hidden).toBeUndefined();
    expect(fieldAt(tree, "body")).toMatchObject({ hidden: CUT.incomplete.detail, children: [] });
  });
});
