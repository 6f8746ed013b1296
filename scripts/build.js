// Bundles the command and the library, and prepares what spares each start its work: the compiled rules,
// and V8's code cache (see src/cli/quick-start.ts).
// Usage: node scripts/build.js [OUTPUT_FOLDER]
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const outdir = process.argv[2] ?? "dist";
// These read files beside their own code, which a bundle would leave behind.
const EXTERNAL = ["pdfkit", "fontkit", "libxml2-wasm", "dejavu-fonts-ttf"];
const COMMON = {
  bundle: true,
  minify: true,
  platform: "node",
  format: "esm",
  target: "node20",
  logLevel: "warning",
};

// The quick script takes longer to start with every byte, so it loads these only where it needs them.
const SELDOM_USED = ["zod", "csv-parse", "fast-xml-parser"];

/** The other commands load their work on request, which the quick script never makes. */
const WITHOUT_OTHER_COMMANDS = {
  name: "without-other-commands",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ kind, importer }) =>
      kind === "dynamic-import" && /commands[\\/](?!check|flows)/.test(importer) ? { external: true } : null,
    ),
};

function buildModules() {
  return build({
    ...COMMON,
    entryPoints: { main: "src/cli/main.ts", index: "src/index.ts", worker: "src/pipeline/batch/worker.ts" },
    outdir,
    chunkNames: "chunk-[hash]",
    splitting: true,
    // Ink imports its optional developer tools only on request.
    external: [...EXTERNAL, "react-devtools-core"],
    define: { "process.env.NODE_ENV": '"production"' },
    banner: {
      js: 'import { createRequire as bundleRequire } from "node:module"; const require = bundleRequire(import.meta.url);',
    },
  });
}

async function buildQuickScript() {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: ["src/cli/main.ts"],
    format: "cjs",
    external: [...EXTERNAL, ...SELDOM_USED],
    plugins: [WITHOUT_OTHER_COMMANDS],
    define: { "import.meta.url": "bundleUrl" },
    write: false,
  });
  // A cached script cannot import by itself, and it is read fastest as ASCII.
  const code = outputFiles[0].text
    .replaceAll('import("libxml2-wasm")', 'importModule("libxml2-wasm")')
    .replace(/[^\0-\x7f]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  writeFileSync(join(outdir, "quick.js"), `(function (require, bundleUrl, importModule) {${code}\n})`);
}

/** Runs code beside the bundle, where it finds the bundle's files as the command does. */
async function runBesideBundle(contents, ...args) {
  const outfile = join(outdir, "step.js");
  await build({ ...COMMON, stdin: { contents, resolveDir: "src" }, outfile, packages: "external" });
  const { status, stderr } = spawnSync(process.execPath, [outfile, ...args], { encoding: "utf8" });
  rmSync(outfile);
  // A sample's verdict is the tests' concern, so only an error stops the build.
  if (status !== 0 && stderr !== "") throw new Error(stderr);
}

rmSync(outdir, { recursive: true, force: true });
await Promise.all([buildModules(), build({ ...COMMON, entryPoints: { cli: "src/cli/launch.ts" }, outdir })]);
chmodSync(join(outdir, "cli.js"), 0o755);
await buildQuickScript();
await runBesideBundle('import { saveCompiledRules } from "./rules/load.js"; await saveCompiledRules();');
await runBesideBundle(
  'import { quickStart, saveCacheAtExit } from "./cli/quick-start.js"; saveCacheAtExit(quickStart());',
  ...[
    "check",
    "samples/6.1.11-pass.pcap",
    "samples/6.2.13-pass.pcap",
    "samples/6.3.1-pass.pcap",
    "--jobs",
    "1",
  ],
  ...["--pixit", "samples/pixit.yaml", "--observations", "samples/observations.yaml"],
  ...["--keys", "samples/keys.yaml", "--keylog", "samples/tls.keylog"],
);
