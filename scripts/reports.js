// Regenerates reports/ from the samples. Run it after any change to the rules, the samples or the wording.
// Usage: node scripts/reports.js [OUTPUT_FOLDER]. It runs dist/cli.js, or the build that MCVERDICT_CLI names.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** Noon of the day on which the samples were recorded. */
const SOURCE_DATE_EPOCH = "1798200000";
const IN_EVERY_FORMAT = ["6.1.11-pass", "6.1.11-fail"];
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
for (const name of readdirSync(join(root, "samples")).filter((one) => /\.pcap(ng)?$/.test(one))) {
  const stem = name.replace(/\.\w+$/, "");
  for (const format of ["text", "json", ...(IN_EVERY_FORMAT.includes(stem) ? ["html", "pdf"] : [])]) {
    const report = mcverdict("check", `samples/${name}`, ...flags, "--format", format);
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
