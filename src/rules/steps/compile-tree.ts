/** Nested groups of steps and calls of procedures, to a tree over a flat list of steps. */
import { compilePredicates } from "../predicates/compile-predicates.js";
import type { Library } from "../read/library.js";
import { isRequestStep, type Step, type TestCase } from "../model.js";
import type { BranchSpec, NodeSpec } from "../read/schema.js";
import type { Site } from "../read/site.js";
import { keyOf, withResolvedSteps, type Call } from "./calls.js";
import { compileStep, type StepScope } from "./compile-step.js";
import { compileRecognition, joinRecognitions, type Recognition } from "./recognition.js";
import { withEffectsOfUserSteps } from "./user-steps.js";
import type { Branch, Enclosure, StepNode, Times } from "./tree.js";

const STEP_KINDS = ["message", "never", "action", "observe", "todo"] as const;
const NODE_KINDS = [...STEP_KINDS, "procedure", "either", "optional", "repeat", "parallel"] as const;
type NodeKind = (typeof NODE_KINDS)[number];

/** Keys that ask for a check, which on any other kind of step would silently not be made. */
const KINDS_WITH: readonly [key: keyof NodeSpec, kinds: readonly NodeKind[]][] = [
  ["table", ["message", "todo"]],
  ["conditions", ["message", "todo", "procedure"]],
  ["add-conditions", ["message", "todo"]],
  ["known-by", ["message", "never", "todo"]],
  ["outranks", ["message", "never", "todo"]],
  ["chunks", ["message", "todo"]],
  ["timer", ["message", "todo"]],
  ["after", ["message", "todo"]],
  ["dialog", ["message", "todo", "procedure"]],
  ["within", ["never", "todo"]],
  ["starts", STEP_KINDS],
  ["times", ["repeat"]],
  ["with", ["procedure", "todo"]],
  ["tp", [...STEP_KINDS, "procedure"]],
];

type Body = {
  [Kind in StepNode["kind"]]: Omit<Extract<StepNode, { kind: Kind }>, "id" | "first" | "end">;
}[StepNode["kind"]];

class TreeCompiler {
  readonly steps: Step[] = [];
  readonly recognitions: Recognition[] = [];
  private nodeCount = 0;

  constructor(private readonly library: Library) {}

  sequence(specs: readonly NodeSpec[], site: Site, scope: StepScope): StepNode {
    return this.group("sequence", scope, (inner) => ({
      kind: "sequence",
      nodes: specs.map((spec, part) => this.node(spec, site.at(part), inner(part))),
    }));
  }

  /** `build` compiles the group's parts, each in the scope that it is given for that part. */
  private group(
    kind: Enclosure["kind"],
    scope: StepScope,
    build: (inner: (part: number) => StepScope) => Body,
  ): StepNode {
    const [id, first] = [this.nodeCount++, this.steps.length];
    const body = build((part) => ({ ...scope, enclosures: [...scope.enclosures, { kind, part }] }));
    return { ...body, id, first, end: this.steps.length };
  }

  private node(spec: NodeSpec, site: Site, scope: StepScope): StepNode {
    const [kind, otherKind] = NODE_KINDS.filter((one) => spec[one] !== undefined);
    if (!kind || otherKind) {
      site.complain(`a step needs exactly one of: ${NODE_KINDS.join(", ")}`);
      return this.sequence([], site, scope);
    }
    for (const [key, kinds] of KINDS_WITH) {
      if (spec[key] !== undefined && !kinds.includes(kind))
        site.at(key).complain(`"${key}" has no effect beside "${kind}"`);
    }
    const { either, optional, repeat, parallel, procedure } = spec;
    const inside = site.at(kind);
    if (either) return this.either(either, inside, scope);
    if (optional) return this.optional(optional, inside, scope);
    if (procedure !== undefined) return this.call({ procedure, spec, site, first: this.steps.length }, scope);
    if (repeat) {
      const times = this.times(spec.times, site.at("times"));
      return this.group("repeat", scope, (inner) => ({
        kind: "repeat",
        body: this.sequence(repeat, inside, inner(0)),
        times,
      }));
    }
    if (parallel) {
      return this.group("parallel", scope, (inner) => ({
        kind: "parallel",
        nodes: parallel.map((block, part) =>
          this.sequence(block.steps, inside.at(part, "steps"), inner(part)),
        ),
      }));
    }
    if (spec.id === undefined) {
      site.complain("a step needs an id");
      return this.sequence([], site, scope);
    }
    const first = this.steps.length;
    this.steps.push(compileStep(spec, spec.id, first, site, scope));
    return { kind: "step", id: this.nodeCount++, first, end: first + 1 };
  }

  /** A run's path is chosen by its requests, and by a response that a branch begins with. */
  private canBeChosen({ first, end }: StepNode): boolean {
    const steps = this.steps.slice(first, end);
    return steps.some(isRequestStep) || steps[0]?.kind === "message";
  }

  private either(specs: readonly BranchSpec[], site: Site, scope: StepScope): StepNode {
    let silentBranches = 0;
    return this.group("either", scope, (inner) => ({
      kind: "either",
      branches: specs.map((spec, part) => {
        const branch = this.branch(spec, site.at(part), site.at(part, "steps"), inner(part));
        const hasCondition = spec.if ?? spec["only-if"] ?? spec.pics;
        if (!hasCondition && !this.canBeChosen(branch.node) && ++silentBranches > 1)
          site
            .at(part)
            .complain(
              'this branch is unreachable: like an earlier one, it has neither a request nor an "if"',
            );
        return branch;
      }),
    }));
  }

  private optional(steps: NodeSpec[], site: Site, scope: StepScope): StepNode {
    return this.group("either", scope, (inner) => {
      const taken = this.branch({ steps }, site, site, inner(0));
      if (!this.canBeChosen(taken.node)) site.warn("an option without a request is always taken");
      return { kind: "either", branches: [taken, this.branch({ steps: [] }, site, site, inner(1))] };
    });
  }

  private branch(spec: BranchSpec, site: Site, stepsSite: Site, scope: StepScope): Branch {
    const predicates = (key: "if" | "only-if"): Branch["onlyIf"] =>
      withResolvedSteps(compilePredicates(spec[key], this.library, site.at(key)), scope.calls);
    const pics = Object.entries(spec.pics ?? {}).map(
      ([name, isSupported]) =>
        [this.library.parameterName(name, site.at("pics", name)), isSupported] as const,
    );
    return {
      node: this.sequence(spec.steps, stepsSite, { ...scope, edition: spec.edition ?? scope.edition }),
      expectedIf: predicates("if"),
      onlyIf: predicates("only-if"),
      pics: Object.fromEntries(pics),
      place: site.place,
    };
  }

  private times(spec: NodeSpec["times"], site: Site): Times | undefined {
    if (spec === undefined) return undefined;
    const times = typeof spec === "number" ? { default: spec } : spec;
    const { parameter, minus = 0 } = { parameter: undefined, minus: undefined, ...times };
    if (times.default - minus < 1) site.complain("a repeat must come at least once");
    return {
      default: times.default,
      parameter: parameter && this.library.parameterName(parameter, site),
      minus,
    };
  }

  private call(call: Call, scope: StepScope): StepNode {
    const { procedure: name, spec, site } = call;
    const procedure = this.library.procedures.need(name, site.at("procedure"));
    const isCycle = scope.calls.some((outer) => outer.procedure === name);
    if (isCycle) site.at("procedure").complain(`procedure ${name} calls itself`);
    if (!procedure || isCycle) return this.sequence([], site, scope);
    const calls = [...scope.calls, call];
    const conditions = [...scope.conditions, { names: spec.conditions ?? [], site: site.at("conditions") }];
    const inner = { ...scope, calls, conditions };
    const node = this.sequence(procedure.spec.steps, procedure.site.at("steps"), inner);
    this.recognitions.push(
      compileRecognition(procedure.spec.recognise, procedure.site.at("recognise"), inner),
    );
    for (const label of Object.keys(spec.with ?? {})) {
      if (!this.steps.slice(node.first).some(({ key }) => key === keyOf(label, calls)))
        site.at("with", label).complain(`procedure ${name} has no step ${label}`);
    }
    return node;
  }
}

/** `conditions` are those that the test case sets for all of its steps. */
export function compileSteps(
  specs: readonly NodeSpec[],
  library: Library,
  site: Site,
  conditions: StepScope["conditions"] = [],
): Pick<TestCase, "steps" | "tree"> & Recognition {
  const compiler = new TreeCompiler(library);
  const tree = compiler.sequence(specs, site, { library, calls: [], enclosures: [], conditions });
  return {
    steps: withEffectsOfUserSteps(compiler.steps, tree),
    tree,
    ...joinRecognitions(compiler.recognitions),
  };
}
