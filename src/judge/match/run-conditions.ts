/** Which branches of a test case are open to a run, and how often its repeats come. */
import { hasStatus, stepAnswersTo, type TestCase } from "../../rules/model.js";
import type { Branch, Times } from "../../rules/steps/tree.js";
import { pathOf, type BranchStatus, type RunConditions, type Trail } from "./automaton.js";
import type { Inspector, RequestEvent } from "./events.js";

/** Whether the response that a branch begins with has come. Undefined where it begins with anything else. */
function hasLeadingResponse(test: TestCase, { node }: Branch, trail: Trail | undefined): boolean | undefined {
  const step = node.end > node.first ? test.steps[node.first] : undefined;
  if (step?.kind !== "message" || step.answers === undefined || !/^\d/.test(step.start)) return undefined;
  let request = trail;
  while (request && !stepAnswersTo(request.step, step.answers)) request = request.previous;
  return request?.event?.statuses.some((status) => hasStatus(step, status)) ?? false;
}

export function runConditions(test: TestCase, first: RequestEvent, inspector: Inspector): RunConditions {
  const statusOf = ({ expectedIf, onlyIf, pics }: Branch, trail: Trail | undefined): BranchStatus => {
    const isRefuted = (predicates: Branch["onlyIf"]): boolean =>
      predicates.length > 0 && inspector.holds(predicates, pathOf(trail), first) === false;
    const isDeclaredOtherwise = Object.entries(pics).some(
      ([name, isSupported]) => inspector.parameter(name)?.toLowerCase() === String(!isSupported),
    );
    if (isDeclaredOtherwise || isRefuted(onlyIf)) return "closed";
    return isRefuted(expectedIf) ? "unexpected" : "expected";
  };
  return {
    branches(branches, trail) {
      const responses = branches.map((branch) => hasLeadingResponse(test, branch, trail));
      return branches.map((branch, position) => {
        // A response that came has chosen its branch, whatever follows.
        if (responses.includes(true) && responses[position] !== true) return "closed";
        const status = statusOf(branch, trail);
        return status === "expected" && responses[position] === false ? "unexpected" : status;
      });
    },
    rounds({ parameter, default: fallback, minus }: Times) {
      const given = parameter === undefined ? undefined : inspector.parameter(parameter);
      return Math.max(0, (given === undefined ? fallback : Number(given)) - minus);
    },
  };
}
