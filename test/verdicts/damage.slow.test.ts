/** Every kind of damage, at every frame of every sample. damage.test.ts draws a few of these. */
import { expect, it } from "vitest";
import { CLOCK_STEPS, CONFORMING, FAILING, judgeDamaged, LOSSES, subjectOf, type Damage } from "./damage.js";

async function faultsOf(name: string, damages: readonly Damage[]): Promise<string[]> {
  const subject = await subjectOf(name);
  const faults = [];
  for (const damage of damages)
    for (const index of subject.frames.keys())
      faults.push(...(await judgeDamaged(subject, damage, index)).faults);
  return faults;
}

it.each(CONFORMING)("%s never fails for a clock step or a burst of lost frames", async (name) => {
  expect(await faultsOf(name, [...CLOCK_STEPS, ...LOSSES])).toEqual([]);
});

it.each(FAILING)("%s never passes for a loss that the capture shows", async (name) => {
  expect(await faultsOf(name, LOSSES)).toEqual([]);
});
