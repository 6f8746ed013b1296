import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { createWriteStream, truncateSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import {
  CaptureSyntax,
  RAW_IP,
  START_TIME,
  framesOf,
  pcapFile,
  pcapngFile,
  readFrames,
  saveCapture,
  snapped,
} from "../../test/support/network/capture-files.js";
import { type Bytes, bytes, hex, udpPacket } from "../../test/support/network/packets.js";
import { InputError } from "../common/errors.js";
import { NO_PACKET } from "./frame.js";
import { type FileSummary, type ReadOptions, readCaptures } from "./read-captures.js";

const FRAMES = framesOf([udpPacket("one"), snapped(udpPacket("the second"), 30), udpPacket("three")]);
const little = new CaptureSyntax();
const big = new CaptureSyntax(true);
const hasTshark = spawnSync("tshark", ["--version"]).status === 0;

async function summarize(path: string, options?: ReadOptions): Promise<FileSummary | undefined> {
  return (await readCaptures([path], { frame: () => undefined }, options))[0];
}

async function exactTimes(content: Buffer): Promise<[number, number][]> {
  const times: [number, number][] = [];
  await readCaptures([saveCapture(content)], {
    frame: (frame) => times.push([frame.seconds, frame.nanoseconds]),
  });
  return times;
}

async function expectFrames(path: string, frames = FRAMES): Promise<void> {
  const expected = frames.map(({ bytes, time, linkType, originalLength = bytes.length }) => {
    return { bytes: bytes.toString("hex"), time: expect.closeTo(time, 5), linkType, originalLength };
  });
  const actual = (await readFrames(path)).map((frame) => ({ ...frame, bytes: frame.bytes.toString("hex") }));
  expect(actual).toMatchObject(expected);
}

function sha256(content: Buffer): string {
  return createHash("sha256").update(content).digest("hex");
}

afterEach(() => vi.restoreAllMocks());

describe("pcap", () => {
  const variants = (["microseconds", "nanoseconds", "modified"] as const).flatMap((format) =>
    [false, true].map((bigEndian) => ({ format, bigEndian })),
  );

  it.each(variants)("is read with $format, big-endian $bigEndian", async (variant) => {
    await expectFrames(saveCapture(pcapFile(FRAMES, variant)));
  });

  it("is read across blocks, with a packet larger than a block", async () => {
    const packets = Array.from({ length: 900 }, (_, index) =>
      Buffer.alloc(index === 450 ? 700_000 : 1499, index),
    );
    await expectFrames(saveCapture(pcapFile(framesOf(packets))), framesOf(packets));
  });

  it("gives the same packets and times as pcap-parser", async () => {
    const path = saveCapture(pcapFile(FRAMES, { bigEndian: true }));
    const theirs: unknown[] = [];
    const parser = createRequire(import.meta.url)("pcap-parser").parse(path);
    parser.on("packet", ({ header, data }: { header: Record<string, number>; data: Buffer }) => {
      const time = expect.closeTo(
        Number(header.timestampSeconds) + Number(header.timestampMicroseconds) / 1e6,
        6,
      );
      theirs.push({ bytes: data, time, originalLength: header.originalLength });
    });
    await new Promise((resolve) => parser.on("end", resolve));

    expect(theirs).toHaveLength(3);
    expect(await readFrames(path)).toMatchObject(theirs);
  });
});

describe("pcapng", () => {
  const data = udpPacket("x");
  const mixed = bytes(
    little.section(),
    little.interface(RAW_IP),
    little.interface(1, little.option(9, hex("09"))),
    little.packet(
      1,
      1_700_000_000_123_456_789n,
      hex("aa"),
      1,
      little.option(1, "first"),
      little.option(1, "second"),
    ),
    little.block(4, little.words(0)),
    little.block(0xbad, little.words(32473), "custom"),
    little.packet(0, 1_700_000_001_000_002n, data),
    big.section(),
    big.interface(228),
    big.block(2, big.shorts(0, 0), big.words(0, 7_000_000, data.length, data.length), data),
    big.block(3, big.words(data.length), data),
  );

  it("is read with several sections, interfaces and kinds of block", async () => {
    expect(await readFrames(saveCapture(mixed))).toMatchObject([
      { linkType: 1, interface: 1, bytes: hex("aa"), comment: "first\nsecond" },
      { linkType: NO_PACKET },
      { linkType: RAW_IP, interface: 0, bytes: data, comment: undefined },
      { linkType: 228, interface: 2, bytes: data, time: 7 },
      { linkType: 228, interface: 2, bytes: data, time: 7 },
    ]);
  });

  it.skipIf(!hasTshark)("is numbered as tshark numbers it", async () => {
    const path = saveCapture(mixed);
    const theirs = execFileSync("tshark", ["-r", path, "-Y", "udp", "-T", "fields", "-e", "frame.number"], {
      stdio: "pipe",
    });
    const ours = (await readFrames(path)).flatMap((frame, index) =>
      frame.bytes.equals(data) ? [index + 1] : [],
    );
    expect(ours).toEqual(theirs.toString().trim().split("\n").map(Number));
  });

  it.each([
    ["milliseconds", "03", 1_700_000_000_123n, [1_700_000_000, 123_000_000]],
    ["nanoseconds", "09", 1_700_000_000_999_999_999n, [1_700_000_000, 999_999_999]],
    ["picoseconds", "0c", 5_000_000_001_000n, [5, 1]],
    ["1024ths of a second", "8a", 1024n * 9n + 512n, [9, 500_000_000]],
  ])("keeps times in %s exact", async (_, resolution, ticks, expected) => {
    const file = bytes(
      big.section(),
      big.interface(1, big.option(9, hex(resolution))),
      big.packet(0, ticks, data),
    );
    expect(await exactTimes(file)).toEqual([expected]);
  });

  it("adds an interface's time offset, which may be negative", async () => {
    const offset = big.option(14, hex("ffffffff fffffff6"));
    const file = bytes(big.section(), big.interface(1, offset), big.packet(0, 30_000_001n, data));
    expect(await exactTimes(file)).toEqual([[20, 1000]]);
  });

  it("hands on TLS secrets, and notes secrets of any type", async () => {
    const keyLogs: string[] = [];
    const tls = saveCapture(bytes(pcapngFile(FRAMES), little.keyLog("CLIENT_RANDOM 00 11\n")));
    const wireGuard = saveCapture(
      bytes(little.section(), little.block(10, little.words(0x57474b4c, 1), "k")),
    );
    const paths = [tls, wireGuard, saveCapture(pcapngFile(FRAMES))];
    const files = await readCaptures(paths, { frame: () => undefined, keyLog: (text) => keyLogs.push(text) });

    expect(keyLogs).toEqual(["CLIENT_RANDOM 00 11\n"]);
    expect(files.map(({ holdsSecrets }) => holdsSecrets)).toEqual([true, true, false]);
  });
});

describe("gzip", () => {
  const file = pcapFile(FRAMES);

  it.each([
    ["one member", gzipSync(file)],
    ["two members", bytes(gzipSync(file.subarray(0, 50)), gzipSync(file.subarray(50)))],
    ["padding after its end", bytes(gzipSync(file), Buffer.alloc(200_000))],
  ])("is read with %s, and hashed as it is stored", async (_, packed) => {
    const path = saveCapture(packed);
    await expectFrames(path);
    expect(await summarize(path)).toMatchObject({ sha256: sha256(packed), size: packed.length, cut: false });
  });

  it("is read up to a cut", async () => {
    const stored = gzipSync(file, { level: 0 });
    expect(await summarize(saveCapture(stored.subarray(0, -12)))).toMatchObject({ frames: 2, cut: true });
    expect(await summarize(saveCapture(stored.subarray(0, -4)))).toMatchObject({ frames: 3, cut: true });
  });

  it("is refused where it inflates beyond the limit", { tags: "slow" }, async () => {
    const records = pcapFile(framesOf(Array<Buffer>(16).fill(Buffer.alloc(1_000_000)))).subarray(24);
    const bomb = bytes(gzipSync(file), ...Array<Buffer>(80).fill(gzipSync(records)));
    await expect(summarize(saveCapture(bomb))).rejects.toThrow(/inflates to over 200 times its size/);
  });
});

describe("a file", () => {
  it.each([
    ["pcap", pcapFile],
    ["pcapng", pcapngFile],
  ])("in %s that is cut anywhere in its last record is read up to the cut", async (_, write) => {
    const whole = write(FRAMES);
    const path = saveCapture(whole);
    for (let size = whole.length - 1; size > write(FRAMES.slice(0, 2)).length; size--) {
      truncateSync(path, size);
      expect(await summarize(path)).toMatchObject({ frames: 2, lastFrame: 2, cut: true });
    }
  });

  it("that ends in the zeros that a crash leaves is read up to them", async () => {
    for (const whole of [pcapFile(FRAMES), pcapngFile(FRAMES)]) {
      const stored = bytes(whole, Buffer.alloc(2_000_000));
      expect(await summarize(saveCapture(stored))).toMatchObject({
        frames: 3,
        cut: true,
        sha256: sha256(stored),
      });
    }
  });

  it.each([10, 40_000])("of %i packets has its digest and reports its progress", async (count) => {
    const content = pcapFile(framesOf(Array<Buffer>(count).fill(Buffer.alloc(1000, 7))));
    const path = saveCapture(content);
    const onProgress = vi.fn();

    expect(await summarize(path, { onProgress })).toMatchObject({ sha256: sha256(content), frames: count });
    expect(onProgress).toHaveBeenLastCalledWith(content.length, content.length);
    expect(await summarize(path, { digest: false })).toMatchObject({ sha256: "" });
  });

  it("may come on standard input, in pieces of any size", async () => {
    const packed = gzipSync(pcapngFile(FRAMES));
    const pieces = Readable.from([...packed].map((byte) => Buffer.of(byte)));
    vi.spyOn(process, "stdin", "get").mockReturnValue(pieces as typeof process.stdin);
    expect(await summarize("-")).toMatchObject({
      frames: 3,
      size: packed.length,
      sha256: sha256(packed),
      rereadable: false,
    });
  });

  it.skipIf(process.platform === "win32")("may be a named pipe", async () => {
    const path = `${saveCapture("")}.fifo`;
    execFileSync("mkfifo", [path]);
    createWriteStream(path).end(pcapFile(FRAMES));
    await expectFrames(path);
  });
});

describe("a merge", () => {
  const at = (text: string, seconds: number) => ({
    bytes: bytes(text),
    time: START_TIME + seconds,
    linkType: RAW_IP,
  });

  it("goes by time, gives a tie to the file named first, and keeps each file's order", async () => {
    const paths = [
      saveCapture(pcapFile([at("a2", 2), at("a4", 4), at("a3", 3)])),
      saveCapture(pcapFile([])),
      saveCapture(gzipSync(pcapngFile([at("b1", 1), at("b2", 2), at("b5", 5)]))),
    ];
    const seen: string[] = [];
    const files = await readCaptures(paths, {
      frame: ({ number, buffer, start, end, interface: tap }) =>
        seen.push(`${number} ${buffer.toString("latin1", start, end)} ${tap}`),
    });

    expect(seen).toEqual(["1 b1 2", "2 a2 0", "3 b2 2", "4 a4 0", "5 a3 0", "6 b5 2"]);
    expect(files.map(({ frames, lastFrame }) => [frames, lastFrame])).toEqual([
      [3, 5],
      [0, 0],
      [3, 6],
    ]);
  });

  it("takes standard input once only", async () => {
    await expect(readFrames("-", "-")).rejects.toThrow("standard input (-) can be named only once");
  });
});

describe("a refusal", () => {
  const header = bytes(little.section(), little.interface(1));
  const damagedGzip = gzipSync(pcapFile(FRAMES)).fill(0xff, 12, 30);

  it.each<[string, Bytes, RegExp]>([
    ["an empty file", "", /is empty/],
    ["an empty gzip file", gzipSync(""), /is empty/],
    ["text", "INVITE sip:a SIP/2.0\r\n", /is not a capture in pcap or pcapng format/],
    ["two bytes", "ab", /is not a capture/],
    ["a cut file header", pcapFile([]).subarray(0, 10), /ends inside its file header/],
    [
      "snoop",
      "snoop\0\0\0\0\0\0\x02",
      /Sun snoop capture; convert it first: editcap -F pcapng \S+ converted.pcapng/,
    ],
    ["packed NetMon", gzipSync("GMBU...."), /Network Monitor capture/],
    ["5View", hex("aaaaaaaa 00000000"), /5View/],
    ["ERF", hex("00000000 00f15365 0204 0060 0000 004e"), /Endace ERF/],
    ["xz", hex("fd377a585a00 0004"), /packed with xz; unpack it first/],
    ["zip", "PK\x03\x04....", /unzip /],
    ["tar", bytes(Buffer.alloc(257, "a"), "ustar"), /tar -xf /],
    ["damaged gzip", damagedGzip, /gzip data is damaged/],
    [
      "a huge record",
      bytes(pcapFile([]), little.words(1, 1, 2 ** 31, 60)),
      /damaged at byte 24: a packet claims 2147483648 bytes/,
    ],
    ["a tiny block", bytes(header, little.words(6, 8, 8)), /damaged at byte 48: a block claims 8 bytes/],
    ["unequal lengths", bytes(header, little.words(5, 12, 16)), /lengths at the two ends/],
    [
      "a packet beyond its block",
      bytes(header, little.block(6, little.words(0, 0, 0, 9, 9))),
      /shorter than its content/,
    ],
    ["an unknown interface", bytes(header, little.packet(1, 0n, hex("00"))), /names interface 1/],
    [
      "data after zeros",
      bytes(pcapFile(FRAMES), Buffer.alloc(64), "more"),
      /damaged at byte \d+: a run of zeros/,
    ],
  ])("of %s names the file and the cause", async (_, content, cause) => {
    const path = saveCapture(content);
    const error: unknown = await readFrames(path).catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(String(error)).toContain(`${path}: `);
    expect(String(error)).toMatch(cause);
  });

  it("of a missing file or a folder says so", async () => {
    const path = saveCapture("");
    await expect(readFrames(`${path}.gone`)).rejects.toThrow(
      `${path}.gone: cannot read: no such file or folder`,
    );
    await expect(readFrames(dirname(path))).rejects.toThrow("it is a folder, not a file");
  });

  it("is the only error that a mutated file can cause", async () => {
    const originals = [pcapFile(FRAMES), pcapngFile(FRAMES), gzipSync(pcapFile(FRAMES))];
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(fc.constantFrom(...originals), edits, async (original, changes) => {
      const mutated = Buffer.from(original);
      for (const [place, value] of changes) mutated[place % mutated.length] = value;
      const outcome: unknown = await readFrames(saveCapture(mutated)).catch((thrown: unknown) => thrown);
      expect(Array.isArray(outcome) || outcome instanceof InputError).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
