/** A specification's test cases, generic procedures and default tables, to drafts of rule files. docs/importing.md describes the result. */
import { resolve } from "node:path";
import { InputError } from "../common/errors.js";
import { groupBy } from "../common/grouping.js";
import { readLibrary } from "../rules/compile.js";
import { findRuleFiles } from "../rules/read/files.js";
import { RULES_FORMAT } from "../rules/read/schema.js";
import type { Block } from "./document.js";
import { settleConditions } from "./declarations.js";
import { draftDefaults, draftProcedures, draftTest } from "./draft-files.js";
import { Tally, type Content, type Count } from "./draft-model.js";
import { KnownDefinitions, topicOf } from "./known-definitions.js";
import {
  mainBehaviourOf,
  outlineOf,
  type Outline,
  type ProcedureOutline,
  type TestOutline,
} from "./outline.js";
import { renderYaml, todosOf, type Todo } from "./render.js";
import { citedProcedure } from "./steps/procedure-calls.js";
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
  /** What the document holds and no draft does, and what a draft takes from the shipped rules. */
  readonly warnings: readonly string[];
}

export interface ImportOptions {
  /** Draft only this test case. */
  readonly test?: string | undefined;
  /** A folder of rules that the drafts will be loaded with. A file there of a draft's name does not count. */
  readonly rules?: string | undefined;
}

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
  const { tests, procedures, defaults } = outline;
  if (tests.length + procedures.length + defaults.length === 0)
    throw new InputError(
      `${path}: no test case and no message table was found; a table needs its caption, as in "Table 1.2.3.3-1: SIP INVITE"`,
    );
  if (wanted === undefined) return outline;
  const test = tests.find(({ id }) => id.toLowerCase() === wanted.trim().toLowerCase());
  if (test) return { ...outline, tests: [test], procedures: [], defaults: [], skipped: [] };
  throw new InputError(
    `${path}: no test case "${wanted}": it holds ${tests.map(({ id }) => id).join(", ") || "only default tables and procedures"}`,
  );
}

function checkLimits({ tests, procedures, defaults }: Outline, path: string): void {
  const check = (what: keyof typeof LIMITS, count: number, where: string): void => {
    if (count > LIMITS[what])
      throw new InputError(`${path}: ${where} has more than the limit of ${LIMITS[what]} ${what}`);
  };
  const clauses = [...tests, ...procedures, { id: "the document", behaviours: [], tables: defaults }];
  for (const { id, behaviours, tables } of clauses) {
    check("tables", tables.length + behaviours.length, id);
    check("steps", behaviours.flatMap(({ rows }) => rows).length, id);
    for (const table of tables) check("rows", table.rows.length, `Table ${table.id}`);
  }
}

/** The shipped rules and those of the folder, but for the files that the drafts will replace. */
function definitionsBeside(names: readonly string[], folder: string | undefined): KnownDefinitions {
  const replaced = new Set(folder === undefined ? [] : names.map((name) => resolve(folder, fileName(name))));
  const files = findRuleFiles({ user: folder }).filter(({ location }) => !replaced.has(resolve(location)));
  return new KnownDefinitions(readLibrary(files));
}

/** Editions number their tables differently. Amending ours with another message's rows would spoil the shipped tests. */
function renumberIfTaken(table: MessageTable, known: KnownDefinitions, warnings: string[]): MessageTable {
  const shipped = known.shippedTable(table.id);
  const [ours, theirs] = [topicOf(shipped?.name ?? ""), topicOf(table.name)];
  if (!shipped || shipped.void || !ours || !theirs) return table;
  if (ours.what === theirs.what && (ours.sender ?? theirs.sender) === (theirs.sender ?? ours.sender))
    return table;
  const id = `${table.id}-imported`;
  warnings.push(`the shipped Table ${table.id} is for ${shipped.name}, so ${table.name} is drafted as ${id}`);
  return { ...table, id };
}

/** A procedure is drafted after those that it calls. */
function calleesFirst(clauses: readonly ProcedureOutline[]): ProcedureOutline[] {
  const byTable = new Map(
    clauses.flatMap((clause) => clause.behaviours.map(({ id }) => [id, clause] as const)),
  );
  const seen = new Set<ProcedureOutline>();
  const visit = (clause: ProcedureOutline | undefined): ProcedureOutline[] => {
    if (!clause || seen.has(clause)) return [];
    seen.add(clause);
    const rows = clause.behaviours.flatMap((table) => table.rows);
    return [...rows.flatMap(({ text }) => visit(byTable.get(citedProcedure(text) ?? ""))), clause];
  };
  return clauses.flatMap(visit);
}

function whyUndrafted(test: TestOutline): string {
  const behaviour = mainBehaviourOf(test);
  const cause = behaviour
    ? `Table ${behaviour.id} has no SIP, MSRP or HTTP message and no known procedure`
    : "it has no main behaviour table";
  return `test case ${test.id} is not drafted: ${cause}`;
}

function finish(id: string, content: Content, tally: Tally, conditions: Content["conditions"]): Draft {
  const { parameters, timers, rows, messageSteps } = tally;
  const yaml = renderYaml({ format: RULES_FORMAT, ...content, conditions, parameters, timers }, HEADING);
  const name = fileName(id);
  return { name, yaml, rows, messageSteps, todos: todosOf(yaml, name) };
}

/** `path` names the document in messages. */
export function importRules(blocks: readonly Block[], path: string, options: ImportOptions = {}): Imported {
  const outline = select(outlineOf(blocks), path, options.test);
  checkLimits(outline, path);
  const { tests, procedures, legend, skipped } = outline;
  const procedureFile = ({ id }: ProcedureOutline): string => `procedure-${id}`;
  const names = [
    ...outline.defaults.map(familyOf),
    ...procedures.map(procedureFile),
    ...tests.map(({ id }) => id),
  ];
  const known = definitionsBeside(names, options.rules);
  const warnings: string[] = [];
  const files: { name: string; content: Content; tally: Tally }[] = [];
  const draft = (name: string, contentOf: (tally: Tally) => Content | undefined): boolean => {
    const tally = new Tally();
    const content = contentOf(tally);
    if (content) files.push({ name, content, tally });
    else known.forgetParameters(Object.keys(tally.parameters));
    return content !== undefined;
  };

  const defaults = outline.defaults.map((table) => renumberIfTaken(table, known, warnings));
  for (const { id, name, isVoid } of defaults.toReversed()) known.announce(id, { name, void: isVoid });
  for (const [family, members] of groupBy(defaults, familyOf))
    draft(family, (tally) => draftDefaults(members, known, tally));
  for (const clause of calleesFirst(procedures)) {
    if (!draft(procedureFile(clause), (tally) => draftProcedures(clause, known, tally)))
      warnings.push(`procedure ${clause.id} is not drafted: it has no SIP, MSRP or HTTP message`);
  }
  for (const test of tests) {
    if (!draft(test.id, (tally) => draftTest(test, known, tally))) warnings.push(whyUndrafted(test));
    else if (known.isShippedTest(test.id))
      warnings.push(`under --rules, the draft of ${test.id} replaces the shipped test case`);
  }
  if (files.length === 0) throw new InputError(`${path}: ${warnings.join("; ")}`);
  return {
    drafts: files.map(({ name, content, tally }) =>
      finish(name, content, tally, settleConditions(content, legend, known)),
    ),
    warnings: [
      ...warnings,
      ...skipped.map((name) => `neither a message table nor a procedure, so not imported: ${name}`),
    ],
  };
}
