/** Past each limit on a single item, the whole program gives an inconclusive verdict or refuses the file. */
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { CAPTURE_LIMITS } from "../../src/capture/limits.js";
import { YAML_LIMITS } from "../../src/common/yaml-file.js";
import { NETWORK_LIMITS } from "../../src/network/limits.js";
import {
  MAX_HEAD_BYTES,
  MAX_HEAD_LINES,
  MAX_MESSAGE_BYTES,
  MAX_START_LINE_BYTES,
} from "../../src/protocols/framing/limits.js";
import { LIMITS } from "../../src/protocols/limits.js";
import {
  CaptureSyntax,
  pcapFile,
  RAW_IP,
  saveCapture,
  type TestFrame,
} from "../support/network/capture-files.js";
import { bytes, ip, IP_PROTOCOL, ipFragments } from "../support/network/packets.js";
import { sample } from "../support/judging/samples.js";
import { edit, type Line, Script } from "../support/judging/script.js";
import {
  addHeaders,
  addParts,
  checkAndList,
  inSmallHeap,
  type Outcome,
  scriptOnTcp,
} from "../support/program/small-heap.js";
import { typedFile } from "../support/typed-files.js";

const SESSION = "6.1.11-pass.pcap";
const MIB = 2 ** 20;

function expectSetAside({ status, stepVerdicts, said }: Outcome, cause: RegExp): void {
  expect(said).toMatch(cause);
  expect(stepVerdicts, said).not.toContain("fail");
  expect(status, said).toBe(3);
}

function nested(levels: number, innermost: string): string {
  return Array.from({ length: levels }).reduce<string>(
    (inner, _, level) =>
      `Content-Type: multipart/mixed;boundary=n${level}x\r\n\r\n--n${level}x\r\n${inner}\r\n--n${level}x--`,
    innermost,
  );
}

/** Rewrites the INVITE's part of a media type, from its Content-Type to its last byte. */
function rewritePart(invite: Line, type: string, rewrite: (part: string) => string): void {
  const start = invite.text.indexOf(`Content-Type: application/${type}`);
  const part = invite.text.slice(start, invite.text.indexOf("\r\n--", start));
  edit(invite, part, rewrite(part));
}

const inInfo = (invite: Line, content: string) =>
  edit(invite, "<mcdata-Params>", `<mcdata-Params>${content}`);
const inSdp = (invite: Line, lines: string) => edit(invite, "m=message", `${lines}m=message`);

/** The filling goes in lines of its own, which follow one another on the connection. */
function inflateFirstChunk(script: Script): void {
  const send = script.lines.find(
    ({ label, text }) => label === "MSRP SEND" && text.includes("Content-Type"),
  )!;
  const bodyStart = send.text.indexOf("\r\n\r\n") + 4;
  const filling = Array<string>(MAX_MESSAGE_BYTES.msrp / MIB).fill("a".repeat(MIB));
  const texts = [send.text.slice(0, bodyStart), ...filling, `\r\n${send.text.slice(bodyStart)}`];
  script.lines.splice(script.lines.indexOf(send), 1, ...texts.map((text) => ({ ...send, text })));
}

it("passes the run that the other tests add to", async () => {
  expect(checkAndList((await scriptOnTcp(SESSION)).frames()).status).toBe(0);
});

describe("a message that a step needs is set aside", () => {
  it.each<[string, RegExp, (invite: Line, script: Script) => unknown]>([
    [
      "too many header lines",
      /more than 2000 header lines/,
      (invite) => addHeaders(invite, "A: b\r\n".repeat(MAX_HEAD_LINES)),
    ],
    [
      "too long a header",
      /bytes of headers/,
      (invite) => addHeaders(invite, `A: ${"b".repeat(MAX_HEAD_BYTES)}\r\n`),
    ],
    [
      "too long a start line",
      /bytes of headers/,
      (invite) => edit(invite, " SIP/2.0", `;a=${"b".repeat(MAX_HEAD_BYTES)} SIP/2.0`),
    ],
    [
      "too large a SIP message",
      /more than 16777216 bytes/,
      (invite) => addParts(invite, [`\r\n${"a".repeat(MAX_MESSAGE_BYTES.sip)}`]),
    ],
    ["too large an MSRP chunk", /more than 134217728 bytes/, (_, script) => inflateFirstChunk(script)],
    [
      "too many parts",
      /limit of 256 parts/,
      (invite) => addParts(invite, Array<string>(LIMITS.mimeParts).fill("\r\na")),
    ],
    [
      "parts nested too deep",
      /limit of 8 levels/,
      (invite) => rewritePart(invite, "sdp", (part) => nested(LIMITS.mimeDepth, part)),
    ],
    [
      "too much in the parts' headers",
      /parts' headers/,
      (invite) => addParts(invite, Array<string>(3).fill(`A: ${"b".repeat(200_000)}\r\n\r\na`)),
    ],
    [
      "too many fields in the parts' headers",
      /limit of 100000 fields/,
      (invite) =>
        addParts(invite, Array<string>(60).fill(`Content-Encoding: ${"a,".repeat(120_000)}\r\n\r\na`)),
    ],
    [
      "too many fields in all parts",
      /limit of 100000 fields/,
      (invite) =>
        addParts(
          invite,
          Array<string>(200).fill(`Content-Type: text/xml\r\n\r\n<a>${"<b/>".repeat(19_000)}</a>`),
        ),
    ],
    [
      "XML nested too deep",
      /limit of 64 levels/,
      (invite) => inInfo(invite, "<a>".repeat(100_000) + "</a>".repeat(100_000)),
    ],
    [
      "too many XML elements",
      /limit of 20000 elements/,
      (invite) => inInfo(invite, "<a/>".repeat(LIMITS.elements)),
    ],
    [
      "too large an XML part",
      /limit of 4194304 octets/,
      (invite) => inInfo(invite, " ".repeat(LIMITS.parsedBytes)),
    ],
    [
      "too many SDP lines",
      /limit of 1000 lines/,
      (invite) => inSdp(invite, "a=b\r\n".repeat(LIMITS.sdpLines)),
    ],
    [
      "too many SDP words",
      /limit of 20000 values/,
      (invite) => inSdp(invite, `a=accept-types:${"a ".repeat(100_000)}\r\n`),
    ],
    [
      "a part that inflates too far",
      /decompressed content is past/,
      (invite) => {
        const members = gzipSync(Buffer.alloc(MIB))
          .toString("latin1")
          .repeat(LIMITS.decompressedBytes / MIB + 1);
        rewritePart(
          invite,
          "sdp",
          () => `Content-Type: application/sdp\r\nContent-Encoding: gzip\r\n\r\n${members}`,
        );
      },
    ],
  ])("for %s", async (_, cause, spoil) => {
    const script = await scriptOnTcp(SESSION);
    spoil(script.line("SIP INVITE"), script);
    expectSetAside(checkAndList(script.frames()), cause);
  });

  it("for too large an HTTP body", async () => {
    const script = await scriptOnTcp("6.2.13-pass.pcap");
    const upload = script.line("HTTP POST", -1);
    upload.text = upload.text.replace(/(?<=^Content-Length: *)\d+/im, String(MAX_MESSAGE_BYTES.http));
    expectSetAside(checkAndList(script.frames()), /Content-Length of 268435456 bytes/);
  });
});

it("reads a start line that is too long to be searched for", async () => {
  const script = await scriptOnTcp(SESSION);
  edit(script.line("SIP INVITE"), " SIP/2.0", `;a=${"b".repeat(2 * MAX_START_LINE_BYTES)} SIP/2.0`);
  expect(checkAndList(script.frames()).status).toBe(0);
});

describe("an XML entity is never expanded", () => {
  const laughs = Array.from(
    { length: 12 },
    (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`,
  ).join("");

  it.each([
    ["inner", () => `<!ENTITY e0 "EXPANDED">${laughs}`],
    ["outer", () => `<!ENTITY e12 SYSTEM "${typedFile("entity.txt", "EXPANDED")}">`],
  ])("whether it is %s", async (_, declarations) => {
    const script = await scriptOnTcp(SESSION);
    const invite = script.line("SIP INVITE");
    edit(invite, "<mcdatainfo", `<!DOCTYPE mcdatainfo [${declarations()}]><mcdatainfo`);
    inInfo(invite, "<a>&e12;</a>");
    expectSetAside(checkAndList(script.frames()), /does not expand/);
    const { stdout } = inSmallHeap(["flows", saveCapture(pcapFile(script.frames())), "--json"]);
    expect(stdout).toContain("does not expand");
    expect(stdout).not.toContain("EXPANDED");
  });
});

describe("a packet that a step needs is set aside", () => {
  function rewriteFrame(frames: TestFrame[], at: number, packets: Buffer[]): TestFrame[] {
    return frames.toSpliced(at, 1, ...packets.map((packet) => ({ ...frames[at], bytes: packet })));
  }

  it("for tunnels nested too deep, though the UE then seems silent", async () => {
    const script = await Script.of(SESSION);
    script.stopAt(script.line("MSRP SEND", 4)).tailSeconds = 60;
    // The UE's last answer would be acknowledged by the frame after it.
    const frames = script.frames().toSpliced(-2, 1);
    const at = frames.length - 2;
    const tunnel = { source: "203.0.113.1", destination: "203.0.113.2" };
    const packet = Array.from({ length: NETWORK_LIMITS.nestedHeaders }).reduce<Buffer>(
      (inner) => ip(IP_PROTOCOL.ipv4, inner, tunnel),
      frames[at].bytes,
    );
    expectSetAside(checkAndList(rewriteFrame(frames, at, [packet])), /over 32 nested headers/);
  });

  it("for too many fragments", async () => {
    const script = await Script.of(SESSION);
    const invite = script.line("SIP INVITE");
    addParts(invite, [`\r\n${"a".repeat(8 * NETWORK_LIMITS.fragmentsPerDatagram)}`]);
    const frames = script.frames();
    const addresses = { source: invite.source.address, destination: invite.destination.address };
    const fragments = ipFragments(IP_PROTOCOL.udp, frames[0].bytes.subarray(20), 8, addresses);
    expectSetAside(
      checkAndList(rewriteFrame(frames, 0, fragments)),
      /more IP fragments were waiting than the limit/,
    );
  });
});

describe("a file is refused", () => {
  function expectRefusal(args: string[], cause: RegExp): void {
    const { status, stdout, stderr } = inSmallHeap(args);
    expect(stderr).toMatch(cause);
    expect([status, stdout, stderr.trimEnd().split("\n").length]).toEqual([2, "", 1]);
  }
  const syntax = new CaptureSyntax();

  it.each<[string, RegExp, () => Buffer]>([
    [
      "too large a packet",
      /limit is 1048576/,
      () => pcapFile([{ bytes: Buffer.alloc(CAPTURE_LIMITS.packetBytes + 1), time: 1, linkType: RAW_IP }]),
    ],
    [
      "too large a block",
      /outside 12 to 67108864/,
      () => bytes(syntax.section(), syntax.words(10, CAPTURE_LIMITS.recordBytes + 4, 0, 0)),
    ],
    [
      "too many interfaces",
      /65536/,
      () =>
        bytes(
          syntax.section(),
          Buffer.alloc(20 * (CAPTURE_LIMITS.interfacesPerFile + 1), syntax.interface(RAW_IP)),
        ),
    ],
    [
      "inflating too far",
      /inflates to over 200 times/,
      () => {
        const member = gzipSync(syntax.block(0x0bad, Buffer.alloc(4 * MIB)));
        return bytes(
          gzipSync(syntax.section()),
          ...Array<Buffer>(CAPTURE_LIMITS.freelyInflatedBytes / (4 * MIB) + 1).fill(member),
        );
      },
    ],
  ])("for %s", (_, cause, content) => {
    const path = saveCapture(content());
    for (const command of ["check", "flows"]) expectRefusal([command, path], cause);
  });

  const aliases = Array.from(
    { length: 12 },
    (_, level) => `a${level + 1}: &a${level + 1} [${`*a${level},`.repeat(10)}]\n`,
  );
  it.each([
    ["--pixit", "too large", /limit of 1 MiB/, `a: ${"b".repeat(YAML_LIMITS.characters)}`],
    [
      "--observations",
      "too rich in tokens",
      /limit of 250000 tokens/,
      `observations: [${"a,".repeat(YAML_LIMITS.tokens)}]`,
    ],
    ["--keys", "nested too deep", /limit of 64/, `keys: ${"[".repeat(100_000)}`],
    ["--pixit", "too rich in aliases", /limit of 100000 values/, `a0: &a0 b\n${aliases.join("")}`],
    ["--rules", "too rich in aliases", /limit of 100000 values/, `a0: &a0 b\n${aliases.join("")}`],
  ])("for %s with YAML that is %s", (flag, _, cause, text) => {
    expectRefusal(["check", sample(SESSION), flag, typedFile("typed.yaml", text)], cause);
  });
});
