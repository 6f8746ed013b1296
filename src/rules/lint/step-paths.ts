/** Faults that show on the paths through a test case. */
import { groupBy } from "../../common/grouping.js";
import { didYouMean } from "../../common/nearest.js";
import {
  NOT_MCDATA,
  stepAnswersTo,
  type MessageStep,
  type RuleProblem,
  type Step,
  type TestCase,
  type TrafficRules,
} from "../model.js";
import { pathsOf } from "../references.js";
import { mayPrecede } from "../steps/tree.js";

/** Whether there are steps of these names, and none of them passes a test. A name without a step is reported elsewhere. */
function noneNamed(steps: readonly Step[], names: readonly string[], test: (step: Step) => boolean): boolean {
  const named = steps.filter((step) => names.some((name) => stepAnswersTo(step, name)));
  return named.length > 0 && !named.some(test);
}

/** Branches may share a label. The messages of one procedure share their caller's. */
function duplicateIds(steps: readonly Step[]): RuleProblem[] {
  return [...groupBy(steps, ({ id }) => id).values()].flatMap((alike) =>
    alike.flatMap((step, index) => {
      const earlier = alike
        .slice(0, index)
        .find((other) => (other.key === step.key || other.place !== step.place) && mayPrecede(other, step));
      return earlier
        ? [{ place: step.place, message: `step ${step.id} is also at ${earlier.place}, on the same path` }]
        : [];
    }),
  );
}

function needsOffPath(step: MessageStep, steps: readonly Step[]): RuleProblem[] {
  return [step.answers, step.after, step.timer?.startedBy, step.timer?.lateFrom]
    .filter((name) => name !== undefined && noneNamed(steps, [name], (other) => mayPrecede(other, step)))
    .map((name = "") => ({
      place: step.place,
      message: `step ${step.key} is unreachable: it needs step ${name}, which no path has before it`,
    }));
}

function referencesOffPath(step: MessageStep, steps: readonly Step[]): RuleProblem[] {
  const sharesPath = (other: Step): boolean =>
    other === step || mayPrecede(other, step) || mayPrecede(step, other);
  return step.rows.flatMap((row) =>
    pathsOf(row).flatMap(({ message }) =>
      typeof message !== "string" &&
      row.check.kind !== "any-of" &&
      noneNamed(steps, message.steps, sharesPath)
        ? [
            {
              place: row.place,
              message: `no path has both step ${step.key} and step ${message.steps.join(" or ")}`,
            },
          ]
        : [],
    ),
  );
}

function unknownTolerances(step: Step, { tolerated }: TrafficRules): RuleProblem[] {
  const names = [...tolerated.map(({ name }) => name), NOT_MCDATA];
  return ("outranks" in step ? step.outranks : [])
    .filter((name) => !names.includes(name))
    .map((name) => ({
      place: step.place,
      message: `no traffic is tolerated as "${name}"${didYouMean(name, names)}`,
    }));
}

export function pathErrors({ steps }: TestCase, traffic: TrafficRules): RuleProblem[] {
  return [
    ...duplicateIds(steps),
    ...steps.flatMap((step) => [
      ...unknownTolerances(step, traffic),
      ...(step.kind === "message" ? [...needsOffPath(step, steps), ...referencesOffPath(step, steps)] : []),
    ]),
  ];
}
