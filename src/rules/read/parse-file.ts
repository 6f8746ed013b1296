/** Holds a rule file against the schema, and saves what is sound of it, so that one slip does not hide the others. */
import * as z from "zod";
import { didYouMean } from "../../common/nearest.js";
import { schemaIssues, type SchemaIssue } from "../../common/schema-issues.js";
import { isMapping } from "../../common/yaml-file.js";
import { RULES_FORMAT, ruleFileSchema, type RuleFileSpec } from "./schema.js";

export const SECTIONS = [
  "tables",
  "conditions",
  "procedures",
  "lists",
  "parameters",
  "timers",
  "errata",
] as const;
export type Section = (typeof SECTIONS)[number];

type Keys = readonly PropertyKey[];

export interface ParsedFile {
  /** Missing where nothing could be saved. */
  readonly spec?: RuleFileSpec | undefined;
  readonly issues: readonly SchemaIssue[];
  /** The rows, definitions and top-level keys that `spec` lacks because of an issue. */
  readonly dropped: readonly Keys[];
}

function valueAt(data: unknown, keys: Keys): unknown {
  return keys.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], data);
}

/** The smallest part around an issue that the rest of the file can do without. */
function partAround({ keys }: SchemaIssue): Keys {
  if (keys[0] !== "core" && !SECTIONS.some((section) => section === keys[0])) return keys.slice(0, 1);
  const rows = keys[0] === "tables" ? keys.slice(0, -1).lastIndexOf("rows") : -1;
  return keys.slice(0, Math.max(rows, 0) + 2);
}

function without(data: Record<string, unknown>, parts: readonly Keys[]): unknown {
  const copy = structuredClone(data);
  for (const keys of parts) {
    const parent = valueAt(copy, keys.slice(0, -1));
    if (isMapping(parent)) Reflect.deleteProperty(parent, keys.at(-1) ?? "");
  }
  return { ...copy, format: RULES_FORMAT };
}

export function parseRuleFile(data: unknown): ParsedFile {
  if (!isMapping(data) || !Object.keys(data).some((key) => Object.hasOwn(ruleFileSchema.shape, key))) {
    const message = `this is no rule file: one starts with "format: ${RULES_FORMAT}"`;
    return { issues: [{ keys: [], message }], dropped: [] };
  }
  const validKeys = new Map<unknown, string[]>();
  const parsed = ruleFileSchema.safeParse(data, {
    error: ({ code, input, inst }) => {
      if (code === "unrecognized_keys" && inst instanceof z.ZodObject)
        validKeys.set(input, Object.keys(inst.shape));
      return undefined;
    },
  });
  if (parsed.success) return { spec: parsed.data, issues: [], dropped: [] };

  const issues = schemaIssues(parsed.error.issues).map(({ keys, message }) => {
    const valid = validKeys.get(valueAt(data, keys.slice(0, -1))) ?? [];
    const key = String(keys.at(-1));
    return { keys, message: valid.includes(key) ? message : message + didYouMean(key, valid) };
  });
  const dropped = issues.map(partAround);
  return { spec: ruleFileSchema.safeParse(without(data, dropped)).data, issues, dropped };
}
