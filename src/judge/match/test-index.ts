/** Test cases by the requests that can begin them, so that a request is only tried against the few that it concerns. */
import { addTo } from "../../common/grouping.js";
import { isRequestStep, type RequestStep, type TestCase } from "../../rules/model.js";
import { StepAutomaton, type RunConditions } from "./automaton.js";
import type { Inspector, RequestEvent } from "./events.js";
import { memo } from "../../common/memo.js";

export interface IndexedStep {
  readonly test: TestCase;
  readonly step: RequestStep;
}

const EVERY_BRANCH: RunConditions = {
  branches: (branches) => branches.map(() => "expected"),
  rounds: (times) => times.default - times.minus,
};

function canOpen(test: TestCase, step: RequestStep): boolean {
  const automaton = new StepAutomaton(test, EVERY_BRANCH);
  return automaton.take(automaton.start, undefined, { step })?.omitted.length === 0;
}

const openingsOf = memo((test: TestCase) =>
  test.steps.filter(isRequestStep).filter((step) => canOpen(test, step)),
);

/** Worked out for each kind of request when the first one comes, so that a start does not pay for the whole catalogue. */
const openingsAmong = memo((steps: readonly IndexedStep[]) =>
  steps.filter(({ test, step }) => canOpen(test, step)),
);

export class TestIndex {
  private readonly steps = new Map<string, IndexedStep[]>();
  private readonly users = new Map<string, TestCase[]>();

  constructor(tests: readonly TestCase[]) {
    for (const test of tests) {
      for (const step of test.steps.filter(isRequestStep)) {
        const user = `${step.from} ${step.protocol}`;
        addTo(this.steps, `${user} ${step.start}`, { test, step });
        if (this.users.get(user)?.at(-1) !== test) addTo(this.users, user, test);
      }
    }
  }

  /** The request steps that can come first. */
  openingsOf(test: TestCase): readonly RequestStep[] {
    return openingsOf(test);
  }

  /** The opening steps whose kind of message the request is. */
  openedBy(event: RequestEvent, inspector: Inspector): IndexedStep[] {
    const steps = this.steps.get(`${event.sender} ${event.protocol} ${event.method ?? ""}`);
    if (!steps) return [];
    return openingsAmong(steps).filter(({ test, step }) => {
      const fit = inspector.fit(event, step, test);
      return fit === "exact" || fit === "altered";
    });
  }

  /** The test cases in which the request's sender uses its protocol anywhere. */
  concernedBy({ sender, protocol }: RequestEvent): readonly TestCase[] {
    return this.users.get(`${sender} ${protocol}`) ?? [];
  }
}
