import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import {
  CaptureSyntax,
  START_TIME,
  framesOf,
  pcapFile,
  pcapngFile,
  readFrames,
  saveCapture,
} from "../../test/support/network/capture-files.js";
import { esp } from "../../test/support/network/esp-packets.js";
import {
  IP_PROTOCOL,
  bytes,
  ethernet,
  gtpU,
  ip,
  ipFragments,
  udp,
  udpPacket,
} from "../../test/support/network/packets.js";
import { TcpConversation } from "../../test/support/network/tcp-conversation.js";
import { packagePath } from "../common/package-root.js";
import { record } from "./record.js";
import type { Recording } from "./recording.js";

function sip(method: string): string {
  return `${method} sip:ss@example.org SIP/2.0\r\nCall-ID: a\r\nCSeq: 1 ${method}\r\nContent-Length: 0\r\n\r\n`;
}

function listed({ messages }: Recording): string[] {
  return messages.map(({ start, last }) => `${start} @${last.frame}`);
}

describe("record", () => {
  it("lists messages in the order of completion, whatever had to wait", async () => {
    const tcp = new TcpConversation();
    const frames = [
      tcp.send("client", sip("INVITE")),
      { bytes: ethernet(udpPacket(sip("OPTIONS"))), linkType: 1 },
    ];
    const path = saveCapture(pcapngFile(framesOf(frames)));
    const recording = await record([path]);

    expect(listed(recording)).toEqual(["INVITE @1", "OPTIONS @2"]);
    expect(recording).toMatchObject({
      first: { frame: 1, time: START_TIME },
      last: { frame: 2 },
      losses: [],
      notices: [],
    });
    expect(recording.files).toEqual([
      {
        path,
        size: readFileSync(path).length,
        sha256: expect.stringMatching(/^[0-9a-f]{64}$/),
        frames: 2,
        holdsSecrets: false,
      },
    ]);
  });

  it("reads a message across rotated files, and once from two taps", async () => {
    const tcp = new TcpConversation();
    const frames = framesOf([...tcp.handshake(), ...tcp.sendInSegments("client", sip("BYE"), 50)]);
    const inCore = frames.map((frame) => ({ ...frame, bytes: gtpU(frame.bytes), time: frame.time + 2 }));
    const paths = [inCore, frames.slice(4), frames.slice(0, 4)].map((part) => saveCapture(pcapFile(part)));
    const recording = await record(paths);

    expect(listed(recording)).toEqual(["BYE @5"]);
    expect(recording.connections).toMatchObject([{ retransmissions: [], frames: { length: 10 } }]);
  });

  it("shows a request of which a port filter left the first fragment", async () => {
    const fragments = ipFragments(IP_PROTOCOL.udp, udp(sip("INVITE")), 64).slice(0, 1);
    expect(await record([saveCapture(pcapFile(framesOf(fragments)))])).toMatchObject({
      messages: [],
      incomplete: [{ start: "INVITE", incomplete: { cause: "lost-fragment" } }],
      losses: [{ kind: "lost-fragment" }],
    });
  });

  it("opens ESP with the keys given", async () => {
    const key = Buffer.alloc(16, 5);
    const packet = ip(
      IP_PROTOCOL.esp,
      esp(IP_PROTOCOL.udp, udp(sip("REGISTER")), { encryption: "aes-cbc", key }),
    );
    expect(listed(await record([saveCapture(pcapFile(framesOf([packet])))], { esp: [{ key }] }))).toEqual([
      "REGISTER @1",
    ]);
  });

  it("notes a file that is cut", async () => {
    const path = saveCapture(
      pcapFile(framesOf([udpPacket(sip("ACK")), udpPacket(sip("BYE"))])).subarray(0, -5),
    );
    const recording = await record([path]);
    expect(listed(recording)).toEqual(["ACK @1"]);
    expect(recording.notices).toEqual([
      { kind: "file-cut", frames: [1], detail: expect.stringContaining(path) },
    ]);
  });

  it("has no first or last frame where the capture holds none", async () => {
    expect(await record([saveCapture(pcapFile([]))])).toMatchObject({
      first: undefined,
      last: undefined,
      messages: [],
    });
  });

  const tlsCapture = packagePath("..", "shared", "captures", "stacks", "https-tls13-aes128gcm");
  it.skipIf(!existsSync(`${tlsCapture}.pcap`))("uses a secrets block that follows its packets", async () => {
    const secrets = new CaptureSyntax().keyLog(readFileSync(`${tlsCapture}.keylog`, "utf8"));
    const path = saveCapture(bytes(pcapngFile(await readFrames(`${tlsCapture}.pcap`)), secrets));
    expect(await record([path])).toMatchObject({
      messages: { length: 16 },
      losses: [],
      files: [{ holdsSecrets: true }],
    });
  });
});
