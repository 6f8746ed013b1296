/** A campaign file as people type it, to checked data. */
import { InputError } from "../common/errors.js";
import { unique } from "../common/grouping.js";
import { nearest } from "../common/nearest.js";
import { schemaIssues } from "../common/schema-issues.js";
import { isMapping, readYamlFile, type YamlFile } from "../common/yaml-file.js";
import { fold, isNear, shown, slip, tidy } from "../inputs/typed-text.js";
import {
  CAMPAIGN_FORMAT,
  campaignJsonSchema,
  campaignSchema,
  type TypedCampaign,
} from "./campaign-schema.js";

/** What stands in for a value that is not known yet. It counts as missing. */
const PLACEHOLDER = /^(?:[-–—~?.…_]*|null|tb[acd]|todo)$/i;
const OTHER_SPELLINGS = new Map([
  ["authorizedby", "authorised-by"],
  ["lab", "laboratory"],
  ["file", "files"],
  ["manufacturer", "maker"],
]);

type Keys = readonly PropertyKey[];

export interface CampaignText {
  readonly typed: TypedCampaign;
  /** "file:line" of a key path. */
  placeOf(keys: Keys): string;
}

function propertyNames(schema: unknown): string[] {
  if (typeof schema !== "object" || schema === null) return [];
  const own = isMapping(schema) && isMapping(schema.properties) ? Object.keys(schema.properties) : [];
  return [...own, ...Object.values(schema).flatMap(propertyNames)];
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
    if (typeof value === "string") {
      const text = tidy(value).replace(/\s*\n\s*/g, keys.at(-1) === "address" ? ", " : " ");
      if (PLACEHOLDER.test(text)) return undefined;
      return keys.at(-1) === "verdict" ? text.toLowerCase().replace(/^inconc$/, "inconclusive") : text;
    }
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

export function readCampaignText(path: string): CampaignText {
  const file = readYamlFile(path);
  const tidier = new Tidier(file);
  const data = tidier.tidy(file.data);
  if (!isMapping(data))
    throw new InputError(`${path}: this is not a campaign file: expected at least "captures:"`);
  if (typeof data.format === "string" && data.format !== CAMPAIGN_FORMAT) {
    throw slip(
      tidier.placeOf(["format"]),
      `the format is ${shown(data.format)}; this version reads ${CAMPAIGN_FORMAT}`,
    );
  }
  const parsed = campaignSchema.safeParse(data);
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
