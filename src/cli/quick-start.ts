/**
 * Runs the commands from one script, with V8's compiled code for it. Compiling and loading modules is half of a
 * small check's time, and Node 20 has no code cache for ES modules.
 */
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

const SCRIPT = new URL("quick.js", import.meta.url);

/**
 * V8 accepts the cache of another Node release with the same V8 version number, and then misbehaves or crashes.
 * So the cache's name says which executable made it. Any other finds no cache, and compiles.
 */
const BUILD = [process.version, process.versions.v8, process.platform, process.arch, buildMark()];
const CACHE = new URL(`quick-${BUILD.join("-")}.cache`, import.meta.url);

/** Tells two builds of one release apart. Some executables only load a library, so the build options count too. */
function buildMark(): string {
  const size = statSync(process.execPath, { throwIfNoEntry: false })?.size ?? 0;
  return `${size}-${JSON.stringify(process.config).length}`;
}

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
