/** What is not read is named, and never makes a phone fail. */
import { expect, it } from "vitest";
import { framesOf, pcapFile, saveCapture } from "../support/network/capture-files.js";
import { run } from "../support/program/command.js";
import { sipText } from "../support/protocols/framing.js";
import { bytes, ethernet, hex, ip, udp, udpPacket } from "../support/network/packets.js";
import { judgeFrames, Script } from "../support/judging/script.js";
import { TcpConversation } from "../support/network/tcp-conversation.js";
import { gtp, overUdp } from "./packet-forms.js";

const SIP = sipText("INVITE");
const inPdcp = (packet: Buffer) => overUdp(2152, gtp(bytes(hex("800001"), packet)));
const tcp = new TcpConversation({}, { port: 7000 });

async function check(packets: Buffer[], linkType?: number, ...flags: string[]) {
  const { status, stdout } = await run([
    "check",
    saveCapture(pcapFile(framesOf(packets, linkType))),
    ...flags,
  ]);
  expect(status).toBe(3);
  return stdout.replace(/\s+/g, " ");
}

it.each<[string, Buffer[], number?]>([
  ["GTP-U whose content is neither IP nor Ethernet, as with PDCP", [inPdcp(udpPacket(SIP))]],
  ["L2TP version 3", [ip(115, bytes(hex("00000001"), ethernet(udpPacket(SIP))))]],
  ["link type 200", [bytes(SIP)], 200],
  ["EtherType 0x8926", [ethernet(udpPacket(SIP), 0x8926)], 1],
  ["UDP port 7000", [overUdp(7000, hex("c0ffee"), bytes(SIP))]],
  ["UDP port 514", [overUdp(514, bytes("<134>sip proxy got: ", SIP))]],
  ["TCP port 7000", [...tcp.handshake(), tcp.send("client", bytes(hex("000001f4"), SIP))]],
])("says first that SIP shows in %s", async (kind, packets, linkType) => {
  expect(await check(packets, linkType)).toMatch(
    `No run SIP or MSRP text shows in traffic that was not read: 1 frame of ${kind}`,
  );
});

it.each([[[]], [["--test", "6.3.1"]]])(
  "says what a capture holds in place of a run, with the flags %j",
  async (flags) => {
    const dns = ethernet(ip(17, udp(hex("1234 0100 0001"), 40000, 53)));
    const output = await check([dns, dns, ethernet(Buffer.alloc(28), 0x0806)], 1, ...flags);
    expect(output).toMatch(/0 HTTP messages.{0,45} 2 frames of UDP port 53, 1 frame of ARP/);
    expect(output).not.toContain("No gap");
  },
);

it("names SigComp, with what to do", async () => {
  expect(await check([udpPacket(hex("f800a11c 01860922 86011600"))])).toContain("turn SigComp off");
});

it("does not fail a silence while unread traffic could hold the message, and says so above the run", async () => {
  const script = await Script.of("6.1.12-pass.pcap");
  const answer = script.line("MSRP 200");
  script.stopAt(answer).tailSeconds = 60;
  const frames = script.frames();
  expect((await judgeFrames(frames)).wireVerdict).toBe("fail");
  frames.splice(-1, 0, { ...frames.at(-2)!, bytes: inPdcp(udpPacket(answer.text)) });
  const report = await judgeFrames(frames);
  expect(report.wireVerdict).toBe("inconclusive");
  expect(report.captures[0].health[0].touched).not.toEqual([]);
  expect((await run(["check", saveCapture(pcapFile(frames))])).stdout).toMatch(
    /^Not read +SIP or MSRP text shows/,
  );
});
