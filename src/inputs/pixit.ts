/** The lab's values, from YAML or a TTCN-3 configuration. Both are first made a flat list of settings. */
import { parseDurationMs } from "../common/duration.js";
import { didYouMean } from "../common/nearest.js";
import { readTextFile } from "../common/text-file.js";
import { isMapping, parseYaml } from "../common/yaml-file.js";
import { digestOf } from "../protocols/fields/secret-fields.js";
import type { Pixit, PixitVocabulary, Read } from "./inputs.js";
import { keysSection } from "./keys.js";
import { isTtcnConfig, parseTtcnConfig } from "./ttcn-config.js";
import { firstWarnings, fold, isNear, shown, slip, speller, tidy, LIMIT_BYTES } from "./typed-text.js";

interface Setting {
  readonly name: string;
  /** Undefined where the file has something other than one piece of text. */
  readonly value: string | undefined;
  readonly place: string;
}

/** What a name stands for. */
interface Term {
  readonly name: string;
  readonly kind: PixitVocabulary["parameters"][number]["kind"] | "timer" | "draft";
}

type Value = string | number | boolean;

const PLACEHOLDER = /^(?:[-–—~?.…_]*|<\s*>|null|none|omit|n\/a|tbd|todo)$/i;
const truthOf = speller({ true: ["yes", "on", "1"], false: ["no", "off", "0"] });

function termsOf({ parameters, timers }: PixitVocabulary): ReadonlyMap<string, Term> {
  return new Map<string, Term>([
    ["draft", { name: "draft", kind: "draft" }],
    ...timers.map((name) => [fold(name), { name, kind: "timer" }] as const),
    ...parameters.flatMap(({ name, aliases, kind }) =>
      [name, ...aliases].map((spelling) => [fold(spelling), { name, kind }] as const),
    ),
  ]);
}

function yamlSettings(text: string, path: string): Setting[] {
  const file = parseYaml(text, path);
  if (file.data === "") return [];
  if (!isMapping(file.data)) {
    throw slip(file.placeOf([]), 'expected lines of "name: value", or a [MODULE_PARAMETERS] section');
  }
  const setting = (name: string, value: unknown, parents: string[]): Setting => ({
    name,
    value: typeof value === "string" ? value : undefined,
    place: file.placeOf([...parents, name]),
  });
  return Object.entries(file.data).flatMap(([name, value]) => {
    if (keysSection(name) && typeof value !== "string") {
      throw slip(file.placeOf([name]), "keys do not belong in a PIXIT file; give their file with --keys");
    }
    if (!/^timers?$/.test(fold(name))) return setting(name, value, []);
    if (value === "") return [];
    if (!isMapping(value)) throw slip(file.placeOf([name]), 'timers must hold lines of "name: duration"');
    return Object.entries(value).map(([timer, duration]) => setting(timer, duration, [name]));
  });
}

/** The official suite's defaults have this form, some with a space after the @. */
const IDENTITY_WITHOUT_SCHEME = /^[\w.+~%-]+ ?@ ?[\w-]+(?:\.[\w-]+)*$/;

function uriOf(text: string, name: string, place: string): string {
  const bare = tidy(/^<(.*)>$/s.exec(text)?.[1] ?? text);
  // Keys are derived from such an identity as it is written, so even a space in it is kept.
  if (IDENTITY_WITHOUT_SCHEME.test(bare)) return bare;
  const words = bare.split(/\s+/);
  const uri = words.join(" ").replace(/ ?([:@;]) ?/g, "$1");
  // A scheme may have a dot by RFC 3986, but here that is a host with a port.
  const hasScheme = /^(?:https?:\/\/|(?!https?:)[a-z][a-z\d+-]*:)./i.test(uri);
  if (hasScheme && !/[^!-~]|[<>"]|[,;@]$/.test(uri)) return uri;
  const cause = hasScheme
    ? "it has a stray character"
    : "it must start with a scheme such as sip: or https://, or be of the form user@domain";
  throw slip(place, `${name} must be a URI, but is ${shown(text)}: ${cause}`);
}

function valueOf({ name, kind }: Term, text: string, place: string): Value {
  if (kind === "text" && /^<.*>$/s.test(text)) {
    throw slip(place, `${name} is ${shown(text)}; give the lab's value, without angle brackets`);
  }
  if (kind === "text") return text;
  if (kind === "uri") return uriOf(text, name, place);
  // Fields show a secret as its digest, and so do the parameters in a report and in an extract.
  if (kind === "secret") return /^sha256:[\da-f]{16}$/.test(text) ? text : digestOf(text);
  if (kind === "draft" || kind === "boolean") {
    const truth = truthOf(text);
    if (truth === undefined) throw slip(place, `${name} must be true or false, not ${shown(text)}`);
    return kind === "boolean" ? truth : truth === "true";
  }
  const ms = parseDurationMs(text);
  if (ms !== undefined) return ms;
  const advice = 'a number without a thousands separator, and a unit, such as "250 ms" or "2.5 s"';
  throw slip(place, `the timer ${name} is ${shown(text)}; it needs ${advice}`);
}

/** The one value that all the settings of a term agree on, or why there is none. */
function settle(term: Term, settings: readonly Setting[], warnings: string[]): Value | undefined {
  const given = settings.filter(({ value }) => value === undefined || !PLACEHOLDER.test(tidy(value)));
  // A draft flag that cannot be read must not count as "not a draft".
  const values = (term.kind === "draft" ? settings : given).map(({ value, place }) => ({
    place,
    value: value === undefined && term.kind !== "draft" ? undefined : valueOf(term, tidy(value ?? ""), place),
  }));
  const [first] = values;
  const other = values.find(({ value }) => value !== first?.value);
  if (first && other) throw slip(other.place, `${term.name} has another value at ${first.place}; keep one`);
  if (first?.value === undefined) {
    const state = first ? "is not one quoted or plain string" : "is empty";
    warnings.push(`${(first ?? settings[0])?.place ?? ""}: ${term.name} ${state}, so it counts as not given`);
  }
  return first?.value;
}

function unknownName({ name, place }: Setting, candidates: readonly string[]): string {
  return `${place}: unknown name ${shown(name)}${didYouMean(name.slice(0, 100), candidates)}`;
}

/** A test suite's configuration has hundreds of other parameters: only likely slips are named. */
function foreignWarnings(unknown: readonly Setting[], unset: readonly string[], path: string): string[] {
  if (unknown.length === 0) return [];
  const slips = unset.flatMap((name) => unknown.find((setting) => isNear(setting.name, name)) ?? []);
  const count = unknown.length === 1 ? "1 parameter is" : `${unknown.length} parameters are`;
  return [
    ...[...new Set(slips)].map((setting) => unknownName(setting, unset)),
    `${path}: ${count} not used by any rule`,
  ];
}

function configSettings(text: string, path: string, warnings: string[]): Setting[] {
  const config = parseTtcnConfig(text, path);
  warnings.push(...firstWarnings(config.warnings, path));
  return config.parameters.map(({ name, value, line }) => ({ name, value, place: `${path}:${line}` }));
}

export function readPixit(path: string, vocabulary: PixitVocabulary): Read<Pixit> {
  const text = readTextFile(path, LIMIT_BYTES);
  const isConfig = isTtcnConfig(text);
  const warnings: string[] = [];
  const settings = isConfig ? configSettings(text, path, warnings) : yamlSettings(text, path);
  if (settings.length === 0) warnings.push(`${path}: the file sets no parameter`);

  const terms = termsOf(vocabulary);
  const named = settings.map((setting) => ({ ...setting, term: terms.get(fold(setting.name)) }));
  const content = { values: new Map<string, string>(), timersMs: new Map<string, number>(), draft: false };
  const unset: string[] = [];
  const distinctTerms = new Map([...terms.values()].map((term) => [term.name, term]));
  for (const [name, term] of distinctTerms) {
    const own = named.filter((setting) => setting.term?.name === name);
    const value = own.length > 0 ? settle(term, own, warnings) : undefined;
    if (value === undefined) unset.push(name);
    else if (typeof value === "string") content.values.set(name, value);
    else if (typeof value === "number") content.timersMs.set(name, value);
    else content.draft = value;
  }

  const unknown = named.filter(({ term }) => !term);
  const names = [...distinctTerms.keys(), "timers"];
  const strays = isConfig
    ? foreignWarnings(unknown, unset, path)
    : unknown.map((it) => unknownName(it, names));
  return { content, warnings: [...warnings, ...firstWarnings(strays, path)] };
}
