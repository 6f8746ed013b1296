/** Times whole processes, in turn, under GNU time. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync, readSync, rmSync } from "node:fs";
import { join } from "node:path";

export interface Contender {
  readonly name: string;
  readonly command: readonly string[];
  /** The exit code that shows it did its work. For `check` that is the verdict. */
  readonly exit?: number;
  /** It is so slow that it runs in the first round only. */
  readonly once?: boolean;
  /** A file or folder that it writes, which is removed after each round. */
  readonly writes?: string;
}

export interface Result {
  readonly name: string;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
  /** Of its standard output. */
  readonly digest: string;
}

export function isInstalled(program: string): boolean {
  return spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0;
}

function digestOf(path: string): string {
  const [hash, block, file] = [createHash("sha256"), Buffer.allocUnsafe(1 << 20), openSync(path, "r")];
  for (let size; (size = readSync(file, block)) > 0;) hash.update(block.subarray(0, size));
  closeSync(file);
  return hash.digest("hex");
}

function runOnce({ name, command, exit = 0, writes }: Contender, folder: string): Result {
  const [outputPath, usagePath] = [join(folder, "output"), join(folder, "usage")];
  const output = openSync(outputPath, "w");
  // Extra certificates double Node's start-up time, and no user of ours needs them.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const timed = ["-q", "-f", "%U %S %M", "-o", usagePath, ...command];
  const start = performance.now();
  const { status, stderr } = spawnSync("/usr/bin/time", timed, { stdio: ["ignore", output, "pipe"], env });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  if (status !== exit) throw new Error(`${name} exited with ${status}, not ${exit}: ${stderr}`);
  if (writes) rmSync(writes, { recursive: true });
  const [user, system, kibibytes] = readFileSync(usagePath, "utf8").split(" ").map(Number);
  const megabytes = (kibibytes * 1024) / 1e6;
  return { name, seconds, cpuSeconds: user + system, megabytes, digest: digestOf(outputPath) };
}

/** The round with the median time, and the highest peak of memory. Peers that are not installed are left out. */
export function measure(contenders: readonly Contender[], rounds: number, folder: string): Result[] {
  const present = contenders.filter(({ command }) => isInstalled(command[0]));
  const runs = present.map((): Result[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, contender] of present.entries())
      if (round === 0 || !contender.once) runs[index].push(runOnce(contender, folder));
  return runs.map((own) => ({
    ...own.toSorted((a, b) => a.seconds - b.seconds)[own.length >> 1],
    megabytes: Math.max(...own.map(({ megabytes }) => megabytes)),
  }));
}
