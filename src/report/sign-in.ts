/** A sign-in in few words, for every format: its steps folded, how the capture was opened, and the values it gave. */
import { ascending } from "../common/grouping.js";
import type {
  CaptureReport,
  MessageReport,
  Opening,
  Run,
  SignInValue,
  StepReport,
} from "../result/report.js";
import { counted, describeFrames } from "./wording.js";

export interface FoldedStep {
  /** Such as "Login, 8 messages". */
  readonly label: string;
  /** From its first message to its last, such as "14-60". */
  readonly frames: string;
  readonly offsetMs: number;
  /** Those that a finding other than a note is about. They stay in view. */
  readonly messages: readonly MessageReport[];
}

/** Undefined where the step is shown message by message. */
export function foldStep(
  { isPreamble }: Run,
  { description, messages, findings }: StepReport,
): FoldedStep | undefined {
  if (!isPreamble || messages.length < 2) return undefined;
  const frames = ascending(messages.map(({ frame }) => frame));
  const cited = new Set(
    findings.flatMap(({ severity, messageId }) => (severity === "note" ? [] : [messageId])),
  );
  return {
    label: `${description}, ${counted(messages.length, "message")}`,
    frames: `${frames[0] ?? ""}-${frames.at(-1) ?? ""}`,
    offsetMs: Math.min(...messages.map(({ offsetMs }) => offsetMs)),
    messages: messages.filter(({ id }) => cited.has(id)),
  };
}

export function describeOpening({ layer, detail, frames }: Opening): string {
  return `${layer}: ${detail}${frames.length === 0 ? "" : ` in ${describeFrames(frames)}`}.`;
}

export function describeOrigin({ from, frame, isUsed, contradicts }: SignInValue): string {
  const origin =
    from === "SS" ? `stated by the SS in frame ${frame}` : `first used by the UE in frame ${frame}`;
  if (contradicts !== undefined) return `${origin}; the PIXIT file has ${contradicts}, which is used`;
  return isUsed ? origin : `${origin}; the PIXIT file's value is used`;
}

/** Nothing where the PIXIT file gave every value. */
export function summariseSignInValues({ signInValues = [] }: CaptureReport): string[] {
  const used = signInValues.filter(({ isUsed, from }) => isUsed && from === "SS");
  const where = describeFrames(ascending(used.map(({ frame }) => frame)));
  return used.length === 0
    ? []
    : [`${counted(used.length, "value")} from the SS, in ${where}; "mcverdict pixit" lists them.`];
}
