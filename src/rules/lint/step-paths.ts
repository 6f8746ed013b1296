/** Faults that show on the paths through a test case. */
import { groupBy } from "../../common/grouping.js";
import {
  isRequestStep,
  stepAnswersTo,
  type MessageStep,
  type RuleProblem,
  type Step,
  type TestCase,
  type TrafficRules,
} from "../model.js";
import { pathsOf } from "../references.js";

class StepGraph {
  private readonly later = new Map<Step, Set<Step>>();

  constructor(readonly steps: readonly Step[]) {}

  leadsTo(from: Step, to: Step): boolean {
    let later = this.later.get(from);
    if (!later) {
      const successors = (step: Step): Step[] => step.next.flatMap((index) => this.steps[index] ?? []);
      later = new Set(successors(from));
      for (const step of later) for (const next of successors(step)) later.add(next);
      this.later.set(from, later);
    }
    return later.has(to);
  }

  /** Whether there are steps of these names, and none of them passes a test. A name without a step is reported elsewhere. */
  noneNamed(names: readonly string[], test: (step: Step) => boolean): boolean {
    const named = this.steps.filter((step) => names.some((name) => stepAnswersTo(step, name)));
    return named.length > 0 && !named.some(test);
  }
}

/** Branches may share a label. The messages of one procedure share their caller's. */
function duplicateIds(graph: StepGraph): RuleProblem[] {
  return [...groupBy(graph.steps, ({ id }) => id).values()].flatMap((alike) =>
    alike.flatMap((step, index) => {
      const earlier = alike
        .slice(0, index)
        .find(
          (other) => (other.key === step.key || other.place !== step.place) && graph.leadsTo(other, step),
        );
      return earlier
        ? [{ place: step.place, message: `step ${step.id} is also at ${earlier.place}, on the same path` }]
        : [];
    }),
  );
}

function reasonsOutOfReach(step: MessageStep, graph: StepGraph, { tolerated }: TrafficRules): string[] {
  const isBefore = (other: Step): boolean => graph.leadsTo(other, step);
  const elsewhere = [step.answers, step.timer?.startedBy, step.timer?.lateFrom]
    .flatMap((name) => (name !== undefined && graph.noneNamed([name], isBefore) ? [name] : []))
    .map((name) => `it needs step ${name}, which no path has before it`);
  const always = tolerated.filter(
    ({ protocol, methods, predicates }) =>
      isRequestStep(step) &&
      protocol === step.protocol &&
      predicates.length === 0 &&
      (methods.length === 0 || methods.includes(step.start)),
  );
  return [
    ...elsewhere,
    ...always.map(({ name }) => `every ${step.start} is tolerated as "${name}", and so is never a step's`),
    ...(/^1(\d\d|xx)$/.test(step.start)
      ? ["a provisional response is tolerated, and so is never a step's"]
      : []),
  ];
}

function referencesOffPath(step: MessageStep, graph: StepGraph): RuleProblem[] {
  const sharesPath = (other: Step): boolean =>
    other === step || graph.leadsTo(other, step) || graph.leadsTo(step, other);
  return step.rows.flatMap((row) =>
    pathsOf(row).flatMap(({ message }) =>
      typeof message !== "string" && row.check.kind !== "any-of" && graph.noneNamed(message.steps, sharesPath)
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

export function pathErrors({ steps }: TestCase, traffic: TrafficRules): RuleProblem[] {
  const graph = new StepGraph(steps);
  const messages = steps.filter((step) => step.kind === "message");
  return [
    ...duplicateIds(graph),
    ...messages.flatMap((step) => [
      ...reasonsOutOfReach(step, graph, traffic).map((reason) => ({
        place: step.place,
        message: `step ${step.key} is unreachable: ${reason}`,
      })),
      ...referencesOffPath(step, graph),
    ]),
  ];
}
