/** The report: plain data, written as it stands by `--format json`. Every other format is drawn from it. */
import type { Opening } from "../flows/openings.js";
import type { CaptureFile } from "../flows/recording.js";
import type { CaptureNotice, LossKind } from "../network/traffic.js";
import type { UnreadCount } from "../network/unread/kinds.js";
import type { MessageCounts } from "../protocols/collect/counts.js";
import type { Protocol } from "../protocols/message.js";
import type { Basis, Party, RuleChange, RuleFileDigest, TestBasis } from "../rules/model.js";
import type { FINDING_CODES } from "./codes.js";
import type { FindingBytes } from "./finding-bytes.js";

export const REPORT_FORMAT = "mcverdict-report/1";

export type Verdict = "pass" | "fail" | "inconclusive";
export type StepVerdict = Verdict | "unobserved" | "not-taken" | "not-reached" | "none";
export type Severity = "fail" | "inconclusive" | "unchecked" | "warning" | "note";

/** What kind of finding it is. Codes are stable; the wording of messages is not. */
export type FindingCode = keyof typeof FINDING_CODES;

export interface WaiverTerms {
  readonly by: string;
  readonly date: string;
  readonly reason: string;
  /** The last day on which it holds. */
  readonly expires?: string;
  /** The one actual value that it accepts. */
  readonly accepts?: string;
}

export interface WaiverReport extends WaiverTerms {
  readonly test: string;
  readonly step: string;
  readonly finding: string;
  readonly state: "used" | "unused" | "expired";
}

/** What follows when the waived findings are left out. The exit code and JUnit follow these. */
export interface WaivedVerdicts {
  readonly verdict: Verdict;
  readonly wireVerdict: Verdict;
}

export interface Finding {
  /** The same for the same fault at the same field, whatever the wording. Reports of release 0.1.0 have none. */
  readonly id?: string;
  readonly severity: Severity;
  readonly code: FindingCode;
  readonly message: string;
  readonly frame?: number;
  /** The `id` of the step's message that it is about. */
  readonly messageId?: number;
  readonly path?: string;
  readonly expected?: string;
  readonly actual?: string;
  readonly source?: string;
  readonly erratum?: string;
  /** What would decide it. */
  readonly remedy?: string;
  /** Where it is about the bytes of a message. Reports of release 0.1.0 have none. */
  readonly bytes?: FindingBytes;
  readonly waiver?: WaiverTerms;
}

export interface RowResult {
  readonly messageId: number;
  readonly frame: number;
  readonly path: string;
  readonly expected: string;
  readonly actual: string;
  /** `skipped`: it depends on something that another finding reports. */
  readonly result: "pass" | "skipped" | Exclude<Severity, "note">;
  readonly source: string;
  readonly basis: Basis;
  /** The row's file and line. */
  readonly rule: string;
}

/** A decoded field without its bytes. Secrets are digests. */
export interface FieldView {
  readonly name: string;
  readonly value?: string;
  /** Problems, protection, or why it cannot be read. */
  readonly remarks?: readonly string[];
  readonly children?: readonly FieldView[];
}

export interface MessageReport {
  /** Unique within its capture. */
  readonly id: number;
  readonly from: Party;
  readonly protocol: Protocol;
  /** Such as "SIP INVITE". */
  readonly label: string;
  /** A few words on its MCData content. */
  readonly summary: string;
  /** The frame that completes it, and all that carry it. */
  readonly frame: number;
  readonly frames: readonly number[];
  /** Of its first byte: ISO 8601, and since the start of the run. */
  readonly time: string;
  readonly offsetMs: number;
  readonly source: string;
  readonly destination: string;
  readonly transport: string;
  /** Only where decoded messages were asked for. */
  readonly fields?: readonly FieldView[];
}

export interface ToleratedMessage extends MessageReport {
  readonly reason: string;
}

export interface TimerResult {
  /** A timer's name; `guard` for the wait that every due message has. */
  readonly name: string;
  readonly measuredMs: number;
  /** In words, such as "108 ms to 620 ms". */
  readonly limit: string;
  /** Where the measurement starts, such as "step 12". */
  readonly since: string;
  readonly result: "pass" | "warning" | "fail" | "inconclusive";
}

export interface StepReport {
  readonly id: string;
  readonly kind: "message" | "action" | "observation" | "todo";
  readonly description: string;
  /** The messages that the step stands for; several for a generic procedure. */
  readonly expects: readonly { readonly from: Party; readonly label: string }[];
  readonly purposes: readonly string[];
  readonly verdict: StepVerdict;
  /** Where a finding is waived: the verdict without it. */
  readonly waivedVerdict?: StepVerdict;
  readonly frames: readonly number[];
  readonly messages: readonly MessageReport[];
  readonly timers: readonly TimerResult[];
  readonly findings: readonly Finding[];
  readonly rows: readonly RowResult[];
  /** The step at which the SS had already left the test, so that the UE cannot fail here. */
  readonly afterDeviationAt?: string;
  readonly observation?: {
    readonly verdict: "pass" | "fail";
    readonly note?: string;
    readonly operator?: string;
  };
}

export interface Run {
  readonly test: string;
  readonly title: string;
  /** What the test case rests on. Reports of release 0.1.0 have none. */
  readonly basis?: TestBasis;
  /** The edition that the run matched, where the test case has several. */
  readonly edition?: string;
  /** The other test cases that the capture cannot tell from this one. Such a run cannot pass. */
  readonly alternatives?: readonly string[];
  /** Set for the sign-in, whose traffic also precedes other test cases. Timelines fold its steps. */
  readonly isPreamble?: boolean;
  /** Empty where the capture has no trace of the test and no one UE. */
  readonly ue: string;
  readonly verdict: Verdict;
  readonly wireVerdict: Verdict;
  readonly waived?: WaivedVerdicts;
  /** The `name` of its capture, and its place among that capture's runs of this test, from 1. */
  readonly capture: string;
  readonly number: number;
  /** ISO 8601. Missing where the capture has no trace of the test. */
  readonly start?: string;
  readonly durationMs: number;
  readonly purposes: readonly { readonly id: string; readonly text: string; readonly verdict: StepVerdict }[];
  readonly steps: readonly StepReport[];
  /** Only while a capture is followed: the place in `steps` of the first one still to come. The verdicts are not final. */
  readonly pendingFrom?: number;
  readonly tolerated: readonly ToleratedMessage[];
  /** Tolerated messages that are only counted: other hosts', and the UE's beyond the listed ones. */
  readonly unlisted: number;
  /** What to supply or redo for a verdict, where there is none. */
  readonly needs: readonly string[];
  /** Every frame that the verdict rests on, as ranges: "1-5,8". */
  readonly evidenceFrames: string;
}

/** MCData traffic that belongs to no run. */
export interface OtherTraffic {
  readonly capture: string;
  readonly ue: string;
  readonly description: string;
  readonly nearestTest?: string;
  readonly frames: readonly number[];
  readonly time: string;
}

export interface HealthEntry {
  readonly kind: LossKind | CaptureNotice["kind"];
  readonly detail: string;
  readonly frames: readonly number[];
  /** The steps whose verdict it touched. Empty where it touched none. */
  readonly touched: readonly { readonly test: string; readonly run: number; readonly step: string }[];
  /** Set where it touched no run that was found, but may hide a run or the start of one. */
  readonly mayHideRun?: true;
}

export type { Opening };

/** A PIXIT value that a captured sign-in holds. */
export interface SignInValue {
  readonly name: string;
  readonly value: string;
  readonly ue: string;
  /** A value of the UE only binds the UE's own later messages. */
  readonly from: Party;
  readonly frame: number;
  /** False where the PIXIT file gives the parameter. */
  readonly isUsed: boolean;
  /** The PIXIT file's value, where the SS states another. */
  readonly contradicts?: string;
}

export interface CaptureReport {
  /** Its path; of merged files, their paths joined by " + ". */
  readonly name: string;
  readonly files: readonly CaptureFile[];
  readonly start?: string;
  readonly end?: string;
  readonly messages: MessageCounts;
  readonly health: readonly HealthEntry[];
  /** Where it gave no run: the frames that hold no message, by kind. */
  readonly unread?: readonly UnreadCount[];
  /** How its encrypted layers were opened. Missing where none was. */
  readonly openings?: readonly Opening[];
  readonly signInValues?: readonly SignInValue[];
  /** Why it could not be read, where it is one of a batch. */
  readonly error?: string;
  /** What it was judged with, where the captures of a batch differ in that. */
  readonly parameters?: PixitValues;
}

export interface TimerSetting {
  readonly name: string;
  readonly value: string;
  /** A clause, "PIXIT file", or "mcverdict" for a figure that no specification gives. */
  readonly origin: string;
}

export interface InputDigest {
  readonly path: string;
  readonly sha256: string;
}

export interface PixitValues {
  readonly pixit: Readonly<Record<string, string>>;
  readonly draft: boolean;
  readonly timers: readonly TimerSetting[];
}

export interface UsedInput {
  readonly kind: "pixit" | "observations" | "keys" | "keylog";
  readonly path: string;
  /** Missing for a file of secrets. */
  readonly sha256?: string;
  /** Under --discover, the `name` of each capture that it served. */
  readonly captures?: readonly string[];
}

export interface Report {
  readonly format: typeof REPORT_FORMAT;
  readonly verdict: Verdict;
  readonly wireVerdict: Verdict;
  readonly waived?: WaivedVerdicts;
  /** Every waiver that was given. */
  readonly waivers?: readonly WaiverReport[];
  readonly tool: { readonly name: string; readonly version: string };
  readonly runs: readonly Run[];
  readonly otherTraffic: readonly OtherTraffic[];
  readonly captures: readonly CaptureReport[];
  readonly parameters: {
    readonly test?: string;
    readonly ue?: string;
    readonly pixit: Readonly<Record<string, string>>;
    readonly draft: boolean;
    readonly timers: readonly TimerSetting[];
    readonly pixitFile?: InputDigest;
    readonly observationsFile?: InputDigest;
    /** Whether secrets were given. Their content is never reported. */
    readonly keys: boolean;
    readonly keylog: boolean;
    /** Every file, where files were discovered or several of a kind were given. */
    readonly inputs?: readonly UsedInput[];
  };
  readonly rules: {
    readonly sha256: string;
    readonly files: readonly RuleFileDigest[];
    /** What a user's rule files change in the shipped rules, or take from them. */
    readonly changes?: readonly RuleChange[];
  };
  /** The errata that a finding names. */
  readonly errata: readonly { readonly id: string; readonly text: string }[];
  readonly warnings: readonly string[];
}
