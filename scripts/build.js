// Bundles the command and the library. A bundle starts about three times faster than loose modules.
// Usage: node scripts/build.js [OUTPUT_FOLDER]
import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const outdir = process.argv[2] ?? "dist";

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: {
    cli: "src/cli/main.ts",
    index: "src/index.ts",
    worker: "src/check/worker.ts",
    precompile: "src/rules/precompile.ts",
  },
  outdir,
  chunkNames: "chunk-[hash]",
  bundle: true,
  splitting: true,
  minify: true,
  platform: "node",
  format: "esm",
  target: "node20",
  // These read files beside their own code, which a bundle would leave behind.
  external: ["pdfmake", "libxml2-wasm", "dejavu-fonts-ttf"],
  alias: { "react-devtools-core": "./scripts/empty-module.js" },
  define: { "process.env.NODE_ENV": '"production"' },
  banner: {
    js: 'import { createRequire as bundleRequire } from "node:module"; const require = bundleRequire(import.meta.url);',
  },
  logLevel: "warning",
});
chmodSync(join(outdir, "cli.js"), 0o755);

const precompiler = join(outdir, "precompile.js");
await (await import(pathToFileURL(precompiler).href)).precompileRules(outdir);
rmSync(precompiler);
