/**
 * Damage at every frame of the samples, with the kinds of damage taking turns. With EVERY_DAMAGE=1 each frame gets
 * every kind, which takes about seven times as long. damage.test.ts draws a few of these.
 */
import { expect, it } from "vitest";
import { CLOCK_STEPS, CONFORMING, FAILING, judgeDamaged, LOSSES, subjectOf, type Damage } from "./damage.js";

async function faultsOf(name: string, damages: readonly Damage[]): Promise<string[]> {
  const subject = await subjectOf(name);
  const faults = [];
  for (const index of subject.frames.keys())
    for (const damage of process.env.EVERY_DAMAGE ? damages : [damages[index % damages.length]])
      faults.push(...(await judgeDamaged(subject, damage, index)).faults);
  return faults;
}

it.each(CONFORMING)("%s never fails for a clock step or a burst of lost frames", async (name) => {
  expect(await faultsOf(name, CLOCK_STEPS)).toEqual([]);
  expect(await faultsOf(name, LOSSES)).toEqual([]);
});

it.each(FAILING)("%s never passes for a loss that the capture shows", async (name) => {
  expect(await faultsOf(name, LOSSES)).toEqual([]);
});
