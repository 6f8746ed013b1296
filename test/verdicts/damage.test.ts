/** A seeded draw of the cases that damage.slow.test.ts goes through in full. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { CLOCK_STEPS, CONFORMING, FAILING, judgeDamaged, LOSSES, subjectOf, type Damage } from "./damage.js";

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
