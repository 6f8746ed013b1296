/** Nested alternatives, options, repeats and procedures, to a list of steps that know their successors. */
import { ANY_PROTOCOL, parseMessageName } from "../protocols/protocols.js";
import { compilePredicates } from "./compile-predicates.js";
import { deriveTable } from "./derive-table.js";
import type { Library } from "./library.js";
import {
  isRequestStep,
  type Predicate,
  type MessageStep,
  type Step,
  type TestCase,
  type UserStep,
} from "./model.js";
import type { NodeSpec } from "./schema.js";
import type { Site } from "./site.js";

const NODE_KINDS = [
  "message",
  "action",
  "observe",
  "todo",
  "procedure",
  "either",
  "optional",
  "repeat",
] as const;
type NodeKind = (typeof NODE_KINDS)[number];

/** Keys that ask for a check, which on any other kind of step would silently not be made. */
const KINDS_WITH: readonly [key: keyof NodeSpec, kinds: readonly NodeKind[]][] = [
  ["table", ["message", "todo"]],
  ["conditions", ["message", "todo"]],
  ["known-by", ["message", "todo"]],
  ["chunks", ["message", "todo"]],
  ["timer", ["message", "todo"]],
  ["with", ["procedure", "todo"]],
  ["tp", ["message", "action", "observe", "todo", "procedure"]],
];

/** The step that calls a generic procedure. */
interface Call {
  readonly spec: NodeSpec;
  readonly site: Site;
  readonly id: string;
}

interface Context {
  readonly call?: Call;
  readonly branchIf: readonly Predicate[];
}

type Common = Omit<UserStep, "kind" | "description">;

/** The successor lists that still wait for what comes next. */
type OpenEnds = number[][];

class StepCompiler {
  readonly steps: Step[] = [];

  constructor(private readonly library: Library) {}

  sequence(specs: readonly NodeSpec[], site: Site, ends: OpenEnds, context: Context): OpenEnds {
    return specs.reduce(
      (open, spec, index) =>
        this.node(spec, site.at(index), open, index === 0 ? context : { ...context, branchIf: [] }),
      ends,
    );
  }

  private node(spec: NodeSpec, site: Site, ends: OpenEnds, context: Context): OpenEnds {
    const [kind, otherKind] = NODE_KINDS.filter((one) => spec[one] !== undefined);
    if (!kind || otherKind) {
      site.complain(`a step needs exactly one of: ${NODE_KINDS.join(", ")}`);
      return ends;
    }
    for (const [key, kinds] of KINDS_WITH) {
      if (spec[key] !== undefined && !kinds.includes(kind))
        site.at(key).complain(`"${key}" has no effect beside "${kind}"`);
    }
    if (spec.either) return this.either(spec.either, site.at("either"), ends, context);
    if (spec.optional) return this.optional(spec.optional, site.at("optional"), ends, context);
    if (spec.repeat) {
      const entries: number[] = [];
      const exits = this.sequence(spec.repeat, site.at("repeat"), [...ends, entries], context);
      for (const exit of exits) if (exit !== entries) exit.push(...entries);
      return exits;
    }
    if (spec.id === undefined) {
      site.complain("a step needs an id");
      return ends;
    }
    if (spec.procedure !== undefined)
      return this.procedure(spec.procedure, { spec, site, id: spec.id }, ends, context);

    const next: number[] = [];
    for (const end of ends) end.push(this.steps.length);
    this.steps.push(this.step(spec, spec.id, site, next, context));
    return [next];
  }

  /** Only requests choose a path: a response follows its request, and a user's step leaves no packet. */
  private hasRequestFrom(index: number): boolean {
    return this.steps.slice(index).some(isRequestStep);
  }

  private either(
    branches: NonNullable<NodeSpec["either"]>,
    site: Site,
    ends: OpenEnds,
    context: Context,
  ): OpenEnds {
    let silentBranches = 0;
    return branches.flatMap((branch, index) => {
      const [at, first] = [site.at(index), this.steps.length];
      const branchIf = compilePredicates(branch.if, this.library, at.at("if"));
      const exits = this.sequence(branch.steps, at.at("steps"), ends, { ...context, branchIf });
      if (!branch.if && !this.hasRequestFrom(first) && ++silentBranches > 1)
        at.complain('this branch is unreachable: like an earlier one, it has neither a request nor an "if"');
      return exits;
    });
  }

  private optional(specs: readonly NodeSpec[], site: Site, ends: OpenEnds, context: Context): OpenEnds {
    const first = this.steps.length;
    const exits = this.sequence(specs, site, ends, context);
    if (!this.hasRequestFrom(first)) site.warn("an option without a request is always taken");
    return [...ends, ...exits];
  }

  private procedure(name: string, call: Call, ends: OpenEnds, context: Context): OpenEnds {
    const procedure = this.library.procedures.need(name, call.site.at("procedure"));
    if (context.call) call.site.complain("a procedure cannot call a procedure");
    if (!procedure || context.call) return ends;
    const exits = this.sequence(procedure.spec.steps, procedure.site.at("steps"), ends, { ...context, call });
    for (const label of Object.keys(call.spec.with ?? {})) {
      if (!this.steps.some((step) => step.key === keyOf(label, call))) {
        call.site.at("with", label).complain(`procedure ${name} has no step ${label}`);
      }
    }
    return exits;
  }

  private step(spec: NodeSpec, label: string, site: Site, next: number[], { call, branchIf }: Context): Step {
    const labelled = call?.spec ?? spec;
    const { erratum } = this.library.erratum(labelled.erratum, call?.site ?? site);
    const common: Common = {
      id: call?.id ?? label,
      key: keyOf(label, call),
      purposes: labelled.tp ?? [],
      place: (call?.site ?? site).place,
      errata: erratum === undefined ? [] : [erratum],
      next,
      branchIf,
    };
    if (spec.action !== undefined) return { ...common, kind: "action", description: spec.action };
    if (spec.observe !== undefined) return { ...common, kind: "observation", description: spec.observe };
    if (spec.todo === undefined) return this.message(spec, label, site, common, call);
    site.warn(`to do: ${spec.todo}`);
    return { ...common, kind: "todo", description: spec.todo };
  }

  private message(spec: NodeSpec, label: string, site: Site, common: Common, call?: Call): MessageStep {
    const { protocol, start } = parseMessageName(spec.message ?? "") ?? { protocol: "sip", start: "" };
    if (start === "") site.at("message").complain(`expected ${ANY_PROTOCOL}, and a method or status`);
    if (!spec.from) site.complain('a message needs "from"');
    if ((/^\d/.test(start) || start === "ACK") !== (spec.answers !== undefined)) {
      site.complain('"answers" is needed by a response or an ACK, and by nothing else');
    }
    const given = call?.spec.with?.[label];
    const { table, conditions = [], "known-by": knownBy } = { ...spec, ...given };
    const siteOf = (key: "table" | "conditions" | "known-by"): Site =>
      (call && given?.[key] !== undefined ? call.site.at("with", label) : site).at(key);
    const derived = deriveTable(table, conditions, this.library, siteOf("table"), siteOf("conditions"));
    const { timer } = spec;
    if (spec.chunks && protocol !== "msrp") site.at("chunks").complain("only MSRP has chunks");
    if (timer) this.library.timers.need(timer.name, site.at("timer"));
    return {
      ...common,
      kind: "message",
      description: call?.spec.text ?? spec.text ?? "",
      from: spec.from ?? "UE",
      protocol,
      start,
      answers: spec.answers === undefined ? undefined : keyOf(spec.answers, call),
      chunks: spec.chunks,
      knownBy: compilePredicates(knownBy, this.library, siteOf("known-by")),
      waitsOnUser: spec["waits-on-user"] ?? false,
      timer: timer && {
        name: timer.name,
        startedBy: timer["started-by"],
        lateFrom: timer["late-from"],
        due: timer.due,
      },
      table,
      rows: derived.rows,
      errata: [...common.errata, ...derived.errata],
    };
  }
}

function keyOf(label: string, call: Call | undefined): string {
  return call ? `${call.id}/${label}` : label;
}

/** A message that directly follows a user's action has no deadline, whether or not its step says so. */
function markWaitsOnUser(steps: readonly Step[]): Step[] {
  const afterAction = new Set(steps.flatMap((step) => (step.kind === "action" ? step.next : [])));
  return steps.map((step, index) => {
    if (step.kind !== "message" || !afterAction.has(index)) return step;
    // Behind an option, the step may as well follow a message, and is then due.
    const followsMessage = steps.some((other) => other.kind === "message" && other.next.includes(index));
    return followsMessage ? step : { ...step, waitsOnUser: true };
  });
}

export function compileSteps(
  specs: readonly NodeSpec[],
  library: Library,
  site: Site,
): Pick<TestCase, "steps" | "firstSteps"> {
  const compiler = new StepCompiler(library);
  const firstSteps: number[] = [];
  for (const end of compiler.sequence(specs, site, [firstSteps], { branchIf: [] }))
    end.push(compiler.steps.length);
  return { steps: markWaitsOnUser(compiler.steps), firstSteps };
}
