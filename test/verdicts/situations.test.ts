/** Each situation at one place. situations.slow.test.ts goes through every test case. */
import { expect, it } from "vitest";
import { SITUATIONS } from "./situations/all.js";
import { faultAt, placesOf } from "./situations/situation.js";

const SAMPLES = [
  "6.1.12-pass.pcap",
  "6.1.11-pass-chunked.pcapng",
  "6.2.13-pass.pcap",
  "6.3.2-pass.pcap",
  "6.1.11-pass.pcap",
];

it.each(SITUATIONS)("%s", async (_, situation) => {
  for (const name of SAMPLES) {
    const place = (await placesOf(name, situation)).at(-1);
    if (place !== undefined) return expect(await faultAt(name, situation, place, false)).toEqual([]);
  }
  expect.unreachable("no sample has a place for it");
});
