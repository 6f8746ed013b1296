import { expect, it } from "vitest";
import { run } from "../support/program/command.js";
import { sample, SAMPLE_FLAGS } from "../support/judging/samples.js";

it.each([
  ["text", /Basis +assumed: only a counterpart/],
  ["json", /"basis": "assumed"/],
  ["junit", /name="basis" value="assumed"/],
  ["html", /1 run gave a pre-test result/],
])("states an assumed basis in %s", async (format, words) => {
  const { stdout } = await run(["check", sample("6.2.11-pass.pcap"), ...SAMPLE_FLAGS, "--format", format]);
  expect(stdout).toMatch(words);
});

it("lists each test case with its basis", async () => {
  const { stdout } = await run(["rules", "list"]);
  expect(stdout).toMatch(/^6\.1\.3 +suite [^]*^6\.1\.5 +assumed [^]*^6\.1\.7 +purposes [^]*^6\.1\.11 +text /m);
});
