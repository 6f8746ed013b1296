/** What the operator saw at the checks of the user interface. */
import { readTextFile } from "../common/text-file.js";
import type { Observation, Read } from "./inputs.js";
import { observationOf, subjectKey, type Sheet } from "./observation-row.js";
import { csvSheet, findHeader } from "./observations-csv.js";
import { yamlSheet } from "./observations-yaml.js";
import { firstWarnings, slip, LIMIT_BYTES } from "./typed-text.js";

export function hasTableName(path: string): boolean {
  return /\.[ct]sv$/i.test(path);
}

/** The content decides the format; the file's name only settles what the content leaves open. */
export function sheetOf(text: string, path: string): Sheet {
  // Searching for a table's header is slow, and no table has this line.
  if (/^observations:\s*$/m.test(text) && !hasTableName(path)) return yamlSheet(text, path);
  const looksLikeYaml = /\.ya?ml$/i.test(path) || /\b(?:step|observations)"? ?:/i.test(text);
  const header = findHeader(text, false) ?? (looksLikeYaml ? undefined : findHeader(text, true));
  if (header) return csvSheet(text, header, path);
  if (looksLikeYaml || !hasTableName(path) || text.trim() === "") return yamlSheet(text, path);
  throw slip(`${path}:1`, "no header row names the columns test, step and verdict");
}

export function observationsOf(sheet: Sheet, path: string): Read<readonly Observation[]> {
  const warnings = [...sheet.warnings];
  const bySubject = new Map<string, Observation>();
  for (const row of sheet.rows) {
    const observation = observationOf(row);
    if (!observation) {
      warnings.push(`${row.place}: the entry has no verdict, so it counts as not observed`);
      continue;
    }
    const earlier = bySubject.get(subjectKey(observation));
    if (!earlier) bySubject.set(subjectKey(observation), observation);
    else if (earlier.verdict === observation.verdict) warnings.push(`${row.place}: repeats ${earlier.place}`);
    else throw slip(row.place, `the verdict contradicts ${earlier.place}; keep one, or give each its run`);
  }
  return { content: [...bySubject.values()], warnings: firstWarnings(warnings, path) };
}

export function readObservations(path: string): Read<readonly Observation[]> {
  return observationsOf(sheetOf(readTextFile(path, LIMIT_BYTES), path), path);
}
