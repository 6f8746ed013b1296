/** Rules after checking and derivation. Plain data, so that it can be cached and sent to a worker. */
import type { Protocol } from "../protocols/message.js";
import type { FieldPath } from "./path.js";

export type Party = "UE" | "SS";

/** What a row rests on. Only `table`, `suite` and `core` rows can fail a UE. */
export const BASES = ["table", "suite", "core", "should", "later-release", "impl", "recalled"] as const;
export type Basis = (typeof BASES)[number];

export function isMandatory(basis: Basis): boolean {
  return basis === "table" || basis === "suite" || basis === "core";
}

export const KEYWORDS = ["present", "absent", "now", "fresh", "valid", "protected"] as const;
export type Keyword = (typeof KEYWORDS)[number];

export type Operand =
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "pixit"; readonly name: string }
  | { readonly kind: "field"; readonly path: FieldPath; readonly plus?: number };

export const COMPARISONS = [
  "one-of",
  "none-of",
  "includes",
  "at-least",
  "at-most",
  "starts-with",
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
  /** What the reading is, for the erratum's note. */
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

export const CHUNK_POSITIONS = ["only", "first", "middle", "last"] as const;
export type ChunkPosition = (typeof CHUNK_POSITIONS)[number];

export interface StepTimer {
  readonly name: string;
  /** Step keys. */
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
  /** Indexes of the steps that may follow; the number of steps stands for the end. */
  readonly next: readonly number[];
  /** Set on a branch's first step: what makes the branch the expected one. */
  readonly branchIf: readonly Predicate[];
  /** Errata of the step and of its tables as such. */
  readonly errata: readonly string[];
}

export interface UserStep extends StepBase {
  readonly kind: "action" | "observation" | "todo";
}

export interface MessageStep extends StepBase {
  readonly kind: "message";
  readonly from: Party;
  readonly protocol: Protocol;
  /** A method, a status code, or a class of them such as 2xx. */
  readonly start: string;
  /** The key of the step that this response or ACK belongs to. */
  readonly answers?: string;
  /** The MSRP chunks that the step takes, one at a time. Without it, it takes a whole message. */
  readonly chunks?: readonly ChunkPosition[];
  /** Tells the step's message from others of its method. Never a cause of a finding. */
  readonly knownBy: readonly Predicate[];
  readonly waitsOnUser: boolean;
  readonly timer?: StepTimer;
  readonly table?: string;
  readonly rows: readonly Row[];
}

export type Step = UserStep | MessageStep;

/** Facts that must all hold, with what they mean together. */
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
  readonly firstSteps: readonly number[];
}

export interface Parameter {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly kind: "uri" | "text";
  readonly description: string;
  /** What the value names, such as "group". */
  readonly names?: string;
  /** A row does not miss it. */
  readonly optional: boolean;
  /** The XML keys are derived with it. */
  readonly derivesKeys: boolean;
  /** Where a draft PIXIT file finds a value; the first that gives one counts. */
  readonly foundAt: readonly {
    readonly from: Party;
    readonly path: FieldPath;
    readonly predicates: readonly Predicate[];
  }[];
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

export interface TrafficRules {
  /** Never a step's message. */
  readonly tolerated: readonly TrafficClass[];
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

/** A reference may name a step by its key, or a procedure's first message by the caller's label. */
export function stepAnswersTo(step: Step, name: string): boolean {
  return step.key === name || (step.id === name && isRequestStep(step));
}

export function messageLabel(step: MessageStep): string {
  return `${step.protocol.toUpperCase()} ${step.start}`;
}
