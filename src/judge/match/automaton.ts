/**
 * The automaton of a test case. A state is the list of what is still to come, and a transition takes one request step.
 * States are derived from the step tree as they are reached, because parallel blocks have too many to list beforehand.
 *
 * Only requests are transitions: a response follows its request, and a step of the user leaves no packet. A transition
 * may also pass over request steps, which then count as omitted.
 */
import { isAwaitedStep, isRequestStep, type Step, type TestCase } from "../../rules/model.js";
import type { Branch, StepNode, Times } from "../../rules/steps/tree.js";
import type { PathEntry } from "./events.js";
import { flatMap } from "../../common/grouping.js";

type NodeOf<Kind> = Extract<StepNode, { kind: Kind }>;

type Pending =
  | StepNode
  /** A `repeat` after some rounds. */
  | { readonly kind: "repeating"; readonly node: NodeOf<"repeat">; readonly rounds: number }
  /** A `parallel` that has begun, with what is left of each block. */
  | { readonly kind: "running"; readonly blocks: readonly State[] };

export type State = readonly Pending[];

/** A path, linked from its end, so that readings share what they have in common. */
export interface Trail extends PathEntry {
  readonly previous: Trail | undefined;
}

/** A way through the steps, with what it took for granted. */
export interface Walk {
  readonly trail: Trail | undefined;
  readonly omitted: readonly Step[];
  readonly unexpectedBranches: number;
}

export interface Transition extends Walk {
  readonly state: State;
}

export type BranchStatus = "expected" | "unexpected" | "closed";

/** What the automaton cannot know by itself. */
export interface RunConditions {
  /** The status of each branch, after the given trail. */
  branches(branches: readonly Branch[], trail: Trail | undefined): BranchStatus[];
  rounds(times: Times): number;
}

export function pathOf(trail: Trail | undefined): PathEntry[] {
  const path: PathEntry[] = [];
  for (let entry = trail; entry; entry = entry.previous) path.push(entry);
  return path.reverse();
}

/** Equal for equal states. */
export function stateKey(state: State): string {
  const keyOf = (pending: Pending): string | number => {
    if (pending.kind === "running") return `(${pending.blocks.map(stateKey).join("|")})`;
    if (pending.kind !== "repeating") return pending.id;
    return `${pending.node.id}*${pending.node.times ? pending.rounds : ""}`;
  };
  return state.map(keyOf).join();
}

export class StepAutomaton {
  readonly start: State;

  constructor(
    private readonly test: TestCase,
    private readonly conditions: RunConditions,
  ) {
    this.start = [test.tree];
  }

  /** Goes on to the entry's step. Undefined where that step is behind, or on a branch that is closed. */
  take(state: State, trail: Trail | undefined, entry: PathEntry): Transition | undefined {
    return this.walkTo(state, { trail, omitted: [], unexpectedBranches: 0 }, entry);
  }

  /** Goes to the end of the test case, omitting as few requests as possible. */
  finish(state: State, trail: Trail | undefined): Walk {
    return this.passAll(state, { trail, omitted: [], unexpectedBranches: 0 });
  }

  /** Whether any step is left that could take a request. */
  awaitsRequest(state: State): boolean {
    return this.test.steps.some((step) => isAwaitedStep(step) && this.isIn(state, step));
  }

  private isIn(state: State, step: Step): boolean {
    return state.some((pending) => this.holds(pending, step));
  }

  private holds(pending: Pending, step: Step): boolean {
    if (pending.kind === "running") return pending.blocks.some((block) => this.isIn(block, step));
    if (pending.kind !== "repeating") return step.index >= pending.first && step.index < pending.end;
    const { node, rounds } = pending;
    return this.holds(node, step) && (!node.times || rounds < this.conditions.rounds(node.times));
  }

  private walkTo(state: State, walk: Walk, entry: PathEntry): Transition | undefined {
    const position = state.findIndex((pending) => this.holds(pending, entry.step));
    const holder = state[position];
    const entered = holder && this.enter(holder, this.passAll(state.slice(0, position), walk), entry);
    return entered && this.passFollowers(reaching([...entered.state, ...state.slice(position + 1)], entered));
  }

  private enter(pending: Pending, walk: Walk, entry: PathEntry): Transition | undefined {
    switch (pending.kind) {
      case "step":
        return reaching([], walk, extended(walk.trail, entry));
      case "sequence":
        return this.walkTo(pending.nodes, walk, entry);
      case "either": {
        const position = pending.branches.findIndex(({ node }) => this.holds(node, entry.step));
        const status = this.conditions.branches(pending.branches, walk.trail)[position];
        const branch = status === "closed" ? undefined : pending.branches[position];
        return branch && this.enter(branch.node, intoBranch(walk, status), entry);
      }
      case "repeat":
        if (pending.times && this.conditions.rounds(pending.times) === 0) return undefined;
        return this.enter({ kind: "repeating", node: pending, rounds: 0 }, walk, entry);
      case "repeating": {
        const round = this.enter(pending.node.body, walk, entry);
        return round && reaching([...round.state, { ...pending, rounds: pending.rounds + 1 }], round);
      }
      case "parallel":
        return this.enter({ kind: "running", blocks: pending.nodes.map((node) => [node]) }, walk, entry);
      case "running": {
        const position = pending.blocks.findIndex((block) => this.isIn(block, entry.step));
        const moved = this.walkTo(pending.blocks[position] ?? [], walk, entry);
        if (!moved) return undefined;
        const blocks = pending.blocks.with(position, moved.state).filter((block) => block.length > 0);
        return reaching(blocks.length === 0 ? [] : [{ kind: "running", blocks }], moved);
      }
    }
  }

  /** Passes the responses and the user's steps right behind a request, so that they stand next to it in the path. */
  private passFollowers(transition: Transition): Transition {
    const [next, ...rest] = transition.state;
    const step = next?.kind === "step" ? this.test.steps[next.first] : undefined;
    if (!step || isAwaitedStep(step)) return transition;
    return this.passFollowers(reaching(rest, transition, extended(transition.trail, { step })));
  }

  private passAll(state: State, walk: Walk): Walk {
    return state.reduce((sofar, pending) => this.pass(pending, sofar), walk);
  }

  private pass(pending: Pending, walk: Walk): Walk {
    switch (pending.kind) {
      case "step": {
        const step = this.test.steps[pending.first];
        if (!step) return walk;
        const omitted = isRequestStep(step) ? [...walk.omitted, step] : walk.omitted;
        return {
          trail: extended(walk.trail, { step }),
          omitted,
          unexpectedBranches: walk.unexpectedBranches,
        };
      }
      case "sequence":
      case "parallel":
        return this.passAll(pending.nodes, walk);
      case "either":
        return this.passShortestBranch(pending.branches, walk);
      case "repeat":
        return this.pass({ kind: "repeating", node: pending, rounds: 0 }, walk);
      case "repeating": {
        // One omitted round stands for all that are missing.
        const { node, rounds } = pending;
        return rounds < (node.times ? this.conditions.rounds(node.times) : 1)
          ? this.pass(node.body, walk)
          : walk;
      }
      case "running":
        return this.passAll(pending.blocks.flat(), walk);
    }
  }

  private passShortestBranch(branches: readonly Branch[], walk: Walk): Walk {
    const statuses = this.conditions.branches(branches, walk.trail);
    const walks = flatMap(branches, ({ node }, position) =>
      statuses[position] === "closed" ? [] : [this.pass(node, intoBranch(walk, statuses[position]))],
    );
    walks.sort((a, b) => a.omitted.length - b.omitted.length || a.unexpectedBranches - b.unexpectedBranches);
    return walks[0] ?? walk;
  }
}

function extended(previous: Trail | undefined, { step, event, fit, chunk }: PathEntry): Trail {
  return { step, event, fit, chunk, previous };
}

function reaching(state: State, walk: Walk, trail = walk.trail): Transition {
  return { trail, omitted: walk.omitted, unexpectedBranches: walk.unexpectedBranches, state };
}

function intoBranch(walk: Walk, status: BranchStatus | undefined): Walk {
  return status === "unexpected" ? { ...walk, unexpectedBranches: walk.unexpectedBranches + 1 } : walk;
}
