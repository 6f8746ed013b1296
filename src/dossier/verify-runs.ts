/** Judges a dossier's captures again, from inside it, and compares. Its files have been checked by now. */
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { assembleReport } from "../pipeline/assemble.js";
import { judgeInBatch } from "../pipeline/judge-files.js";
import type { SecretFiles, Setup } from "../pipeline/setup.js";
import { packageVersion } from "../common/package-root.js";
import type { CaptureVerdicts } from "../judge/judge-capture.js";
import type { FindingCode, Run } from "../result/report.js";
import { asSaved, readSavedReport, type SavedRun } from "../report/diff-input.js";
import { describeStepChange } from "../report/diff-text.js";
import { diffSteps } from "../report/diff.js";
import { renderHtml } from "../report/html/render-html.js";
import { campaignDocument } from "./campaign-document.js";
import type { DossierIndex, IndexedCapture, IndexedRun } from "./dossier-index.js";
import { EnclosedSetups, observe, refuseKeyFileByPath, type Observable } from "./enclosed-setup.js";
import { FILES, RUN_FILES } from "./layout.js";
import { resultsOf } from "./results.js";
import { summaryCsv } from "./summary-csv.js";
import type { Fault } from "./verify-files.js";

export interface RunCheck {
  readonly faults: readonly Fault[];
  /** The runs that came out the same. */
  readonly reproduced: number;
  /** Those that could not be judged again for want of keys, with what is wanted. */
  readonly locked: readonly Fault[];
}

/** What a missing key, and a wrong one, show as. */
const UNOPENED: readonly FindingCode[] = ["unreadable", "authentication"];

interface Rejudged {
  readonly capture: IndexedCapture;
  readonly setup: Setup;
  readonly verdicts: CaptureVerdicts;
}

function isSameRun(one: Pick<Run, "test" | "number">, other: Pick<Run, "test" | "number">): boolean {
  return one.test === other.test && one.number === other.number;
}

async function rejudge(
  capture: IndexedCapture,
  setups: EnclosedSetups,
  given: SecretFiles,
): Promise<Rejudged> {
  const { inputs, withheld, files } = capture;
  if (inputs.keys !== undefined) refuseKeyFileByPath(inputs.keys);
  // Secrets that the laboratory did not use would open more than it saw.
  const secret = (name: "keys" | "keylog"): SecretFiles["keys"] =>
    withheld.includes(name) ? given[name] : inputs[name];
  const setup = await setups.of(inputs, { keys: secret("keys"), keylog: secret("keylog") });
  const paths = files.map(({ path }) => path);
  return { capture, setup, verdicts: await judgeInBatch(paths, setup) };
}

/** A run that only keys would show still makes an observation ambiguous, so a run of its test stands in for it. */
function observables(all: readonly Rejudged[]): Observable[] {
  const examples = new Map(
    all.flatMap(({ verdicts }) => verdicts.runs.map((run) => [run.test, run] as const)),
  );
  return all.flatMap(({ capture: { runs, knownAs }, setup, verdicts }) => {
    const standIns = runs
      .filter((filed) => !verdicts.runs.some((run) => isSameRun(run, filed)))
      .flatMap(({ test, number }) => {
        const example = examples.get(test);
        return example ? [{ ...example, number }] : [];
      });
    return [...verdicts.runs, ...standIns].map((run) => ({ run, setup, knownAs }));
  });
}

/** Whether withheld secrets can explain that a run did not come out the same. */
function wantsKeys(
  { capture, setup, verdicts }: Rejudged,
  again: Run | undefined,
  saved?: SavedRun,
): boolean {
  if (capture.withheld.length === 0) return false;
  // No key turns a fail into something better.
  if (again?.verdict === "fail" && saved?.verdict !== "fail") return false;
  const isEncrypted =
    verdicts.capture.health.some(({ kind }) => kind.startsWith("encrypted")) ||
    verdicts.runs.some(({ steps }) =>
      steps.some(({ findings }) => findings.some(({ code }) => UNOPENED.includes(code))),
    );
  const isUnmatched = !again || !saved;
  return isEncrypted || (isUnmatched && capture.withheld.some((name) => setup.inputs[name].length === 0));
}

/** Another version may word a finding differently, so then only the outcomes count. */
function differenceOf(saved: SavedRun, again: Run | undefined, isSameVersion: boolean): string | undefined {
  if (!again) return "the capture holds no such run";
  const changes = diffSteps(saved, again).map(describeStepChange);
  if (saved.verdict !== again.verdict || saved.wireVerdict !== again.wireVerdict) {
    changes.unshift(`the verdict: ${saved.verdict} -> ${again.verdict}`);
  }
  if (changes.length > 0) return changes.join("; ");
  return isSameVersion && !isDeepStrictEqual(saved, asSaved(again))
    ? "its values or findings differ"
    : undefined;
}

function reportPath({ folder }: IndexedRun): string {
  return `${folder}/${RUN_FILES.json}`;
}

/** The index must say of each run what the run's own report says. */
function readRuns(index: DossierIndex): { saved: Map<string, SavedRun>; faults: Fault[] } {
  const saved = new Map<string, SavedRun>();
  const faults: Fault[] = [];
  for (const filed of index.captures.flatMap(({ runs }) => runs)) {
    const [run, ...others] = readSavedReport(reportPath(filed)).runs;
    if (run) saved.set(filed.folder, run);
    const agrees =
      run && isSameRun(run, filed) && run.verdict === filed.verdict && run.wireVerdict === filed.wireVerdict;
    if (!agrees || others.length > 0)
      faults.push({ path: FILES.index, problem: `it contradicts ${reportPath(filed)}` });
  }
  return { saved, faults };
}

/** The campaign report prints these digests. */
function faultsOfDigests({ rules }: DossierIndex, all: readonly Rejudged[]): Fault[] {
  const isTrue = ({ capture, setup, verdicts }: Rejudged): boolean =>
    assembleReport(setup, []).rules.sha256 === rules.sha256 &&
    capture.files.every(({ sha256 }, at) => verdicts.capture.files[at]?.sha256 === sha256);
  return all.every(isTrue)
    ? []
    : [{ path: FILES.index, problem: "its digests are not those of the rules and captures" }];
}

/** What a reader sees first must follow from the runs. A PDF's bytes depend on Node's zlib, so it is left out. */
function faultsOfSummaries(
  index: DossierIndex,
  saved: ReadonlyMap<string, SavedRun>,
  isSameVersion: boolean,
): Fault[] {
  const results = resultsOf(index, saved);
  const drawn = {
    [FILES.csv]: summaryCsv(index, results),
    [FILES.html]: renderHtml(campaignDocument(index, results)),
  };
  const differing = Object.entries(isSameVersion ? drawn : {}).filter(
    ([path, content]) => !index.files.includes(path) || readFileSync(path, "utf8") !== content,
  );
  const isSound = results.verdict === index.verdict && results.attempts.length === saved.size;
  return [...(isSound ? [] : [FILES.index]), ...differing.map(([path]) => path)].map((path) => ({
    path,
    problem: "it does not follow from the runs' reports",
  }));
}

/** The working folder must be the dossier, and the paths of `secrets` absolute. */
export async function checkRuns(
  index: DossierIndex,
  secrets: SecretFiles,
  onProgress?: (share: number) => void,
): Promise<RunCheck> {
  const isSameVersion = index.tool.version === packageVersion();
  const { saved, faults } = readRuns(index);
  const setups = new EnclosedSetups(index.rules.hasLaboratoryRules);
  const all: Rejudged[] = [];
  for (const capture of index.captures.filter(({ error, runs }) => error === undefined || runs.length > 0)) {
    all.push(await rejudge(capture, setups, secrets));
    onProgress?.(all.length / index.captures.length);
  }
  faults.push(...faultsOfDigests(index, all));
  const observed = observe(observables(all)).runs;
  const locked: Fault[] = [];
  let reproduced = 0;
  for (const one of all) {
    const { name, runs, withheld } = one.capture;
    const fresh = one.verdicts.runs.map((run) => observed.get(run) ?? run);
    const wanted = `needs the laboratory's ${withheld.map((secret) => `--${secret}`).join(" or ")}`;
    for (const filed of runs) {
      const [before, again] = [saved.get(filed.folder), fresh.find((run) => isSameRun(run, filed))];
      const difference = before && differenceOf(before, again, isSameVersion);
      if (difference === undefined) reproduced++;
      else if (wantsKeys(one, again, before)) locked.push({ path: filed.folder, problem: wanted });
      else faults.push({ path: reportPath(filed), problem: `judging ${name} again differs: ${difference}` });
    }
    for (const run of fresh.filter((again) => !runs.some((filed) => isSameRun(again, filed)))) {
      const problem = `it holds a run of ${run.test} (${run.verdict}) that the dossier leaves out`;
      if (wantsKeys(one, run))
        locked.push({ path: name, problem: `${problem}; telling what it is ${wanted}` });
      else faults.push({ path: name, problem });
    }
  }
  return { faults: [...faults, ...faultsOfSummaries(index, saved, isSameVersion)], reproduced, locked };
}
