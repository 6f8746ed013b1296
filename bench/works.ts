/** What the benchmark measures: for each work, its captures, and the commands that run side by side. */
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { bulkTraffic, otherSip, readSample, repeatedRuns, writeCapture, type Timed } from "./captures.js";
import type { Contender } from "./measure.js";

export interface Work {
  readonly title: string;
  readonly rounds: number;
  /** Writes its captures into the folder. The first command is the one that the others are compared with. */
  readonly prepare: (folder: string) => Contender[];
  /** All of its commands must print the same. */
  readonly hasOneOutput?: boolean;
}

const TEST = "6.1.11";
const SAMPLE = `samples/${TEST}-pass.pcap`;
const LAB_SAMPLE = "samples/lab-6.3.1-pass.pcap";
const INPUTS = ["--pixit", "samples/pixit.yaml", "--observations", "samples/observations.yaml"];
const NODE = process.execPath;
const CLI = "dist/cli.js";
const sample = readSample(SAMPLE);

const ours = (name: string, ...args: string[]): Contender => ({ name, command: [NODE, CLI, ...args] });
const check = (path: string, ...flags: string[]): Contender =>
  ours(`\`${["check", ...flags].join(" ")}\``, "check", path, ...INPUTS, ...flags);
const tshark = (path: string): Contender => ({
  name: "tshark",
  command: ["tshark", "-r", path, "-Y", "sip||msrp||http", "-T", "fields", "-e", "frame.number"],
});
const tsharkJson = (path: string): Contender => ({
  name: "`tshark -T ek`",
  command: ["tshark", "-r", path, "-T", "ek"],
});

function runAmong(background: Iterable<Timed>, folder: string, name = "capture.pcap"): string {
  writeCapture(join(folder, name), sample, sample.frames, background);
  return join(folder, name);
}

function manyRuns(count: number, folder: string): string {
  writeCapture(join(folder, "runs.pcap"), sample, repeatedRuns(sample, count));
  return join(folder, "runs.pcap");
}

function fortyCaptures(bytesEach: number, folder: string): string {
  const batch = join(folder, "batch");
  mkdirSync(batch);
  for (let seed = 0; seed < 40; seed++) runAmong(bulkTraffic(sample, bytesEach, seed), batch, `${seed}.pcap`);
  return batch;
}

/** Builds the package anew without the other test cases, and returns its command. */
function buildWithOneTestCase(folder: string): string {
  const root = join(folder, "package");
  const isOtherTestCase = (path: string): boolean =>
    basename(dirname(path)) === "36.579-7" &&
    /^\d.*\.yaml$/.test(basename(path)) &&
    basename(path) !== `${TEST}.yaml`;
  cpSync("rules", join(root, "rules"), { recursive: true, filter: (path) => !isOtherTestCase(path) });
  for (const name of ["package.json", "src", "samples", "node_modules"])
    symlinkSync(resolve(name), join(root, name));
  execFileSync(NODE, [resolve("scripts/build.js")], { cwd: root });
  return join(root, CLI);
}

export const WORKS: Record<string, Work> = {
  small: {
    title: "One small capture",
    rounds: 21,
    prepare: () => [check(SAMPLE), tshark(SAMPLE), { name: "`node -e 0`", command: [NODE, "-e", "0"] }],
  },
  "sign-in": {
    title: "A sign-in and a test, with no input file",
    rounds: 11,
    prepare: () => [
      ours("`check`", "check", LAB_SAMPLE, "--wire-only"),
      { name: "tshark, which opens nothing", command: ["tshark", "-r", LAB_SAMPLE] },
    ],
  },
  bulk: {
    title: "One run in 1 GB",
    rounds: 5,
    prepare(folder) {
      const path = runAmong(bulkTraffic(sample, 1e9, 1), folder);
      return [
        check(path),
        check(path, "--format", "json"),
        { name: "Bare Node loop", command: [NODE, "bench/bare-loop.js", path] },
        { name: "pcap-parser", command: [NODE, "bench/count-packets.js", path], once: true },
        { name: "sngrep", command: ["sngrep", "-N", "-q", "-I", path], once: true },
        { ...tshark(path), once: true },
      ];
    },
  },
  flows: {
    title: "Listing 100,000 SIP messages",
    rounds: 1,
    prepare(folder) {
      const path = runAmong(otherSip(sample, 1e5), folder);
      return [
        ours("`flows --json`", "flows", path, "--json"),
        ours("`flows`", "flows", path),
        tsharkJson(path),
      ];
    },
  },
  audit: {
    title: "Auditing 100,000 SIP messages",
    rounds: 3,
    prepare(folder) {
      const path = runAmong(otherSip(sample, 1e5), folder);
      // The capture has errors, so the audit exits with 1.
      return [{ ...ours("`audit`", "audit", path), exit: 1 }, tsharkJson(path)];
    },
  },
  million: {
    title: "One run among 1,000,000 SIP messages",
    rounds: 1,
    prepare(folder) {
      const path = runAmong(otherSip(sample, 1e6), folder);
      return [check(path), { ...tshark(path), once: true }];
    },
  },
  runs: {
    title: "1,000 runs in one capture",
    rounds: 3,
    prepare(folder) {
      const path = manyRuns(1000, folder);
      const alone = [NODE, buildWithOneTestCase(folder), "check", path, ...INPUTS];
      return [check(path), { name: "`check` with one test case loaded", command: alone }, tshark(path)];
    },
  },
  dossier: {
    title: "40 captures of 1 MB",
    rounds: 3,
    prepare(folder) {
      const batch = fortyCaptures(1e6, folder);
      for (const name of ["pixit.yaml", "observations.yaml"])
        cpSync(join("samples", name), join(batch, name));
      const [campaign, output] = [join(batch, "campaign.yaml"), join(folder, "dossier")];
      const particulars = readFileSync("samples/campaign.yaml", "utf8").replace(/^tests:[^]*/m, "");
      const inputs = "inputs: {pixit: pixit.yaml, observations: observations.yaml}";
      writeFileSync(campaign, `${particulars}tests: [${TEST}]\n${inputs}\ncaptures: ["*.pcap"]\n`);
      return [
        check(batch),
        { ...ours("`dossier`", "dossier", campaign, "--output", output), writes: output },
      ];
    },
  },
  pdf: {
    title: "A report of 100 runs",
    rounds: 1,
    prepare(folder) {
      const path = manyRuns(100, folder);
      const [, ...pdf] = check(path, "--format", "pdf").command;
      const name = "`check --format pdf`, in a heap of 512 MB";
      return [check(path, "--format", "html"), { name, command: [NODE, "--max-old-space-size=512", ...pdf] }];
    },
  },
  json: {
    title: "A report of 3,800 runs",
    rounds: 1,
    prepare(folder) {
      const path = manyRuns(3800, folder);
      return [check(path), check(path, "--format", "json")];
    },
  },
  batch: {
    title: "40 captures of 100 MB",
    rounds: 15,
    hasOneOutput: true,
    prepare(folder) {
      const batch = fortyCaptures(1e8, folder);
      return [check(batch), check(batch, "--jobs", "1")];
    },
  },
};
