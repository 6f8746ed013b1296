/** Bound steps and their results to the steps of a report: every step of the test case, taken or not. */
import { ascending, groupBy, unique, flatMap } from "../../common/grouping.js";
import { memo } from "../../common/memo.js";
import { observedMessagesOf } from "../../flows/exchange.js";
import { messageLabel, type Step, type TestCase } from "../../rules/model.js";
import { areParallel } from "../../rules/steps/tree.js";
import { bytesAtPath } from "../bytes/finding-bytes.js";
import type { Binding } from "../match/binding.js";
import type { StepResult } from "../verdict/severity-policy.js";
import { reportMessage, type MessageStyle } from "./message-report.js";
import type { Finding, StepReport, StepVerdict } from "../../result/report.js";
import type { BoundStep } from "../evaluation/message-context.js";
import { verdictOfFindings, worstStepVerdict } from "../verdict/roll-up.js";
import { merged } from "../../common/merged.js";

interface Judged {
  readonly boundStep: BoundStep;
  readonly result: StepResult;
}

/** `parts` are a step, or the steps of the procedure that it stands for. */
export function bareStep(parts: readonly Step[], verdict: StepVerdict): StepReport {
  const first = parts.find(({ kind }) => kind === "message") ?? parts[0];
  return {
    id: first?.id ?? "",
    kind: first?.kind === "never" ? "message" : (first?.kind ?? "todo"),
    description: first?.description ?? "",
    expects: flatMap(parts, (step) =>
      "from" in step
        ? [{ from: step.from, label: (step.kind === "never" ? "no " : "") + messageLabel(step) }]
        : [],
    ),
    purposes: unique(flatMap(parts, ({ purposes }) => purposes)),
    verdict,
    frames: [],
    messages: [],
    timers: [],
    findings: [],
    rows: [],
    // Where a spread adds a member, V8 gives each copy a shape of its own.
    afterDeviationAt: undefined,
  };
}

/** The steps under each label; of two branches that share a label, the first. */
export const labelledSteps = memo((test: TestCase): Step[][] =>
  unique(test.steps.map(({ id }) => id)).map((id) =>
    test.steps.filter(
      (step, index) => step.id === id && test.steps.findIndex(({ key }) => key === step.key) === index,
    ),
  ),
);

const placesOfLabels = memo(
  (labelled: readonly Step[][]) => new Map(labelled.map(([first], place) => [first?.id ?? "", place])),
);

function boundStepVerdict({ boundStep, result }: Judged): StepVerdict {
  const verdict = verdictOfFindings(result.findings);
  if (verdict !== "pass") return verdict;
  if (boundStep.step.kind === "action" || boundStep.step.kind === "todo") return "none";
  if (!result.isReached) return "not-reached";
  return boundStep.step.kind === "observation" ? "unobserved" : "pass";
}

function withBytes({ boundStep: { observed, exchange }, result }: Judged, { ids }: MessageStyle): Finding[] {
  return result.findings.map((finding) => {
    if (
      finding.bytes ||
      !observed ||
      finding.messageId === undefined ||
      ids.observedMessages[finding.messageId] !== observed
    )
      return finding;
    const bytes = bytesAtPath(finding, { observed, chunks: exchange?.chunk?.all });
    return bytes ? merged(finding, { bytes }) : finding;
  });
}

function takenStep(group: readonly Judged[], binding: Binding, style: MessageStyle): StepReport {
  const findings = flatMap(group, (judged) => withBytes(judged, style));
  const cited = new Set(findings.map(({ messageId }) => messageId));
  const surplus = flatMap(binding.surplus, observedMessagesOf).filter((observed) =>
    cited.has(style.ids.of(observed)),
  );
  const own = flatMap(group, ({ boundStep, result }) => (result.isReached ? (boundStep.observed ?? []) : []));
  const messages = [...own, ...surplus].map((observed) => reportMessage(observed, style));
  return {
    ...bareStep(
      unique(group.map(({ boundStep }) => boundStep.step)),
      worstStepVerdict(group.map(boundStepVerdict)),
    ),
    frames: ascending(flatMap(messages, ({ frames }) => frames)),
    messages,
    timers: flatMap(group, ({ result }) => result.timers),
    findings,
    rows: flatMap(group, ({ result }) => result.rows),
    afterDeviationAt: group[0]?.result.afterDeviationAt,
  };
}

/** The steps of each label and round. Those of parallel blocks are listed as the test case has them, not as they came. */
function groupByLabel({ boundSteps }: Binding, results: readonly StepResult[]): Judged[][] {
  const judged = flatMap(boundSteps, (boundStep, position) => {
    const result = results[position];
    return result ? [{ boundStep, result }] : [];
  });
  const groups: Judged[][] = [];
  for (const group of groupBy(judged, ({ boundStep: { step, round } }) => `${round} ${step.id}`).values()) {
    const step = group[0]?.boundStep.step;
    const isListedLater = ([other]: readonly Judged[]): boolean =>
      step !== undefined &&
      other !== undefined &&
      other.boundStep.step.index > step.index &&
      areParallel(other.boundStep.step, step);
    groups.splice(groups.findLastIndex((other) => !isListedLater(other)) + 1, 0, group);
  }
  return groups;
}

export function reportSteps(
  binding: Binding,
  results: readonly StepResult[],
  style: MessageStyle,
): StepReport[] {
  const groups = groupByLabel(binding, results);
  const taken = groups.map((group) => takenStep(group, binding, style));
  const labelled = labelledSteps(binding.test);
  const places = placesOfLabels(labelled);
  const order = ({ id }: StepReport): number => places.get(id) ?? -1;
  const takenLabels = new Set(taken.map(({ id }) => id));
  const waiting = labelled
    .filter(([first]) => !takenLabels.has(first?.id ?? ""))
    .map((parts) => bareStep(parts, "not-taken"));
  const steps = flatMap(taken, (step) => {
    const count = waiting.filter((other) => order(other) < order(step)).length;
    return [...waiting.splice(0, count), step];
  });
  return [...steps, ...waiting];
}
