/** A default table or a procedure as text. */
import type { ConditionView, ProcedureView, TableView } from "../../rules/definition-views.js";
import { describeRow } from "../../rules/describe.js";
import type { Row } from "../../rules/model.js";
import { formatPath } from "../../rules/path.js";
import { hanging, joinBlocks } from "./layout.js";
import { rowLines, stepLines } from "./rules-listing.js";

function conditionLines({ name, text, isSet, added, dropped }: ConditionView): string[] {
  const lines = (sign: string, rows: readonly Row[]): string[] =>
    rows.flatMap((row) => hanging(`    ${sign} `, `${formatPath(row.path)}: ${describeRow(row)}`));
  return [
    ...hanging("  ", `${name}${isSet ? " (set)" : ""}: ${text}`),
    ...lines("-", dropped),
    ...lines("+", added),
  ];
}

function conditionsBlock(title: string, conditions: readonly ConditionView[]): string[] {
  return conditions.length === 0
    ? ["No row depends on a condition."]
    : [title, ...conditions.flatMap(conditionLines)];
}

function tableBlocks({ id, isVoid, derives, rows, conditions }: TableView): string[][] {
  if (isVoid) return [["The table is void."]];
  const parents = derives.map((parent) => (parent === id ? `the shipped ${id}` : parent));
  return [
    parents.length === 0 ? [] : hanging("", `It derives from ${parents.join(", ")}.`),
    rows.flatMap((row) => rowLines(row)),
    conditionsBlock("Conditions, with the rows that each would add (+) and drop (-):", conditions),
    conditions.length === 0
      ? []
      : [`"mcverdict rules show ${id} --condition NAME" lists the rows under conditions.`],
  ];
}

function procedureBlocks({ steps, conditions }: ProcedureView): string[][] {
  return [
    steps.flatMap((step) => stepLines(step, steps)),
    conditionsBlock("Conditions that its tables have rows for:", conditions),
    ['"mcverdict rules show TABLE" lists a table\'s rows.'],
  ];
}

export function renderDefinition(view: TableView | ProcedureView): string {
  const title = `${view.kind === "table" ? "Table" : "Procedure"} ${view.id}  ${view.name}`;
  return joinBlocks([
    [...hanging("", title), ...hanging("", view.place)],
    ...(view.kind === "table" ? tableBlocks(view) : procedureBlocks(view)),
  ]);
}
