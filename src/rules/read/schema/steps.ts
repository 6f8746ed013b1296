/** The shape of steps and their groups. */
import * as z from "zod";
import { CHUNK_POSITIONS } from "../../model.js";
import { predicates } from "./tables.js";
import { flag, integer, party, text, texts } from "./values.js";

export const stepTimer = z.strictObject({
  name: text.describe("A timer that is declared under timers"),
  "started-by": text
    .optional()
    .describe("The step from which it runs; by default the last one that starts it"),
  "late-from": text.optional().describe("Another step from which lateness counts, such as the UE's 200"),
  due: z.enum(["before-expiry", "at-expiry"]).describe("When the message must come"),
});

/** The keys of a step that the caller of its procedure can give anew. */
const overridable = {
  text: text.optional().describe("A few words for the timeline"),
  tp: texts.optional().describe("The test purposes that the step serves"),
  table: text.optional().describe("The table that the message is held against"),
  conditions: texts
    .optional()
    .describe("The conditions to derive the table under; on a call, for all of its messages"),
  "add-conditions": texts.optional().describe("Conditions that add to those which the procedure's step has"),
  "known-by": predicates
    .optional()
    .describe("Matchers that tell the step's message from others of its method. They never cause a finding"),
  outranks: texts
    .optional()
    .describe("The kinds of tolerated traffic, by name, whose requests the step may take"),
  dialog: text
    .optional()
    .describe(
      "Steps with one name take the requests of one dialog. A step without takes those of any dialog of the run",
    ),
  after: text
    .optional()
    .describe(
      "A response that the UE must wait for. Otherwise, to run ahead of the SS's response only draws a warning",
    ),
  "waits-on-user": flag
    .optional()
    .describe("The message has no deadline. One that can only follow an action has none anyway"),
  starts: texts.optional().describe("The timers that the step starts"),
  timer: stepTimer.optional().describe("When the message is due, in place of the guard time"),
};

const flatNode = z.strictObject({
  id: text.optional().describe("The specification's label of the step"),
  erratum: text.optional().describe("The erratum that a report notes"),
  action: text.optional().describe("What the user is made to do. It has no verdict"),
  observe: text.optional().describe("What the operator must see. Its verdict is the operator's observation"),
  todo: text
    .optional()
    .describe("A step that nobody has turned into a check. It keeps the test case from passing"),
  message: text.optional().describe("A protocol, and a method or status: SIP INVITE, MSRP 200, SIP 2xx"),
  never: text.optional().describe("A request that must not come: SIP MESSAGE"),
  within: text.optional().describe("The timer for which it must not come; by default the guard time"),
  from: party.optional().describe("The sender of the message"),
  answers: text.optional().describe("The step that this response or ACK belongs to"),
  chunks: z
    .array(z.enum(CHUNK_POSITIONS))
    .optional()
    .describe("The MSRP chunks that the step takes, one at a time. Without it, it takes a whole message"),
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
    .describe(
      "How often a repeat comes: a number, or a default with a PIXIT parameter and a number to subtract",
    ),
});

export const flatBranch = z.strictObject({
  if: predicates.optional().describe("Makes the branch the expected one, where the requests do not decide"),
  "only-if": predicates.optional().describe("Closes the branch where one of these does not hold"),
  pics: z
    .record(z.string(), flag)
    .optional()
    .describe("Closes the branch where the PIXIT file declares otherwise"),
  edition: text
    .optional()
    .describe("The edition of the test case that the branch stands for. The report names it"),
});

export type BranchSpec = z.output<typeof flatBranch> & { steps: NodeSpec[] };
export type NodeSpec = z.output<typeof flatNode> & {
  either?: BranchSpec[] | undefined;
  parallel?: { steps: NodeSpec[] }[] | undefined;
  optional?: NodeSpec[] | undefined;
  repeat?: NodeSpec[] | undefined;
};

export const nodes: z.ZodType<NodeSpec[]> = z.lazy(() => z.array(node).min(1));
const nodesOrNone: z.ZodType<NodeSpec[]> = z.lazy(() => z.array(node));
export const nodeObject = flatNode.extend({
  either: z
    .array(flatBranch.extend({ steps: nodesOrNone }))
    .min(2)
    .optional()
    .describe("Branches, of which a run takes one. Each has its steps, or none"),
  parallel: z
    .array(z.strictObject({ steps: nodes }))
    .min(2)
    .optional()
    .describe("Blocks of steps that may come in any order among each other"),
  optional: nodes.optional().describe("Steps that may be left out"),
  repeat: nodes.optional().describe("Steps that come once or more"),
});
const node: z.ZodType<NodeSpec> = nodeObject;
