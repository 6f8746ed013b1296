/** A seeded draw of the cases that damage.slow.test.ts goes through in full. */
import fc from "fast-check";
import { expect, it } from "vitest";
import {
  burst,
  CLOCK_STEPS,
  CONFORMING,
  FAILING,
  judgeDamaged,
  LOSSES,
  subjectOf,
  type Damage,
} from "./damage.js";

/** Returns the verdicts that came up, so that a test can show that its damage reached the runs. */
async function verdictsUnder(names: readonly string[], damages: readonly Damage[], numRuns: number) {
  const verdicts = new Set<string>();
  const draws = [fc.constantFrom(...names), fc.constantFrom(...damages), fc.noBias(fc.nat(9999))] as const;
  const property = fc.asyncProperty(...draws, async (name, damage, place) => {
    const subject = await subjectOf(name);
    const { report, faults } = await judgeDamaged(subject, damage, place % subject.frames.length);
    expect(faults).toEqual([]);
    verdicts.add(report.wireVerdict);
  });
  await fc.assert(property, { seed: 12, numRuns, endOnFailure: true });
  return verdicts;
}

it("never fails a conforming run for a clock step or a burst of lost frames", async () => {
  expect(await verdictsUnder(CONFORMING, [...CLOCK_STEPS, ...LOSSES], 40)).toEqual(
    new Set(["pass", "inconclusive"]),
  );
});

it("never turns a fail into a pass for a loss that the capture shows", async () => {
  expect(await verdictsUnder(FAILING, LOSSES, 25)).toContain("inconclusive");
});

it.each([
  ["a request, and the SS's next one", "6.2.5-pass.pcap", 5, 28],
  ["the last request of a connection", "6.2.7-pass.pcap", 8, 37],
  ["the end of one round and the start of the next", "6.1.2-pass.pcap", 8, 7],
  ["a round that another may be taken for", "6.1.1-pass.pcapng", 21, 49],
  ["an MSRP connection up to its close", "6.1.5-pass.pcap", 13, 18],
  ["a last chunk", "6.1.7-pass.pcap", 5, 29],
  ["the answer to a SYN, and the first chunks", "6.1.12-pass-chunked.pcapng", 21, 13],
  ["the end of an upload", "6.2.13-pass.pcap", 13, 90],
  ["a TLS record ahead of a GET", "6.2.8-pass.pcap", 1, 15],
  ["some copies of an off-network message", "7.1.1-pass.pcap", 2, 2],
])("is inconclusive where the capture loses %s", async (_, name, length, frame) => {
  const { report, faults } = await judgeDamaged(await subjectOf(name), burst(length), frame - 1);
  expect([report.wireVerdict, faults]).toEqual(["inconclusive", []]);
});
