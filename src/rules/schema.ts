/** The shape of a rule file. schemas/rules.schema.json is generated from it. */
import * as z from "zod";
import { BASES, CHUNK_POSITIONS } from "./model.js";

export const RULES_FORMAT = "mcverdict-rules/1";

// We read every scalar as text, but an editor that checks the JSON Schema sees numbers and booleans.
const text = z.union([z.string().min(1), z.number(), z.boolean()]).transform(String);
const flag = z.union([z.boolean(), z.enum(["true", "false"])]).transform((value) => String(value) === "true");
const integer = text.pipe(z.string().regex(/^-?\d+$/, "expected a whole number")).transform(Number);
const texts = z.union([text, z.array(text)]).transform((value) => [value].flat());
const party = z.enum(["UE", "SS"]);

const operand = z.union([
  text,
  z.strictObject({
    text: text.optional(),
    list: text.optional(),
    "same-as": text.optional(),
    plus: integer.optional(),
  }),
]);
export type OperandSpec = z.output<typeof operand>;

const checkShape = {
  is: operand.optional().describe("A value, a PIXIT name, or present, absent, now, fresh, valid, protected"),
  "one-of": z.array(operand).min(1).optional(),
  "none-of": z.array(operand).min(1).optional(),
  includes: operand.optional(),
  "at-least": operand.optional(),
  "at-most": operand.optional(),
  "starts-with": operand.optional(),
  count: operand.optional(),
  "same-as": text.optional(),
  copies: text.optional(),
  reversed: flag.optional(),
  optional: flag.optional().describe("The row also holds where the field is absent"),
  erratum: text.optional(),
  name: text.optional(),
};

const reading = z.strictObject({ ...checkShape, path: text.optional() });
const factSpec = z.strictObject({ ...checkShape, "any-of": z.array(reading).min(2).optional() });
export type FactSpec = z.output<typeof factSpec> & { todo?: string | undefined };

const facts = z.record(z.string(), z.union([text, factSpec, z.array(z.union([text, factSpec]))]));
export type FactsSpec = z.output<typeof facts>;

const flatRow = factSpec.extend({
  todo: text
    .optional()
    .describe("A row that nobody has turned into a check. It keeps the test case from passing"),
  table: text.optional().describe("A table whose rows lie below this path"),
  basis: z.enum(BASES).optional(),
  source: text.optional(),
  stimulus: flag.optional(),
  when: texts.optional(),
  unless: texts.optional(),
  if: facts.optional(),
  "if-captured": flag.optional(),
});

export type RowSpec = z.output<typeof flatRow> & { rows?: RowsSpec | undefined };
export interface RowsSpec {
  [path: string]: string | RowSpec | (string | RowSpec)[];
}

const row: z.ZodType<RowSpec> = flatRow.extend({ rows: z.lazy(() => rows).optional() });
const rows: z.ZodType<RowsSpec> = z.record(z.string(), z.union([text, row, z.array(z.union([text, row]))]));

const table = z.strictObject({
  name: text,
  derives: texts.optional(),
  conditions: texts.optional(),
  void: flag.optional(),
  rebuilt: flag.optional().describe("We do not hold this table, so each row must cite where it comes from"),
  basis: z.enum(BASES).optional(),
  source: text.optional(),
  stimulus: flag.optional(),
  erratum: texts.optional(),
  rows: rows.optional(),
});
export type TableSpec = z.output<typeof table>;

const messageShape = {
  table: text.optional(),
  conditions: texts.optional(),
  "known-by": facts.optional(),
};

const flatNode = z.strictObject({
  id: text.optional(),
  text: text.optional(),
  tp: texts.optional(),
  erratum: text.optional(),
  action: text.optional(),
  observe: text.optional(),
  todo: text.optional(),
  message: text.optional().describe("A protocol, and a method or status: SIP INVITE, MSRP 200, SIP 2xx"),
  from: party.optional(),
  answers: text.optional(),
  chunks: z.array(z.enum(CHUNK_POSITIONS)).optional(),
  "waits-on-user": flag.optional(),
  timer: z
    .strictObject({
      name: text,
      "started-by": text,
      "late-from": text.optional(),
      due: z.enum(["before-expiry", "at-expiry"]),
    })
    .optional(),
  ...messageShape,
  procedure: text.optional(),
  with: z.record(z.string(), z.strictObject(messageShape)).optional(),
});

export type NodeSpec = z.output<typeof flatNode> & {
  either?: { if?: FactsSpec | undefined; steps: NodeSpec[] }[] | undefined;
  optional?: NodeSpec[] | undefined;
  repeat?: NodeSpec[] | undefined;
};

const nodes: z.ZodType<NodeSpec[]> = z.lazy(() => z.array(node).min(1));
const node: z.ZodType<NodeSpec> = flatNode.extend({
  either: z
    .array(z.strictObject({ if: facts.optional(), steps: nodes }))
    .min(2)
    .optional(),
  optional: nodes.optional(),
  repeat: nodes.optional(),
});

const clause = z.strictObject({ name: text, if: facts });
const trafficClass = z.strictObject({
  name: text,
  protocol: z.enum(["sip", "msrp", "http"]),
  methods: texts.optional(),
  if: facts.optional(),
});

export const ruleFileSchema = z.strictObject({
  format: z.literal(RULES_FORMAT),
  document: text.optional().describe("The specification that the file's tables are cited from"),
  test: text.optional(),
  title: text.optional(),
  source: text.optional().describe("The table of the steps"),
  purposes: z.record(z.string(), text).optional(),
  requirements: z
    .array(z.strictObject({ source: text, text, steps: texts.optional(), "not-shown": text.optional() }))
    .optional(),
  recognise: z
    .strictObject({ signs: z.array(clause), "other-services": z.array(clause).optional() })
    .optional(),
  steps: nodes.optional(),
  procedures: z.record(z.string(), z.strictObject({ name: text, steps: nodes })).optional(),
  tables: z.record(z.string(), table).optional(),
  lists: z.record(z.string(), z.array(text)).optional(),
  parameters: z
    .record(
      z.string(),
      z.strictObject({
        text,
        kind: z.enum(["uri", "text"]).optional(),
        aliases: texts.optional(),
        optional: flag.optional(),
        "derives-keys": flag.optional(),
        "found-at": z.array(z.strictObject({ from: party, path: text, if: facts.optional() })).optional(),
      }),
    )
    .optional(),
  timers: z.record(z.string(), z.strictObject({ text, default: text, source: text.optional() })).optional(),
  errata: z.record(z.string(), text).optional(),
  traffic: z
    .strictObject({
      tolerated: z.array(trafficClass).optional(),
      spare: z.array(trafficClass).optional(),
      mcdata: z.array(trafficClass).optional(),
    })
    .optional(),
});
export type RuleFileSpec = z.output<typeof ruleFileSchema>;
