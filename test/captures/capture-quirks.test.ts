/**
 * Faults that users report against other tools, as far as they show only in a whole run. The kinds that one
 * layer settles are tested beside that layer.
 */
import { describe, expect, it } from "vitest";
import { check } from "../../src/pipeline/check.js";
import { record } from "../../src/flows/record.js";
import { CaptureSyntax, pcapFile, RAW_IP, saveCapture } from "../support/network/capture-files.js";
import { bytes, ethernet, IP_PROTOCOL, ipFragments } from "../support/network/packets.js";
import { itForEachSample } from "../support/judging/each-sample.js";
import { PASSING_SAMPLES, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { judgeFrames, Script } from "../support/judging/script.js";
import { addParts, scriptOnTcp } from "../support/program/small-heap.js";

const SESSION = "6.1.11-pass.pcap";
const COMPACT: Record<string, string> = {
  via: "v",
  from: "f",
  to: "t",
  "call-id": "i",
  contact: "m",
  "content-length": "l",
  "content-type": "c",
  "accept-contact": "a",
};

function rewriteHeads(script: Script, rewrite: (head: string) => string): Script {
  for (const line of script.lines.filter(({ label }) => label.startsWith("SIP")))
    line.text = line.text.replace(/^[^]*?\r\n\r\n/, rewrite);
  return script;
}

describe.each([
  ["as sent", Script.of],
  ["on TCP", scriptOnTcp],
])("a run with its SIP %s", (_, scriptOf) => {
  itForEachSample(
    // The off-network samples have no SIP.
    PASSING_SAMPLES.filter((name) => !name.startsWith("7.")),
    "passes with compact and lower-case headers without a space: %s",
    async (name) => {
      const script = rewriteHeads(await scriptOf(name), (head) =>
        head.replace(
          /^([\w-]+): */gm,
          (_, header: string) => `${COMPACT[header.toLowerCase()] ?? header.toLowerCase()}:`,
        ),
      );
      expect((await script.judge()).verdict).toBe("pass");
    },
  );

  it("is read with bare line feeds, and fails for them", async () => {
    const report = await rewriteHeads(await scriptOf(SESSION), (head) =>
      head.replaceAll("\r\n", "\n"),
    ).judge();
    expect(report.verdict).toBe("fail");
    expect(JSON.stringify(report)).toContain("bare LF");
  });

  it("passes with zero bytes in a part before those that count", async () => {
    const script = await scriptOf(SESSION);
    addParts(script.line("SIP INVITE"), ["Content-Type: application/octet-stream\r\n\r\n\0a\0\r\n\0"]);
    expect((await script.judge()).verdict).toBe("pass");
  });
});

it.each(["the SS", "the UE"])(
  "passes where %s sends an MSRP REPORT that is answered with 200",
  async (sender) => {
    const script = await Script.of(SESSION);
    const [send, ok] = [script.line("MSRP SEND"), script.line("MSRP 200")];
    const [asking, answering] = sender === "the UE" ? [send, ok] : [ok, send];
    const message = (model: typeof send, start: string, headers: string) => {
      const paths = model.text.match(/^(To|From)-Path:.*\r\n/gm)!.join("");
      return { ...model, text: `MSRP rep1 ${start}\r\n${paths}${headers}-------rep1$\r\n` };
    };
    const report = script.insertAfter(
      ok,
      message(asking, "REPORT", "Message-ID: m001\r\nByte-Range: 1-0/0\r\nStatus: 000 200 OK\r\n"),
    );
    script.insertAfter(report, message(answering, "200 OK", ""));
    expect((await script.judge()).verdict).toBe("pass");
  },
);

it("gives a notice and no fail where only the first fragment of the INVITE was captured", async () => {
  const script = await Script.of(SESSION);
  for (const line of script.lines.filter(({ label }) => label.startsWith("SIP")))
    Object.assign(line, { link: undefined, text: line.text.replaceAll("SIP/2.0/TCP", "SIP/2.0/UDP") });
  const { source, destination } = script.line("SIP INVITE");
  const frames = script.frames().map((frame) => {
    if (!frame.bytes.includes("INVITE sip:")) return frame;
    const [first] = ipFragments(IP_PROTOCOL.udp, frame.bytes.subarray(20), 1200, {
      source: source.address,
      destination: destination.address,
    });
    return { ...frame, bytes: first };
  });
  const { verdict, captures } = await judgeFrames(frames);
  expect(verdict).toBe("inconclusive");
  expect(captures[0].health.map(({ kind }) => kind)).toEqual(["lost-fragment"]);
});

it("reads two interfaces with different link types and time resolutions as one clock", async () => {
  const frames = (await Script.of(SESSION)).frames();
  const syntax = new CaptureSyntax();
  const packets = frames.map(({ bytes: packet, time }, index) => {
    const microseconds = BigInt(Math.round(time * 1e6));
    return index % 2 === 0
      ? syntax.packet(0, microseconds, packet)
      : syntax.packet(1, 1000n * microseconds, ethernet(packet));
  });
  const mixed = saveCapture(
    bytes(
      syntax.section(),
      syntax.interface(RAW_IP),
      syntax.interface(1, syntax.option(9, Buffer.of(9))),
      ...packets,
    ),
  );
  const timesIn = async (path: string) => (await record([path])).messages.map(({ last }) => last);
  expect(await timesIn(mixed)).toEqual(await timesIn(saveCapture(pcapFile(frames))));
  expect((await check(mixed, SAMPLE_INPUTS)).verdict).toBe("pass");
});
