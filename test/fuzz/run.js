// The long fuzzing pass. docs/architecture.md describes it.
// Usage: node test/fuzz/run.js [--minutes N] [--seed S] [--target NAME]... [--save FOLDER] [--replay FILE]
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { build } from "esbuild";

/** Of processor time, so that a busy machine is no finding. A case that only waits gets ten times as long. */
const HANG_SECONDS = 120;
const HEAP_MEGABYTES = 512;

const { values: flags } = parseArgs({
  options: {
    minutes: { type: "string", default: "20" },
    seed: { type: "string", default: String(Date.now()) },
    target: { type: "string", multiple: true },
    save: { type: "string", default: join(tmpdir(), "mcverdict-fuzz-findings") },
    replay: { type: "string" },
  },
});

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
// The bundle has to lie within the project, to find its packages and samples.
const bundle = beside(`../../node_modules/.cache/fuzz-${process.pid}.mjs`);
const folder = mkdtempSync(join(tmpdir(), "mcverdict-fuzz-"));
process.on("exit", () => [bundle, folder].forEach((path) => rmSync(path, { recursive: true, force: true })));

let worker;

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Returns each target's name with its cases in a round. */
async function startWorker() {
  const { port1, port2: folderChanges } = new MessageChannel();
  port1.on("message", ({ path, done }) => {
    process.chdir(path);
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  });
  port1.unref();
  worker = new Worker(bundle, {
    workerData: { folder, folderChanges },
    transferList: [folderChanges],
    env: { ...process.env, TMPDIR: folder },
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
  });
  return new Map((await once(worker, "message"))[0]);
}

async function ask(which) {
  const deadline = new AbortController();
  const [cpuBefore, before] = [cpuSeconds(), process.uptime()];
  const timer = setInterval(() => {
    if (Math.max(cpuSeconds() - cpuBefore, (process.uptime() - before) / 10) > HANG_SECONDS) deadline.abort();
  }, 1000);
  try {
    worker.postMessage(which);
    return (await once(worker, "message", deadline))[0];
  } catch (error) {
    await worker.terminate();
    await startWorker();
    return { fault: deadline.signal.aborted ? `No end after ${HANG_SECONDS} s` : String(error) };
  } finally {
    clearInterval(timer);
  }
}

function saveFinding({ target, seed, number }, fault) {
  const path = join(flags.save, `${target}.${seed}.${number}`);
  mkdirSync(flags.save, { recursive: true });
  copyFileSync(join(folder, "input"), path);
  console.log(`${fault.split("\n", 5).join("\n")}\n  replay: node test/fuzz/run.js --replay ${path}\n`);
}

async function fuzz(targets) {
  const tallies = Object.fromEntries(
    [...targets.keys()].map((name) => [name, { cases: 0, refused: 0, findings: 0, slowestMs: 0 }]),
  );
  // Each target's cases are spread over the round, so that a short run reaches them all.
  const round = [...targets]
    .flatMap(([name, cases]) => Array.from({ length: cases }, (_, index) => ({ name, place: index / cases })))
    .sort((a, b) => a.place - b.place);
  const end = performance.now() + Number(flags.minutes) * 60_000;
  console.log(`Fuzzing for ${flags.minutes} min with --seed ${flags.seed}`);
  for (let turn = 0; performance.now() < end; turn++) {
    const target = round[turn % round.length].name;
    const tally = tallies[target];
    const which = { target, seed: flags.seed, number: tally.cases++ };
    const { outcome, cpuMs = 0, fault } = await ask(which);
    tally.slowestMs = Math.max(tally.slowestMs, Math.round(cpuMs));
    if (outcome === "refused") tally.refused++;
    if (fault === undefined) continue;
    tally.findings++;
    saveFinding(which, fault);
  }
  console.table(tallies);
  const sum = (column) => Object.values(tallies).reduce((total, tally) => total + tally[column], 0);
  console.log(
    `${sum("cases")} cases, ${sum("findings")} findings, ${Math.round(cpuSeconds())} s of processor time`,
  );
  return sum("findings") === 0;
}

async function replay(file) {
  const { outcome, cpuMs, fault } = await ask({ target: basename(file).split(".")[0], file });
  console.log(fault ?? `${outcome} in ${Math.round(cpuMs)} ms of processor time`);
  return fault === undefined;
}

await build({
  entryPoints: [beside("worker.ts")],
  outfile: bundle,
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  alias: { vitest: beside("without-vitest.js") },
});
const all = await startWorker();
const unknown = flags.target?.find((name) => !all.has(name));
if (unknown !== undefined || !(Number(flags.minutes) > 0)) {
  console.error(`--minutes takes a number above 0, and --target one of: ${[...all.keys()].join(", ")}`);
  process.exit(2);
}
const chosen = new Map([...all].filter(([name]) => flags.target?.includes(name) ?? true));
process.exitCode = (await (flags.replay === undefined ? fuzz(chosen) : replay(flags.replay))) ? 0 : 1;
await worker.terminate();
