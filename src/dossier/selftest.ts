/** Judges the shipped samples, and compares each with its shipped report. */
import { existsSync, readdirSync } from "node:fs";
import { basename } from "node:path";
import { listCaptures } from "../pipeline/intake/list-captures.js";
import { assembleReport } from "../pipeline/assemble.js";
import { judgeInBatch } from "../pipeline/judge-files.js";
import { readSetup, type Setup } from "../pipeline/setup.js";
import { InputError } from "../common/errors.js";
import { packagePath } from "../common/package-root.js";
import { printable } from "../common/printable.js";
import { readTextFile } from "../common/text-file.js";
import type { Report } from "../result/report.js";
import { readSavedReport } from "../report/diff-input.js";
import { describeStepChange } from "../report/diff-text.js";
import { diffReports } from "../report/diff.js";
import { dateOfIssue } from "../report/document/date-of-issue.js";
import { renderJson } from "../report/render-json.js";
import { formatTime } from "../report/wording.js";
import { inFolder } from "./staging.js";

/** From the package's root. They serve every sample. */
const SAMPLE_INPUTS = {
  pixit: "samples/pixit.yaml",
  observations: "samples/observations.yaml",
  keys: "samples/keys.yaml",
  keylog: "samples/tls.keylog",
};

export interface SampleResult {
  readonly sample: string;
  readonly sha256?: string | undefined;
  readonly verdict?: Report["verdict"];
  /** How it differs from its shipped report. */
  readonly problem?: string | undefined;
}

export interface SelftestRecord extends Pick<Report, "tool"> {
  readonly format: "mcverdict-selftest/1";
  readonly passed: boolean;
  readonly date: string;
  readonly platform: string;
  readonly rulesSha256: string;
  readonly samples: readonly SampleResult[];
}

function reportPathOf(sample: string): string {
  return `reports/${basename(sample).replace(/\.\w+$/, "")}.json`;
}

function differenceOf(report: Report, expectedPath: string): string | undefined {
  if (readTextFile(expectedPath) === renderJson(report)) return undefined;
  const { runs, notes } = diffReports(readSavedReport(expectedPath), report);
  const changes = runs.flatMap(({ test, old, new: now, steps }) =>
    old && now ? steps.map(describeStepChange) : `a run of ${test} is ${now ? "new" : "missing"}`,
  );
  return [`It differs from ${expectedPath}.`, ...changes.map((change) => `${change}.`), ...notes].join(" ");
}

async function trySample(sample: string, setup: Setup): Promise<SampleResult> {
  const verdicts = await judgeInBatch([sample], setup);
  const report = assembleReport(setup, [verdicts]);
  const result = { sample, sha256: verdicts.capture.files[0]?.sha256, verdict: report.verdict };
  try {
    return { ...result, problem: verdicts.capture.error ?? differenceOf(report, reportPathOf(sample)) };
  } catch (error) {
    if (error instanceof InputError) return { ...result, problem: error.message };
    throw error;
  }
}

/** `root` is the package's folder, with its samples, rules and reports. */
export function selftest(root = packagePath()): Promise<SelftestRecord> {
  const date = (dateOfIssue() ?? new Date()).toISOString();
  return inFolder(root, async () => {
    const setup = await readSetup(SAMPLE_INPUTS, "rules");
    const paths = listCaptures(["samples"]).captures.map(({ path }) => `samples/${basename(path)}`);
    const samples: SampleResult[] = [];
    for (const path of paths) samples.push(await trySample(path, setup));
    for (const name of existsSync("reports") ? readdirSync("reports") : []) {
      const sample = `reports/${name}`;
      if (name.endsWith(".json") && !paths.map(reportPathOf).includes(sample)) {
        samples.push({ sample, problem: "Its sample is missing." });
      }
    }
    const { tool, rules } = assembleReport(setup, []);
    return {
      format: "mcverdict-selftest/1",
      passed: samples.every(({ problem }) => problem === undefined),
      date,
      tool,
      platform: `Node.js ${process.versions.node} on ${process.platform} ${process.arch}`,
      rulesSha256: rules.sha256,
      samples,
    };
  });
}

export function renderSelftest({
  passed,
  date,
  tool,
  platform,
  rulesSha256,
  samples,
}: SelftestRecord): string {
  const width = Math.max(...samples.map(({ sample }) => sample.length));
  const row = (result: string, sample: string, verdict: string, sha256: string): string =>
    `${result.padEnd(8)} ${sample.padEnd(width)}  ${verdict.padEnd(12)}  ${sha256}`.trimEnd();
  const matching = samples.filter(({ problem }) => problem === undefined).length;
  const lines = [
    `Self-test of ${tool.name} ${tool.version}`,
    `Date      ${formatTime(date)}`,
    `Platform  ${platform}`,
    `Rules     SHA-256 ${rulesSha256}`,
    "",
    row("Result", "Sample", "Verdict", "SHA-256"),
    ...samples.flatMap(({ sample, verdict = "", sha256 = "", problem }) =>
      problem === undefined
        ? [row("same", sample, verdict, sha256)]
        : [row("DIFFERS", sample, verdict, sha256), `         ${problem}`],
    ),
    "",
    `${passed ? "Passed" : "FAILED"}: ${matching} of ${samples.length} samples gave their shipped report.`,
    "The samples are recordings of a scripted UE and SS, not of a commercial device.",
  ];
  return lines.map((line) => `${printable(line)}\n`).join("");
}
