import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { pcapFile } from "../../test/support/network/capture-files.js";
import { SAMPLE_INPUTS } from "../../test/support/judging/samples.js";
import { Script } from "../../test/support/judging/script.js";
import { scratchFolder, typedFile } from "../../test/support/typed-files.js";
import { KEY, showUi } from "../../test/support/program/viewing.js";
import { check } from "../pipeline/check.js";
import { Workspace } from "./data/workspace.js";

/** A view of a capture that has no frame yet. `grow` writes it up to a frame, and waits for a text on the screen. */
async function follow(name: string) {
  const frames = (await Script.of(name)).frames();
  const path = typedFile("live.pcap", pcapFile(frames).subarray(0, 24));
  const observations = join(scratchFolder(), "seen.yaml");
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  const workspace = await Workspace.follow([path], { ...SAMPLE_INPUTS, observations }, controller.signal);
  const { press } = await showUi(workspace);
  const grow = async (count: number, awaited: RegExp) => {
    appendFileSync(path, pcapFile(frames.slice(0, count)).subarray(readFileSync(path).length));
    await vi.waitFor(async () => expect(await press()).toMatch(awaited), { timeout: 60_000 });
    return press();
  };
  const end = () => {
    controller.abort();
    return workspace.finish();
  };
  return { press, grow, end, path, observations };
}

it("shows steps as they come, asks for an observation when it is due, and ends as the saved file does", async () => {
  const { press, grow, end, path, observations } = await follow("6.3.1-pass.pcap");
  expect(await press()).toContain("Waiting for the first packets");

  const early = await grow(2, /SIP 202/);
  expect(early).toContain("UNDER WAY");
  expect(early).toMatch(/^ +4 .* pending/m);
  expect(early).not.toMatch(/INCONCLUSIVE|p pass/);

  await grow(Infinity, /Step 6: The UE shows the notification\?/);
  expect(await press("p", "Tick\r")).toMatch(/^ 6\.3\.1 .* PASS/);
  const saved = await check(path, { ...SAMPLE_INPUTS, observations });
  expect([(await end()).verdict, saved.verdict]).toEqual(["pass", "pass"]);
});

it("asks only once, and keeps a half-typed note while more traffic comes", async () => {
  const { press, grow, observations } = await follow("6.1.11-pass.pcap");
  const frames = (await Script.of("6.1.11-pass.pcap")).frames();
  const notified = frames.findIndex(({ bytes }) => Buffer.from(bytes).includes("BYE sip:"));
  await grow(notified, /Step 10: /);
  await press("f", "No ti");
  await grow(Infinity, /^ 6\.1\.11 (?!.*UNDER WAY)/);
  expect(await press("ck\r")).toMatch(/Step 13a1: /);
  expect(readFileSync(observations, "utf8")).toContain(
    "step: 10, run: 1, capture: live.pcap, verdict: fail, note: No tick",
  );
  expect(await press(KEY.esc, "j")).not.toContain("p pass");
});
