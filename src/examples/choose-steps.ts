/** One way through a test case's steps, with the time of each message. */
import type { Settings } from "../judge/settings.js";
import { stepAnswersTo, type MessageStep, type Predicate, type Step, type TestCase } from "../rules/model.js";
import type { Branch, StepNode } from "../rules/steps/tree.js";

/** Fixed, so that the same rules give the same bytes. */
const START_SECONDS = Date.UTC(2026, 0, 5, 9) / 1000;
const MESSAGE_SECONDS = 0.005;
const USER_SECONDS = 2;

export interface PlannedMessage {
  readonly step: MessageStep;
  /** Its place among the example's messages. */
  readonly index: number;
  /** How often the step has come before. */
  readonly round: number;
  /** Seconds since 1970. */
  readonly time: number;
  /** What must hold for the branches that it begins. */
  readonly conditions: readonly Predicate[];
}

export interface Plan {
  readonly messages: readonly PlannedMessage[];
  /** Every step on the way, the user's too. */
  readonly steps: readonly Step[];
  /** When every timer has run out that a step waits for. */
  readonly endTime: number;
}

function isOpen({ pics }: Branch, settings: Settings): boolean {
  return Object.entries(pics).every(
    ([name, needed]) => (settings.givenValue(name) ?? String(needed)).toLowerCase() === String(needed),
  );
}

/** The branch with the wanted step. Otherwise an optional block is left out, and a choice takes its first branch. */
function chooseBranch(branches: readonly Branch[], settings: Settings, wanted?: Step): Branch | undefined {
  const holdsWanted = ({ node }: Branch): boolean =>
    !!wanted && node.first <= wanted.index && wanted.index < node.end;
  const isEmpty = ({ node }: Branch): boolean => node.first === node.end;
  const open = branches.filter((branch) => isOpen(branch, settings));
  const isConditional = open.some(
    ({ expectedIf, onlyIf, pics }) => expectedIf.length + onlyIf.length + Object.keys(pics).length > 0,
  );
  return branches.find(holdsWanted) ?? (isConditional ? undefined : open.find(isEmpty)) ?? open[0];
}

function* walk(node: StepNode, test: TestCase, settings: Settings, wanted?: Step): Generator<Step | Branch> {
  switch (node.kind) {
    case "step":
      yield* test.steps.slice(node.first, node.end);
      return;
    case "either": {
      const branch = chooseBranch(node.branches, settings, wanted);
      if (!branch) return;
      yield branch;
      yield* walk(branch.node, test, settings, wanted);
      return;
    }
    case "repeat": {
      const { parameter = "", default: usual = 1, minus = 0 } = node.times ?? {};
      const count = Number(settings.givenValue(parameter) ?? usual) - minus;
      for (let round = 0; round < count; round++) yield* walk(node.body, test, settings, wanted);
      return;
    }
    default:
      for (const child of node.nodes) yield* walk(child, test, settings, wanted);
  }
}

export function planSteps(test: TestCase, settings: Settings, wanted?: Step): Plan {
  const messages: PlannedMessage[] = [];
  const steps: Step[] = [];
  let conditions: Predicate[] = [];
  let now = START_SECONDS;
  const secondsOf = (timer: string): number => settings.timerMs(timer) / 1000;
  for (const step of walk(test.tree, test, settings, wanted)) {
    if ("node" in step) {
      conditions.push(...step.expectedIf, ...step.onlyIf);
      continue;
    }
    const round = steps.filter((earlier) => earlier === step).length;
    steps.push(step);
    if (step.kind === "action") now = Math.floor(now) + USER_SECONDS;
    if (step.kind === "never") now += secondsOf(step.within) + USER_SECONDS;
    if (step.kind !== "message") continue;
    const { timer } = step;
    const last = messages.at(-1)?.time ?? now;
    const start = timer && messages.findLast((earlier) => stepAnswersTo(earlier.step, timer.startedBy));
    // A timer does not wait for the user.
    if (start)
      now =
        timer.due === "at-expiry"
          ? Math.max(last + MESSAGE_SECONDS, start.time + secondsOf(timer.name))
          : last + MESSAGE_SECONDS;
    else now += MESSAGE_SECONDS;
    messages.push({ step, index: messages.length, round, time: now, conditions });
    conditions = [];
  }
  return { messages, steps, endTime: now + USER_SECONDS };
}
