/** Everything that is wrong with a set of rule files: what keeps them from loading, and what merely cannot be meant. */
import { groupBy } from "../../common/grouping.js";
import { compileRules } from "../compile.js";
import { readyShippedRules } from "../load.js";
import { describeChange } from "../describe.js";
import type { RuleFile } from "../read/files.js";
import type { RuleChange, RuleProblem } from "../model.js";
import { ProblemList } from "../read/site.js";
import { conditionSlips, idleConditions } from "./conditions.js";
import { pathErrors } from "./step-paths.js";
import { testErrors, testWarnings } from "./test-cases.js";

export interface LintFinding extends RuleProblem {
  readonly severity: "error" | "warning" | "note";
}

function rated(severity: LintFinding["severity"], problems: readonly RuleProblem[]): LintFinding[] {
  const distinct = new ProblemList();
  for (const problem of problems) distinct.add(problem);
  return distinct.all.map((problem) => ({ ...problem, severity }));
}

/** A table that loses more rows than this gets one line for all of them. */
const MOST_LOST_APART = 5;

function changeFindings(changes: readonly RuleChange[]): LintFinding[] {
  const groups = groupBy(changes, ({ kind, place, definition }) => `${kind} ${place} ${definition}`);
  return [...groups.values()].flatMap((alike): LintFinding[] => {
    const [first] = alike;
    // Replacing a definition or a row is what a user set out to do. A lost row is easily overlooked.
    const severity = first?.kind === "lost" ? "warning" : "note";
    if (first?.kind !== "lost" || alike.length <= MOST_LOST_APART)
      return alike.map((change) => ({ place: change.place, message: describeChange(change), severity }));
    const paths = [...new Set(alike.map(({ path }) => path))].join(", ");
    return [
      { place: first.place, message: `${first.definition} loses the shipped rows at ${paths}`, severity },
    ];
  });
}

/** In the order of files and lines. */
export function lintRules(files: readonly RuleFile[]): LintFinding[] {
  const shipped = files.some(({ origin }) => origin === "user") ? readyShippedRules(files) : undefined;
  const { rules, library, problems } = compileRules(files, shipped);
  const { tests, traffic } = rules;
  const errors = tests.flatMap((test) => [
    ...testErrors(test, library.tests.find(test.id)?.site),
    ...pathErrors(test, traffic),
  ]);
  // What seems to be missing may be in a part that could not be read.
  const omissions = library.isWhole
    ? [...tests.flatMap(testWarnings), ...conditionSlips(library), ...idleConditions(library)]
    : [];
  return [
    ...rated("error", [...problems, ...errors]),
    ...rated("warning", [...library.log.warnings.all, ...omissions]),
    ...changeFindings(rules.changes ?? []),
  ].sort((a, b) => a.place.localeCompare(b.place, "en", { numeric: true }));
}
