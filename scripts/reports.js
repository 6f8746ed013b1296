// Writes the example reports of reports/ again. They are there to be looked at, and no test compares with them.
// Usage: node scripts/reports.js [OUTPUT_FOLDER]. It runs dist/cli.js, or the build that MCVERDICT_CLI names.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** Noon of the day on which the samples were recorded. */
const SOURCE_DATE_EPOCH = "1798200000";
const EXAMPLES = {
  "6.1.11-fail": ["text", "html", "pdf"],
  "6.1.11-inconclusive": ["text"],
  "6.1.11-pass": ["text"],
  "6.3.1-fail": ["json"],
};
const INPUTS = {
  pixit: "pixit.yaml",
  observations: "observations.yaml",
  keys: "keys.yaml",
  keylog: "tls.keylog",
};
const COULD_NOT_RUN = 2;

const root = fileURLToPath(new URL("..", import.meta.url));
const cli = resolve(process.env.MCVERDICT_CLI ?? join(root, "dist", "cli.js"));
const output = resolve(process.argv[2] ?? join(root, "reports"));

function mcverdict(...args) {
  const options = { cwd: root, env: { ...process.env, SOURCE_DATE_EPOCH }, maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [cli, ...args], options);
  if (status === COULD_NOT_RUN || stdout.length === 0)
    throw new Error(`mcverdict ${args.join(" ")}: ${stderr}`);
  return stdout;
}

mkdirSync(output, { recursive: true });
const flags = Object.entries(INPUTS).flatMap(([flag, name]) => [`--${flag}`, `samples/${name}`]);
for (const [stem, formats] of Object.entries(EXAMPLES)) {
  for (const format of formats) {
    const report = mcverdict("check", `samples/${stem}.pcap`, ...flags, "--format", format);
    writeFileSync(join(output, `${stem}.${format === "text" ? "txt" : format}`), report);
  }
}

const scratch = mkdtempSync(join(tmpdir(), "mcverdict-reports-"));
try {
  mcverdict("dossier", "samples/campaign.yaml", "--output", scratch);
  for (const format of ["html", "pdf"]) {
    copyFileSync(join(scratch, `report.${format}`), join(output, `campaign.${format}`));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
