/** Test cases by the requests that can begin them, so that a request is only tried against the few that it concerns. */
import { addTo, unique } from "../../common/grouping.js";
import { isRequestStep, type RequestStep, type TestCase } from "../../rules/model.js";
import { StepAutomaton, type RunConditions } from "./automaton.js";
import type { Inspector, RequestEvent } from "./events.js";

export interface IndexedStep {
  readonly test: TestCase;
  readonly step: RequestStep;
}

const EVERY_BRANCH: RunConditions = {
  branches: (branches) => branches.map(() => "expected"),
  rounds: (times) => times.default - times.minus,
};

/** The request steps that can come first. */
export function openingStepsOf(test: TestCase): RequestStep[] {
  const automaton = new StepAutomaton(test, EVERY_BRANCH);
  return test.steps
    .filter(isRequestStep)
    .filter((step) => automaton.take(automaton.start, undefined, { step })?.omitted.length === 0);
}

export class TestIndex {
  private readonly openings = new Map<string, IndexedStep[]>();
  private readonly openingsByTest = new Map<TestCase, RequestStep[]>();
  private readonly users = new Map<string, TestCase[]>();

  constructor(tests: readonly TestCase[]) {
    for (const test of tests) {
      const openings = openingStepsOf(test);
      this.openingsByTest.set(test, openings);
      for (const step of openings)
        addTo(this.openings, `${step.from} ${step.protocol} ${step.start}`, { test, step });
      const kinds = test.steps.filter(isRequestStep).map(({ from, protocol }) => `${from} ${protocol}`);
      for (const kind of unique(kinds)) addTo(this.users, kind, test);
    }
  }

  openingsOf(test: TestCase): readonly RequestStep[] {
    return this.openingsByTest.get(test) ?? [];
  }

  /** The opening steps whose kind of message the request is. */
  openedBy(event: RequestEvent, inspector: Inspector): IndexedStep[] {
    const steps = this.openings.get(`${event.sender} ${event.protocol} ${event.method ?? ""}`) ?? [];
    return steps.filter(({ test, step }) => {
      const fit = inspector.fit(event, step, test);
      return fit === "exact" || fit === "altered";
    });
  }

  /** The test cases in which the request's sender uses its protocol anywhere. */
  concernedBy({ sender, protocol }: RequestEvent): readonly TestCase[] {
    return this.users.get(`${sender} ${protocol}`) ?? [];
  }
}
