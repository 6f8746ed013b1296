/** Rules after checking and derivation. Plain data, so that it can be cached and sent to a worker. */
import { CHUNK_POSITIONS, type ChunkPosition } from "../protocols/msrp/chunk-position.js";
import type { Party } from "../common/party.js";
import type { Protocol } from "../protocols/message.js";
import type { CoreRule } from "./core/model.js";
import type { FieldPath } from "./path.js";
import type { Enclosure, StepNode } from "./steps/tree.js";

export type { Party };
export { CHUNK_POSITIONS, type ChunkPosition };

/** What a row rests on. Only `table`, `suite`, `purpose` and `core` rows can fail a UE. */
export const BASES = [
  "table",
  "suite",
  "purpose",
  "core",
  "should",
  "later-release",
  "impl",
  "recalled",
] as const;
export type Basis = (typeof BASES)[number];

export function isMandatory(basis: Basis): boolean {
  return basis === "table" || basis === "suite" || basis === "purpose" || basis === "core";
}

export const KEYWORDS = ["present", "absent", "now", "fresh", "valid", "protected"] as const;
export type Keyword = (typeof KEYWORDS)[number];

export type Operand =
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "pixit"; readonly name: string }
  /** Text in which each `{name}` stands for that parameter's value. */
  | { readonly kind: "template"; readonly text: string; readonly names: readonly string[] }
  | { readonly kind: "field"; readonly path: FieldPath; readonly plus?: number };

export const COMPARISONS = [
  "one-of",
  "none-of",
  "includes",
  "at-least",
  "at-most",
  "starts-with",
  "matches",
  "count",
  "in-order",
] as const;
export type Comparison = (typeof COMPARISONS)[number];

/** A child that a `closed` row allows, where all the guards hold. */
export interface MentionedChild {
  readonly name: string;
  readonly guards: readonly Predicate[];
}

export type Check =
  | { readonly kind: Keyword }
  | { readonly kind: Comparison; readonly operands: readonly Operand[] }
  /** Value for value, in order. `copies` also holds where both sides have none. */
  | { readonly kind: "same-as" | "copies"; readonly path: FieldPath; readonly reversed: boolean }
  | { readonly kind: "any-of"; readonly alternatives: readonly Alternative[] }
  | { readonly kind: "closed"; readonly mentioned: readonly MentionedChild[] }
  | { readonly kind: "todo"; readonly text: string };

/** A statement about the fields at one path. */
export interface Predicate {
  readonly path: FieldPath;
  readonly check: Check;
  /** It also holds where the field is absent. */
  readonly optional?: boolean;
}

/** One way to satisfy a row. */
export interface Alternative extends Predicate {
  readonly erratum?: string;
  /** What the alternative is, for the erratum's note. */
  readonly name?: string;
}

export interface Row extends Alternative {
  /** The table that states the row, which need not be the step's own. */
  readonly table: string;
  /** File and line. */
  readonly place: string;
  readonly source: string;
  /** The clause of a core specification that says the same, where the source is a table. */
  readonly clause?: string | undefined;
  readonly basis: Basis;
  /** Broken by the SS, it changes what the UE is reacting to. */
  readonly stimulus: boolean;
  /** The row applies only where all of these hold. */
  readonly guards: readonly Predicate[];
  /** It passes with a note where the message that it refers to is not in the capture. */
  readonly ifCaptured?: boolean;
  /** The headline of its finding, where the rule file gives one. */
  readonly finding?: string;
}

export interface StepTimer {
  readonly name: string;
  /** Step keys. Where any step may start the timer, `startedBy` is its `timerStart`. */
  readonly startedBy: string;
  readonly lateFrom?: string;
  readonly due: "before-expiry" | "at-expiry";
}

interface StepBase {
  /** The specification's label. The messages of a generic procedure all have their caller's. */
  readonly id: string;
  /** What other steps call it: the label, and inside a procedure also the label there. */
  readonly key: string;
  readonly description: string;
  readonly purposes: readonly string[];
  readonly place: string;
  /** Its place in the test case's list of steps. */
  readonly index: number;
  /** The groups around it, the outermost first. */
  readonly enclosures: readonly Enclosure[];
  /** The timers that its message starts. */
  readonly starts: readonly string[];
  /** The edition of the test case that its branch stands for. */
  readonly edition?: string;
  /** Errata of the step and of its tables as such. */
  readonly errata: readonly string[];
}

export interface UserStep extends StepBase {
  readonly kind: "action" | "observation" | "todo";
}

/** What tells a step's message from all others. */
interface MessageKind {
  readonly from: Party;
  readonly protocol: Protocol;
  /** A method, a status code, or a class of them such as 2xx. */
  readonly start: string;
  /** Tells the step's message from others of its method. Never a cause of a finding. */
  readonly knownBy: readonly Predicate[];
  /** The kinds of tolerated traffic, by name, whose requests the step may take. */
  readonly outranks: readonly string[];
}

/** No such request may come while a timer runs, from the message before the step. */
export interface NeverStep extends StepBase, MessageKind {
  readonly kind: "never";
  readonly within: string;
}

export interface MessageStep extends StepBase, MessageKind {
  readonly kind: "message";
  /** The key of the step that this response or ACK belongs to. */
  readonly answers?: string;
  /** The MSRP chunks that the step takes, one at a time. Without it, it takes a whole message. */
  readonly chunks?: readonly ChunkPosition[];
  /** The name of its dialog, where the test case has several. */
  readonly dialog?: string;
  /** The key of a response that the sender must wait for, where it could otherwise run ahead of it. */
  readonly after?: string;
  readonly waitsOnUser: boolean;
  readonly timer?: StepTimer;
  readonly table?: string;
  readonly rows: readonly Row[];
}

export type Step = UserStep | MessageStep | NeverStep;

/** Predicates that must all hold, with what they mean together. */
export interface NamedCondition {
  readonly name: string;
  readonly predicates: readonly Predicate[];
  readonly place?: string;
}

/** A requirement that the test case quotes. Rows that cite its source check it, unless it says otherwise. */
export interface Requirement {
  readonly source: string;
  readonly text: string;
  readonly steps: readonly string[];
  /** Why packets cannot show it. */
  readonly notShown?: string;
  readonly place: string;
}

/** What a test case's steps rest on, from the best founded to the least. */
export const TEST_BASES = ["text", "suite", "purposes", "assumed"] as const;
export type TestBasis = (typeof TEST_BASES)[number];

export interface TestCase {
  readonly id: string;
  readonly title: string;
  readonly basis: TestBasis;
  /** Set where it comes from a user's rule file. */
  readonly isUsers?: true;
  /** Its traffic also precedes other test cases, so that reports fold what passed. */
  readonly isPreamble: boolean;
  /** The table of the steps, as findings cite it. */
  readonly source: string;
  readonly place: string;
  readonly purposes: readonly { readonly id: string; readonly text: string }[];
  readonly requirements: readonly Requirement[];
  /** Any one sign makes traffic a candidate; any one `otherServices` clause makes it another test's. */
  readonly signs: readonly NamedCondition[];
  readonly otherServices: readonly NamedCondition[];
  /** In the specification's order. */
  readonly steps: readonly Step[];
  readonly tree: StepNode;
  /** Requests that are tolerated within a run of this test case, beyond those that every test case tolerates. */
  readonly tolerates: readonly TrafficClass[];
}

/** Where in the traffic a parameter's value stands. */
export interface ValuePlace {
  readonly from: Party;
  readonly path: FieldPath;
  readonly predicates: readonly Predicate[];
  /** A regular expression for the whole field. The value is then `as`, by default its first group. */
  readonly extract?: string | undefined;
  readonly as?: string | undefined;
}

export interface Parameter {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly kind: "uri" | "text" | "boolean" | "secret";
  readonly description: string;
  /** What the value names, such as "group". */
  readonly names?: string;
  /** A row does not miss it. */
  readonly optional: boolean;
  /** The XML keys are derived with it. */
  readonly derivesKeys: boolean;
  /** Where a draft PIXIT file finds a value; the first that gives one counts. */
  readonly foundAt: readonly ValuePlace[];
  /** Where a sign-in states it. Such a value serves where the PIXIT file has none. */
  readonly statedAt: readonly ValuePlace[];
  /** Without it, a row passes with a note. */
  readonly labOnly: boolean;
  /** A made-up value, for examples. */
  readonly example?: string | undefined;
}

export interface TimerDefinition {
  readonly name: string;
  readonly description: string;
  /** Missing where the default is a share of the timer that it qualifies. */
  readonly ms?: number;
  readonly percent?: number;
  /** Missing where the figure is ours. */
  readonly source?: string;
}

export interface TrafficClass extends NamedCondition {
  readonly protocol: Protocol;
  /** Empty for any method. */
  readonly methods: readonly string[];
}

/** The name under which a request is tolerated that is of no `mcdata` class. */
export const NOT_MCDATA = "not MCData";

export interface TrafficRules {
  /** Never surplus, and a step's message only where the step asks for just that. */
  readonly tolerated: readonly TrafficClass[];
  /** Exceptions from `tolerated`, for what such a request carries. */
  readonly neverTolerated: readonly TrafficClass[];
  /** May be a step's message, and is tolerated where no step takes it. */
  readonly spare: readonly TrafficClass[];
  /** Outside a session, only these can be a step's message or a surplus one. */
  readonly mcdata: readonly TrafficClass[];
}

export interface RuleFileDigest {
  /** Relative to its folder of rules. */
  readonly path: string;
  readonly origin: "shipped" | "user";
  readonly sha256: string;
}

/** A shipped row or definition that a user's rule file changes, drops or replaces whole. */
export interface RuleChange {
  readonly kind: "changed" | "lost" | "replaced";
  /** Such as "table 5.5.2.7.1-1" or "test case 6.3.1". */
  readonly definition: string;
  /** Of a row: its path, what the shipped rules ask there, and what is asked now. */
  readonly path?: string;
  readonly shipped?: string;
  readonly now?: string;
  /** In the user's file. */
  readonly place: string;
}

export interface RuleSet {
  /** Missing where there are none. */
  readonly changes?: readonly RuleChange[];
  readonly files: readonly RuleFileDigest[];
  readonly tests: readonly TestCase[];
  readonly parameters: readonly Parameter[];
  readonly timers: readonly TimerDefinition[];
  readonly errata: Readonly<Record<string, string>>;
  readonly traffic: TrafficRules;
  readonly core: readonly CoreRule[];
}

/** A fault in a rule file. */
export interface RuleProblem {
  readonly place: string;
  readonly message: string;
}

/** A step that opens an exchange, where the others answer one. */
export type RequestStep = MessageStep & { readonly answers?: undefined };

export function isRequestStep(step: Step): step is RequestStep {
  return step.kind === "message" && step.answers === undefined;
}

/** A step that a request can be bound to. */
export type AwaitedStep = RequestStep | NeverStep;

export function isAwaitedStep(step: Step): step is AwaitedStep {
  return step.kind === "never" || isRequestStep(step);
}

/** The name that stands for whichever step last started a timer. */
export function timerStart(timer: string): string {
  return `starts: ${timer}`;
}

/** A reference may name a step by its key, a procedure's request by the caller's label, or a timer's start. */
export function stepAnswersTo(step: Step, name: string): boolean {
  if (step.key === name || step.starts.some((timer) => timerStart(timer) === name)) return true;
  return isRequestStep(step) && step.key.startsWith(name) && step.key[name.length] === "/";
}

/** Whether a status is the step's, or of the step's class such as 2xx. */
export function hasStatus({ start }: MessageStep, status: string): boolean {
  return start.endsWith("xx") ? status[0] === start[0] : status === start;
}

export function messageLabel(step: MessageStep | NeverStep): string {
  return `${step.protocol.toUpperCase()} ${step.start}`;
}
