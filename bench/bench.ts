/** npm run bench [-- NAME...]: makes its captures, runs us and the peers in turn, and prints tables. */
import { linkSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { bulkTraffic, otherSip, readSample, repeatedRuns, writeCapture } from "./captures.js";
import { isInstalled, measure, table, type Contender } from "./measure.js";

const SAMPLE = "samples/6.1.11-pass.pcap";
const INPUTS = ["--pixit", "samples/pixit.yaml", "--observations", "samples/observations.yaml"];
const sample = readSample(SAMPLE);
const folder = mkdtempSync(join(tmpdir(), "mcverdict-bench-"));

const ours = (name: string, ...args: string[]): Contender => ({
  name,
  command: [process.execPath, "dist/cli.js", ...args],
});
const check = (name: string, path: string, ...flags: string[]) =>
  ours(name, "check", path, ...INPUTS, ...flags);
const script = (name: string, file: string, path: string): Contender => ({
  name,
  command: [process.execPath, `bench/${file}`, path],
});
const tshark = (path: string): Contender => ({
  name: "tshark",
  command: ["tshark", "-r", path, "-Y", "sip||msrp||http", "-T", "fields", "-e", "frame.number"],
});
const sngrep = (path: string): Contender => ({
  name: "sngrep",
  command: ["sngrep", "-N", "-q", "-l", "100000", "-I", path],
});

function capture(
  name: string,
  background: Parameters<typeof writeCapture>[3],
  frames: Iterable<(typeof sample.frames)[0]> = sample.frames,
): string {
  writeCapture(join(folder, name), sample, frames, background);
  return join(folder, name);
}

/** Each of `count` names is a link to one of the files, so that the tenfold batch needs no more disk. */
function batchOf(files: readonly string[], count: number): string {
  const batch = join(folder, `batch-${count}`);
  mkdirSync(batch);
  for (let index = 0; index < count; index++)
    linkSync(files[index % files.length], join(batch, `${index}.pcap`));
  return batch;
}

function report(title: string, contenders: readonly Contender[], rounds = 3) {
  const results = measure(contenders, rounds, folder);
  console.log(table(title, results));
  return results;
}

const WORKS: Record<string, () => void> = {
  small() {
    report(
      "One small sample",
      [
        check("`check`", SAMPLE),
        tshark(SAMPLE),
        { name: "`node -e 0`", command: [process.execPath, "-e", "0"] },
      ],
      21,
    );
  },
  bulk() {
    const path = capture("bulk.pcap", bulkTraffic(sample, 1e9, 1));
    report("One run in 1 GB of other traffic", [
      check("`check`", path),
      script("pcap-parser", "count-packets.js", path),
      sngrep(path),
      tshark(path),
    ]);
    // Times this short need many rounds for a steady ratio.
    report(
      "The same beside the least that reading it takes",
      [
        script("Bare Node loop", "bare-loop.js", path),
        check("`check`", path),
        check("`check --format json`", path, "--format", "json"),
        { name: "SHA-256 alone (`openssl dgst`)", command: ["openssl", "dgst", "-sha256", path] },
      ],
      21,
    );
    const tenfold = capture("bulk-10.pcap", bulkTraffic(sample, 1e10, 1));
    report("The same at ten times the size", [
      check("`check`, 1 GB", path),
      check("`check`, 10 GB", tenfold),
    ]);
  },
  dense() {
    const path = capture("dense.pcap", otherSip(sample, 1e5));
    const flows = (name: string, file: string, ...flags: string[]) => ours(name, "flows", file, ...flags);
    report(
      "One run among 100,000 other SIP messages",
      [
        check("`check`", path),
        flows("`flows`", path),
        flows("`flows --json`", path, "--json"),
        sngrep(path),
        tshark(path),
      ],
      5,
    );
    const tenfold = capture("dense-10.pcap", otherSip(sample, 1e6));
    report("The same at ten times the size", [
      check("`check`, 100,000", path),
      check("`check`, 1,000,000", tenfold),
      flows("`flows`, 100,000", path),
      flows("`flows`, 1,000,000", tenfold),
    ]);
  },
  batch() {
    const files = Array.from({ length: 40 }, (_, seed) =>
      capture(`${seed}.pcap`, bulkTraffic(sample, 1e8, seed)),
    );
    const batch = batchOf(files, 40);
    const [alone, together] = report("A batch of 40 captures of 100 MB", [
      check("`check --jobs 1`", batch, "--jobs", "1"),
      check("`check`", batch),
      check("`check`, 400 captures", batchOf(files, 400)),
    ]);
    if (alone.digest !== together.digest) throw new Error("The batch's output depends on --jobs");
  },
  runs() {
    const counts = [100, 1000];
    const paths = counts.map((count) => capture(`runs-${count}.pcap`, [], repeatedRuns(sample, count)));
    report(
      "Many runs of one UE in one capture",
      counts.map((count, index) => check(`\`check\`, ${count.toLocaleString("en")} runs`, paths[index])),
    );
  },
};

try {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKS);
  if (!isInstalled("/usr/bin/time")) throw new Error("The benchmark needs GNU time");
  if (!names.every((name) => name in WORKS))
    throw new Error(`The works are: ${Object.keys(WORKS).join(", ")}`);
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
  for (const name of names) {
    WORKS[name]();
    for (const file of readdirSync(folder)) rmSync(join(folder, file), { recursive: true });
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
