import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { vi } from "vitest";
import { runCommand } from "../../../src/cli/program.js";
import { packagePath } from "../../../src/common/package-root.js";

/** `npm test` builds it first. MCVERDICT_CLI names another build. */
export const CLI = process.env.MCVERDICT_CLI ?? packagePath("dist", "cli.js");

/** Starts the built command in the project's root. It costs a process: use `run` unless the process is the point. */
export function mcverdict(args: readonly string[], options: SpawnSyncOptions = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd: packagePath(),
    maxBuffer: 1 << 28,
    ...options,
  });
  return { status, stdout: String(stdout), stderr: String(stderr) };
}

function collect(stream: NodeJS.WriteStream) {
  const pieces: Buffer[] = [];
  const spy = vi.spyOn(stream, "write").mockImplementation((piece, ...rest) => {
    pieces.push(Buffer.from(piece));
    rest.find((one) => typeof one === "function")?.();
    return true;
  });
  return { text: () => String(Buffer.concat(pieces)), stop: () => spy.mockRestore() };
}

/** Runs the command in this process, from the project's root. Await each call before the next. */
export async function run(
  args: readonly string[],
  { cwd = packagePath(), env = {} }: { cwd?: string; env?: Record<string, string | undefined> } = {},
) {
  const folderBefore = process.cwd();
  process.chdir(cwd);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const [stdout, stderr] = [collect(process.stdout), collect(process.stderr)];
  try {
    await runCommand(args);
    return { status: Number(process.exitCode ?? 0), stdout: stdout.text(), stderr: stderr.text() };
  } finally {
    process.exitCode = undefined;
    stdout.stop();
    stderr.stop();
    vi.unstubAllEnvs();
    process.chdir(folderBefore);
  }
}
