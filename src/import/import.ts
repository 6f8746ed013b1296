/** A specification's test cases and default tables, to drafts of rule files. docs/importing.md describes the result. */
import { resolve } from "node:path";
import { InputError } from "../common/errors.js";
import { groupBy } from "../common/grouping.js";
import { compileRules } from "../rules/compile.js";
import { findRuleFiles } from "../rules/files.js";
import { RULES_FORMAT } from "../rules/schema.js";
import type { Block } from "./document.js";
import { Tally, type Count } from "./draft-model.js";
import { TableDrafter } from "./rows/draft-tables.js";
import { draftTest, type Content } from "./draft-test.js";
import { KnownDefinitions } from "./known-definitions.js";
import { outlineOf, type Outline, type TestOutline } from "./outline.js";
import { renderYaml, todosOf, type Todo } from "./render.js";
import type { MessageTable } from "./tables.js";

export interface Draft {
  /** The file's name, without a folder. */
  readonly name: string;
  readonly yaml: string;
  /** Of the rows that hold a value. */
  readonly rows: Count;
  readonly messageSteps: Count;
  readonly todos: readonly Todo[];
}

export interface Imported {
  readonly drafts: readonly Draft[];
  /** What the document holds and no draft does. */
  readonly warnings: readonly string[];
}

export interface ImportOptions {
  /** Draft only this test case. */
  readonly test?: string | undefined;
  /** A folder of rules that the drafts will be loaded with. A file there of a draft's name does not count. */
  readonly rules?: string | undefined;
}

const DEFAULTS_DOCUMENT = "TS 36.579-1";
const HEADING =
  'Drafted by "mcverdict rules import". Check it against the specification, and resolve each todo.';
/** Far above any real table, and low enough that no search through one takes long. */
const LIMITS = { steps: 1000, rows: 2000, tables: 2000 };

function fileName(id: string): string {
  return `${id}.yaml`;
}

/** Default tables go into one file for each family, as 5.5.2 is. */
function familyOf({ id }: MessageTable): string {
  return `defaults-${id.split(/[.-]/).slice(0, 3).join(".")}`;
}

function select(outline: Outline, path: string, wanted: string | undefined): Outline {
  const { tests, defaults } = outline;
  if (tests.length + defaults.length === 0)
    throw new InputError(
      `${path}: no test case and no message table was found; a table needs its caption, as in "Table 1.2.3.3-1: SIP INVITE"`,
    );
  if (wanted === undefined) return outline;
  const test = tests.find(({ id }) => id.toLowerCase() === wanted.trim().toLowerCase());
  if (test) return { tests: [test], defaults: [], skipped: [] };
  throw new InputError(
    `${path}: no test case "${wanted}": it holds ${tests.map(({ id }) => id).join(", ") || "only default tables"}`,
  );
}

function checkLimits({ tests, defaults }: Outline, path: string): void {
  const check = (what: keyof typeof LIMITS, count: number, where: string): void => {
    if (count > LIMITS[what])
      throw new InputError(`${path}: ${where} has more than the limit of ${LIMITS[what]} ${what}`);
  };
  const tables = [...defaults, ...tests.flatMap((test) => test.tables)];
  for (const test of [...tests, { id: "the document", tables: defaults }])
    check("tables", test.tables.length, test.id);
  for (const { id, rows } of tables) check("rows", rows.length, `Table ${id}`);
  for (const { id, behaviour } of tests) check("steps", behaviour?.rows.length ?? 0, id);
}

function holdingsFor(names: readonly string[], folder: string | undefined): KnownDefinitions {
  const replaced = new Set(folder === undefined ? [] : names.map((name) => resolve(folder, name)));
  const files = findRuleFiles({ user: folder }).filter(({ location }) => !replaced.has(resolve(location)));
  const { library, rules } = compileRules(files);
  return new KnownDefinitions(library, rules.traffic);
}

function finish(id: string, { spec, parameters }: Content, { rows, messageSteps }: Tally): Draft {
  const declared = Object.fromEntries(
    parameters.map((name) => [name, { text: "Named by an imported table" }]),
  );
  const yaml = renderYaml({ format: RULES_FORMAT, ...spec, parameters: declared }, HEADING);
  const name = fileName(id);
  return { name, yaml, rows, messageSteps, todos: todosOf(yaml, name) };
}

function draftDefaults(families: ReadonlyMap<string, MessageTable[]>, known: KnownDefinitions): Draft[] {
  for (const { id, name, isVoid } of [...families.values()].flat().reverse())
    known.announce(id, { name, void: isVoid });
  return Array.from(families, ([family, members]) => {
    const tally = new Tally();
    const drafter = new TableDrafter(members, known, tally);
    const tables = drafter.draft();
    known.add(tables);
    return finish(
      family,
      { spec: { document: DEFAULTS_DOCUMENT, tables }, parameters: drafter.parameters },
      tally,
    );
  });
}

function whyUndrafted({ id, behaviour }: TestOutline): string {
  const cause = behaviour
    ? `Table ${behaviour.id} has no SIP, MSRP or HTTP message and no known procedure`
    : "it has no main behaviour table";
  return `test case ${id} is not drafted: ${cause}`;
}

/** `path` names the document in messages. */
export function importRules(blocks: readonly Block[], path: string, options: ImportOptions = {}): Imported {
  const outline = select(outlineOf(blocks), path, options.test);
  checkLimits(outline, path);
  const families = groupBy(outline.defaults, familyOf);
  const names = [...families.keys(), ...outline.tests.map(({ id }) => id)].map(fileName);
  const known = holdingsFor(names, options.rules);

  const drafts = draftDefaults(families, known);
  const warnings: string[] = [];
  for (const test of outline.tests) {
    const tally = new Tally();
    const content = draftTest(test, known, tally);
    if (content) drafts.push(finish(test.id, content, tally));
    else warnings.push(whyUndrafted(test));
  }
  if (drafts.length === 0) throw new InputError(`${path}: ${warnings.join("; ")}`);
  return {
    drafts,
    warnings: [
      ...warnings,
      ...outline.skipped.map((name) => `not a message table, so not imported: ${name}`),
    ],
  };
}
