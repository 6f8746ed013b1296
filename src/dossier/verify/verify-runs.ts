/** Judges a dossier's captures again, from inside it, and compares. Its files have been checked by now. */
import { isDeepStrictEqual } from "node:util";
import { assembleReport } from "../../pipeline/assemble.js";
import { judgeInBatch } from "../../pipeline/judge-files.js";
import { pathList } from "../../pipeline/input-files.js";
import type { Setup } from "../../pipeline/setup.js";
import { packageVersion } from "../../common/package-root.js";
import type { CaptureVerdicts } from "../../judge/judge-capture.js";
import type { Run } from "../../result/report.js";
import { asSaved, readSavedReport, type SavedRun } from "../../report/json/saved-report.js";
import { describeStepChange } from "../../report/diff/diff-text.js";
import { diffSteps } from "../../report/diff/diff.js";
import type { DossierIndex, IndexedCapture, IndexedRun } from "../format/dossier-index.js";
import {
  EnclosedSetups,
  holdsUnopened,
  observe,
  refuseKeyFileByPath,
  type GivenSecrets,
  type Observable,
} from "../format/enclosed-setup.js";
import { FILES, RUN_FILES } from "../format/layout.js";
import type { Fault } from "./verify-files.js";
import { checkReports, type ReportCheck, type ReportOptions, type Reproduced } from "./verify-reports.js";

export interface RunCheck extends ReportCheck {
  /** The runs that came out the same. */
  readonly reproduced: number;
}

interface Rejudged {
  readonly capture: IndexedCapture;
  readonly setup: Setup;
  readonly verdicts: CaptureVerdicts;
  /** Whether a kind of secret that the laboratory used was not given at all. */
  readonly lacksSecrets: boolean;
}

function isSameRun(one: Pick<Run, "test" | "number">, other: Pick<Run, "test" | "number">): boolean {
  return one.test === other.test && one.number === other.number;
}

async function rejudge(
  capture: IndexedCapture,
  setups: EnclosedSetups,
  given: GivenSecrets,
  withFields: boolean,
): Promise<Rejudged> {
  const { inputs, withheld, files } = capture;
  pathList(inputs.keys).forEach(refuseKeyFileByPath);
  // Secrets that the laboratory did not use would open more than it saw.
  const secrets = {
    keys: withheld.includes("keys") ? given.keys : inputs.keys,
    keylog: withheld.includes("keylog") ? given.keylog : inputs.keylog,
    embedded: withheld.includes("keylog") ? given.embedded : undefined,
  };
  const setup = await setups.of(inputs, secrets);
  const lacksSecrets = withheld.some(
    (kind) => pathList(given[kind]).length === 0 && !(kind === "keylog" && given.embedded),
  );
  const paths = files.map(({ path }) => path);
  return { capture, setup, lacksSecrets, verdicts: await judgeInBatch(paths, setup, { withFields }) };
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
  { capture, lacksSecrets, verdicts }: Rejudged,
  again: Run | undefined,
  saved?: SavedRun,
): boolean {
  if (capture.withheld.length === 0) return false;
  // No key turns a fail into something better.
  if (again?.verdict === "fail" && saved?.verdict !== "fail") return false;
  return holdsUnopened(verdicts) || ((!again || !saved) && lacksSecrets);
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

/** The working folder must be the dossier, and the paths of `secrets` absolute. */
export async function checkRuns(
  index: DossierIndex,
  secrets: GivenSecrets,
  { fonts, onProgress }: ReportOptions,
): Promise<RunCheck> {
  const isSameVersion = index.tool.version === packageVersion();
  const { saved, faults } = readRuns(index);
  const setups = await EnclosedSetups.open(index.rules.hasLaboratoryRules);
  const all: Rejudged[] = [];
  for (const capture of index.captures.filter(({ error, runs }) => error === undefined || runs.length > 0)) {
    all.push(await rejudge(capture, setups, secrets, isSameVersion));
    onProgress?.(all.length / index.captures.length / 2);
  }
  faults.push(...faultsOfDigests(index, all));
  const observed = observe(observables(all)).runs;
  const locked: Fault[] = [];
  const reproduced = new Map<string, Reproduced>();
  for (const one of all) {
    const { name, runs, withheld } = one.capture;
    const fresh = one.verdicts.runs.map((run) => observed.get(run) ?? run);
    const wanted = `needs the laboratory's ${withheld.map((secret) => `--${secret}`).join(" or ")}`;
    for (const filed of runs) {
      const [before, again] = [saved.get(filed.folder), fresh.find((run) => isSameRun(run, filed))];
      const difference = before && differenceOf(before, again, isSameVersion);
      if (difference === undefined) {
        const mayLackKeys = one.lacksSecrets || wantsKeys(one, again, before);
        if (again) reproduced.set(filed.folder, { ...one, run: again, mayLackKeys });
      } else if (wantsKeys(one, again, before)) locked.push({ path: filed.folder, problem: wanted });
      else faults.push({ path: reportPath(filed), problem: `judging ${name} again differs: ${difference}` });
    }
    for (const run of fresh.filter((again) => !runs.some((filed) => isSameRun(again, filed)))) {
      const problem = `it holds a run of ${run.test} (${run.verdict}) that the dossier leaves out`;
      if (wantsKeys(one, run))
        locked.push({ path: name, problem: `${problem}; telling what it is ${wanted}` });
      else faults.push({ path: name, problem });
    }
  }
  const reports = await checkReports(index, saved, reproduced, {
    fonts,
    onProgress: (share) => onProgress?.((1 + share) / 2),
  });
  return {
    ...reports,
    faults: [...faults, ...reports.faults],
    reproduced: reproduced.size,
    locked: [...locked, ...reports.locked],
  };
}
