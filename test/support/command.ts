import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { packagePath } from "../../src/common/package-root.js";

/** `npm test` builds it first. MCVERDICT_CLI names another build. */
export const CLI = process.env.MCVERDICT_CLI ?? packagePath("dist", "cli.js");

/** Runs the built command from the project's root. */
export function mcverdict(args: readonly string[], options: SpawnSyncOptions = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd: packagePath(),
    maxBuffer: 1 << 28,
    ...options,
  });
  return { status, stdout: String(stdout), stderr: String(stderr) };
}
