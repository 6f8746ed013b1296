/** A saved JSON report, read as far as comparing it needs. The file may be anything, so nothing is assumed. */
import * as z from "zod";
import { InputError } from "../../common/errors.js";
import { printable, shorten } from "../../common/printable.js";
import { schemaIssues } from "../../common/schema-issues.js";
import { MEBIBYTE, readTextFile } from "../../common/text-file.js";
import { isMapping } from "../../common/yaml-file.js";
import { REPORT_FORMAT } from "../../result/report.js";

const LIMIT_BYTES = 400 * MEBIBYTE;

export const verdictSchema = z.enum(["pass", "fail", "inconclusive"]);
const stepVerdict = z.enum([...verdictSchema.options, "unobserved", "not-taken", "not-reached", "none"]);
const shortfall = z.enum(["fail", "inconclusive", "unchecked", "warning"]);
const text = z.string();
const optionalText = text.optional();

function list<Item extends z.ZodType>(item: Item): z.ZodReadonly<z.ZodArray<Item>> {
  return z.array(item).readonly();
}

const finding = z.object({
  severity: z.enum([...shortfall.options, "note"]),
  code: text,
  message: text,
  frame: z.number().optional(),
  path: optionalText,
  expected: optionalText,
  actual: optionalText,
  source: optionalText,
});

const row = z.object({
  path: text,
  expected: text,
  actual: text,
  result: z.enum([...shortfall.options, "pass", "skipped"]),
  source: text,
});

const run = z.object({
  test: text,
  ue: text,
  verdict: verdictSchema,
  wireVerdict: verdictSchema,
  capture: text,
  number: z.number(),
  start: optionalText,
  purposes: list(z.object({ id: text, text, verdict: stepVerdict })),
  steps: list(
    z.object({
      id: text,
      verdict: stepVerdict,
      purposes: list(text),
      findings: list(finding),
      rows: list(row),
    }),
  ),
  needs: list(text),
});

const report = z.object({
  tool: z.object({ version: text }),
  rules: z.object({ sha256: text }),
  parameters: z.object({ pixit: z.record(text, text), timers: list(z.object({ name: text, value: text })) }),
  runs: list(run),
});

export type SavedFinding = z.infer<typeof finding>;
export type SavedRun = z.infer<typeof run>;
export type SavedReport = z.infer<typeof report>;

/** A run as it would be read back from a file. */
export function asSaved(one: SavedRun): SavedRun {
  return run.parse(JSON.parse(JSON.stringify(one)));
}

function parseJson(path: string, what: string): unknown {
  const content = readTextFile(path, LIMIT_BYTES);
  try {
    return JSON.parse(content);
  } catch {
    // The parser's message quotes the file, which may be a file of keys.
    throw new InputError(`${path}: this is not ${what}: it is not JSON, or it is cut short`);
  }
}

/** Reads a JSON file of ours. `format` is a name and a version, with a slash between them. */
export function readVersioned<Content>(
  path: string,
  format: string,
  what: string,
  schema: z.ZodType<Content>,
): Content {
  const data = parseJson(path, what);
  const found = isMapping(data) && typeof data.format === "string" ? data.format : "";
  if (found !== format) {
    throw new InputError(
      found.split("/")[0] === format.split("/")[0]
        ? `${path}: its format is ${printable(shorten(found, 40))}, and this version reads only ${format}; use a newer mcverdict`
        : `${path}: this is not ${what}: it lacks "format": "${format}"`,
    );
  }
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = schemaIssues(parsed.error.issues);
  throw new InputError(
    `${path}: damaged at /${issue?.keys.map(String).join("/") ?? ""}: ${issue?.message ?? ""}`,
  );
}

export function readSavedReport(path: string): SavedReport {
  return readVersioned(path, REPORT_FORMAT, 'a report of "mcverdict check --format json"', report);
}
