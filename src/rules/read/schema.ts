/** The shape of a rule file. schemas/rules.schema.json and docs/reference/rule-keys.md are generated from it. */
import * as z from "zod";
import { PROTOCOL_NAMES } from "../../protocols/protocols.js";
import { CORE_SEVERITIES, IN_CHECK, SIDES } from "../core/model.js";
import { BASES, TEST_BASES } from "../model.js";
import { flatBranch, nodeObject, nodes, stepTimer } from "./schema/steps.js";
import { operandObject, predicates, rowObject, table } from "./schema/tables.js";
import { flag, party, text, texts } from "./schema/values.js";

export type * from "./schema/steps.js";
export type * from "./schema/tables.js";

export const RULES_FORMAT = "mcverdict-rules/1";

const clause = z.strictObject({
  name: text.describe("What the traffic is, in words"),
  if: predicates.describe("What must hold for that"),
  when: texts.optional().describe("In a procedure: it counts only under one of these conditions"),
  unless: texts.optional().describe("In a procedure: it does not count under these conditions"),
});
const recognise = z
  .strictObject({ signs: z.array(clause).default([]), "other-services": z.array(clause).optional() })
  .optional()
  .describe("The signs of the test case's traffic, and those of other-services");
const trafficClass = z.strictObject({
  name: text.describe("The reason that the timeline gives"),
  protocol: z.enum(PROTOCOL_NAMES).describe("The protocol of its requests"),
  methods: texts.optional().describe("Their methods; by default any"),
  if: predicates.optional().describe("What else must hold of them"),
});
const traffic = z.strictObject({
  tolerated: z
    .array(trafficClass)
    .optional()
    .describe("Listed in the timeline without a verdict, and never surplus"),
  "never-tolerated": z
    .array(trafficClass)
    .optional()
    .describe("Not tolerated after all, as an INFO with an MCData message is not"),
  spare: z
    .array(trafficClass)
    .optional()
    .describe("A step's while that step is awaited, and otherwise tolerated, as an empty SEND is"),
  mcdata: z
    .array(trafficClass)
    .optional()
    .describe("Surplus within a run if no step takes it. Any other request is tolerated as not MCData"),
});

const valuePlace = z.strictObject({
  from: party.describe("The sender of the message"),
  path: text.describe("The field that holds the value"),
  if: predicates.optional().describe("What must hold of the message"),
  extract: text.optional().describe("A regular expression for the whole field; its first group is the value"),
  as: text.optional().describe("The value, with $1 for that group"),
});
const valuePlaces = z.array(valuePlace);
export type ValuePlacesSpec = z.output<typeof valuePlaces>;

const parameter = z.strictObject({
  text: text.describe("What the value is"),
  kind: z.enum(["uri", "text", "boolean", "secret"]).optional().describe("How it is checked and shown"),
  names: text.optional().describe('What the value names, for findings such as "… names another group"'),
  aliases: texts.optional().describe("Its other names. Letter case never counts"),
  optional: flag.optional().describe("Without it, a row passes"),
  "derives-keys": flag.optional().describe("The XML keys are derived with it"),
  "found-at": valuePlaces.optional().describe("Where a draft PIXIT file finds it"),
  "stated-at": valuePlaces.optional().describe("Where a sign-in states it, in place of a PIXIT file"),
  "lab-only": flag.optional().describe("Without it, a row passes with a note"),
  example: text.optional().describe("The made-up value that `rules example` uses"),
});

const requirement = z.strictObject({
  source: text.describe("The clause. The UE's rows that cite it, or a part of it, check the requirement"),
  text: text.describe("What it demands"),
  steps: texts.optional().describe("Steps that check it"),
  "not-shown": text.optional().describe("Why packets cannot show it"),
});

const coreRule = z.strictObject({
  finding: text.optional().describe("What is wrong where the rule is broken"),
  message: texts
    .optional()
    .describe("Such as SIP, SIP request or SIP 2xx to INVITE; or conversation, for the fields below leg"),
  from: z.enum(SIDES).optional().describe("The rule is only about messages from this side"),
  to: z.enum(SIDES).optional().describe("The rule is only about messages to this side"),
  each: text.optional().describe("The rule is applied to each field at this path, and sees only that one"),
  if: predicates.optional().describe("The rule applies only where all of these hold"),
  rows: predicates.optional().describe("What must hold. Rows and guards can also name computed fields"),
  problems: z
    .enum(["malformed", "remark"])
    .optional()
    .describe("In place of rows: what the decoders find. A test case always reports these"),
  about: text.optional().describe("The field that findings name; with problems, where they are looked for"),
  blames: z
    .enum(["sender", "receiver"])
    .optional()
    .describe("Whose fault a breach is. It is the receiver's where a message went unanswered"),
  source: text.optional().describe("The clause that findings cite"),
  basis: z
    .enum(BASES)
    .optional()
    .describe(
      "What the rule rests on; by default core, which gives errors where should and impl give warnings",
    ),
  severity: z.enum(CORE_SEVERITIES).optional().describe("In place of the one that follows from the basis"),
  "in-check": z
    .enum(IN_CHECK)
    .optional()
    .describe(
      "The most that the rule does to a UE in a test case; by default fail. The SS only draws a warning",
    ),
  "except-ss": flag.optional().describe("In a test case the rule is not held against the SS"),
});
export type CoreRuleSpec = z.output<typeof coreRule>;

export const ruleFileSchema = z.strictObject({
  format: z.literal(RULES_FORMAT).describe("Always mcverdict-rules/1"),
  document: text.optional().describe("The specification that the file's tables are cited from"),
  test: text.optional().describe("The test case's id"),
  title: text.optional().describe("The test case's title"),
  basis: z.enum(TEST_BASES).optional().describe("What the test case's steps rest on; by default text"),
  preamble: flag
    .optional()
    .describe("The traffic also precedes other test cases, so reports fold what passed"),
  source: text.optional().describe("What findings about the sequence cite"),
  purposes: z.record(z.string(), text).optional().describe("The test purposes, by id"),
  requirements: z.array(requirement).optional().describe("The requirements that the test case quotes"),
  recognise,
  steps: nodes.optional().describe("The test case's steps"),
  "step-conditions": texts.optional().describe("Conditions for every step of the test case"),
  tolerates: z.array(trafficClass).optional().describe("Requests that this test case alone tolerates"),
  procedures: z
    .record(z.string(), z.strictObject({ name: text, steps: nodes, recognise }))
    .optional()
    .describe("Procedures by id, each with a name, its steps and optionally recognise"),
  tables: z.record(z.string(), table).optional().describe("Tables by number"),
  conditions: z
    .record(
      z.string(),
      z.strictObject({
        text,
        "no-rows": text.optional().describe("Why the condition needs no row of its own"),
      }),
    )
    .optional()
    .describe("Conditions by name, each with a text, and with no-rows where it needs no row of its own"),
  core: z
    .record(z.string(), z.union([z.enum(CORE_SEVERITIES), coreRule]))
    .optional()
    .describe("Core rules by id: a new rule, or the severity of a shipped one"),
  lists: z.record(z.string(), z.array(text)).optional().describe("Lists of values, by name"),
  parameters: z.record(z.string(), parameter).optional().describe("PIXIT parameters, by name"),
  timers: z
    .record(z.string(), z.strictObject({ text, default: text, source: text.optional() }))
    .optional()
    .describe(
      "Timers by name, each with a text, a default such as 120 ms, and a source if a specification gives it",
    ),
  errata: z.record(z.string(), text).optional().describe("A text for each slip of the specification"),
  traffic: traffic
    .optional()
    .describe("Classes of requests for every test case, which add to the shipped ones"),
});
export type RuleFileSpec = z.output<typeof ruleFileSchema>;

/** Each kind of mapping in a rule file, by its heading in the manual. */
export const MAPPINGS: Readonly<Record<string, z.ZodObject>> = {
  "A file": ruleFileSchema,
  "A table": table,
  "A row": rowObject,
  "A value": operandObject,
  "A step": nodeObject,
  "A step's timer": stepTimer,
  "A branch": flatBranch,
  "A sign": clause,
  Traffic: traffic,
  "A traffic class": trafficClass,
  "A core rule": coreRule,
  "A parameter": parameter,
  "A parameter's place": valuePlace,
  "A requirement": requirement,
};
