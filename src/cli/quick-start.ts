/**
 * Runs the commands from one script, with V8's compiled code for it. Compiling and loading modules is half of a
 * small check's time, and Node 20 has no code cache for ES modules. Another V8 refuses the cache, and compiles.
 */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

const SCRIPT = new URL("quick.js", import.meta.url);
const CACHE = new URL("quick.cache", import.meta.url);

/** scripts/build.js wraps the bundle in a function of this shape. */
type Bundle = (
  require: NodeJS.Require,
  url: string,
  importModule: (name: string) => Promise<unknown>,
) => void;

export function quickStart(): Script {
  const script = new Script(readFileSync(SCRIPT, "latin1"), {
    filename: fileURLToPath(SCRIPT),
    cachedData: existsSync(CACHE) ? readFileSync(CACHE) : undefined,
  });
  (script.runInThisContext() as Bundle)(createRequire(SCRIPT), SCRIPT.href, (name) => import(name));
  return script;
}

/** For the build: the cache then holds every function that this process ran. */
export function saveCacheAtExit(script: Script): void {
  process.once("exit", () => {
    writeFileSync(CACHE, script.createCachedData());
  });
}
