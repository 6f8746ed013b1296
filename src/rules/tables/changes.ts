/** What a user's rule files take from the shipped ones. Lint and every report list it. */
import { isDeepStrictEqual } from "node:util";
import { groupBy, unique } from "../../common/grouping.js";
import { deriveVersion } from "./derive-table.js";
import { consequenceClass, describeRow } from "../describe.js";
import type { Definitions, Library, TableUse } from "../read/library.js";
import type { Row, RuleChange } from "../model.js";
import { SECTIONS } from "../read/parse-file.js";
import { formatPath } from "../path.js";

/** Two rows with the same key give the same verdicts, wherever they stand and whatever they cite. */
export function meaningOf(row: Row): string {
  return [formatPath(row.path), describeRow(row), consequenceClass(row), row.ifCaptured].join("\n");
}

/** The rows of `rows` that `others` lacks. */
export function rowsNotIn(others: readonly Row[], rows: readonly Row[]): Row[] {
  const meanings = new Set(others.map(meaningOf));
  return rows.filter((row) => !meanings.has(meaningOf(row)));
}

function inWords(rows: readonly Row[]): string {
  return unique(
    rows.map((row) => describeRow(row) + (consequenceClass(row) === "advisory" ? " (a warning only)" : "")),
  ).join("; ");
}

/** Both versions are derived as a step uses them, so that inherited and conditional rows are compared too. */
function rowChanges(use: TableUse, library: Library): RuleChange[] {
  const [own, shipped] = [library.tables.find(use.id), library.tables.replaced(use.id)];
  if (!own || !shipped) return [];
  const [before, after] = [deriveVersion(shipped, use, library), deriveVersion(own, use, library)];
  const pathOf = (row: Row): string => formatPath(row.path);
  const added = groupBy(rowsNotIn(before, after), pathOf);
  return Array.from(groupBy(rowsNotIn(after, before), pathOf), ([path, lost]) => {
    const instead = added.get(path);
    return {
      kind: instead ? "changed" : "lost",
      definition: `table ${use.id}`,
      path,
      shipped: inWords(lost),
      ...(instead && { now: inWords(instead) }),
      place: instead?.find(({ table }) => table === use.id)?.place ?? own.site.place,
    };
  });
}

function replacements(definitions: Definitions<unknown>): RuleChange[] {
  return definitions.all().flatMap(([name, { spec, site }]): RuleChange[] => {
    const shipped = definitions.replaced(name);
    if (!shipped || isDeepStrictEqual(shipped.spec, spec)) return [];
    return [{ kind: "replaced", definition: `${definitions.noun} ${name}`, place: site.place }];
  });
}

export function ruleChanges(library: Library): RuleChange[] {
  const others = SECTIONS.filter((section) => section !== "tables").map((section) => library[section]);
  // The shipped version of a table is no longer in use, so what goes wrong in it is nobody's fault.
  const rows = library.log.muted(() =>
    [...library.replacedTableUses.values()].flatMap((use) => rowChanges(use, library)),
  );
  const changes = [...[library.tests, ...others].flatMap(replacements), ...rows];
  return [...new Map(changes.map((change) => [JSON.stringify(change), change])).values()];
}
