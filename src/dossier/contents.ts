/** What was judged, as the dossier's index records it. */
import { assembleReport } from "../pipeline/assemble.js";
import { unique } from "../common/grouping.js";
import type { Report } from "../result/report.js";
import type { RuleSet } from "../rules/model.js";
import { annotate } from "./annotations.js";
import { naturally, type Campaign } from "./campaign.js";
import { DOSSIER_FORMAT, type IndexedCapture, type IndexedRun } from "./dossier-index.js";
import type { FiledRun, JudgedEnclosure } from "./judge-enclosed.js";
import type { Contents } from "./results.js";

/** A run with its observations, and its own report. */
export interface Reported extends FiledRun {
  readonly capture: JudgedEnclosure;
  readonly report: Report;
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
    .sort(naturally)
    .map((id) => ({
      id,
      title: find(id)?.title,
      selected: selectedIds.includes(id),
      purposes: (find(id)?.purposes ?? []).map((purpose) => ({ id: purpose.id, text: purpose.text })),
    }));
}

function indexCapture(
  { enclosed, files, error, verdicts }: JudgedEnclosure,
  runs: IndexedRun[],
): IndexedCapture {
  const { name, knownAs, inputs, withheld } = enclosed;
  const otherTraffic = (verdicts?.otherTraffic ?? []).map(({ ue, description, nearestTest, frames }) => ({
    ue,
    description,
    nearestTest,
    frames,
  }));
  return { name, knownAs, files, error, inputs, withheld, runs, otherTraffic };
}

export function contentsOf(
  campaign: Campaign,
  judged: readonly JudgedEnclosure[],
  reported: readonly Reported[],
  given: Pick<Contents, "issued" | "secretsIncluded" | "signature" | "warnings">,
): Contents {
  const setup = judged[0]?.setup;
  if (!setup) throw new Error("a campaign has at least one capture");
  const { tool, rules } = assembleReport(setup, []);
  const tests = testsOf(campaign.selected, reported, setup.settings.rules);
  const { simulatorVerdicts, waivers, warnings } = annotate(
    campaign,
    reported.map(({ run, folder, capture }) => ({ run, folder, sources: capture.enclosed.planned.paths })),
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
      indexCapture(one, reported.filter(({ capture }) => capture === one).map(indexRun)),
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
