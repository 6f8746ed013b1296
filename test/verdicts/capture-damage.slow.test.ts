/** What happens to a capture on its way to the file must never be charged to the UE. */
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Report } from "../../src/result/report.js";
import { readFrames, snapped, type TestFrame } from "../support/network/capture-files.js";
import { PASSING_SAMPLES, sample } from "../support/judging/samples.js";
import { judgeFrames } from "../support/judging/script.js";
import { outlines } from "./scenarios.js";

const ETHERNET_SIZE = 14;
const TCP = 6;

function verdictsOf({ runs }: Report) {
  return runs.map(({ test, verdict, steps }) => [
    test,
    verdict,
    ...steps.map((step) => `${step.id} ${step.verdict}`),
  ]);
}

/** Where the TCP header and its data begin, in a frame of a sample that has data. */
function layoutOf({ bytes }: TestFrame) {
  const isV6 = bytes[ETHERNET_SIZE] >> 4 === 6;
  if (bytes[ETHERNET_SIZE + (isV6 ? 6 : 9)] !== TCP) return undefined;
  const header = ETHERNET_SIZE + (isV6 ? 40 : 20);
  const data = header + (bytes[header + 12] >> 4) * 4;
  return data < bytes.length ? { isV6, header, data } : undefined;
}

function slice(frame: TestFrame, from: number, to: number): TestFrame {
  const { isV6, header, data } = layoutOf(frame)!;
  const bytes = Buffer.concat([frame.bytes.subarray(0, data), frame.bytes.subarray(data + from, data + to)]);
  bytes.writeUInt32BE((bytes.readUInt32BE(header + 4) + from) % 2 ** 32, header + 4);
  if (isV6) bytes.writeUInt16BE(bytes.length - header, ETHERNET_SIZE + 4);
  else bytes.writeUInt16BE(bytes.length - ETHERNET_SIZE, ETHERNET_SIZE + 2);
  return { ...frame, bytes, originalLength: bytes.length };
}

/** Cuts each segment anew, with overlaps, and sends the pieces in any order and some of them twice. */
function resegment(frames: readonly TestFrame[], random: () => number): TestFrame[] {
  const upTo = (limit: number) => Math.floor(random() * limit);
  return frames.flatMap((frame) => {
    const layout = layoutOf(frame);
    if (!layout) return random() < 0.2 ? [frame, frame] : [frame];
    const size = frame.bytes.length - layout.data;
    const cuts = [...new Set([0, size, ...Array.from({ length: upTo(5) }, () => upTo(size))])].sort(
      (a, b) => a - b,
    );
    const pieces = cuts.slice(1).map((end, index) => slice(frame, Math.max(0, cuts[index] - upTo(3)), end));
    return shuffle([...pieces, ...pieces.filter(() => random() < 0.3)], random);
  });
}

function shuffle<Item>(items: readonly Item[], random: () => number): Item[] {
  return items
    .map((item) => ({ item, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}

const randomness = fc
  .infiniteStream(fc.noBias(fc.nat(999_999)))
  .map((stream) => () => (stream.next().value as number) / 1e6);

describe.each(PASSING_SAMPLES.filter((name) => name.endsWith("-pass.pcap")))("%s", (name) => {
  it("keeps its verdicts under any re-segmentation, reordering and duplication of TCP", async () => {
    const frames = await readFrames(sample(name));
    const clean = verdictsOf(await judgeFrames(frames));
    expect(clean[0][1]).toBe("pass");
    const property = fc.asyncProperty(randomness, async (random) => {
      expect(verdictsOf(await judgeFrames(resegment(frames, random)))).toEqual(clean);
    });
    await fc.assert(property, { seed: 4, numRuns: 20, endOnFailure: true });
  });

  const neverFails = (damage: (frames: TestFrame[], index: number) => TestFrame[]) => async () => {
    const frames = await readFrames(sample(name));
    const seen = new Set<string>();
    for (const index of frames.keys()) {
      // Naming the test changes nothing while the first request is whole.
      for (const test of damage(frames, index)[0] === frames[0] && index > 12
        ? [undefined]
        : [undefined, name.split("-")[0]]) {
        const report = await judgeFrames(damage(frames, index), { test });
        expect(report.verdict, `frame ${index + 1}: ${outlines(report)}`).not.toBe("fail");
        seen.add(report.verdict);
      }
    }
    expect(seen).toContain("inconclusive");
  };

  it(
    "never fails when any one frame is dropped",
    neverFails((frames, index) => frames.toSpliced(index, 1)),
  );
  it(
    "never fails when the capture ends at any frame",
    neverFails((frames, index) => frames.slice(0, index + 1)),
  );
  it(
    "never fails when the capture begins at any frame",
    // From the last copy of an off-network message on, the capture is that of a UE which sends only one.
    neverFails((frames, index) => frames.slice(name === "7.1.1-pass.pcap" && index === 4 ? 5 : index)),
  );
  it(
    "never fails when any one frame is cut short",
    neverFails((frames, index) => {
      const { bytes } = frames[index];
      return frames.with(index, { ...frames[index], ...snapped(bytes, Math.max(90, bytes.length >> 1)) });
    }),
  );
});
