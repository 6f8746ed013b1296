/** Times whole processes, in turn, under GNU time. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";

export interface Contender {
  readonly name: string;
  readonly command: readonly string[];
  /** The exit code that shows it did its work. For `check` that is the verdict. */
  readonly exit?: number;
}

export interface Result {
  readonly name: string;
  readonly seconds: number;
  readonly megabytes: number;
  /** Of its standard output. */
  readonly digest: string;
}

export function isInstalled(program: string): boolean {
  return spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0;
}

function runOnce({ name, command, exit = 0 }: Contender, folder: string): Result {
  const [outputPath, memoryPath] = [join(folder, "output"), join(folder, "memory")];
  const output = openSync(outputPath, "w");
  // Extra certificates double Node's start-up time, and no user of ours needs them.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const start = performance.now();
  const { status, stderr } = spawnSync("/usr/bin/time", ["-q", "-f", "%M", "-o", memoryPath, ...command], {
    stdio: ["ignore", output, "pipe"],
    env,
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  if (status !== exit) throw new Error(`${name} exited with ${status}, not ${exit}: ${stderr}`);
  const digest = createHash("sha256").update(readFileSync(outputPath)).digest("hex");
  return { name, seconds, megabytes: (Number(readFileSync(memoryPath, "utf8")) * 1024) / 1e6, digest };
}

/** The median time and the highest peak of memory. Peers that are not installed are left out. */
export function measure(contenders: readonly Contender[], rounds: number, folder: string): Result[] {
  const present = contenders.filter(({ command }) => isInstalled(command[0]));
  const runs = Array.from({ length: rounds }, () => present.map((contender) => runOnce(contender, folder)));
  return present.map((_, index) => {
    const own = runs.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds);
    return { ...own[own.length >> 1], megabytes: Math.max(...own.map(({ megabytes }) => megabytes)) };
  });
}

/** A Markdown table, with each time as a multiple of the first row's. */
export function table(title: string, results: readonly Result[]): string {
  const rows = results.map(
    ({ name, seconds, megabytes }) =>
      `| ${name} | ${seconds.toFixed(2)} s | ${(seconds / results[0].seconds).toFixed(2)} | ${megabytes.toFixed(0)} MB |`,
  );
  return [
    `### ${title}`,
    "",
    "| Command | Time | Ratio | Peak memory |",
    "|---|--:|--:|--:|",
    ...rows,
    "",
  ].join("\n");
}
