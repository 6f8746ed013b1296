/** A test case, a clause of generic procedures or a family of default tables, to the content of its rule file. */
import { shorten } from "../common/printable.js";
import { rowSpecsOf } from "../rules/tables/conditions.js";
import { oneLine } from "./document.js";
import { BehaviourDrafter } from "./draft-behaviour.js";
import type { Content, DraftTable, Tally } from "./draft-model.js";
import type { KnownDefinitions } from "./known-definitions.js";
import { mainBehaviourOf, type ProcedureOutline, type TestOutline } from "./outline.js";
import { TableDrafter } from "./rows/draft-tables.js";
import { reconcileWithShipped } from "./shipped-twins.js";
import { draftRecognition, REQUEST_TYPES } from "./steps/recognition.js";
import type { MessageTable } from "./tables.js";

const TEST_DOCUMENT = "TS 36.579-7";
const COMMON_DOCUMENT = "TS 36.579-1";
const QUOTED_CHARACTERS = 120;

/** The shipped default tables demand the official suite's form of protection under this condition. */
const PROTECTED = "PROTECTED";

/** Early editions ask for no protection, and later ones for that of every message. */
function asksForProtection(tables: Readonly<Record<string, DraftTable>>): boolean {
  return Object.values(tables).some(({ rows }) => rowSpecsOf(rows).some(({ is }) => is === "protected"));
}

export function draftDefaults(
  members: readonly MessageTable[],
  known: KnownDefinitions,
  tally: Tally,
): Content {
  const tables = new TableDrafter(members, known, tally).draft();
  known.add(tables);
  return { document: COMMON_DOCUMENT, tables };
}

/**
 * Each procedure is named after its table, so it never replaces a shipped one, on whose labels shipped test cases rely.
 * Nothing where the clause has no message, as one about the radio has none.
 */
export function draftProcedures(
  clause: ProcedureOutline,
  known: KnownDefinitions,
  tally: Tally,
): Content | undefined {
  const drafter = new BehaviourDrafter(clause, COMMON_DOCUMENT, { purposes: new Set(), known, tally });
  const procedures: NonNullable<Content["procedures"]> = {};
  for (let [table] = drafter.undrafted; table; [table] = drafter.undrafted) {
    const steps = drafter.steps(table);
    if (steps.length > 0) procedures[table.id] = { name: table.name || table.id, steps };
  }
  if (!drafter.hasMessages) return undefined;
  const tables = drafter.tables();
  const todos = tally.takeTodoSteps();
  for (const [id, procedure] of Object.entries(procedures)) {
    procedure.steps.unshift(...todos);
    known.addProcedure(id, procedure);
  }
  return { document: COMMON_DOCUMENT, procedures, tables };
}

/** Nothing where the test case has no message step, without which it could not be loaded. */
export function draftTest(test: TestOutline, known: KnownDefinitions, tally: Tally): Content | undefined {
  const main = mainBehaviourOf(test);
  if (!main) return undefined;
  const behaviours = [main, ...test.behaviours.filter((table) => table !== main)];
  const context = { purposes: new Set(test.purposes.keys()), known, tally };
  const drafter = new BehaviourDrafter({ ...test, behaviours }, TEST_DOCUMENT, context);
  const steps = drafter.steps(main);
  if (!drafter.hasMessages) return undefined;
  const tables = drafter.tables();
  const recognise = draftRecognition(drafter.requests, known.has("lists", REQUEST_TYPES));
  const requirements = test.requirements.map(({ source, paragraphs }) => ({
    source,
    text: paragraphs.join(" ") || source,
  }));
  const { generalTodos } = tally;
  generalTodos.unshift(...test.unread);
  for (const { id, name } of drafter.undrafted) generalTodos.push(`No step leads to Table ${id}: ${name}`);
  if (recognise.signs.length === 0)
    generalTodos.push(
      "Give recognise.signs: no table says what tells this test case's traffic from other traffic",
    );
  for (const { source, text } of requirements)
    generalTodos.push(
      `Check what ${source} requires (whole under requirements): ${shorten(text, QUOTED_CHARACTERS)}`,
    );
  const content = {
    document: TEST_DOCUMENT,
    test: test.id,
    title: test.title || test.id,
    source: `${TEST_DOCUMENT} Table ${main.id}`,
    purposes: Object.fromEntries(
      Array.from(test.purposes, ([id, paragraphs]) => [id, oneLine(paragraphs.join(" ")) || id]),
    ),
    recognise,
    ...(asksForProtection(tables) &&
      known.has("conditions", PROTECTED) && { "step-conditions": [PROTECTED] }),
    steps: [...tally.takeTodoSteps(), ...steps],
    tables,
    requirements,
  };
  reconcileWithShipped(content, known);
  return content;
}
