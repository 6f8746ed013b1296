/** `mcverdict campaign`: a folder's captures to a campaign file, judged where they lie. */
import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { currentDate } from "../../common/date-of-issue.js";
import { InputError } from "../../common/errors.js";
import { unique } from "../../common/grouping.js";
import { encodeText, loadTextFile, PLAIN_STYLE } from "../../common/text-file.js";
import { readCampaignText } from "../../inputs/campaign/text.js";
import type { CaptureVerdicts } from "../../judge/judge-capture.js";
import { MERGED_NAME_SEPARATOR } from "../../judge/verdict/observations.js";
import { judgeBatch, type BatchOptions } from "../../pipeline/batch/batch.js";
import { leftOutWarnings } from "../../pipeline/intake/left-out.js";
import { listCaptures } from "../../pipeline/intake/list-captures.js";
import {
  copyWarnings,
  inputsOf,
  nameInObservations,
  readCampaign,
  readOriginals,
  type Campaign,
} from "../campaign/campaign.js";
import { contentsOf, observedRuns, type JudgedCapture } from "../campaign/contents.js";
import { unlistedAmong } from "../campaign/unlisted.js";
import { draftText, withCaptures } from "./draft.js";
import { holdsUnopened } from "../format/enclosed-setup.js";
import { pathFrom } from "../campaign/plan-captures.js";
import { resultsOf } from "../summary/results.js";
import type { WorkState } from "./work-state.js";

export interface SurveyOptions extends Pick<BatchOptions, "onProgress"> {
  /** The campaign file to make or add to. Without it the draft has absolute paths, and so can be saved anywhere. */
  readonly output?: string | undefined;
  readonly rules?: string | undefined;
}

export interface Survey {
  readonly state: WorkState;
  readonly content: string | Uint8Array;
  readonly added: number;
  readonly warnings: readonly string[];
}

function keysLackedBy({ capture: { health } }: CaptureVerdicts): string[] {
  const has = (kind: string): boolean => health.some((entry) => entry.kind === kind);
  const ofTransport = [
    has("encrypted-tls") ? "a TLS key log" : [],
    has("encrypted-esp") ? "ESP keys" : [],
  ].flat();
  return ofTransport.length > 0 ? ofTransport : ["MC keys"];
}

async function judgeInPlace(campaign: Campaign, { onProgress }: SurveyOptions): Promise<WorkState> {
  const recordings = [...(await readOriginals(campaign))].map(([planned, setup]) => ({
    ...planned,
    planned,
    setup,
  }));
  const all = await judgeBatch(recordings, { digest: false, onProgress });
  const judged = recordings.map(({ planned, setup }, at): JudgedCapture => {
    const name = planned.paths.map((path) => pathFrom(campaign.folder, path)).join(MERGED_NAME_SEPARATOR);
    const verdicts = all[at];
    const knownAs = nameInObservations(planned, setup, campaign);
    return {
      enclosed: { name, knownAs, inputs: {}, withheld: [], planned },
      setup,
      verdicts,
      files: [],
      error: verdicts?.capture.error,
      runs: (verdicts?.runs ?? []).map((run, number) => ({
        run: { ...run, capture: name },
        folder: `${at}/${number}`,
        evidence: "none",
      })),
      warnings: verdicts?.warnings ?? [],
    };
  });
  const { reported, warnings } = observedRuns(judged);
  const contents = contentsOf(campaign, judged, reported, {
    issued: currentDate().toISOString(),
    secretsIncluded: false,
    warnings: [...copyWarnings(campaign), ...warnings],
  });
  const runs = new Map(reported.map(({ folder, run }) => [folder, run]));
  const isOpen = (name: string): boolean =>
    contents.captures.some(
      (capture) =>
        capture.name === name &&
        (capture.runs.length === 0
          ? !capture.setAside
          : capture.runs.some((run) => !run.setAside && run.wireVerdict !== "pass")),
    );
  const lackingKeys = judged.flatMap(({ verdicts, enclosed: { name } }) =>
    verdicts && holdsUnopened(verdicts) && isOpen(name) ? { name, kinds: keysLackedBy(verdicts) } : [],
  );
  return { contents, results: resultsOf(contents, runs), runs, lackingKeys };
}

export async function surveyFolder(folder: string, options: SurveyOptions): Promise<Survey> {
  const { output, rules } = options;
  const listing = listCaptures([folder], true);
  if (!statSync(folder).isDirectory()) throw new InputError(`${folder}: expected a folder of captures`);
  const path = output ?? join(folder, "campaign.yaml");
  const typed = (file: string): string =>
    output === undefined ? resolve(file) : pathFrom(dirname(path), file);
  const saved = output !== undefined && existsSync(output) ? loadTextFile(output) : undefined;
  const earlier = saved?.text.trim() ? await readCampaign(path) : undefined;
  if (earlier && rules !== undefined && resolve(rules) !== resolve(earlier.rules ?? ""))
    throw new InputError(`${path}: the campaign does not name these rules; set them there, under "inputs"`);
  const captures = unlistedAmong(
    listing.captures.map((one) => one.path),
    earlier,
  ).map(typed);

  const discover = typed(folder);
  const textWith = (tests: readonly string[]): string => {
    if (!saved || !earlier) return draftText({ discover, rules: rules && typed(rules), captures, tests });
    const isDiscovering = readCampaignText(path).typed.inputs?.discover === discover;
    return withCaptures(
      saved.text,
      isDiscovering ? captures : captures.map((files) => ({ files, discover })),
      path,
    );
  };
  const campaign = await readCampaign(path, { content: textWith([]) });
  const state = await judgeInPlace(campaign, options);
  // A first draft selects what was run.
  const selecting = <Test>(tests: readonly Test[]): Test[] =>
    tests.map((test) => (earlier ? test : { ...test, selected: true }));
  const { contents, results } = state;
  const text = textWith(results.tests.map(({ id }) => id));
  return {
    state: {
      ...state,
      contents: { ...contents, tests: selecting(contents.tests) },
      results: { ...results, tests: selecting(results.tests) },
    },
    content: output === undefined ? text : encodeText({ text, style: saved?.style ?? PLAIN_STYLE }),
    added: captures.length,
    warnings: unique([
      ...(output === undefined && existsSync(path)
        ? [`${path} was not read; name it with --output to go on with it`]
        : []),
      ...leftOutWarnings(listing, inputsOf(campaign)),
      ...contents.warnings,
    ]),
  };
}
