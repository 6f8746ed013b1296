/** Many items, each within its limit, neither fill the heap nor change the verdict of a run among them. */
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { record } from "../../src/flows/record.js";
import { NETWORK_LIMITS } from "../../src/network/limits.js";
import { MAX_MESSAGE_BYTES } from "../../src/protocols/framing/limits.js";
import { LIMITS } from "../../src/protocols/limits.js";
import { framesOf, pcapFile, RAW_IP, saveCapture, type TestFrame } from "../support/network/capture-files.js";
import { be16, bytes, hex, ip, IP_PROTOCOL, UE } from "../support/network/packets.js";
import { SAMPLE_FLAGS } from "../support/judging/samples.js";
import { type Line, Script } from "../support/judging/script.js";
import { checkAndList, inSmallHeap, scriptOnTcp } from "../support/program/small-heap.js";
import { TcpConversation } from "../support/network/tcp-conversation.js";

const SESSION = "6.1.11-pass.pcap";
const MIB = 2 ** 20;
const SEGMENT_BYTES = 60_000;
const OTHER_SERVER = { address: "203.0.113.9", port: 443 };
const TLS_RECORD = bytes(hex("170303"), be16(32), Buffer.alloc(32, 0x9c));

const times = <Item>(count: number, make: (index: number) => Item | Item[]): Item[] =>
  Array.from({ length: count }, (_, index) => make(index)).flat() as Item[];
const otherHost = (index: number): string => `10.${index >> 16}.${(index >> 8) & 255}.${index & 255}`;
const foreign = (index = 0): TcpConversation =>
  new TcpConversation({ address: otherHost(index) }, OTHER_SERVER);

/** The packets come in the middle of a passing run. */
async function runAmong(packets: readonly Buffer[]): Promise<TestFrame[]> {
  const frames = (await Script.of(SESSION)).frames();
  const middle = frames.length >> 1;
  const others = packets.map((packet) => ({ bytes: packet, time: frames[middle].time, linkType: RAW_IP }));
  return [frames.slice(0, middle), others, frames.slice(middle)].flat();
}

/** The UE sends these requests before a passing run. */
async function runAfter(count: number, headers: string, body: string): Promise<TestFrame[]> {
  const script = await scriptOnTcp(SESSION);
  const invite = script.line("SIP INVITE");
  const request = (index: number): Line => ({
    ...invite,
    text:
      `MESSAGE sip:a@example.org SIP/2.0\r\nVia: SIP/2.0/TCP a;branch=z9hG4bK${index}\r\nCall-ID: m${index}\r\n` +
      `CSeq: 1 MESSAGE\r\n${headers}\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
  });
  script.lines = script.lines.toSpliced(script.lines.indexOf(invite), 0, ...times(count, request));
  return script.frames();
}

function stream(text: string): Buffer[] {
  const conversation = foreign();
  return [...conversation.handshake(), ...conversation.sendInSegments("client", text, SEGMENT_BYTES)];
}

describe("a run passes among", () => {
  it.each<[string, RegExp, () => Buffer[]]>([
    [
      "100,000 connections of other hosts",
      /Over 20000 TCP connections were open[^]*unread connections of hosts that had sent no SIP/,
      () => times(100_000, (index) => foreign(index).send("client", TLS_RECORD)),
    ],
    [
      "more fragments than may wait",
      /limit/,
      () =>
        times((2 * NETWORK_LIMITS.pendingFragmentBytes) / 1024, (index) =>
          ip(IP_PROTOCOL.udp, Buffer.alloc(8), {
            source: otherHost(index >> 8),
            id: index & 255,
            fragment: { offset: 8, more: true },
          }),
        ),
    ],
    [
      "more data behind holes than may wait",
      /limit/,
      () =>
        times(3, (index) => {
          const conversation = foreign(index);
          const opening = [
            ...conversation.handshake(),
            conversation.send("client", "GET / HTTP/1.1\r\n\r\n"),
          ];
          return [
            ...opening,
            ...conversation
              .sendInSegments(
                "client",
                "a".repeat(NETWORK_LIMITS.heldBytesPerConnection + MIB),
                SEGMENT_BYTES,
              )
              .slice(1),
          ];
        }),
    ],
  ])("%s", async (_, health, packets) => {
    const { status, said } = checkAndList(await runAmong(packets()));
    expect(said).toMatch(health);
    expect(status, said).toBe(0);
  });

  it("a body of more chunks than are joined", async () => {
    const body = "1\r\na\r\n".repeat(2 * LIMITS.httpChunks);
    const packets = stream(`POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n${body}0\r\n\r\n`);
    expect(checkAndList(await runAmong(packets)).status).toBe(0);
  });
});

describe("a run passes after the UE has sent", () => {
  it("many bodies that each inflate to the limit", async () => {
    const body = gzipSync(
      Buffer.concat(Array<Buffer>(LIMITS.decompressedBytes / MIB - 1).fill(gzipSync(Buffer.alloc(MIB)))),
    );
    const frames = await runAfter(
      1000,
      "Content-Type: text/plain\r\nContent-Encoding: gzip, gzip",
      body.toString("latin1"),
    );
    expect(checkAndList(frames).status).toBe(0);
    const { stdout } = inSmallHeap(["flows", saveCapture(pcapFile(frames)), "--json"]);
    expect(stdout.match(/limit for all bodies of the capture/g)).toHaveLength(998);
  });

  it("many messages near the size limit", async () => {
    const frames = await runAfter(8, "Content-Type: text/plain", "a".repeat(MAX_MESSAGE_BYTES.sip - 1000));
    expect(checkAndList(frames).status).toBe(0);
  });
});

describe("a capture that would fill the heap is refused", () => {
  it.each<[string, string[], () => Promise<TestFrame[]>]>([
    [
      "for millions of tiny messages",
      ["check", "flows"],
      () => runAmong(stream("GET / HTTP/1.1\r\n\r\n".repeat(3_000_000))),
    ],
    [
      "for many messages of many fields",
      ["check"],
      () =>
        runAfter(
          300,
          "Content-Type: application/vnd.3gpp.mcdata-info+xml",
          `<a>${"<b/>".repeat(LIMITS.elements - 1)}</a>`,
        ),
    ],
  ])("%s", async (_, commands, frames) => {
    const path = saveCapture(pcapFile(await frames()));
    for (const command of commands) {
      const { status, stderr } = inSmallHeap([
        command,
        path,
        ...(command === "check" ? [...SAMPLE_FLAGS, "--ue", UE] : []),
      ]);
      expect(stderr).toMatch(/^mcverdict: .* past the limit of a heap of 512 MiB; .*\n$/);
      expect(status).toBe(2);
    }
  });
});

it("keeps no more than the first frames of a connection that it cannot read, and still dates the loss", async () => {
  const conversation = foreign();
  const count = NETWORK_LIMITS.framesOfUnreadConnection + 500;
  const packets = times(count, () => conversation.send("client", TLS_RECORD));
  const { connections, losses } = await record([saveCapture(pcapFile(framesOf(packets)))]);
  expect(connections[0].frames).toHaveLength(NETWORK_LIMITS.framesOfUnreadConnection);
  expect(losses.map(({ from, to }) => [from.frame, to.frame])).toEqual([[1, count]]);
});
