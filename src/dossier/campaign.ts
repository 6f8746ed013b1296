/** A campaign with its files found. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { listCaptures } from "../pipeline/intake/list-captures.js";
import type { InputKind } from "../pipeline/input-files.js";
import { InputError } from "../common/errors.js";
import { unique } from "../common/grouping.js";
import { shown, slip } from "../inputs/typed-text.js";
import type { Verdict } from "../result/report.js";
import { particularsSchema, type Particulars, type TypedCapture } from "../inputs/campaign/schema.js";
import { readCampaignText, type CampaignText } from "../inputs/campaign/text.js";

export interface PlannedCapture {
  /** Absolute. Several where they are merged. */
  readonly paths: readonly string[];
  readonly inputs: Partial<Record<InputKind | "test" | "ue", string>>;
  readonly place: string;
}

/** Names runs as an observation does. */
export interface RunChoice {
  readonly test: string;
  readonly capture?: string | undefined;
  readonly run?: string | undefined;
  readonly place: string;
}

export interface PlannedWaiver extends RunChoice {
  readonly step: string;
  readonly finding: string;
  readonly by: string;
  readonly date: string;
  readonly reason: string;
}

export interface Campaign {
  readonly path: string;
  /** Absolute. */
  readonly folder: string;
  readonly particulars: Particulars;
  readonly selected: readonly string[];
  readonly rules: string | undefined;
  readonly captures: readonly PlannedCapture[];
  readonly simulatorVerdicts: readonly (RunChoice & { readonly verdict: Verdict })[];
  readonly waivers: readonly PlannedWaiver[];
}

export function naturally(a: string, b: string): number {
  return a.localeCompare(b, "en", { numeric: true });
}

/** Does work on behalf of a line of the campaign file, which its errors then name. */
export async function onBehalfOf<Result>(
  place: string,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? slip(place, error.message) : error;
  }
}

/** A campaign that was typed on Windows is read the same elsewhere. */
function located(folder: string, typed: string): string {
  const path = typed.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(folder, path);
}

function findFiles(folder: string, pattern: string): string[] {
  const literal = resolve(located(folder, pattern));
  if (existsSync(literal)) return listCaptures([literal]).captures.map(({ path }) => path);
  const options = { cwd: folder, absolute: true, expandDirectories: false };
  const found = globSync(pattern.replaceAll("\\", "/"), options).sort(naturally);
  if (found.length > 0) return found;
  throw new InputError(`no file matches ${shown(pattern)}; paths start from the campaign file's folder`);
}

async function planEntry(entry: TypedCapture, folder: string, place: string): Promise<PlannedCapture[]> {
  const { files, merge = "", test, ue } = entry;
  const found = await onBehalfOf(place, () => [files].flat().flatMap((one) => findFiles(folder, one)));
  const file = (typed: string | undefined): string | undefined => typed && located(folder, typed);
  const inputs = {
    pixit: file([entry.pixit ?? []].flat()[0]),
    observations: file([entry.observations ?? []].flat()[0]),
    keys: file([entry.keys ?? []].flat()[0]),
    keylog: file([entry.keylog ?? []].flat()[0]),
    test,
    ue,
  };
  const paths = unique(found);
  const recordings = /^(?:true|yes|on)$/i.test(merge) ? [paths] : paths.map((path) => [path]);
  return recordings.map((one) => ({ paths: one, inputs, place }));
}

/** The same run would count as two attempts. */
function refuseRepeats(captures: readonly PlannedCapture[]): void {
  const uses = new Map<string, PlannedCapture[]>();
  for (const capture of captures) {
    for (const path of capture.paths) {
      const real = existsSync(path) ? realpathSync(path) : path;
      const earlier = uses.get(real) ?? [];
      const { test } = capture.inputs;
      const rival = earlier.find(({ inputs }) => (inputs.test ?? test) === (test ?? inputs.test));
      if (rival) {
        throw slip(
          capture.place,
          `${path} is named at ${rival.place} too; name it once, or once for each test`,
        );
      }
      uses.set(real, [...earlier, capture]);
    }
  }
}

function checkDates({ typed, ...text }: CampaignText): void {
  const { received, from, to } = typed.dates ?? {};
  const place = text.placeOf(["dates"]);
  if (from && to && to < from) throw slip(place, `the tests end (${to}) before they begin (${from})`);
  if (received && from && from < received) {
    throw slip(place, `the tests begin (${from}) before the device was received (${received})`);
  }
}

export async function readCampaign(path: string): Promise<Campaign> {
  const text = readCampaignText(path);
  const { typed } = text;
  checkDates(text);
  const folder = dirname(path);
  const captures: PlannedCapture[] = [];
  for (const [at, one] of [typed.captures].flat().entries()) {
    const entry = { ...typed.inputs, ...(typeof one === "string" ? { files: one } : one) };
    captures.push(...(await planEntry(entry, folder, text.placeOf(["captures", at]))));
  }
  refuseRepeats(captures);
  const placed = <Entry>(name: string, entries: readonly Entry[] = []): (Entry & { place: string })[] =>
    entries.map((entry, at) => ({ ...entry, place: text.placeOf([name, at]) }));
  return {
    path,
    folder: resolve(folder),
    particulars: particularsSchema.strip().parse(typed),
    selected: unique([typed.tests ?? []].flat().flatMap((ids) => ids.split(/[\s,;]+/).filter(Boolean))),
    rules: typed.inputs?.rules && located(folder, typed.inputs.rules),
    captures,
    simulatorVerdicts: placed("simulator-verdicts", typed["simulator-verdicts"]),
    waivers: placed("waivers", typed.waivers),
  };
}

/** Every file and folder that the campaign reads. */
export function inputsOf({ path, rules, captures }: Campaign): string[] {
  const ofCaptures = captures.flatMap(({ paths, inputs }) => [
    ...paths,
    inputs.pixit,
    inputs.observations,
    inputs.keys,
    inputs.keylog,
  ]);
  return unique([path, rules, ...ofCaptures].filter((one) => one !== undefined));
}
