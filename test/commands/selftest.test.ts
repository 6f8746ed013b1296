import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath, packageVersion } from "../../src/common/package-root.js";
import { selftest } from "../../src/dossier/selftest/selftest.js";
import { check } from "../../src/index.js";
import { CLI, run } from "../support/program/command.js";
import { EXPECTED, sample } from "../support/judging/samples.js";
import { scratchFolder } from "../support/typed-files.js";

function copyOfPackage(): string {
  const root = scratchFolder();
  for (const name of ["rules", "samples", "package.json"]) {
    cpSync(packagePath(name), join(root, name), { recursive: true });
  }
  return root;
}

// captures/samples.test.ts judges the same samples among the quick tests.
describe("selftest", { tags: "slow" }, () => {
  it("passes from any folder, and prints a record to file", async () => {
    const { status, stdout } = await run(["selftest"], { cwd: scratchFolder() });
    const { rules } = await check(sample("6.3.1-pass.pcap"));
    expect(stdout).toContain(`Self-test of mcverdict ${packageVersion()}`);
    expect(stdout).toContain(rules.sha256);
    for (const name of Object.keys(EXPECTED))
      expect(stdout).toMatch(new RegExp(`^same +samples/${name} +\\w+ +\\w{64}$`, "m"));
    expect(status).toBe(0);
  });

  it("names each sample that is changed, missing, or without a stated verdict", async () => {
    const root = copyOfPackage();
    cpSync(join(root, "samples", "6.3.1-fail.pcap"), join(root, "samples", "6.3.1-pass.pcap"));
    writeFileSync(join(root, "samples", "6.1.12-pass.pcap"), "no capture at all, but text");
    rmSync(join(root, "samples", "6.3.2-fail.pcap"));
    cpSync(sample("6.3.2-pass.pcap"), join(root, "samples", "extra.pcap"));
    const { passed, samples } = await selftest(root);
    expect(passed).toBe(false);
    expect(samples.filter(({ problem }) => problem)).toMatchObject([
      { sample: "samples/6.1.12-pass.pcap" },
      { sample: "samples/6.3.1-pass.pcap", problem: expect.stringContaining("found fail at step 2-2B") },
      { sample: "samples/6.3.2-fail.pcap", problem: expect.stringContaining("no such file") },
      { sample: "samples/extra.pcap", problem: "No verdict is stated for it." },
    ]);
  });

  it("exits with 1 where the installed rules were edited", () => {
    const root = copyOfPackage();
    cpSync(join(CLI, ".."), join(root, "dist"), { recursive: true });
    symlinkSync(packagePath("node_modules"), join(root, "node_modules"), "junction");
    appendFileSync(join(root, "rules", "errata.yaml"), "# a remark\n");
    const { status, stdout } = spawnSync(process.execPath, [join(root, "dist", "cli.js"), "selftest"]);
    expect(String(stdout)).toMatch(/errata.yaml was added, edited or removed[^]*FAILED: /);
    expect(status).toBe(1);
  });
});
