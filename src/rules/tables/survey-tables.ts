/** Checks every row of every table, also those that no step reaches under its conditions. */
import { PART_PATHS } from "../../protocols/fields/field-catalogue.js";
import { wellKnownNames } from "../../protocols/fields/field-paths.js";
import { surveyTable } from "./derive-table.js";
import type { Library } from "../read/library.js";
import type { TestCase } from "../model.js";
import { parsePath, ROOT, type FieldPath } from "../path.js";
import type { Site } from "../read/site.js";
import { tablesUsedBy } from "./conditions.js";

const PARTS = PART_PATHS.flatMap((path) => parsePath(path) ?? []);
/** Below this, every path is legal. */
const ANY_PATH = parsePath("body/xml") ?? ROOT;

/** The first names of the paths in a table and in those it derives from. */
function leadingNames(id: string, library: Library): string[] {
  const ids = new Set([id]);
  const names: string[] = [];
  for (const each of ids) {
    for (const { spec } of [library.tables.find(each) ?? [], library.tables.replaced(each) ?? []].flat()) {
      for (const parent of spec.derives ?? []) ids.add(parent);
      names.push(...Object.keys(spec.rows ?? {}).map((path) => parsePath(path)?.segments[0]?.name ?? ""));
    }
  }
  return names;
}

/** A table does not say whether it is a message's or a part's, so an unused one is taken for what it fits best. */
export function likeliestBase(id: string, library: Library, site: Site): FieldPath {
  const names = leadingNames(id, library);
  const fit = ({ segments }: FieldPath): number => {
    const known = wellKnownNames(segments.map(({ name }) => name));
    return names.filter((name) => known.includes(name)).length;
  };
  const best = PARTS.reduce((base, part) => (fit(part) > fit(base) ? part : base), ROOT);
  if (fit(best) > 0 || names.length === 0) return best;
  site.warn(`nothing uses table ${id}, and its paths fit no message or part, so they are not checked`);
  return ANY_PATH;
}

export function surveyTables(tests: readonly TestCase[], library: Library, isUsersOnly = false): void {
  const ofSteps = new Set(
    tests.flatMap(({ steps }) =>
      steps.flatMap((step) => (step.kind === "message" ? (step.table ?? []) : [])),
    ),
  );
  const tables = library.tables
    .all()
    .filter(([, { spec, site }]) => !spec.void && (site.isUsers || !isUsersOnly));
  const seen = new Set<string>();
  const survey = (id: string, base: FieldPath, site: Site): void => {
    for (const reached of surveyTable(id, base, library, site)) seen.add(reached);
  };
  for (const [id, { site }] of tables) {
    // A step that takes a part's table for a message's has been told so, at its own line.
    if (ofSteps.has(id)) survey(id, site.isUsers ? ROOT : likeliestBase(id, library, site), site);
  }
  // A table that another one uses gets its place from that one, so its own is guessed only as a last resort.
  const used = new Set(tables.flatMap(([, { spec }]) => tablesUsedBy(spec)));
  // Where a user's table has replaced the only one that gave a shipped table its place, a guess would blame the user.
  const hasReplacements = tables.some(([id]) => library.tables.replaced(id));
  for (const [id, { site }] of tables.toSorted(([a], [b]) => Number(used.has(a)) - Number(used.has(b))))
    if (!seen.has(id) && (site.isUsers || !hasReplacements))
      survey(id, likeliestBase(id, library, site), site);
}
