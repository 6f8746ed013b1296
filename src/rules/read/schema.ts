/** The shape of a rule file. schemas/rules.schema.json is generated from it. */
import * as z from "zod";
import { PROTOCOL_NAMES } from "../../protocols/protocols.js";
import { CORE_SEVERITIES, IN_CHECK, SIDES } from "../core/model.js";
import { BASES, CHUNK_POSITIONS, KEYWORDS, TEST_BASES } from "../model.js";

export const RULES_FORMAT = "mcverdict-rules/1";

// We read every scalar as text, but an editor that checks the JSON Schema sees numbers and booleans.
const text = z.union([z.string().min(1), z.number(), z.boolean()]).transform(String);
const textOrKeyword = text.meta({ examples: [...KEYWORDS] });
const flag = z
  .union([z.boolean(), z.string().regex(/^(true|True|TRUE|false|False|FALSE)$/, "expected true or false")])
  .transform((value) => String(value).toLowerCase() === "true");
const integer = text.pipe(z.string().regex(/^-?\d+$/, "expected a whole number")).transform(Number);
const texts = z.union([text, z.array(text)]).transform((value) => [value].flat());
const party = z.enum(["UE", "SS"]);

const operand = z.union([
  textOrKeyword,
  z.strictObject({
    text: text.optional(),
    template: text.optional().describe("Text with parameters in braces: sip:cms.{px_Domain}"),
    list: text.optional(),
    "same-as": text.optional(),
    plus: integer.optional(),
  }),
]);
export type OperandSpec = z.output<typeof operand>;

const checkShape = {
  is: operand.optional().describe("A value, a PIXIT name, or present, absent, now, fresh, valid, protected"),
  "one-of": z.array(operand).min(1).optional().describe("Each field has one of these values"),
  "none-of": z.array(operand).min(1).optional().describe("No field has any of these values"),
  includes: operand.optional().describe("At least one field has this value"),
  "at-least": operand.optional().describe("The least number"),
  "at-most": operand.optional().describe("The greatest number"),
  "starts-with": operand.optional().describe("The start of each value"),
  "in-order": z.array(operand).min(1).optional().describe("Children with these names come in this order"),
  matches: text.optional().describe("A regular expression for the whole of each value"),
  count: operand.optional().describe("How many fields the path finds"),
  "same-as": text.optional().describe("A path, or a message alone for the same path there"),
  copies: text.optional().describe("Like same-as, and also holds where neither side has the field"),
  reversed: flag.optional().describe("Compare with same-as or copies in reverse order"),
  optional: flag.optional().describe("The row also holds where the field is absent"),
  erratum: text.optional().describe("The erratum that a report notes"),
  name: text.optional().describe("What the row or reading means, for findings"),
};

const alternative = z.strictObject({ ...checkShape, path: text.optional() });
const predicateSpec = z.strictObject({ ...checkShape, "any-of": z.array(alternative).min(2).optional() });
export type PredicateSpec = z.output<typeof predicateSpec> & {
  todo?: string | undefined;
  closed?: boolean | undefined;
};

const predicates = z.record(
  z.string(),
  z.union([textOrKeyword, predicateSpec, z.array(z.union([text, predicateSpec]))]),
);
export type PredicatesSpec = z.output<typeof predicates>;

const flatRow = predicateSpec.extend({
  todo: text
    .optional()
    .describe("A row that nobody has turned into a check. It keeps the test case from passing"),
  closed: flag.optional().describe("A child that no row mentions must be absent"),
  finding: text.optional().describe("The headline of the finding where the row is broken"),
  table: text.optional().describe("A table whose rows lie below this path"),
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

const row: z.ZodType<RowSpec> = flatRow.extend({ rows: z.lazy(() => rows).optional() });
const rows: z.ZodType<RowsSpec> = z.record(
  z.string(),
  z.union([textOrKeyword, row, z.array(z.union([text, row]))]),
);

const table = z.strictObject({
  name: text,
  derives: texts
    .optional()
    .describe("The tables whose rows this one starts from. Its own number means the shipped table"),
  conditions: texts.optional().describe("Conditions for this table, its parents and the tables it includes"),
  shared: flag.optional().describe("Its rows cite the table that derives from it or includes it"),
  "keep-rfc-rows": flag.optional().describe("A parent's row that cites an RFC stays beside this table's row"),
  void: flag.optional().describe("The specification has withdrawn the table"),
  rebuilt: flag.optional().describe("We do not hold this table, so each row must cite where it comes from"),
  basis: z.enum(BASES).optional(),
  "advisory-unless": texts
    .optional()
    .describe("Without one of these conditions, the rows that have no basis of their own only draw warnings"),
  source: text.optional(),
  stimulus: flag.optional(),
  erratum: texts.optional(),
  rows: rows.optional(),
});
export type TableSpec = z.output<typeof table>;

/** The keys of a step that the caller of its procedure can give anew. */
const overridable = {
  text: text.optional(),
  tp: texts.optional().describe("The test purposes that the step serves"),
  table: text.optional().describe("The table that the message is held against"),
  conditions: texts
    .optional()
    .describe("The conditions to derive the table under; on a call, for all of its messages"),
  "add-conditions": texts.optional().describe("Conditions that add to those which the procedure's step has"),
  "known-by": predicates.optional().describe("Tells the step's message from others of its method"),
  outranks: texts
    .optional()
    .describe("The kinds of tolerated traffic, by name, whose requests the step may take"),
  dialog: text.optional().describe("The name of the request's dialog, where the test case has several"),
  after: text.optional().describe("A response that the sender must wait for"),
  "waits-on-user": flag.optional().describe("The message has no deadline"),
  starts: texts.optional().describe("The timers that the step starts"),
  timer: z
    .strictObject({
      name: text,
      "started-by": text.optional(),
      "late-from": text.optional(),
      due: z.enum(["before-expiry", "at-expiry"]),
    })
    .optional(),
};

const flatNode = z.strictObject({
  id: text.optional().describe("The specification's label of the step"),
  erratum: text.optional(),
  action: text.optional().describe("What the user is made to do"),
  observe: text.optional().describe("What the operator must see"),
  todo: text.optional().describe("A step that nobody has turned into a check"),
  message: text.optional().describe("A protocol, and a method or status: SIP INVITE, MSRP 200, SIP 2xx"),
  never: text.optional().describe("A request that must not come: SIP MESSAGE"),
  within: text.optional().describe("The timer for which it must not come; by default the guard time"),
  from: party.optional(),
  answers: text.optional().describe("The step that this response or ACK belongs to"),
  chunks: z.array(z.enum(CHUNK_POSITIONS)).optional().describe("The MSRP chunks that the step takes"),
  ...overridable,
  procedure: text.optional().describe("The generic procedure that the step stands for"),
  with: z
    .record(z.string(), z.strictObject(overridable))
    .optional()
    .describe("Changes to the procedure's steps, by their labels there"),
  times: z
    .union([
      integer,
      z.strictObject({ default: integer, parameter: text.optional(), minus: integer.optional() }),
    ])
    .optional()
    .describe("How often a repeat comes"),
});

const flatBranch = z.strictObject({
  if: predicates.optional().describe("Makes the branch the expected one, where the requests do not decide"),
  "only-if": predicates.optional().describe("Closes the branch where one of these does not hold"),
  pics: z
    .record(z.string(), flag)
    .optional()
    .describe("Closes the branch where the PIXIT file declares otherwise"),
  edition: text.optional().describe("The edition of the test case that the branch stands for"),
});

export type BranchSpec = z.output<typeof flatBranch> & { steps: NodeSpec[] };
export type NodeSpec = z.output<typeof flatNode> & {
  either?: BranchSpec[] | undefined;
  parallel?: { steps: NodeSpec[] }[] | undefined;
  optional?: NodeSpec[] | undefined;
  repeat?: NodeSpec[] | undefined;
};

const nodes: z.ZodType<NodeSpec[]> = z.lazy(() => z.array(node).min(1));
const nodesOrNone: z.ZodType<NodeSpec[]> = z.lazy(() => z.array(node));
const node: z.ZodType<NodeSpec> = flatNode.extend({
  either: z
    .array(flatBranch.extend({ steps: nodesOrNone }))
    .min(2)
    .optional(),
  parallel: z
    .array(z.strictObject({ steps: nodes }))
    .min(2)
    .optional()
    .describe("Blocks of steps that may come in any order among each other"),
  optional: nodes.optional().describe("Steps that may be left out"),
  repeat: nodes.optional().describe("Steps that come once or more"),
});

const clause = z.strictObject({
  name: text,
  if: predicates,
  when: texts.optional(),
  unless: texts.optional(),
});
const recognise = z
  .strictObject({ signs: z.array(clause).default([]), "other-services": z.array(clause).optional() })
  .optional();
const trafficClass = z.strictObject({
  name: text,
  protocol: z.enum(PROTOCOL_NAMES),
  methods: texts.optional(),
  if: predicates.optional(),
});

const valuePlaces = z.array(
  z.strictObject({
    from: party,
    path: text,
    if: predicates.optional(),
    extract: text
      .optional()
      .describe("A regular expression for the whole field; its first group is the value"),
    as: text.optional().describe("The value, with $1 for that group"),
  }),
);
export type ValuePlacesSpec = z.output<typeof valuePlaces>;

const coreRule = z.strictObject({
  finding: text.optional().describe("What is wrong where the rule is broken"),
  message: texts.optional().describe("SIP, SIP request, SIP INVITE, SIP 2xx to INVITE; or conversation"),
  from: z.enum(SIDES).optional().describe("The rule is only about messages from this side"),
  to: z.enum(SIDES).optional().describe("The rule is only about messages to this side"),
  each: text.optional().describe("The rule is applied to each field at this path, and sees only that one"),
  if: predicates.optional().describe("The rule applies only where all of these hold"),
  rows: predicates.optional().describe("What must hold"),
  problems: z.enum(["malformed", "remark"]).optional().describe("In place of rows: what the decoders find"),
  about: text.optional().describe("The field that findings name; with problems, where they are looked for"),
  blames: z.enum(["sender", "receiver"]).optional().describe("Whose fault a breach is"),
  source: text.optional().describe("The clause that findings cite"),
  basis: z.enum(BASES).optional().describe("What the rule rests on; by default core, which gives errors"),
  severity: z.enum(CORE_SEVERITIES).optional(),
  "in-check": z.enum(IN_CHECK).optional().describe("The most that the rule does to a UE in a test case"),
  "except-ss": flag.optional().describe("In a test case the rule is not held against the SS"),
});
export type CoreRuleSpec = z.output<typeof coreRule>;

export const ruleFileSchema = z.strictObject({
  format: z.literal(RULES_FORMAT),
  document: text.optional().describe("The specification that the file's tables are cited from"),
  test: text.optional().describe("The test case's id"),
  title: text.optional(),
  basis: z.enum(TEST_BASES).optional().describe("What the test case's steps rest on; by default text"),
  preamble: flag
    .optional()
    .describe("The traffic also precedes other test cases, so reports fold what passed"),
  source: text.optional().describe("The table of the steps"),
  purposes: z.record(z.string(), text).optional().describe("The test purposes, by id"),
  requirements: z
    .array(z.strictObject({ source: text, text, steps: texts.optional(), "not-shown": text.optional() }))
    .optional(),
  recognise,
  steps: nodes.optional(),
  "step-conditions": texts.optional().describe("Conditions for every step of the test case"),
  tolerates: z.array(trafficClass).optional().describe("Requests that this test case alone tolerates"),
  procedures: z.record(z.string(), z.strictObject({ name: text, steps: nodes, recognise })).optional(),
  tables: z.record(z.string(), table).optional(),
  conditions: z
    .record(
      z.string(),
      z.strictObject({
        text,
        "no-rows": text.optional().describe("Why the condition needs no row of its own"),
      }),
    )
    .optional()
    .describe("The conditions that steps and tables may set, and that rows may depend on"),
  core: z
    .record(z.string(), z.union([z.enum(CORE_SEVERITIES), coreRule]))
    .optional()
    .describe("Core rules by id: a new rule, or the severity of a shipped one"),
  lists: z.record(z.string(), z.array(text)).optional(),
  parameters: z
    .record(
      z.string(),
      z.strictObject({
        text,
        kind: z.enum(["uri", "text", "boolean", "secret"]).optional(),
        names: text.optional().describe('What the value names, for findings such as "… names another group"'),
        aliases: texts.optional(),
        optional: flag.optional(),
        "derives-keys": flag.optional(),
        "found-at": valuePlaces.optional().describe("Where a draft PIXIT file finds it"),
        "stated-at": valuePlaces.optional().describe("Where a sign-in states it, in place of a PIXIT file"),
        "lab-only": flag.optional().describe("Without it, a row passes with a note"),
        example: text.optional().describe("The made-up value that `rules example` uses"),
      }),
    )
    .optional(),
  timers: z.record(z.string(), z.strictObject({ text, default: text, source: text.optional() })).optional(),
  errata: z.record(z.string(), text).optional(),
  traffic: z
    .strictObject({
      tolerated: z.array(trafficClass).optional(),
      "never-tolerated": z.array(trafficClass).optional(),
      spare: z.array(trafficClass).optional(),
      mcdata: z.array(trafficClass).optional(),
    })
    .optional(),
});
export type RuleFileSpec = z.output<typeof ruleFileSchema>;
