/** One entry of an observations file, whether it came from YAML or from a table. */
import { didYouMean } from "../common/nearest.js";
import type { Observation } from "./inputs.js";
import { isNear, shown, slip, speller, tidy } from "./typed-text.js";

const FIELDS = {
  test: ["test case", "test id", "test case id", "tc"],
  step: ["step id", "step no", "step number", "test step"],
  verdict: ["result"],
  note: ["notes", "comment", "comments", "remark", "remarks"],
  operator: ["tester"],
  run: ["run no", "run number"],
  capture: ["capture file", "pcap", "file"],
};

export type FieldName = keyof typeof FIELDS;
const FIELD_NAMES = Object.keys(FIELDS) as readonly FieldName[];
export const REQUIRED_FIELDS: readonly FieldName[] = ["test", "step", "verdict"];
export const fieldOf = speller(FIELDS);

/** An entry as typed. */
export interface Row {
  readonly fields: Partial<Record<FieldName, string>>;
  readonly place: string;
}

/** An observations file in either format. */
export interface Sheet {
  readonly rows: readonly Row[];
  readonly warnings: readonly string[];
  /** The file's text with these fields set in the given rows, or in a new row if none is given. */
  edit(rowIndexes: readonly number[], fields: Row["fields"]): string;
}

/** What an entry is about. A file has one verdict for each. */
export type Subject = Pick<Observation, "test" | "step" | "run" | "capture">;

const verdictWord = speller({
  pass: ["p", "passed", "ok", "yes", "y", "true"],
  fail: ["f", "failed", "nok", "not ok", "ko", "no", "false"],
  open: ["n/a", "not observed", "unobserved", "not tested", "not run", "skipped", "tbd", "todo"],
});

/** Such as 6.1.11 or 13a2. It spares most files the pattern below, which is slow to compile. */
const PLAIN_LABEL = /^[1-9]\d?(?:\.[1-9]\d?)*(?:[a-z]\d*)?$/;
/** Also "06.01.2011" and "06.01.11", which look like ids but for their zeros or year, and a day count. */
const DATE =
  /\/|^\d{4}-\d\d-\d\d|^0\d\.\d|^\d+\.0\d|^\d+\.\d+\.\d{4}\b|^\d{5}(?:[.,]0+)?$|^\d+[-. ]+\p{L}{3}|^(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[-. ]+\d+(?:, \d+)?$/iu;

/** Gives the warning for a name that is no field. To ignore a misspelt `run` or `capture` would widen the entry. */
export function unknownField(name: string, place: string): string {
  const cause = `unknown field ${shown(name)}${didYouMean(name.slice(0, 40), FIELD_NAMES)}`;
  if (FIELD_NAMES.some((field) => field !== "note" && isNear(name, field))) throw slip(place, cause);
  return `${place}: ${cause}; it is ignored`;
}

/** Without the `'` or `="…"` by which a spreadsheet's user keeps a cell from becoming a number or a date. */
function cellText(text = ""): string {
  return tidy(tidy(text.normalize("NFKC")).replace(/^'|^=(?=")/, ""));
}

function labelOf(row: Row, field: "test" | "step", caption: RegExp): string {
  const typed = cellText(row.fields[field]);
  if (typed === "") throw slip(row.place, `the ${field} is missing`);
  const label = typed.replace(caption, "").replace(/[\u2010-\u2015]/g, "-");
  if (PLAIN_LABEL.test(label) || !DATE.test(label)) return label.replace(/\.$/, "");
  const advice = "format the column as text in the spreadsheet, and type it again";
  throw slip(row.place, `the ${field} ${shown(typed)} has been turned into a date; ${advice}`);
}

function testOf(row: Row): string {
  const test = labelOf(row, "test", /^(?:tc|test(?: case)?)[\s_]*(?=\d)/i);
  if (/^[a-z\d][\w.-]*$/i.test(test)) return test;
  throw slip(row.place, `the test must be one test case's id, not ${shown(test)}`);
}

function wholeNumber(text: string): string {
  return text.replace(/^0+(?=\d)/, "").replace(/^(\d+)[.,]00?$/, "$1");
}

function stepOf(row: Row): string {
  const typed = labelOf(row, "step", /^step\s*/i);
  const step = wholeNumber(typed.toLowerCase().replace(/ ?- ?/g, "-")).replace(/(?<=\d) (?=[a-z])/, "");
  if (/^[a-z\d][a-z\d-]*$/.test(step)) return step;
  throw slip(row.place, `the step must be one step's label, not ${shown(typed)}`);
}

function runOf({ fields, place }: Row): Observation["run"] {
  const text = wholeNumber(cellText(fields.run).toLowerCase());
  if (text === "") return undefined;
  if (text === "all") return text;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw slip(place, `the run must be a number from 1, or all, not ${shown(text)}`);
}

function freeText(text: string | undefined): string | undefined {
  return text?.trim() || undefined;
}

export function subjectOf(row: Row): Subject {
  return { test: testOf(row), step: stepOf(row), run: runOf(row), capture: freeText(row.fields.capture) };
}

/** Equal for entries that are about the same thing. */
export function subjectKey({ test, step, run, capture }: Subject): string {
  return JSON.stringify([test.toLowerCase(), step.toLowerCase(), run, capture]);
}

function verdictOf({ fields, place }: Row): Observation["verdict"] | undefined {
  const text = cellText(fields.verdict);
  if (/^[-–—]?$/.test(text)) return undefined;
  // Marks such as "?" or "!" change a word's meaning, so only a plain word is looked up.
  const word = /^[a-z][a-z\s/._-]*$/i.test(text) ? verdictWord(text) : undefined;
  if (word === undefined) throw slip(place, `the verdict must be pass or fail, not ${shown(text)}`);
  return word === "open" ? undefined : word;
}

/** Undefined where the entry has no verdict yet. */
export function observationOf(row: Row): Observation | undefined {
  const subject = subjectOf(row);
  const verdict = verdictOf(row);
  const { note, operator } = row.fields;
  return (
    verdict && { ...subject, verdict, note: freeText(note), operator: freeText(operator), place: row.place }
  );
}
