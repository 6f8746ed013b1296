/** A campaign with its files found. */
import { basename, dirname, join, normalize, relative, resolve } from "node:path";
import { unique } from "../../common/grouping.js";
import { particularsSchema, type Particulars } from "../../inputs/campaign/schema.js";
import { readCampaignText, type CampaignText } from "../../inputs/campaign/text.js";
import { waiversIn } from "../../inputs/campaign/waivers.js";
import type { Waiver } from "../../inputs/inputs.js";
import { slip } from "../../inputs/typed-text.js";
import { MERGED_NAME_SEPARATOR } from "../../judge/verdict/observations.js";
import { allPaths } from "../../pipeline/input-files.js";
import { SetupReader, type Setup } from "../../pipeline/setup.js";
import type { Verdict } from "../../result/report.js";
import type { SetAside } from "../format/dossier-index.js";
import { located, onBehalfOf, pathFrom, planCaptures, type PlannedCapture } from "./plan-captures.js";

/** Names runs as an observation does. */
export interface RunChoice {
  readonly test?: string | undefined;
  readonly capture?: string | undefined;
  readonly run?: string | undefined;
  readonly place: string;
}

export interface Campaign {
  readonly path: string;
  /** Absolute. */
  readonly folder: string;
  readonly particulars: Particulars;
  readonly selected: readonly string[];
  readonly rules: string | undefined;
  /** The folder in which it discovers the inputs of all its captures. */
  readonly bench: string | undefined;
  readonly captures: readonly PlannedCapture[];
  readonly simulatorVerdicts: readonly (RunChoice & { readonly test: string; readonly verdict: Verdict })[];
  readonly waivers: readonly Waiver[];
  /** Here `replacement` is the name of a capture. */
  readonly setAside: readonly (RunChoice & SetAside)[];
  /** Warnings about what its folders hold besides captures. They name paths of this machine. */
  readonly leftOut: readonly string[];
}

function checkDates({ typed, ...text }: CampaignText): void {
  const { received, from, to } = typed.dates ?? {};
  const place = text.placeOf(["dates"]);
  if (from && to && to < from) throw slip(place, `the tests end (${to}) before they begin (${from})`);
  if (received && from && from < received) {
    throw slip(place, `the tests begin (${from}) before the device was received (${received})`);
  }
}

export interface CampaignOptions {
  /** Discovers inputs up to the campaign file's folder. */
  readonly discover?: boolean | undefined;
  /** The file's content, where that is not saved yet. */
  readonly content?: string | undefined;
}

export async function readCampaign(
  path: string,
  { discover, content }: CampaignOptions = {},
): Promise<Campaign> {
  const text = readCampaignText(path, content);
  const { typed } = text;
  checkDates(text);
  const folder = dirname(path);
  const placed = <Entry>(name: string, entries: readonly Entry[] = []): (Entry & { place: string })[] =>
    entries.map((entry, at) => ({ ...entry, place: text.placeOf([name, at]) }));
  const setAside = (["voided", "superseded"] as const).flatMap((state) =>
    placed(state, typed[state]).map((entry) => ({ ...entry, state })),
  );
  const vague = setAside.find(({ test, capture }) => test === undefined && capture === undefined);
  if (vague) throw slip(vague.place, "name the attempt by its capture, or by its test");
  return {
    path,
    folder: resolve(folder),
    particulars: particularsSchema.strip().parse(typed),
    selected: unique([typed.tests ?? []].flat().flatMap((ids) => ids.split(/[\s,;]+/).filter(Boolean))),
    rules: typed.inputs?.rules && located(folder, typed.inputs.rules),
    bench: typed.inputs?.discover && located(folder, typed.inputs.discover),
    ...(await planCaptures(text, path, discover ? "." : undefined)),
    simulatorVerdicts: placed("simulator-verdicts", typed["simulator-verdicts"]),
    waivers: waiversIn(text),
    setAside,
  };
}

/** Every file and folder that the campaign reads. */
export function inputsOf({ path, rules, captures }: Campaign): string[] {
  const ofCaptures = captures.flatMap(({ paths, copies, inputs }) => [
    ...paths,
    ...copies,
    ...allPaths(inputs),
  ]);
  return unique([path, rules, ...ofCaptures].filter((one) => one !== undefined));
}

export function copyWarnings({ captures, folder }: Campaign): string[] {
  return captures.flatMap(({ paths, copies }) => {
    const names = [...paths, ...copies].map((path) => pathFrom(folder, path).replace(/^(?:\.\.\/)+/, ""));
    return copies.length === 0 ? [] : `${names.join(", ")}: these have the same bytes, and count once`;
  });
}

/** Reads every input where it lies, so that a slip in one is reported with its real path, before any work. */
export async function readOriginals(campaign: Campaign): Promise<Map<PlannedCapture, Setup>> {
  const reader = await onBehalfOf(campaign.path, () => SetupReader.open(campaign.rules));
  const setups = new Map<PlannedCapture, Setup>();
  for (const capture of campaign.captures)
    setups.set(capture, await onBehalfOf(capture.place, () => reader.readInOrder(capture.inputs, capture)));
  return setups;
}

/** Whether a name that someone typed means this file: it is its path from the campaign, or the end of its path. */
export function namesFile(typed: string, path: string, campaign: Campaign): boolean {
  const wanted = normalize(typed.replaceAll("\\", "/"));
  const absolute = resolve(path);
  return (
    [absolute, relative(campaign.folder, absolute)].includes(wanted) || absolute.endsWith(join("/", wanted))
  );
}

/** The longest name that an observation has for each file; the shorter ones are its ends. */
export function nameInObservations(
  { paths, copies }: PlannedCapture,
  { observations }: Setup,
  campaign: Campaign,
): string {
  const typed = observations
    .flatMap(({ capture }) =>
      capture === undefined ? [] : [capture, ...capture.split(MERGED_NAME_SEPARATOR)],
    )
    .sort((a, b) => b.length - a.length);
  return [...paths, ...copies]
    .map(
      (path) =>
        typed.find((name) => namesFile(name, path, campaign))?.replaceAll("\\", "/") ?? basename(path),
    )
    .join(MERGED_NAME_SEPARATOR);
}
