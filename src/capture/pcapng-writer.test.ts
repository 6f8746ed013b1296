import { execFileSync, spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { RAW_IP, readFrames, saveCapture } from "../../test/support/network/capture-files.js";
import { ethernet, udpPacket } from "../../test/support/network/packets.js";
import { Frame } from "./frame.js";
import { PcapngWriter } from "./pcapng-writer.js";
import { readCaptures } from "./read-captures.js";

const KEY_LOG = `CLIENT_RANDOM ${"ab".repeat(32)} ${"cd".repeat(48)}\n`;
const packet = udpPacket("hello");

function frame(buffer: Buffer, fields: Partial<Frame>): Frame {
  return Object.assign(new Frame(), { buffer, end: buffer.length, originalLength: buffer.length }, fields);
}

function written(): string {
  const writer = new PcapngWriter({ application: "test", comment: "evidence", keyLog: KEY_LOG });
  writer.add(
    frame(packet, { linkType: RAW_IP, seconds: 1_700_000_000, nanoseconds: 123_456_789 }),
    "Schritt ü",
  );
  writer.add(new Frame());
  writer.add(
    frame(ethernet(packet), { linkType: 1, interface: 5, seconds: 1_700_000_001, originalLength: 99 }),
  );
  return saveCapture(writer.toBuffer());
}

describe("PcapngWriter", () => {
  it("keeps bytes, link types, lengths, comments and secrets", async () => {
    const path = written();
    const keyLogs: string[] = [];
    await readCaptures([path], { frame: () => undefined, keyLog: (text) => keyLogs.push(text) });

    expect(keyLogs).toEqual([KEY_LOG]);
    expect(await readFrames(path)).toMatchObject([
      { bytes: packet, linkType: RAW_IP, comment: "Schritt ü" },
      { bytes: ethernet(packet), linkType: 1, originalLength: 99, time: 1_700_000_001, comment: undefined },
    ]);
  });

  it("cuts a comment that is too long for its option at a whole character", async () => {
    const writer = new PcapngWriter();
    writer.add(frame(packet, { linkType: RAW_IP }), "ü".repeat(40_000));
    expect((await readFrames(saveCapture(writer.toBuffer())))[0]?.comment).toBe("ü".repeat(32_767));
  });

  it.skipIf(spawnSync("tshark", ["--version"]).status !== 0)(
    "writes what tshark reads, to the nanosecond",
    () => {
      const fields = ["frame.time_epoch", "udp.length", "frame.comment"].flatMap((name) => ["-e", name]);
      expect(
        execFileSync("tshark", ["-r", written(), "-T", "fields", ...fields], { stdio: "pipe" }).toString(),
      ).toBe("1700000000.123456789\t13\tSchritt ü\n1700000001.000000000\t13\t\n");
    },
  );
});
