/**
 * Runs the commands from one script, with V8's compiled code for it. Compiling and loading modules is half of a
 * small check's time, and Node 20 has no code cache for ES modules.
 */
import { createRequire } from "node:module";
import type { Script } from "node:vm";

/** An import of these would also load every part of them that Node otherwise loads on first use. */
const load = createRequire(import.meta.url);
const { createHash } = load("node:crypto") as typeof import("node:crypto");
const { existsSync, readFileSync, statSync, writeFileSync } = load("node:fs") as typeof import("node:fs");
const { fileURLToPath } = load("node:url") as typeof import("node:url");
const vm = load("node:vm") as typeof import("node:vm");

const SCRIPT = new URL("quick.js", import.meta.url);
/** A multiple of 8, so that the cache after it stays aligned and V8 need not copy it. */
const DIGEST_BYTES = 16;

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
  require: (name: string) => unknown,
  url: string,
  importModule: (name: string) => Promise<unknown>,
) => void;

/** V8 checks neither a cache's content nor more of the script than its length, so the cache begins with a digest of both. */
function digestOf(source: Buffer, cache: Buffer): Buffer {
  return createHash("sha1").update(source).update(cache).digest().subarray(0, DIGEST_BYTES);
}

function soundCacheFor(source: Buffer): Buffer | undefined {
  if (!existsSync(CACHE)) return undefined;
  const stored = readFileSync(CACHE);
  const cache = stored.subarray(DIGEST_BYTES);
  return digestOf(source, cache).equals(stored.subarray(0, DIGEST_BYTES)) ? cache : undefined;
}

/** Most checks use none of these, so each is loaded when a member of it is first read. */
const LOADED_ON_USE = /^(?:node:(?:child_process|os|worker_threads|zlib)|csv-parse\/sync)$/;

function requireOnUse(name: string): unknown {
  if (!LOADED_ON_USE.test(name)) return load(name);
  return new Proxy({}, { get: (_, member) => (load(name) as Record<PropertyKey, unknown>)[member] });
}

export function quickStart(): Script {
  const source = readFileSync(SCRIPT);
  const script = new vm.Script(source.toString("latin1"), {
    filename: fileURLToPath(SCRIPT),
    cachedData: soundCacheFor(source),
  });
  (script.runInThisContext() as Bundle)(requireOnUse, SCRIPT.href, (name) => import(name));
  return script;
}

/** For the build: the cache then holds every function that this process ran. */
export function saveCacheAtExit(script: Script): void {
  process.once("exit", () => {
    const cache = script.createCachedData();
    writeFileSync(CACHE, Buffer.concat([digestOf(readFileSync(SCRIPT), cache), cache]));
  });
}
