/** A default table or a procedure on its own, outside any test case, for "rules show". */
import { didYouMean } from "../common/nearest.js";
import { InputError } from "../common/errors.js";
import { rowsNotIn } from "./tables/changes.js";
import { compileSteps } from "./steps/compile-tree.js";
import type { Compiled } from "./compile.js";
import { deriveVersion } from "./tables/derive-table.js";
import type { Library } from "./read/library.js";
import type { Row, Step } from "./model.js";
import { likeliestBase } from "./tables/survey-tables.js";
import { conditionsTestedBy } from "./tables/conditions.js";

export interface ConditionView {
  readonly name: string;
  readonly text: string;
  /** It holds already: the table sets it, or the user asked for it. */
  readonly isSet: boolean;
  /** What setting it would change. */
  readonly added: readonly Row[];
  readonly dropped: readonly Row[];
}

interface View {
  readonly id: string;
  readonly name: string;
  readonly place: string;
  readonly conditions: readonly ConditionView[];
}

export interface TableView extends View {
  readonly kind: "table";
  readonly isVoid: boolean;
  readonly derives: readonly string[];
  readonly rows: readonly Row[];
}

export interface ProcedureView extends View {
  readonly kind: "procedure";
  readonly steps: readonly Step[];
}

function conditionText(name: string, { conditions }: Library): string {
  return conditions.find(name)?.spec.text ?? "Not declared";
}

function tableView(id: string, given: readonly string[], library: Library): TableView | undefined {
  const table = library.tables.find(id);
  if (!table) return undefined;
  const tested = [...conditionsTestedBy(id, library)].sort();
  const unknown = given.find((name) => !tested.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      `no row of table ${id} depends on the condition ${unknown}${didYouMean(unknown, tested)}`,
    );
  const base = likeliestBase(id, library, table.site);
  const under = (conditions: readonly string[]): Row[] =>
    deriveVersion(table, { id, base, conditions: new Set(conditions) }, library);
  const rows = under(given);
  const set = [...given, ...(table.spec.conditions ?? [])];
  const conditions = tested.map((name) => {
    const changed = under([...given, name]);
    const [added, dropped] = [rowsNotIn(rows, changed), rowsNotIn(changed, rows)];
    return { name, text: conditionText(name, library), isSet: set.includes(name), added, dropped };
  });
  const { name, derives = [], void: isVoid = false } = table.spec;
  return { kind: "table", id, name, place: table.site.place, isVoid, derives, rows, conditions };
}

function procedureView(id: string, library: Library): ProcedureView | undefined {
  const procedure = library.procedures.find(id);
  if (!procedure) return undefined;
  const { spec, site } = procedure;
  library.conditionsSet.clear();
  const { steps } = compileSteps(spec.steps, library, site.at("steps"));
  const tested = new Set(
    steps.flatMap((step) =>
      step.kind === "message" && step.table !== undefined ? [...conditionsTestedBy(step.table, library)] : [],
    ),
  );
  const conditions = [...tested].sort().map((name) => ({
    name,
    text: conditionText(name, library),
    isSet: library.conditionsSet.has(name),
    added: [],
    dropped: [],
  }));
  return { kind: "procedure", id, name: spec.name, place: site.place, steps, conditions };
}

/** `conditions` are those to derive a table under. */
export function viewDefinition(
  typed: string,
  conditions: readonly string[],
  { library }: Compiled,
): TableView | ProcedureView {
  const names = [library.tests, library.tables, library.procedures].flatMap((definitions) =>
    definitions.all().map(([name]) => name),
  );
  const id = names.find((name) => name.toLowerCase() === typed.trim().toLowerCase()) ?? typed;
  const view = tableView(id, conditions, library) ?? procedureView(id, library);
  if (view) return view;
  throw new InputError(`no test case, table or procedure "${typed}"${didYouMean(typed, names)}`);
}
