/** What was judged, as the dossier's index records it. */
import { assembleReport } from "../../pipeline/assemble.js";
import { unique } from "../../common/grouping.js";
import { compareNames } from "../../common/sorted.js";
import type { CaptureVerdicts } from "../../judge/judge-capture.js";
import type { Setup } from "../../pipeline/setup.js";
import type { Run } from "../../result/report.js";
import type { RuleSet } from "../../rules/model.js";
import { annotate } from "./annotations.js";
import type { Campaign } from "./campaign.js";
import {
  DOSSIER_FORMAT,
  type IndexedCapture,
  type IndexedRun,
  type SetAside,
} from "../format/dossier-index.js";
import { observe } from "../format/enclosed-setup.js";
import type { PlannedCapture } from "./plan-captures.js";
import type { Contents } from "../summary/results.js";

export interface FiledRun extends Pick<IndexedRun, "folder" | "evidence"> {
  readonly run: Run;
}

export interface JudgedCapture extends Pick<IndexedCapture, "files" | "error"> {
  readonly enclosed: Pick<IndexedCapture, "name" | "knownAs" | "inputs" | "withheld"> & {
    readonly planned: PlannedCapture;
  };
  readonly setup: Setup;
  /** Missing where it could not be read. */
  readonly verdicts?: CaptureVerdicts | undefined;
  readonly runs: readonly FiledRun[];
  readonly warnings: readonly string[];
}

/** A run with its observations. */
export interface Reported extends FiledRun {
  readonly capture: JudgedCapture;
}

export function observedRuns(judged: readonly JudgedCapture[]): { reported: Reported[]; warnings: string[] } {
  const all = judged.flatMap((capture) => capture.runs.map((filed) => ({ ...filed, capture })));
  const { runs, warnings } = observe(
    all.map(({ run, capture: { setup, enclosed } }) => ({ run, setup, knownAs: enclosed.knownAs })),
  );
  return { reported: all.map((one) => ({ ...one, run: runs.get(one.run) ?? one.run })), warnings };
}

function testsOf(
  selected: readonly string[],
  reported: readonly Reported[],
  rules: RuleSet,
): Contents["tests"] {
  const find = (id: string): RuleSet["tests"][number] | undefined =>
    rules.tests.find((test) => test.id.toLowerCase() === id.toLowerCase());
  const selectedIds = selected.map((id) => find(id)?.id ?? id);
  return unique([...selectedIds, ...reported.map(({ run }) => run.test)])
    .sort(compareNames)
    .map((id) => ({
      id,
      title: find(id)?.title,
      basis: find(id)?.basis,
      selected: selectedIds.includes(id),
      purposes: (find(id)?.purposes ?? []).map((purpose) => ({ id: purpose.id, text: purpose.text })),
    }));
}

function indexCapture(
  { enclosed, files, error, verdicts }: JudgedCapture,
  runs: IndexedRun[],
  setAside: SetAside | undefined,
): IndexedCapture {
  const { name, knownAs, inputs, withheld } = enclosed;
  const otherTraffic = (verdicts?.otherTraffic ?? []).map(({ ue, description, nearestTest, frames }) => ({
    ue,
    description,
    nearestTest,
    frames,
  }));
  return { name, knownAs, files, error, setAside, inputs, withheld, runs, otherTraffic };
}

export function contentsOf(
  campaign: Campaign,
  judged: readonly JudgedCapture[],
  reported: readonly Reported[],
  given: Pick<Contents, "issued" | "secretsIncluded" | "signature" | "warnings">,
): Contents {
  const setup = judged[0]?.setup;
  if (!setup) throw new Error("a campaign has at least one capture");
  const { tool, rules } = assembleReport(setup, []);
  const tests = testsOf(campaign.selected, reported, setup.settings.rules);
  const sourcesOf = ({ enclosed: { planned } }: JudgedCapture): string[] => [
    ...planned.paths,
    ...planned.copies,
  ];
  const { simulatorVerdicts, waivers, setAside, warnings } = annotate(
    campaign,
    [
      ...reported.map(({ run, folder, capture }) => ({ run, id: folder, sources: sourcesOf(capture) })),
      ...judged.flatMap((one) =>
        one.runs.length > 0 ? [] : { id: one.enclosed.name, sources: sourcesOf(one) },
      ),
    ],
    given.issued.slice(0, 10),
  );
  const indexRun = ({
    folder,
    evidence,
    run: { test, number, verdict, wireVerdict },
  }: Reported): IndexedRun => ({
    folder,
    test,
    number,
    verdict,
    wireVerdict,
    simulatorVerdict: simulatorVerdicts.get(folder),
    setAside: setAside.get(folder),
    evidence,
  });
  const unheld = tests.filter(({ title }) => title === undefined);
  return {
    format: DOSSIER_FORMAT,
    tool,
    issued: given.issued,
    particulars: campaign.particulars,
    tests,
    rules: { sha256: rules.sha256, hasLaboratoryRules: campaign.rules !== undefined },
    secretsIncluded: given.secretsIncluded,
    signature: given.signature,
    captures: judged.map((one) =>
      indexCapture(
        one,
        reported.filter(({ capture }) => capture === one).map(indexRun),
        setAside.get(one.enclosed.name),
      ),
    ),
    waivers,
    warnings: unique([
      ...unheld.map(
        ({ id }) => `the rules do not hold the selected test case ${id}, so it is listed as not run`,
      ),
      ...judged.flatMap((one) => [...one.setup.warnings, ...one.warnings]),
      ...given.warnings,
      ...warnings,
    ]),
  };
}
