/** Judges the shipped samples, and holds each against the verdict that samples/expected.yaml states for it. */
import { basename } from "node:path";
import { listCaptures } from "../../pipeline/intake/list-captures.js";
import { packagePath } from "../../common/package-root.js";
import { printable } from "../../common/printable.js";
import { assembleReport } from "../../pipeline/assemble.js";
import { judgeInBatch } from "../../pipeline/judge-files.js";
import { readSetup } from "../../pipeline/setup.js";
import { dateOfIssue } from "../../common/date-of-issue.js";
import { formatTime } from "../../report/wording.js";
import type { Report } from "../../result/report.js";
import { filesChangedSinceBuild } from "../../rules/load.js";
import { differenceFrom, inputsOf, readExpectations, type Expectation } from "./sample-expectations.js";
import { inFolder } from "../build/staging.js";

export interface SampleResult {
  readonly sample: string;
  readonly sha256?: string | undefined;
  readonly verdict?: Report["verdict"];
  /** How it differs from what is expected of it. */
  readonly problem?: string | undefined;
}

export interface SelftestRecord extends Pick<Report, "tool"> {
  readonly format: "mcverdict-selftest/1";
  readonly passed: boolean;
  readonly date: string;
  readonly platform: string;
  readonly rulesSha256: string;
  /** The installed rule files that are not as the package was built, if there are any. */
  readonly changedRules?: readonly string[] | undefined;
  readonly samples: readonly SampleResult[];
}

async function trySample(sample: string, expected: Expectation | undefined): Promise<SampleResult> {
  if (!expected) return { sample, problem: "No verdict is stated for it." };
  const setup = await readSetup(inputsOf(expected, "samples"), "rules");
  const verdicts = await judgeInBatch([sample], setup);
  const report = assembleReport(setup, [verdicts]);
  return {
    sample,
    sha256: verdicts.capture.files[0]?.sha256,
    verdict: report.wireVerdict,
    problem: verdicts.capture.error ?? differenceFrom(expected, report),
  };
}

/** `root` is the package's folder, with its samples and rules. */
export function selftest(root = packagePath()): Promise<SelftestRecord> {
  const date = (dateOfIssue() ?? new Date()).toISOString();
  return inFolder(root, async () => {
    const expectations = readExpectations("samples");
    const present = listCaptures(["samples"]).captures.map(({ path }) => basename(path));
    const samples: SampleResult[] = [];
    for (const name of new Set([...Object.keys(expectations), ...present]))
      samples.push(await trySample(`samples/${name}`, expectations[name]));

    const { tool, rules } = assembleReport(await readSetup({}, "rules"), []);
    const changed = filesChangedSinceBuild(rules.files);
    return {
      format: "mcverdict-selftest/1",
      passed: changed.length === 0 && samples.every(({ problem }) => problem === undefined),
      date,
      tool,
      platform: `Node.js ${process.versions.node} on ${process.platform} ${process.arch}`,
      rulesSha256: rules.sha256,
      changedRules: changed.length > 0 ? changed : undefined,
      samples,
    };
  });
}

export function renderSelftest(record: SelftestRecord): string {
  const { passed, tool, samples, changedRules = [] } = record;
  const width = Math.max(...samples.map(({ sample }) => sample.length));
  const row = (result: string, sample: string, verdict: string, sha256: string): string =>
    `${result.padEnd(8)} ${sample.padEnd(width)}  ${verdict.padEnd(12)}  ${sha256}`.trimEnd();
  const matching = samples.filter(({ problem }) => problem === undefined).length;
  const lines = [
    `Self-test of ${tool.name} ${tool.version}`,
    `Date      ${formatTime(record.date)}`,
    `Platform  ${record.platform}`,
    `Rules     SHA-256 ${record.rulesSha256}`,
    ...changedRules.map((path) => `          rules/${path} was added, edited or removed after the build`),
    "",
    row("Result", "Sample", "Verdict", "SHA-256"),
    ...samples.flatMap(({ sample, verdict = "", sha256 = "", problem }) =>
      problem === undefined
        ? [row("same", sample, verdict, sha256)]
        : [row("DIFFERS", sample, verdict, sha256), `         ${problem}`],
    ),
    "",
    `${passed ? "Passed" : "FAILED"}: ${matching} of ${samples.length} samples gave their expected verdict` +
      (changedRules.length > 0 ? ", and the installed rules are not the shipped ones." : "."),
    "The samples come from a scripted UE and SS, not from a commercial device.",
  ];
  return lines.map((line) => `${printable(line)}\n`).join("");
}
