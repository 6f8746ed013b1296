import { describe, expect, it } from "vitest";
import { check, type Report } from "../../src/index.js";
import { renderDiff } from "../../src/report/diff/diff-text.js";
import { diffReports } from "../../src/report/diff/diff.js";
import { run } from "../support/program/command.js";
import { sample, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { edit, Script } from "../support/judging/script.js";
import { typedFile } from "../support/typed-files.js";

const reportOf = (...names: string[]) =>
  check(
    names.map((name) => sample(`${name}.pcap`)),
    SAMPLE_INPUTS,
  );
const directions = (old: Report, now: Report) =>
  diffReports(old, now).runs.map(({ test, direction }) => [test, direction]);
const saved = (content: unknown) => typedFile("report.json", JSON.stringify(content));

async function session(change: (script: Script) => void = () => undefined): Promise<Report> {
  const script = await Script.of("6.1.11-pass.pcap");
  change(script);
  return script.judge();
}

const wrongGroup = (script: Script) => edit(script.line("SIP INVITE"), "mcdata-group-a@", "mcdata-group-x@");
const noFeatureTag = (script: Script) => edit(script.line("SIP INVITE"), ";explicit", "");

describe("diff", () => {
  it("ignores identifiers, times and frame numbers", async () => {
    const again = await session((script) => {
      script.delay(script.line("SIP BYE"), 3);
      for (const line of script.lines) line.text = line.text.replace(/^(Call-ID: *)/im, "$1x");
    });
    expect(directions(await reportOf("6.1.11-pass"), again)).toEqual([["6.1.11", undefined]]);
  });

  it("names the step and row that broke, and calls their repair an improvement", async () => {
    const [good, bad] = [await session(), await session(wrongGroup)];
    const row = { subject: expect.stringContaining("mcdata-request-uri"), old: "pass", new: "fail" };
    expect(diffReports(good, bad)).toMatchObject({
      hasRegression: true,
      runs: [{ steps: [{ id: "2", old: "pass", new: "fail", checks: [row] }] }],
    });
    expect(renderDiff(diffReports(good, bad))).toMatch(
      /step 2: pass -> fail {2}REGRESSION\n.*\n.*\n +actual +sip:mcdata-group-x@/,
    );
    expect(directions(bad, good)).toEqual([["6.1.11", "improvement"]]);
  });

  it("sees a new fault in a step that already failed", async () => {
    expect(directions(await session(wrongGroup), await session(noFeatureTag))).toEqual([
      ["6.1.11", "regression"],
    ]);
  });

  it("sees a fault that has no row", async () => {
    const late = await session((script) => script.delay(script.line("MSRP SEND", -1), 2));
    const { runs } = diffReports(await session(), late);
    expect(runs[0].steps.flatMap(({ checks }) => checks)).toMatchObject([
      { subject: "timer", direction: "regression" },
    ]);
  });

  it("takes another branch for a change, and a pass that is no longer shown for a regression", async () => {
    const chunked = await check(sample("6.1.11-pass-chunked.pcapng"), SAMPLE_INPUTS);
    expect(directions(await session(), chunked)).toEqual([["6.1.11", "change"]]);
    expect(directions(await reportOf("6.3.1-pass"), await reportOf("6.3.1-inconclusive"))).toEqual([
      ["6.3.1", "regression"],
    ]);
  });

  it("pairs runs by their capture's name, whatever their order and folder", async () => {
    const old = await reportOf("6.3.1-pass", "6.3.1-fail", "6.3.2-pass");
    const moved = old.runs
      .toReversed()
      .map((run) => ({ ...run, capture: run.capture.replace("samples", "build-2") }));
    expect(diffReports(old, { ...old, runs: moved }).runs.map(({ direction }) => direction)).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });

  it("takes a vanished run or test case for a regression, and a further attempt only if it is worse", async () => {
    const [one, both, two] = [
      await reportOf("6.3.1-pass"),
      await reportOf("6.3.1-pass", "6.3.2-fail"),
      await reportOf("6.3.1-pass", "6.3.1-fail"),
    ];
    expect(directions(both, one)[1]).toEqual(["6.3.2", "regression"]);
    expect(directions(one, both)[1]).toEqual(["6.3.2", "change"]);
    expect(directions(two, one)[1]).toEqual(["6.3.1", "regression"]);
    expect(directions(one, two)[1]).toEqual(["6.3.1", "regression"]);
  });

  it("notes that the rules differ", async () => {
    const report = await reportOf("6.3.1-pass");
    expect(diffReports(report, { ...report, rules: { sha256: "other" } }).notes).toEqual([
      "The reports were made with different rules.",
    ]);
  });
});

describe("mcverdict diff", () => {
  it("exits with 1 on a regression, 0 without one, and 3 where there is no run", async () => {
    const passing = await reportOf("6.3.1-pass");
    const [good, bad, empty] = [passing, await reportOf("6.3.1-fail"), { ...passing, runs: [] }].map(saved);
    const json = await run(["diff", good, bad, "--format", "json"]);
    expect([json.status, JSON.parse(json.stdout).hasRegression]).toEqual([1, true]);
    expect(await run(["diff", bad, good])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("1 improvement"),
    });
    expect((await run(["diff", empty, empty])).status).toBe(3);
  });

  it.each([
    ["keys: [secret]", "it is not JSON, or it is cut short"],
    ["[]", 'it lacks "format": "mcverdict-report/1"'],
    [
      '{"format": "mcverdict-report/2"}',
      "its format is mcverdict-report/2, and this version reads only mcverdict-report/1",
    ],
    ['{"format": "mcverdict-report/1"}', "damaged at /tool"],
  ])("refuses %s", async (content, message) => {
    const path = typedFile("report.json", content);
    expect(await run(["diff", path, path])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });
});
