/** A step of the user leaves no packet, so what it means for timing passes to the messages next to it. */
import type { Step } from "../model.js";
import type { StepNode } from "./tree.js";

/** For each step, the steps that can come directly before it. */
function directPredecessors(steps: readonly Step[], tree: StepNode): Set<Step>[] {
  const predecessors = steps.map(() => new Set<Step>());
  /** Returns the steps with which the node can end. */
  const visit = (node: StepNode, before: readonly Step[]): readonly Step[] => {
    switch (node.kind) {
      case "step":
        for (const step of before) predecessors[node.first]?.add(step);
        return steps.slice(node.first, node.end);
      case "sequence":
        return node.nodes.reduce((last, next) => visit(next, last), before);
      case "parallel":
        return node.nodes.flatMap((block) => visit(block, before));
      case "either":
        return [...new Set(node.branches.flatMap((branch) => visit(branch.node, before)))];
      case "repeat":
        return visit(node.body, visit(node.body, before));
    }
  };
  visit(tree, []);
  return predecessors;
}

export function withEffectsOfUserSteps(steps: readonly Step[], tree: StepNode): Step[] {
  const predecessors = directPredecessors(steps, tree);
  const before = (step: Step): Step[] => [...(predecessors[step.index] ?? [])];
  const starts = steps.map((step) => new Set(step.starts));
  // A timer that a step without a message starts is measured from the last message before that step.
  for (const step of steps.toReversed().filter(({ kind }) => kind !== "message")) {
    for (const earlier of before(step))
      for (const timer of starts[step.index] ?? []) starts[earlier.index]?.add(timer);
  }
  return steps.map((step) => {
    if (step.kind !== "message") return { ...step, starts: [] };
    // Behind an option, the step may as well follow a message, and is then due.
    const kinds = before(step).map(({ kind }) => kind);
    const followsAction = kinds.includes("action") && !kinds.includes("message");
    return {
      ...step,
      starts: [...(starts[step.index] ?? [])],
      waitsOnUser: step.waitsOnUser || followsAction,
    };
  });
}
