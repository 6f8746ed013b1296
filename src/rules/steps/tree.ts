/** How the steps of a test case follow one another. Nodes name steps by their index in the test case. */
import type { Predicate, Step } from "../model.js";

interface NodeBase {
  /** Unique within its test case. */
  readonly id: number;
  /** Its steps are those from index `first` up to, but without, index `end`. */
  readonly first: number;
  readonly end: number;
}

export interface Branch {
  readonly node: StepNode;
  /** Makes the branch the expected one, where the requests do not decide. */
  readonly expectedIf: readonly Predicate[];
  /** Closes the branch where one of these is seen not to hold. */
  readonly onlyIf: readonly Predicate[];
  /** Closes the branch where the PIXIT file declares one of these otherwise. */
  readonly pics: Readonly<Record<string, boolean>>;
  readonly place: string;
}

/** How often a `repeat` comes: the parameter's value where the PIXIT file gives one, less `minus`. */
export interface Times {
  readonly default: number;
  readonly parameter?: string | undefined;
  readonly minus: number;
}

/** An `optional` block is an `either` whose second branch is empty, and a procedure is a sequence. */
export type StepNode = NodeBase &
  (
    | { readonly kind: "step" }
    | { readonly kind: "sequence"; readonly nodes: readonly StepNode[] }
    | { readonly kind: "parallel"; readonly nodes: readonly StepNode[] }
    | { readonly kind: "either"; readonly branches: readonly Branch[] }
    | { readonly kind: "repeat"; readonly body: StepNode; readonly times?: Times | undefined }
  );

/** One of the groups that enclose a step, and which of that group's parts holds the step. */
export interface Enclosure {
  readonly kind: Exclude<StepNode["kind"], "step">;
  readonly part: number;
}

function childrenOf(node: StepNode): readonly StepNode[] {
  if (node.kind === "either") return node.branches.map((branch) => branch.node);
  if (node.kind === "repeat") return [node.body];
  return node.kind === "step" ? [] : node.nodes;
}

export function branchesIn(node: StepNode): Branch[] {
  return [...(node.kind === "either" ? node.branches : []), ...childrenOf(node).flatMap(branchesIn)];
}

/** The depth of the innermost group that holds two steps in different parts; -1 for one and the same step. */
function depthOfFork(a: Step, b: Step): number {
  return a.enclosures.findIndex(({ part }, depth) => part !== b.enclosures[depth]?.part);
}

/** Whether two steps lie in different blocks of a `parallel`, so that they may come in either order. */
export function areParallel(a: Step, b: Step): boolean {
  return a.enclosures[depthOfFork(a, b)]?.kind === "parallel";
}

/** Whether some run can have step `a` and, later, step `b`. */
export function mayPrecede(a: Step, b: Step): boolean {
  const depth = depthOfFork(a, b);
  const shared = depth < 0 ? a.enclosures : a.enclosures.slice(0, depth);
  const fork = a.enclosures[depth];
  if (fork?.kind === "parallel" || shared.some(({ kind }) => kind === "repeat")) return true;
  return fork?.kind === "sequence" && fork.part < (b.enclosures[depth]?.part ?? 0);
}
