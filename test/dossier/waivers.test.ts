/** `check --waivers`, JUnit beside the exit code, and a batch's text. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { check } from "../../src/index.js";
import { benchFolder, LAB_FILES, retake, sampleFile } from "../support/program/bench-folder.js";
import { run } from "../support/program/command.js";
import { elementsOf } from "../support/program/reports.js";
import { sample, SAMPLE_INPUTS } from "../support/judging/samples.js";

const FAILING = "6.1.11-fail.pcap";
const TERMS = { test: "6.1.11", by: "The body", date: "2026-01-05", reason: "Known, and harmless" };
const LAST_DAY = String(Date.UTC(2026, 5, 30, 23, 59) / 1000);
let faults: object[];

beforeAll(async () => {
  const [{ steps }] = (await check(sample(FAILING), SAMPLE_INPUTS)).runs;
  faults = steps.flatMap(({ id, findings }) =>
    findings
      .filter(({ severity }) => severity === "fail")
      .map(({ path, code, actual }) => ({ ...TERMS, step: id, finding: path ?? code, accepts: actual })),
  );
});

async function checkWith(waivers: object[], ...flags: string[]) {
  const cwd = benchFolder({
    ...LAB_FILES,
    "run.pcap": sampleFile(FAILING),
    "w.yaml": stringify({ waivers }),
  });
  const outputs = ["-", "r.json", "r.xml", "r.html"].flatMap((name) => ["--output", name]);
  const args = ["check", "run.pcap", "--discover", "--waivers", "w.yaml", ...outputs, ...flags];
  const result = await run(args, { cwd, env: { SOURCE_DATE_EPOCH: LAST_DAY } });
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");
  return { ...result, json: JSON.parse(read("r.json")), xml: read("r.xml"), html: read("r.html") };
}

function problemsIn(xml: string) {
  return elementsOf(xml).filter(({ name }) => name === "failure" || name === "error");
}

describe("--waivers", () => {
  it("lets the exit code and JUnit follow the waived verdict, and keeps the computed one in sight", async () => {
    const { status, stdout, json, xml, html } = await checkWith(
      faults.map((fault) => ({ ...fault, expires: "2026-06-30" })),
    );
    expect(status).toBe(0);
    expect(json).toMatchObject({ verdict: "fail", waived: { verdict: "pass" } });
    expect(stdout).toMatch(/Verdict +FAIL\nWith waivers +PASS/);
    expect(problemsIn(xml)).toEqual([]);
    for (const output of [stdout, xml, html]) expect(output).toContain("by The body on 2026-01-05");
  });

  it.each([
    ["has expired", { expires: "2026-06-29" }, "expired", "expired on 2026-06-29"],
    ["accepts another value", { accepts: "-" }, "unused", 'with the value "-"'],
    ["is for another capture", { capture: "other.pcap" }, "unused", "is unused"],
  ])("still fails, and names a waiver that %s", async (_, change, state, words) => {
    const { status, stderr, json, xml } = await checkWith([{ ...faults[0], ...change }, ...faults.slice(1)]);
    expect([status, json.waivers[0].state, problemsIn(xml).length]).toEqual([1, state, 1]);
    expect(stderr).toMatch(new RegExp(`w.yaml:2: .*${words}`));
  });

  it("takes a campaign file's waivers, and refuses one that gives no reason", async () => {
    const args = ["check", sample(FAILING), "--waivers"];
    expect((await run([...args, sample("campaign.yaml")])).stdout).toContain("With waivers");
    const cwd = benchFolder({ "w.yaml": stringify({ waivers: [{ ...faults[0], reason: "" }] }) });
    expect(await run([...args, "w.yaml"], { cwd })).toMatchObject({ status: 2, stderr: /reason: missing/ });
  });
});

describe("JUnit", () => {
  const junit = (...flags: string[]) =>
    run(["check", "samples/6.1.11-pass.pcap", "--format", "junit", ...flags]);

  it("agrees with the exit code under --wire-only", async () => {
    const [whole, wire] = [await junit(), await junit("--wire-only")];
    expect([whole.status, problemsIn(whole.stdout).length > 0]).toEqual([3, true]);
    expect([wire.status, problemsIn(wire.stdout)]).toEqual([0, []]);
  });

  it("has class names that Jenkins splits into the test case and the run", async () => {
    const { classname } = elementsOf((await junit()).stdout).find(
      ({ name }) => name === "testcase",
    )!.attributes;
    expect(classname.split(/\.(?=[^.]*$)/)).toEqual(["6.1.11", "run 1 in samples/6_1_11-pass_pcap"]);
  });
});

describe("a batch as text", () => {
  it("has a line for each run under its test case, and each fault once", async () => {
    const cwd = benchFolder({
      ...LAB_FILES,
      "a.pcap": retake(FAILING, 1),
      "b.pcap": sampleFile("6.1.12-pass.pcap"),
      "c.pcap": retake(FAILING, 2),
    });
    const { stdout } = await run(["check", ".", "--discover"], { cwd });
    expect(stdout).toMatch(
      /^6\.1\.11 .*\n +FAIL +a\.pcap .*\n +FAIL +c\.pcap .*\n\n6\.1\.12 .*\n +pass +b\.pcap\n/,
    );
    expect(stdout.match(/ in +a\.pcap step \w+, c\.pcap step/g)).toHaveLength(faults.length);
    expect(stdout).not.toContain("----->");
    expect((await run(["check", ".", "--timelines"], { cwd })).stdout.match(/^Step +Time/gm)).toHaveLength(3);
  });

  it("gives the packets' verdicts under --wire-only", async () => {
    const captures = ["samples/6.1.11-pass.pcap", "samples/6.1.12-pass.pcap"];
    const { status, stdout } = await run([
      "check",
      ...captures,
      "--pixit",
      "samples/pixit.yaml",
      "--wire-only",
    ]);
    expect([status, stdout.match(/^ +pass +samples/gm)?.length]).toEqual([0, 2]);
  });
});
