import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { run } from "../support/program/command.js";
import { oneTable, ruleFolder } from "../support/judging/rule-files.js";
import { sample } from "../support/judging/samples.js";
import { scratchFolder, withoutFolder } from "../support/typed-files.js";

describe("rules lint", () => {
  it.each([[[]], [["rules"]]])("passes the shipped rules with %j", async (folder) => {
    expect(await run(["rules", "lint", ...folder])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^\d+ rule files: 0 errors, 0 warnings\.\n$/),
    });
  });

  it("exits with 1 on an error, and with 0 on warnings alone", async () => {
    const broken = await run(["rules", "lint", ruleFolder(oneTable(["method: {todo: x}", "metod: A"]))]);
    expect(broken.status).toBe(1);
    expect(withoutFolder(broken.stdout)).toMatch(
      /^lab.yaml:9: warning: to do: x\nlab.yaml:10: error: .*\n\n\d+ rule files: 1 error, 1 warning\.\n$/,
    );
    expect((await run(["rules", "lint", ruleFolder(oneTable(["method: {todo: x}"]))])).status).toBe(0);
  });

  it("exits with 2 where it cannot run", async () => {
    expect(await run(["rules", "lint", "no-such-folder"])).toEqual({
      status: 2,
      stdout: "",
      stderr: "mcverdict: no-such-folder: cannot read: no such file or folder\n",
    });
  });
});

it("check judges nothing with a misspelt path in the rules", async () => {
  const rules = ruleFolder(oneTable(["body/signaling: absent"]));
  expect(await run(["check", sample("6.1.11-pass.pcap"), "--rules", rules])).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^mcverdict: .*lab.yaml:9: no message has the field body\/signaling .*\n$/),
  });
});

describe("rules coverage", () => {
  it("writes one test case's matrix to a file", async () => {
    const output = join(scratchFolder(), "matrix.md");
    const { status, stdout } = await run([
      "rules",
      "coverage",
      "6.3.2",
      "--format",
      "markdown",
      "--output",
      output,
    ]);
    expect([status, stdout]).toEqual([0, ""]);
    expect(readFileSync(output, "utf8").match(/^## \S+/gm)).toEqual(["## 6.3.2"]);
  });

  it("refuses an unknown test case or format, and a rule file as its output", async () => {
    const folder = ruleFolder(oneTable(["method: A"]));
    for (const [cause, ...args] of [
      ['no test case "9"', "9"],
      ["the formats of this command are", "--format", "pdf"],
      ["one of the inputs", "--rules", folder, "--output", join(folder, "lab.yaml")],
    ]) {
      expect(await run(["rules", "coverage", ...args])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(cause!),
      });
    }
  });
});

describe("rules show", () => {
  it("gives a step's rows with their consequences", async () => {
    const folder = ruleFolder(oneTable(["method: {is: A, if: {transport: UDP}}"]));
    expect(withoutFolder((await run(["rules", "show", "T", "1", "--rules", folder])).stdout)).toMatch(
      /method\n +expected +A\n +only if +transport is UDP\n +source +Table t \[table\]; if broken: fail;\s+lab.yaml:9\n/,
    );
  });

  it("names the steps where one is unknown", async () => {
    expect(await run(["rules", "show", "6.3.2", "9"])).toMatchObject({
      status: 2,
      stderr: 'mcverdict: 6.3.2 has no step "9": its steps are 1-1B, 3, 5\n',
    });
  });
});
