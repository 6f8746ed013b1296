/** A campaign file as people type it, to checked data. */
import type * as z from "zod";
import { InputError } from "../../common/errors.js";
import { unique } from "../../common/grouping.js";
import { nearest } from "../../common/nearest.js";
import { schemaIssues } from "../../common/schema-issues.js";
import { isMapping, parseYaml, readYamlFile, type YamlFile } from "../../common/yaml-file.js";
import { fold, isNear, shown, slip, tidy } from "../typed-text.js";
import {
  CAMPAIGN_FORMAT,
  campaignJsonSchema,
  campaignSchema,
  particularsSchema,
  type TypedCampaign,
} from "./schema.js";

/** What stands in for a value that is not known yet. It counts as missing. */
const PLACEHOLDER = /^(?:[-–—~?.…_]*|null|tb[acd]|todo)$/i;
const OTHER_SPELLINGS = new Map([
  ["authorizedby", "authorised-by"],
  ["lab", "laboratory"],
  ["file", "files"],
  ["manufacturer", "maker"],
  ["void", "voided"],
  ["supersededby", "replacement"],
  ["expiry", "expires"],
  ["until", "expires"],
  ["value", "accepts"],
  ["actual", "accepts"],
]);

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/** A month's name has become "m" and its number. */
const DATE_FORMS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)$/,
  /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})$/,
  /^(?<day>\d\d?)\.?[ -]m(?<month>\d\d?),?[ -](?<year>\d{4})$/,
  /^m(?<month>\d\d?) (?<day>\d\d?),? (?<year>\d{4})$/,
];

type Keys = readonly PropertyKey[];

export interface TypedFile<Content> {
  readonly typed: Content;
  /** "file:line" of a key path. */
  placeOf(keys: Keys): string;
}

export type CampaignText = TypedFile<TypedCampaign>;

function propertyNames(schema: unknown): string[] {
  if (typeof schema !== "object" || schema === null) return [];
  const own = isMapping(schema) && isMapping(schema.properties) ? Object.keys(schema.properties) : [];
  return [...own, ...Object.values(schema).flatMap(propertyNames)];
}

/** Rewrites the forms that can be read in one way only. 01/02/2026 is not one of them. */
function isoDate(typed: string): string {
  const named = typed.toLowerCase().replace(/\b([a-z]{3})[a-z]*\.?/, (word, start: string) => {
    const month = MONTHS.indexOf(start) + 1;
    return month === 0 ? word : `m${month}`;
  });
  const {
    year,
    month = "",
    day = "",
  } = DATE_FORMS.map((form) => form.exec(named)?.groups).find(Boolean) ?? {};
  return year === undefined ? typed : `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
}

function tidyValue(typed: string, keys: Keys): string | undefined {
  // Dropping or mending this value would widen its waiver.
  if (keys.at(-1) === "accepts") return typed;
  const [section, name] = [String(keys[0]), keys.at(-1)];
  const isDate = section === "dates" || name === "date" || name === "expires";
  // Quotes and joiners belong to a name or a sentence, but not to a path or an id.
  const isProse = (section in particularsSchema.shape && !isDate) || name === "by" || name === "reason";
  const lines = (isProse ? typed : tidy(typed)).split("\n").map((line) => line.trim());
  const text = lines.filter(Boolean).join(name === "address" ? ", " : " ");
  const isFolder = !isProse && (text === "." || text === "..");
  if (PLACEHOLDER.test(text) && !isFolder) return undefined;
  if (name === "verdict") return text.toLowerCase().replace(/^inconc$/, "inconclusive");
  return isDate ? isoDate(text) : text;
}

/** Gives keys their one spelling and drops empty values, and remembers where everything was typed. */
class Tidier {
  readonly names = unique(propertyNames(campaignJsonSchema()));
  private readonly byFold = new Map([
    ...OTHER_SPELLINGS,
    ...this.names.map((name) => [fold(name), name] as const),
  ]);
  private readonly typedKeys = new Map<string, Keys>();

  constructor(private readonly file: YamlFile) {}

  tidy(value: unknown, keys: Keys = [], typedKeys: Keys = []): unknown {
    this.typedKeys.set(JSON.stringify(keys), typedKeys);
    if (typeof value === "string") return tidyValue(value, keys);
    if (isMapping(value)) return this.tidyMapping(value, keys, typedKeys);
    const items: unknown[] = [];
    for (const [at, item] of (value as unknown[]).entries()) {
      const tidied = this.tidy(item, [...keys, items.length], [...typedKeys, at]);
      if (tidied !== undefined) items.push(tidied);
    }
    return items.length === 0 ? undefined : items;
  }

  placeOf(keys: Keys): string {
    const typed = this.typedKeys.get(JSON.stringify(keys));
    return typed || keys.length === 0 ? this.file.placeOf(typed ?? []) : this.placeOf(keys.slice(0, -1));
  }

  private tidyMapping(mapping: Record<string, unknown>, keys: Keys, typedKeys: Keys): object {
    const members = new Map<string, unknown>();
    for (const [typed, member] of Object.entries(mapping)) {
      const name = this.byFold.get(fold(typed)) ?? typed;
      const at = [...typedKeys, typed];
      if (members.has(name)) throw slip(this.file.placeOf(at), `${name} is given twice`);
      // A misspelt key must not vanish with its empty value: `files:x` is such a key.
      members.set(
        name,
        this.tidy(member, [...keys, name], at) ?? (this.names.includes(name) ? undefined : ""),
      );
    }
    return Object.fromEntries([...members].filter(([, member]) => member !== undefined));
  }
}

function describeUnknown(key: string, names: readonly string[]): string {
  if (names.includes(key)) return `${key} does not belong here; check its indentation`;
  const meant = nearest(key, names);
  return `unknown key ${shown(key)}${meant !== undefined && isNear(key, meant) ? ` (the nearest is ${meant})` : ""}`;
}

/** Reads a campaign file, or a part of one. `least` is a key that such a file would have. */
export function readTypedFile<Content>(
  file: YamlFile,
  schema: z.ZodType<Content>,
  least: string,
): TypedFile<Content> {
  const { path } = file;
  const tidier = new Tidier(file);
  const data = tidier.tidy(file.data);
  if (!isMapping(data))
    throw new InputError(`${path}: this is not a campaign file: expected at least "${least}:"`);
  if (typeof data.format === "string" && data.format !== CAMPAIGN_FORMAT) {
    throw slip(
      tidier.placeOf(["format"]),
      `the format is ${shown(data.format)}; this version reads ${CAMPAIGN_FORMAT}`,
    );
  }
  const parsed = schema.safeParse(data);
  if (parsed.success) return { typed: parsed.data, placeOf: (keys) => tidier.placeOf(keys) };
  const issues = schemaIssues(parsed.error.issues);
  const unknown = issues.find(({ message }) => message.startsWith("unknown key"));
  const { keys = [], message = "" } = unknown ?? issues[0] ?? {};
  const cause = message
    .replace(/expected \w+, received undefined/, "missing")
    .replace(/expected object, received \w+/, 'expected lines of "name: value" below it')
    .replace(/expected array, received \w+/, 'expected a list, with "- " before each entry')
    .replace(
      /expected string, received \w+/,
      "expected one value; put it in quotes if it has special characters",
    );
  throw slip(tidier.placeOf(keys), unknown ? describeUnknown(String(keys.at(-1)), tidier.names) : cause);
}

/** `content` stands in for the file, where that is not saved yet. */
export function readCampaignText(path: string, content?: string): CampaignText {
  return readTypedFile(
    content === undefined ? readYamlFile(path) : parseYaml(content, path),
    campaignSchema,
    "captures",
  );
}
