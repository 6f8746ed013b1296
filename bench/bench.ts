/** npm run bench [-- NAME... --rounds N --update]: runs the works of works.ts, and prints one Markdown table. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { isInstalled, measure, type Result } from "./measure.js";
import { WORKS, type Work } from "./works.js";

const PAGE = "docs/reference/performance.md";
const FIGURES = /^Node v[^]*?(?=\n\n## )/m;
const HEAD = "| Work | Command | Time | Ratio | CPU time | Peak memory |\n|---|---|--:|--:|--:|--:|";

/** The ratio is each time as a multiple of the work's first. */
function tableRows(title: string, results: readonly Result[]): string[] {
  return results.map(({ name, seconds, cpuSeconds, megabytes }, index) => {
    const ratio = (seconds / results[0].seconds).toFixed(2);
    const times = `${seconds.toFixed(2)} s | ${ratio} | ${cpuSeconds.toFixed(2)} s`;
    return `| ${index === 0 ? title : ""} | ${name} | ${times} | ${megabytes.toFixed(0)} MB |`;
  });
}

function run(work: Work, rounds: number): string[] {
  const folder = mkdtempSync(join(tmpdir(), "mcverdict-bench-"));
  try {
    const results = measure(work.prepare(folder), rounds, folder);
    if (work.hasOneOutput && new Set(results.map(({ digest }) => digest)).size > 1)
      throw new Error(`${work.title}: the outputs differ`);
    const rows = tableRows(work.title, results);
    console.log(rows.join("\n"));
    return rows;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const { values, positionals } = parseArgs({
  options: { rounds: { type: "string" }, update: { type: "boolean" } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : Object.keys(WORKS);
if (!isInstalled("/usr/bin/time")) throw new Error("The benchmark needs GNU time");
if (!names.every((name) => name in WORKS)) throw new Error(`The works are: ${Object.keys(WORKS).join(", ")}`);
if (values.update && positionals.length > 0) throw new Error("--update needs every work");

const heading = `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n\n${HEAD}`;
console.log(heading);
const rows = names.flatMap((name) => run(WORKS[name], Number(values.rounds ?? WORKS[name].rounds)));
if (values.update)
  writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(FIGURES, [heading, ...rows].join("\n")));
