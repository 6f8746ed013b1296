/** What a batch takes in: discovered inputs, repeated flags, copies, and all that it leaves out. */
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  benchFolder,
  LAB_FILES,
  OBSERVED_FAIL,
  retake,
  sampleFile,
} from "../support/program/bench-folder.js";
import { run } from "../support/program/command.js";

const PASSING = "6.1.11-pass.pcap";
const GIVEN = ["--pixit", "pixit.yaml", "--observations", "observations.yaml"];
const OTHER_GROUP = "px_MCData_Group_A_ID: sip:other@example.org\n";

async function check(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = await run(["check", ...args, "--format", "json"], { cwd });
  const report = stdout === "" ? undefined : JSON.parse(stdout);
  const verdicts = Object.fromEntries(report?.runs.map(({ capture, verdict }) => [capture, verdict]) ?? []);
  return { status, stderr, report, verdicts };
}

describe("--discover", () => {
  it("gives each capture its own files and those above it, and lists them", async () => {
    const cwd = benchFolder({
      ...LAB_FILES,
      "mon/upload.pcap": sampleFile("6.2.13-pass.pcap"),
      "mon/upload.keylog": sampleFile("tls.keylog"),
      "tue/a/session.pcap": sampleFile(PASSING),
    });
    const { status, report } = await check(cwd, ".", "--discover");
    expect(status).toBe(0);
    expect(report.parameters.inputs).toContainEqual({
      kind: "keylog",
      path: "mon/upload.keylog",
      captures: ["mon/upload.pcap"],
    });
    expect((await check(cwd, "mon")).status).toBe(3);
    expect((await check(cwd, "mon", "--discover")).report.parameters.pixit).toEqual({});
    expect((await run(["flows", "mon/upload.pcap", "--discover"], { cwd })).stdout).toContain("POST");
  });

  it("takes a PIXIT value from the nearest file, and keeps an observation to the captures of its file", async () => {
    const cwd = benchFolder({
      "pixit.yaml": LAB_FILES["pixit.yaml"],
      "a/observations.yaml": LAB_FILES["observations.yaml"],
      "a/run.pcap": retake(PASSING, 1),
      "b/run.pcap": retake(PASSING, 2),
      "c/run.pcap": retake(PASSING, 3),
      "c/pixit.yaml": OTHER_GROUP,
      "d/run.pcap": retake(PASSING, 4),
      "d/run.observations.yaml": OBSERVED_FAIL,
    });
    const { verdicts, report } = await check(cwd, ".", "--discover");
    expect(Object.values(verdicts)).toEqual(["pass", "inconclusive", "fail", "fail"]);
    expect(report.captures[2].parameters.pixit.px_MCData_Group_A_ID).toBe("sip:other@example.org");
  });

  it("stays out of a dossier and of a link that loops, and says so", async () => {
    const cwd = benchFolder({ "run.pcap": sampleFile(PASSING), "out/dossier.json": "", "out/x.pcap": "" });
    symlinkSync(cwd, join(cwd, "loop"));
    const { report, stderr } = await check(cwd, ".", "--discover");
    expect(report.captures).toHaveLength(1);
    expect(stderr).toMatch(/links to a folder above it: loop\n.*it is a dossier: out\n/);
  });
});

describe("a folder", () => {
  it("names the files and subfolders that were left out, and takes a capture by its content", async () => {
    const files = { "trace.dat": sampleFile(PASSING), "notes.txt": "", "old/run.pcap": "" };
    const { verdicts, stderr } = await check(benchFolder({ ...LAB_FILES, ...files }), ".", ...GIVEN);
    expect(verdicts).toEqual({ "trace.dat": "pass" });
    expect(stderr).toMatch(/passed over.*: keys.yaml, notes.txt\n.*not entered.*: old\n/);
  });

  it("does not pass with a capture that cannot be unpacked", async () => {
    const cwd = benchFolder({ ...LAB_FILES, "a.pcap": sampleFile(PASSING), "b.pcap.xz": "\xfd7zXZ" });
    expect(await check(cwd, ".", ...GIVEN)).toMatchObject({ status: 2, stderr: /b\.pcap\.xz/ });
  });

  it("counts copies once, with what was observed of either", async () => {
    const cwd = benchFolder({
      ...LAB_FILES,
      "a.pcap": sampleFile(PASSING),
      "b.pcap": sampleFile(PASSING),
      "seen.yaml": "observations:\n  - {test: 6.1.11, step: 10, verdict: fail, capture: b.pcap}\n",
    });
    const { verdicts, stderr } = await check(cwd, ".", ...GIVEN, "--observations", "seen.yaml");
    expect(verdicts).toEqual({ "a.pcap": "fail" });
    expect(stderr).toContain("a.pcap, b.pcap: these have the same bytes, and count once");
  });
});

describe("a repeated flag", () => {
  const bench = () =>
    benchFolder({
      ...LAB_FILES,
      "run.pcap": sampleFile(PASSING),
      "failed.yaml": OBSERVED_FAIL,
      "group.yaml": OTHER_GROUP,
      "timers.yaml": "timers: {guard: 45 s}\n",
    });

  it("never loses an observed fail", async () => {
    const failed = ["--observations", "failed.yaml"];
    expect((await check(bench(), "run.pcap", ...failed, ...GIVEN)).status).toBe(1);
    expect((await check(bench(), "run.pcap", ...GIVEN, ...failed)).stderr).toContain("contradicts the fail");
  });

  it("adds up PIXIT files, and refuses two values for one name", async () => {
    const { status, report } = await check(bench(), "run.pcap", ...GIVEN, "--pixit", "timers.yaml");
    expect(status).toBe(0);
    expect(report.parameters.timers).toContainEqual({ name: "guard", value: "45 s", origin: "PIXIT file" });
    expect((await check(bench(), "run.pcap", ...GIVEN, "--pixit", "group.yaml")).stderr).toContain(
      "group.yaml: px_MCData_Group_A_ID has another value in pixit.yaml",
    );
  });

  it.each([
    ["check x --test 6.1.11 --test 6.1.12", "--test"],
    ["flows x --frame 1 --frame 2", "--frame"],
    ["dossier x --output a --output b", "--output"],
  ])("is refused where its values cannot add up: %s", async (line, flag) => {
    const { status, stderr } = await run(line.split(" "));
    expect([status, stderr.split(" is given twice")[0]]).toEqual([2, `mcverdict: ${flag}`]);
  });
});

describe("--output", () => {
  it("takes each format from its name, and gives each the bytes that it has alone", async () => {
    const cwd = benchFolder({ "run.pcap": sampleFile(PASSING) });
    const outputs = ["r.json", "r.xml", "r.HTML", "-"].flatMap((path) => ["--output", path]);
    const { stdout } = await run(["check", "run.pcap", ...outputs], { cwd });
    const read = (name: string) => readFileSync(join(cwd, name), "utf8");
    expect(stdout).toContain("Verdict");
    expect(read("r.xml")).toContain("<testsuites");
    expect(read("r.HTML")).toMatch(/^<!doctype html/i);
    expect(read("r.json")).toBe((await run(["check", "run.pcap", "--format", "json"], { cwd })).stdout);
  });

  it.each([
    ["diff a b --output d.pdf", "d.pdf: its name asks for pdf"],
    ["check x --format json --format text", "give one --output for each --format"],
    ["check samples --output gone/r.json", "gone/r.json: cannot write"],
  ])("refuses %s before any work", async (line, message) => {
    const { status, stderr } = await run(line.split(" "));
    expect(stderr).toContain(message);
    expect(status).toBe(2);
  });
});
