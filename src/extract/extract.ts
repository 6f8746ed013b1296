/** One run as a folder that can be sent on. Nothing is written that was not judged again, and found to agree. */
import { cpSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../common/errors.js";
import { ascending } from "../common/grouping.js";
import { ownSelection, type Selection, wideSelection } from "../dossier/build/evidence-capture.js";
import { inFolder, writeFolder } from "../dossier/build/staging.js";
import { FILE_SYSTEM_FOLDER } from "../dossier/format/layout.js";
import type { Recording } from "../flows/recording.js";
import type { Endpoint } from "../network/traffic.js";
import { assembleReport } from "../pipeline/assemble.js";
import { allPaths, pathList } from "../pipeline/input-files.js";
import { type FileOptions, judgeFiles } from "../pipeline/judge-files.js";
import { type PlanOptions, planRecording } from "../pipeline/plan.js";
import { FORMATS } from "../report/formats.js";
import type { Report, Run } from "../result/report.js";
import { anonymisedDraft } from "./anonymised-draft.js";
import { chooseRun } from "./choose-run.js";
import { type Contents, type Draft, FILES, type Original, yamlText } from "./draft.js";
import { differenceBetween, counterpartOf, newFailIn } from "./same-verdicts.js";
import { listingText } from "./listing.js";
import { plainDraft } from "./plain-draft.js";

export interface ExtractOptions extends PlanOptions, Pick<FileOptions, "onProgress"> {
  readonly output: string;
  readonly run?: number | undefined;
  readonly anonymise?: boolean | undefined;
  /** Further text to replace. */
  readonly hide?: readonly string[] | undefined;
}

export interface Extract {
  readonly listing: string;
  readonly warnings: readonly string[];
}

const REPORT_FORMATS = ["text", "json", "html"] as const;
const SECRET_FILE = /keys\.|keylog$/;

function save(files: Contents): void {
  for (const [name, content] of Object.entries(files)) {
    if (content.length > 0) writeFileSync(name, content, { mode: SECRET_FILE.test(name) ? 0o600 : 0o666 });
  }
}

function observationsText({ test, steps }: Run, number: number, isAnonymised: boolean): string {
  const entries = new Map(
    steps.flatMap(({ id, observation }) =>
      observation
        ? [
            [
              id,
              {
                test,
                run: number,
                step: id,
                ...(isAnonymised ? { verdict: observation.verdict } : observation),
              },
            ] as const,
          ]
        : [],
    ),
  );
  return entries.size === 0 ? "" : yamlText({ observations: [...entries.values()] });
}

async function judgeExtract(flags: PlanOptions): Promise<{ report: Report; recording: Recording }> {
  const { paths, setup } = await planRecording([FILES.capture], { ...flags, discover: true });
  const judged = await judgeFiles(paths, setup, { withFields: true });
  return { report: assembleReport(setup, [judged]), recording: judged.recording };
}

/** Fills the working folder. Returns the listing, or how the extract's verdicts differ. */
async function tryDraft(
  draft: Draft,
  { run, runs, setup }: Original,
  options: ExtractOptions,
): Promise<{ listing: string } | { difference: string }> {
  const isAnonymised = options.anonymise === true;
  const rules = pathList(options.rules).map((folder, index) => {
    if (isAnonymised) return folder;
    cpSync(folder, join(FILES.rules, String(index + 1)), { recursive: true, dereference: true });
    return join(FILES.rules, String(index + 1));
  });
  const flags = { test: setup.test?.id, ue: setup.ue && draft.ue, rules };
  save(draft.files);
  const number = counterpartOf(run, draft.ue, (await judgeExtract(flags)).report)?.number ?? 1;
  const observations = { [FILES.observations]: observationsText(run, number, isAnonymised) };
  save(observations);
  const { report, recording } = await judgeExtract(flags);
  const difference = differenceBetween(run, counterpartOf(run, draft.ue, report)) ?? newFailIn(report, runs);
  if (difference !== undefined) return { difference };

  const reports: Record<string, string | Buffer> = {};
  for (const format of REPORT_FORMATS)
    reports[`report.${FORMATS[format].extension}`] = await FORMATS[format].render(report);
  const listing = listingText(run, report, draft, {
    ...flags,
    rules: isAnonymised ? rules.map(() => "DIR") : rules,
  });
  draft.inspect?.({ ...draft.files, ...observations, ...reports, [FILES.listing]: listing }, recording);
  save({ ...reports, [FILES.listing]: listing });
  return { listing };
}

/** The UE's earlier traffic can show that the capture would have seen a message that never came. */
function withEarlierTraffic({ run, frames }: Selection, { messages, connections }: Recording): Selection {
  const isOfUe = (...ends: Endpoint[]): boolean => ends.some(({ address }) => address === run.ue);
  const earlier = [
    ...messages.filter(({ source, destination }) => isOfUe(source, destination)),
    ...connections.filter(({ client, server }) => isOfUe(client, server)),
  ].flatMap((one) => one.frames.filter((frame) => frame < (frames.at(-1) ?? 0)));
  return { run, frames: ascending([...frames, ...earlier]) };
}

/** First the frames that the verdict rests on, then the run's connections whole, then the UE's earlier traffic too. */
async function fill(original: Original, options: ExtractOptions, folder: string): Promise<string> {
  const { run, recording } = original;
  const draftOf = async (selection: Selection): Promise<Draft> =>
    options.anonymise
      ? anonymisedDraft(original, selection, options.hide ?? [])
      : plainDraft(original, selection);
  const settled = { ...options, rules: pathList(options.rules).map((path) => resolve(path)) };
  let difference = "";
  const wide = wideSelection(run, recording);
  for (const selection of [ownSelection(run), wide, withEarlierTraffic(wide, recording)]) {
    for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true });
    const draft = await draftOf(selection);
    const outcome = await inFolder(folder, () => tryDraft(draft, original, settled));
    if ("listing" in outcome) return outcome.listing;
    difference = outcome.difference;
  }
  throw new InputError(difference);
}

function requireRoom(output: string): void {
  const isTaken =
    existsSync(output) &&
    (!statSync(output).isDirectory() ||
      readdirSync(output).some((name) => name !== FILE_SYSTEM_FOLDER && !name.startsWith(".mcverdict-")));
  if (isTaken) throw new InputError(`${output}: this exists and is no empty folder; choose another --output`);
}

export async function extract(captures: readonly string[], options: ExtractOptions): Promise<Extract> {
  const { output, anonymise, onProgress } = options;
  requireRoom(output);
  const { paths, setup } = await planRecording(captures, options);
  if (paths.length > 1 && !options.merge)
    throw new InputError(
      `${captures.join(", ")}: an extract is made of one capture; name one, or give --merge`,
    );
  if (
    !anonymise &&
    paths.some(
      (path) => path === "-" || (!statSync(path, { throwIfNoEntry: false })?.isFile() && existsSync(path)),
    )
  )
    throw new InputError("frames cannot be copied from a pipe; save the capture to a file first");
  const judged = await judgeFiles(paths, setup, { onProgress });
  const report = assembleReport(setup, [judged]);
  const original = {
    run: chooseRun(report, options.run),
    runs: report.runs,
    recording: judged.recording,
    setup,
  };
  const warnings = [...report.warnings];
  const destination = {
    output,
    inputs: [...paths, ...allPaths(setup.inputs)],
    warn: (text: string) => warnings.push(text),
  };
  const listing = await writeFolder(destination, (folder) =>
    fill(original, options, folder).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      const advice = anonymise
        ? "An extract without --anonymise keeps the original frames"
        : "Send the capture itself";
      throw new InputError(`${output} was not written: ${error.message}. ${advice}.`);
    }),
  );
  return { listing, warnings };
}
