/** What only a real process shows: its streams, its cache, and its exit code after an accident. */
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { CLI, mcverdict } from "../support/program/command.js";
import { sample, SAMPLE_FLAGS } from "../support/judging/samples.js";
import { scratchFolder, typedFile } from "../support/typed-files.js";

const CHECK = ["check", sample("6.1.11-pass.pcap"), ...SAMPLE_FLAGS];

function withPreload(code: string) {
  return mcverdict(CHECK, { env: { ...process.env, NODE_OPTIONS: `--require ${typedFile("p.cjs", code)}` } });
}

describe("the process", () => {
  it.skipIf(process.platform === "win32")("exits with 2 when its output fills the disk", () => {
    const script = `trap '' XFSZ; ulimit -f 1; exec "$@" > ${join(scratchFolder(), "cut.json")}`;
    const args = ["-c", script, "sh", process.execPath, CLI, ...CHECK, "--format", "json"];
    const { status, stderr } = spawnSync("sh", args, { encoding: "utf8" });
    expect(stderr).toContain("standard output: cannot write");
    expect(status).toBe(2);
  });

  it("exits with 2 after an error that nothing catches", () => {
    const { status, stderr } = withPreload(
      "process.stdout.write = () => setImmediate(() => { throw new TypeError('stray'); });",
    );
    expect(stderr).toMatch(/^mcverdict: internal error: stray[^\n]*\n$/);
    expect(status).toBe(2);
  });

  it("reads the code cache only on the Node that made it", () => {
    const spy = `const fs = require("fs"), read = fs.readFileSync;
      fs.readFileSync = (path, ...rest) => (/cache$/.test(path) && console.error("cached"), read(path, ...rest));
      require("module").syncBuiltinESMExports();`;
    expect(readdirSync(dirname(CLI)).filter((name) => name.endsWith(".cache"))).toHaveLength(1);
    expect(withPreload(spy)).toMatchObject({ status: 0, stderr: "cached\n" });
    const otherRelease = `${spy} Object.defineProperty(process, "version", { value: "v20.0.1" });`;
    expect(withPreload(otherRelease)).toMatchObject({ status: 0, stderr: "" });
  });

  it("does without a code cache that is damaged", () => {
    const damage = `const fs = require("fs"), read = fs.readFileSync;
      fs.readFileSync = (path, ...rest) => /cache$/.test(path) ? read(path).fill(0xff, 100_000, 200_000) : read(path, ...rest);
      require("module").syncBuiltinESMExports();`;
    expect(withPreload(damage)).toMatchObject({ status: 0, stderr: "" });
  });
});
