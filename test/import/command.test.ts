import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { check as checkCapture } from "../../src/pipeline/check.js";
import { ruleFolder, testCase } from "../support/judging/rule-files.js";
import { docx, fixture, folderOf, tabbed, wordXml } from "./support.js";
import { run } from "../support/program/command.js";
import { sample, SAMPLE_FLAGS, SAMPLE_INPUTS } from "../support/judging/samples.js";

// The samples' MCData-Info is a group message's.
const STATUS = fixture("status.txt").replace("Table 5.5.3.2.1-3", "$&, condition MCD_grp");

function fileOf(content: string | Uint8Array, name = "spec.txt"): string {
  return join(folderOf([{ name, yaml: content }]), name);
}

async function imported(source: string): Promise<string> {
  const folder = join(folderOf(), "new");
  expect(
    (await run(["rules", "import", fileOf(docx(wordXml(source)), "spec.docx"), "--output", folder])).status,
  ).toBe(0);
  return folder;
}

describe("rules import", () => {
  it("prints the draft, and on standard error its counts and to-dos with their lines", async () => {
    const { status, stdout, stderr } = await run([
      "rules",
      "import",
      fileOf(tabbed(STATUS.replace("not present", "as it pleases"))),
    ]);
    const line = stdout.split("\n").findIndex((text) => text.includes("todo: ")) + 1;
    expect(status).toBe(0);
    expect(stderr).toBe(
      "9.1.1.yaml: converted 14 of 15 rows and 4 of 4 message steps; 1 to do\n" +
        `  9.1.1.yaml:${line}: The value is not understood. The row: Record-Route | as it pleases\n`,
    );
  });

  it("drafts a test case that passes, fails, or waits for its to-do", async () => {
    const observations = fileOf("observations: [{test: 9.1.1, step: 6, verdict: pass}]", "seen.yaml");
    const { pixit, keys } = SAMPLE_INPUTS;
    const flags = ["--test", "9.1.1", "--pixit", pixit, "--keys", keys, "--observations", observations];
    const check = async (source: string) =>
      await run(["check", sample("6.3.1-pass.pcap"), ...flags, "--rules", await imported(source)]);
    expect((await check(STATUS)).status).toBe(0);
    expect((await check(STATUS.replaceAll('"1"', '"2"'))).status).toBe(1);
    expect(await check(STATUS.replace("not present", "as it pleases"))).toMatchObject({
      status: 3,
      stdout: expect.stringContaining("to do"),
    });
  });

  it("drafts a default table that amends ours in the test cases that derive from it", async () => {
    const check = async (subject: string) => {
      const rules = await imported(
        `Table 5.5.2.2.1-1: SIP BYE from the UE\nInformation Element|Value/remark|\nSubject|${subject}|`,
      );
      return await run(["check", sample("6.1.11-pass.pcap"), ...SAMPLE_FLAGS, "--rules", rules]);
    };
    expect((await check("not present")).status).toBe(0);
    expect(await check('"Goodbye"')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("TS 36.579-1 Table 5.5.2.2.1-1"),
    });
  });

  it("is named beside a shipped test case that the capture fits equally well", async () => {
    const report = await checkCapture(sample("6.3.1-pass.pcap"), {
      ...SAMPLE_INPUTS,
      rules: await imported(STATUS),
    });
    expect(report.runs).toMatchObject([{ test: "6.3.1", alternatives: ["9.1.1"], verdict: "inconclusive" }]);
  });

  it("draws a warning, as any test case of a user does, where it wins a shipped one's traffic", async () => {
    const rules = ruleFolder(
      testCase([
        "{id: 1, from: SS, message: SIP MESSAGE}",
        "{id: 2, from: UE, message: SIP 200, answers: 1}",
        "optional: [{id: 3, from: UE, message: SIP MESSAGE}, {id: 4, from: SS, message: SIP 202, answers: 3}]",
      ]).replace("{method:", "{step 1:method:"),
    );
    const warnings = async (test?: string) =>
      (
        await checkCapture(sample("6.3.2-inconclusive.pcap"), { ...SAMPLE_INPUTS, rules, test })
      ).warnings.join();
    expect(await warnings()).toContain("your test case T, and also fits the shipped 6.3.2");
    expect(await warnings("T")).not.toContain("also fits");
  });

  it("needs --output or --test for several test cases, and declares a new PIXIT name once", async () => {
    const first = STATUS.replace("px_MCDATA_Group_A", "px_Bench_Group");
    const file = fileOf(tabbed(first + first.replaceAll("9.1.1", "9.1.2")));
    expect(await run(["rules", "import", file])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("--output DIR"),
    });
    expect((await run(["rules", "import", file, "--test", "9.9"])).stderr).toContain("it holds 9.1.1, 9.1.2");
    const folder = folderOf();
    for (const id of ["9.1.1", "9.1.2"])
      await run(["rules", "import", file, "--test", id, "--output", folder]);
    expect(await run(["rules", "list", "--rules", folder])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("9.1.2"),
    });
  });

  it("writes nothing where one file exists, unless forced", async () => {
    const folder = folderOf();
    const mine = join(folder, "9.1.2.yaml");
    writeFileSync(mine, "mine");
    const args = [
      "rules",
      "import",
      fileOf(tabbed(STATUS + STATUS.replaceAll("9.1.1", "9.1.2"))),
      "--output",
      folder,
    ];
    expect(await run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
    expect([readdirSync(folder), readFileSync(mine, "utf8")]).toEqual([["9.1.2.yaml"], "mine"]);
    expect((await run([...args, "--force"])).status).toBe(0);
    expect(readFileSync(mine, "utf8")).toContain("test: 9.1.2");
  });

  it.each([
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), "an old Word file (.doc)"],
    ["%PDF-1.7", "a PDF file"],
    ["Nothing here", "no test case and no message table"],
  ])("refuses input %#", async (content, message) => {
    expect(await run(["rules", "import", fileOf(content)])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
