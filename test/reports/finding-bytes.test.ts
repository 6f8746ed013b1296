/** At a finding: the bytes as they were sent, and as they should have been. */
import { describe, expect, it } from "vitest";
import { check } from "../../src/index.js";
import { FORMATS } from "../../src/report/formats.js";
import type { Excerpt } from "../../src/result/finding-bytes.js";
import type { Report } from "../../src/result/report.js";
import { sample, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { edit, Script } from "../support/judging/script.js";

function marked({ octets, offset, marks }: Excerpt): string {
  return marks.map(({ start, end }) => octets.slice(start - offset, end - offset)).join("|");
}

function firstFault({ runs }: Report) {
  return runs[0].steps.flatMap(({ findings }) => findings).find(({ severity }) => severity === "fail")!;
}

async function after(change: (script: Script) => unknown, name = "6.1.11-pass.pcap") {
  const script = await Script.of(name);
  change(script);
  const report = await script.judge({ test: name.split("-")[0] });
  return { script, report, bytes: firstFault(report).bytes! };
}

const invite = (script: Script) => script.line("SIP INVITE");
const sds = (script: Script) => script.line("MSRP SEND", 2);

describe("a finding in text", () => {
  it.each([
    ["a wrong value", ">group-sds-session<", ">group-sds<", "group-sds", "group-sds-session"],
    ["a wrong SDP attribute", "setup:actpass", "setup:active", "active", "actpass"],
    ["a forbidden header", "Max-Forwards", "Answer-Mode: Auto\r\nMax-Forwards", "Answer-Mode: Auto\r\n", ""],
  ])("marks %s, and says what should stand there", async (_, from, to, mark, expectedText) => {
    const { script, bytes } = await after((s) => edit(invite(s), from, to));
    expect(bytes.excerpts).toMatchObject([{ offset: 0, octets: invite(script).text }]);
    expect([marked(bytes.excerpts[0]), bytes.expectedText]).toEqual([mark, expectedText]);
  });

  it.each([
    [/P-Preferred-Service.*\r\n/, "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"],
    [";explicit", ";explicit"],
    ["a=setup:actpass\r\n", "a=setup:actpass"],
  ])("writes out the missing %s", async (gone, expectedText) => {
    expect((await after((s) => edit(invite(s), gone, ""))).bytes).toMatchObject({
      isMissing: true,
      expectedText,
    });
  });

  it.each([
    ["</request-type>", "</request-typ>", "</request-typ>"],
    ["<request-type>", "<request-type a=b>", "<request-type a=b>"],
    [">group-sds-session<", ">a&nbsp;b<", "&nbsp;"],
  ])("marks only the bad tag of malformed XML: %s", async (from, to, mark) => {
    expect(marked((await after((s) => edit(invite(s), from, to))).bytes.excerpts[0])).toBe(mark);
  });

  it("marks a wrong status", async () => {
    const { bytes } = await after((s) => edit(s.line("MSRP 200", 3), "200 OK", "415 No"));
    expect([marked(bytes.excerpts[0]), bytes.expectedText]).toEqual(["415", "200"]);
  });
});

describe("a finding in a binary message", () => {
  it("has both octets with their bits, also in the HTML", async () => {
    const { bytes, report } = await after((s) => edit(sds(s), "\x81\r\n--", "\x82\r\n--"));
    expect(marked(bytes.excerpts[0])).toBe("\x82");
    const identifier = { bits: "1000 ....", meaning: "identifier of disposition-request" };
    expect(bytes).toMatchObject({
      actualOctets: { hex: "82", layout: [identifier, { bits: ".... 0010", meaning: "READ" }] },
      expectedOctets: { hex: "81", layout: [identifier, { bits: ".... 0001", meaning: "DELIVERY" }] },
    });
    expect(await FORMATS.html.render(report)).toMatch(
      /<mark>82 <\/mark>[^]*Expected octets.*<code>81<\/code>/,
    );
  });

  it("has the octet that is missing", async () => {
    const { bytes } = await after((s) => edit(sds(s), "\x81\r\n--", "\r\n--"));
    expect(bytes).toMatchObject({ isMissing: true, expectedOctets: { hex: "81" } });
  });

  it("leads from the plaintext back to the message as sent", async () => {
    const { excerpts, expectedOctets } = firstFault(
      await check(sample("6.3.1-fail.pcap"), SAMPLE_INPUTS),
    ).bytes!;
    expect(excerpts.map(({ source }) => source)).toEqual(["decrypted with GMK 0a1b2c3d", "SIP message"]);
    expect([marked(excerpts[0]), marked(excerpts[1])[0], expectedOctets?.hex]).toEqual(["2", "\x43", "31"]);
  });
});

it("masks a token in the bytes, and never offers the right one", async () => {
  const upload = (script: Script) => script.line("HTTP POST", 2);
  const { script, bytes } = await after((s) => edit(upload(s), "Bearer e", "Bearer f"), "6.2.13-pass.pcap");
  expect(marked(bytes.excerpts[0])).toMatch(/^\*{16,}$/);
  expect(bytes.expectedText).toBeUndefined();
  expect(JSON.stringify(bytes)).not.toContain(/Bearer f(\S{12})/.exec(upload(script).text)![1]);
  expect(bytes.excerpts[0].octets.length).toBeLessThan(bytes.excerpts[0].size);
});
