/** What a command was given, to the recordings that it reads and the setup of each. */
import { currentDate, dayOf } from "../common/date-of-issue.js";
import { addTo, groupBy, unique } from "../common/grouping.js";
import type { Observation, Read } from "../inputs/inputs.js";
import type { Settings } from "../judge/settings.js";
import { MERGED_NAME_SEPARATOR, namesCapture } from "../judge/verdict/observations.js";
import type { UsedInput } from "../result/report.js";
import { digestFile } from "./digest-file.js";
import { allPaths, INPUT_KINDS, inputFiles, pathList, type InputFiles, type Paths } from "./input-files.js";
import { groupCopies } from "./intake/copies.js";
import { InputFinder } from "./intake/discover.js";
import { leftOutWarnings } from "./intake/left-out.js";
import { listCaptures, withoutUnwrittenEnd, type ListedCapture } from "./intake/list-captures.js";
import { SetupReader, type Inputs, type Setup } from "./setup.js";

export interface PlanOptions extends Inputs {
  /** Reads the captures as one recording, where each would otherwise be judged alone. */
  readonly merge?: boolean | undefined;
  /** Goes into subfolders, and takes each capture's inputs from the files around it. */
  readonly discover?: boolean | undefined;
  /** Files of waivers, or campaign files that hold some. */
  readonly waivers?: Paths;
}

export interface PlannedRecording {
  /** Several where they are merged. */
  readonly paths: readonly string[];
  readonly setup: Setup;
  /** Other paths with the same bytes, which are not judged again. */
  readonly copies: readonly string[];
}

export interface Batch {
  /** What the report is assembled with: the observations and warnings of all the recordings. */
  readonly setup: Setup;
  readonly recordings: readonly PlannedRecording[];
}

type SetupOf = (captures: readonly ListedCapture[]) => Promise<Setup>;

export function recordingName({ paths }: Pick<PlannedRecording, "paths">): string {
  return paths.join(MERGED_NAME_SEPARATOR);
}

/** Every file that the batch reads. */
export function filesOf({ setup, recordings }: Batch): string[] {
  return [...recordings.flatMap(({ paths, copies }) => [...paths, ...copies]), ...allPaths(setup.inputs)];
}

function valuesOf({ pixit }: Settings): string {
  return JSON.stringify([[...pixit.values].sort(), [...pixit.timersMs].sort(), pixit.draft]);
}

/** Copies count once, with the keys and observations of all. Under other PIXIT values a copy is judged again. */
async function planEachAlone(
  captures: readonly ListedCapture[],
  setupOf: SetupOf,
): Promise<{ recordings: PlannedRecording[]; warnings: string[] }> {
  const recordings: PlannedRecording[] = [];
  const warnings: string[] = [];
  for (const copies of groupCopies(captures, ({ path }) => path)) {
    const byValues = new Map<string, ListedCapture[]>();
    for (const copy of copies) addTo(byValues, valuesOf((await setupOf([copy])).settings), copy);
    for (const same of byValues.values()) {
      const paths = unique(same.map(({ path }) => path));
      recordings.push({ paths: paths.slice(0, 1), copies: paths.slice(1), setup: await setupOf(same) });
    }
    const outcome = byValues.size === 1 ? "count once" : "count once for each set of PIXIT values";
    if (copies.length > 1)
      warnings.push(
        `${copies.map(({ path }) => path).join(", ")}: these have the same bytes, and ${outcome}`,
      );
  }
  return { recordings, warnings };
}

/** Each entry once, for the captures that its file serves. One that names a copy means the capture that is judged. */
function observationsOf(
  recordings: readonly { name: string; copies: readonly string[]; setup: Setup }[],
): Observation[] {
  const served = new Map<Observation, (typeof recordings)[number][]>();
  for (const recording of recordings)
    for (const entry of recording.setup.observations) addTo(served, entry, recording);
  return [...served].map(([entry, users]) => {
    const isNamed = (name: string): boolean =>
      entry.capture !== undefined && namesCapture(entry.capture, name);
    const original = users.some(({ name }) => isNamed(name))
      ? undefined
      : users.find(({ copies }) => copies.some(isNamed));
    return {
      ...entry,
      capture: original?.name ?? entry.capture,
      scope: new Set(users.map(({ name }) => name)),
    };
  });
}

function usedInputs(recordings: readonly PlannedRecording[]): UsedInput[] {
  return INPUT_KINDS.flatMap((kind) => {
    const uses = recordings.flatMap((recording) =>
      recording.setup.inputs[kind].map((path) => ({ path, capture: recordingName(recording) })),
    );
    const isSecret = kind === "keys" || kind === "keylog";
    return [...groupBy(uses, ({ path }) => path)].map(([path, own]) => ({
      kind,
      path,
      sha256: isSecret ? undefined : digestFile(path),
      captures: own.map(({ capture }) => capture),
    }));
  });
}

/** What --discover adds to the setup of a batch. */
function discovered(given: Setup, recordings: readonly PlannedRecording[]): Partial<Setup> {
  const all = recordings.map(({ setup }) => setup.settings);
  const agree = unique(all.map(valuesOf)).length === 1;
  return {
    inputs: inputFiles(...recordings.map(({ setup }) => setup.inputs)),
    settings: (agree ? all[0] : undefined) ?? given.settings,
    settingsByCapture: agree
      ? undefined
      : new Map(recordings.map((one) => [recordingName(one), one.setup.settings])),
    usedInputs: usedInputs(recordings),
  };
}

async function readWaivers(paths: Paths): Promise<Read<Setup["waivers"]>> {
  if (pathList(paths).length === 0) return { content: undefined, warnings: [] };
  const files = pathList(paths).map((await import("../inputs/campaign/waivers.js")).readWaivers);
  return {
    content: { entries: files.flatMap(({ content }) => content), today: dayOf(currentDate()) },
    warnings: files.flatMap(({ warnings }) => warnings),
  };
}

/** `otherFiles` are files that the command itself uses, and so are not named as passed over. */
export async function planBatch(
  paths: readonly string[],
  options: PlanOptions,
  otherFiles?: Paths,
): Promise<Batch> {
  const reader = await SetupReader.open(options.rules);
  const given = await reader.read([inputFiles(options)], options);
  const waivers = await readWaivers(options.waivers);
  const listing = listCaptures(paths, options.discover);
  const finder = new InputFinder();
  const setups = new Map<string, Setup>();
  const setupOf: SetupOf = async (captures) => {
    if (!options.discover) return given;
    const ranks: InputFiles[] = [given.inputs, ...captures.flatMap((capture) => finder.ranksOf(capture))];
    const key = JSON.stringify(inputFiles(...ranks));
    const setup = setups.get(key) ?? (await reader.read(ranks, options));
    setups.set(key, setup);
    return setup;
  };
  const merged = { paths: withoutUnwrittenEnd(listing.captures.map(({ path }) => path)), copies: [] };
  const { recordings, warnings } = options.merge
    ? { recordings: [{ ...merged, setup: await setupOf(listing.captures) }], warnings: [] }
    : await planEachAlone(listing.captures, setupOf);

  const shared = { ...given, ...(options.discover && discovered(given, recordings)) };
  const leftOut = leftOutWarnings(listing, [
    ...allPaths(shared.inputs),
    ...pathList(options.waivers),
    ...pathList(otherFiles),
  ]);
  const setup = {
    ...shared,
    waivers: waivers.content,
    observations: observationsOf(recordings.map((one) => ({ ...one, name: recordingName(one) }))),
    warnings: unique([
      ...recordings.flatMap((one) => one.setup.warnings),
      ...waivers.warnings,
      ...leftOut,
      ...warnings,
    ]),
  };
  return { setup, recordings };
}

/** For the commands that read all their captures as one recording. The setup has the warnings of the listing. */
export async function planRecording(
  paths: readonly string[],
  options: PlanOptions,
): Promise<PlannedRecording> {
  const { setup, recordings } = await planBatch(paths, { ...options, merge: true });
  const [only] = recordings;
  if (!only) throw new Error("a plan has at least one recording");
  return { ...only, setup: { ...setup, secrets: only.setup.secrets } };
}
