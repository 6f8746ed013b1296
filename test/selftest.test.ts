import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath, packageVersion } from "../src/common/package-root.js";
import { selftest } from "../src/dossier/selftest.js";
import { CLI, mcverdict } from "./support/command.js";
import { SAMPLE_CAPTURES } from "./support/samples.js";
import { scratchFolder } from "./support/typed-files.js";

function copyOfPackage(): string {
  const root = scratchFolder();
  for (const name of ["rules", "samples", "reports", "package.json"]) {
    cpSync(packagePath(name), join(root, name), { recursive: true });
  }
  return root;
}

describe("selftest", () => {
  it("passes from any folder, and prints a record to file", () => {
    const { status, stdout } = mcverdict(["selftest"], { cwd: scratchFolder() });
    const { rules } = JSON.parse(readFileSync(packagePath("reports", "6.3.1-pass.json"), "utf8"));
    expect(stdout).toContain(`Self-test of mcverdict ${packageVersion()}`);
    expect(stdout).toContain(rules.sha256);
    for (const name of SAMPLE_CAPTURES)
      expect(stdout).toMatch(new RegExp(`^same +samples/${name} +\\w+ +\\w{64}$`, "m"));
    expect(status).toBe(0);
  });

  it("names each sample that is changed, missing, or without its report", async () => {
    const root = copyOfPackage();
    cpSync(join(root, "samples", "6.3.1-fail.pcap"), join(root, "samples", "6.3.1-pass.pcap"));
    writeFileSync(join(root, "samples", "6.1.12-pass.pcap"), "no capture at all, but text");
    rmSync(join(root, "samples", "6.3.2-fail.pcap"));
    rmSync(join(root, "reports", "6.3.2-pass.json"));
    const { passed, samples } = await selftest(root);
    expect(passed).toBe(false);
    expect(samples.filter(({ problem }) => problem)).toMatchObject([
      { sample: "samples/6.1.12-pass.pcap" },
      { sample: "samples/6.3.1-pass.pcap", problem: expect.stringContaining("step 2-2B: pass -> fail") },
      { sample: "samples/6.3.2-pass.pcap", problem: expect.stringContaining("no such file") },
      { sample: "reports/6.3.2-fail.json", problem: "Its sample is missing." },
    ]);
  });

  it("exits with 1 where the installed rules were edited", () => {
    const root = copyOfPackage();
    cpSync(join(CLI, ".."), join(root, "dist"), { recursive: true });
    symlinkSync(packagePath("node_modules"), join(root, "node_modules"), "junction");
    appendFileSync(join(root, "rules", "errata.yaml"), "# a remark\n");
    const { status, stdout } = spawnSync(process.execPath, [join(root, "dist", "cli.js"), "selftest"]);
    expect(String(stdout)).toMatch(/made with different rules[^]*FAILED: 0 of/);
    expect(status).toBe(1);
  });
});
