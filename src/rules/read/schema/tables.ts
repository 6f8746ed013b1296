/** The shape of matchers, rows and tables. */
import * as z from "zod";
import { BASES } from "../../model.js";
import { flag, integer, text, textOrKeyword, texts } from "./values.js";

export const operandObject = z.strictObject({
  text: text.optional().describe("That very text, even where it looks like a keyword or a PIXIT name"),
  template: text.optional().describe("Text with parameters in braces: sip:cms.{px_Domain}"),
  list: text.optional().describe("Each value of the list with this name"),
  "same-as": text.optional().describe("The value of the field at this path"),
  plus: integer.optional().describe("A number to add to that value"),
});
const operand = z.union([textOrKeyword, operandObject]);
export type OperandSpec = z.output<typeof operand>;

const checkShape = {
  is: operand.optional().describe("Each field has this value. The value alone means the same"),
  "one-of": z.array(operand).min(1).optional().describe("Each field has one of these values"),
  "none-of": z.array(operand).min(1).optional().describe("No field has any of these values"),
  includes: operand.optional().describe("At least one field has this value"),
  "at-least": operand.optional().describe("Each field is a number, and this or more"),
  "at-most": operand.optional().describe("Each field is a number, and this or less"),
  "starts-with": operand.optional().describe("The start of each value"),
  "in-order": z.array(operand).min(1).optional().describe("Children with these names come in this order"),
  matches: text.optional().describe("A regular expression for the whole of each value"),
  count: operand.optional().describe("How many fields the path finds"),
  "same-as": text
    .optional()
    .describe("The fields equal those at this path, in order. A message alone means the same path there"),
  copies: text.optional().describe("Like same-as, and also holds where neither side has the field"),
  reversed: flag.optional().describe("Compare with same-as or copies in reverse order"),
  optional: flag.optional().describe("The row, and all below it, also holds where the field is absent"),
  erratum: text.optional().describe("The erratum that a report notes"),
  name: text.optional().describe("What the row or reading means, for findings"),
};

const alternative = z.strictObject({ ...checkShape, path: text.optional() });
const predicateSpec = z.strictObject({
  ...checkShape,
  "any-of": z
    .array(alternative)
    .min(2)
    .optional()
    .describe("One of these matchers holds. Each may have its own path, name and erratum"),
});
export type PredicateSpec = z.output<typeof predicateSpec> & {
  todo?: string | undefined;
  closed?: boolean | undefined;
};

export const predicates = z.record(
  z.string(),
  z.union([textOrKeyword, predicateSpec, z.array(z.union([text, predicateSpec]))]),
);
export type PredicatesSpec = z.output<typeof predicates>;

const flatRow = predicateSpec.extend({
  todo: text
    .optional()
    .describe("A row that nobody has turned into a check. It keeps the test case from passing"),
  closed: flag.optional().describe("A child that no row mentions must be absent"),
  finding: text
    .optional()
    .describe("The headline of the finding. Without it, one is made from the path and the matcher"),
  table: text.optional().describe("A table whose rows lie below this field, which must then be present"),
  basis: z
    .enum(BASES)
    .optional()
    .describe("What the row rests on. Only table, suite, purpose and core rows can fail a UE"),
  source: text.optional().describe("The table or clause that findings cite"),
  clause: text.optional().describe("The core clause that the row also checks, for the traceability matrix"),
  stimulus: flag.optional().describe("Broken by the SS, the row makes the run inconclusive"),
  when: texts.optional().describe("The row applies under any of these conditions"),
  unless: texts.optional().describe("The row does not apply under any of these conditions"),
  if: predicates.optional().describe("The row applies only where all of these hold"),
  "if-captured": flag
    .optional()
    .describe("Pass with a note where the message referred to is not in the capture"),
});

export type RowSpec = z.output<typeof flatRow> & { rows?: RowsSpec | undefined };
export interface RowsSpec {
  [path: string]: string | RowSpec | (string | RowSpec)[];
}

export const rowObject = flatRow.extend({
  rows: z
    .lazy(() => rows)
    .optional()
    .describe("Rows for what lies below this field, which must then be present"),
});
const row: z.ZodType<RowSpec> = rowObject;
const rows: z.ZodType<RowsSpec> = z.record(
  z.string(),
  z.union([textOrKeyword, row, z.array(z.union([text, row]))]),
);

export const table = z.strictObject({
  name: text.describe("The message or body that the table is about"),
  derives: texts
    .optional()
    .describe(
      "The tables whose rows this one starts from; a later one wins. Its own number means the shipped table",
    ),
  conditions: texts.optional().describe("Conditions for this table, its parents and the tables it includes"),
  shared: flag.optional().describe("Its rows cite the table that derives from it or includes it"),
  "keep-rfc-rows": flag.optional().describe("A parent's row that cites an RFC stays beside this table's row"),
  void: flag.optional().describe("The specification has withdrawn the table"),
  rebuilt: flag.optional().describe("We do not hold this table, so each row must cite where it comes from"),
  basis: z.enum(BASES).optional().describe("The default for its own rows"),
  "advisory-unless": texts
    .optional()
    .describe("Without one of these conditions, the rows that have no basis of their own only draw warnings"),
  source: text.optional().describe("The default for its own rows"),
  stimulus: flag.optional().describe("The default for its own rows"),
  erratum: texts.optional().describe("Errata of the whole table, for reports to note"),
  rows: rows.optional().describe("Its rows, by path"),
});
export type TableSpec = z.output<typeof table>;
