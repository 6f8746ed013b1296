/** Each situation in the passing samples, at the first, a middle and the last place that it has. */
import { expect, it } from "vitest";
import { PASSING_SAMPLES } from "../support/judging/samples.js";
import { SITUATIONS } from "./situations/all.js";
import { faultAt, placesOf } from "./situations/situation.js";

it.each(SITUATIONS)("%s", async (_, situation) => {
  const faults = [];
  for (const name of PASSING_SAMPLES) {
    const places = await placesOf(name, situation);
    const chosen = places.filter((__, index) => [0, places.length >> 1, places.length - 1].includes(index));
    for (const place of chosen) faults.push(...(await faultAt(name, situation, place)));
  }
  expect(faults).toEqual([]);
});
