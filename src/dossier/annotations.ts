/** Ties what the campaign says about runs, the simulator's verdicts and the waivers, to those runs. */
import { basename } from "node:path";
import type { Verdict } from "../result/report.js";
import type { SavedFinding, SavedRun } from "../report/diff-input.js";
import type { Campaign, RunChoice } from "./campaign.js";
import type { IndexedWaiver } from "./dossier-index.js";
import { namesFile } from "./enclose.js";

export interface Candidate {
  readonly run: SavedRun;
  readonly folder: string;
  /** Its capture's files, where they came from. */
  readonly sources: readonly string[];
}

function isSame(one: string, other: string | undefined): boolean {
  return one.toLowerCase() === other?.toLowerCase();
}

export function covers(
  waiver: Pick<IndexedWaiver, "step" | "finding">,
  step: string,
  finding: SavedFinding,
): boolean {
  return (
    finding.severity !== "note" &&
    isSame(waiver.step, step) &&
    isSame(waiver.finding, finding.path ?? finding.code)
  );
}

function chosen(choice: RunChoice, candidates: readonly Candidate[], campaign: Campaign): Candidate[] {
  const { test, capture, run: number } = choice;
  return candidates.filter(
    ({ run, sources }) =>
      isSame(test, run.test) &&
      (number === undefined || Number(number) === run.number) &&
      (capture === undefined || sources.some((path) => namesFile(capture, path, campaign))),
  );
}

export interface Annotations {
  /** By the run's folder. */
  readonly simulatorVerdicts: ReadonlyMap<string, Verdict>;
  readonly waivers: IndexedWaiver[];
  readonly warnings: readonly string[];
}

export function annotate(campaign: Campaign, candidates: readonly Candidate[]): Annotations {
  const warnings: string[] = [];
  // These go into the dossier, which names no folder of this machine.
  const warn = ({ place }: RunChoice, text: string): number => warnings.push(`${basename(place)}: ${text}`);
  const simulatorVerdicts = new Map<string, Verdict>();
  for (const entry of campaign.simulatorVerdicts) {
    const [first, ...others] = chosen(entry, candidates, campaign);
    const subject = `the simulator's verdict (${entry.verdict}) for ${entry.test}`;
    if (!first) warn(entry, `${subject} matches no run`);
    else if (others.length > 0) {
      warn(
        entry,
        `${subject} matches ${others.length + 1} runs, so it applies to none; add "capture" or "run" to it`,
      );
    } else if (simulatorVerdicts.has(first.folder))
      warn(entry, `${subject} is for a run that has one, so it is ignored`);
    else simulatorVerdicts.set(first.folder, entry.verdict);
  }
  const waivers = campaign.waivers.map((waiver) => {
    const { test, step, finding, by, date, reason } = waiver;
    const runs = chosen(waiver, candidates, campaign)
      .filter(({ run }) =>
        run.steps.some(({ id, findings }) => findings.some((one) => covers(waiver, id, one))),
      )
      .map(({ folder }) => folder);
    if (runs.length === 0)
      warn(waiver, `the waiver for ${test} step ${step} is unused: no such run has the finding ${finding}`);
    return { test, step, finding, by, date, reason, runs };
  });
  return { simulatorVerdicts, waivers, warnings };
}
