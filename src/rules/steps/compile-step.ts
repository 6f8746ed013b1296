/** One step as it is typed, to a step with its table derived and its callers' overrides applied. */
import { ANY_PROTOCOL, parseMessageName } from "../../protocols/protocols.js";
import { compilePredicates } from "../predicates/compile-predicates.js";
import { deriveTable, type SharedConditions } from "../tables/derive-table.js";
import type { Library } from "../read/library.js";
import { timerStart, type MessageStep, type NeverStep, type Step, type UserStep } from "../model.js";
import type { NodeSpec } from "../read/schema.js";
import type { Site } from "../read/site.js";
import { keyOf, overridesOf, resolveStepName, withResolvedSteps, type Call, type Override } from "./calls.js";
import type { Enclosure } from "./tree.js";

/** Where a step stands in its test case. */
export interface StepScope {
  readonly library: Library;
  /** The outermost first. */
  readonly calls: readonly Call[];
  readonly enclosures: readonly Enclosure[];
  /** Those of the test case and of the calls, each with the place that sets it. */
  readonly conditions: readonly SharedConditions[];
  readonly edition?: string | undefined;
}

type Common = Omit<UserStep, "kind">;

class StepSource {
  /** The step itself, then what its callers give for it. The last that has a key decides. */
  readonly layers: readonly { spec: Override; site: Site }[];

  constructor(
    readonly spec: NodeSpec,
    readonly site: Site,
    label: string,
    readonly scope: StepScope,
  ) {
    this.layers = [{ spec, site }, ...overridesOf(label, scope.calls)];
  }

  value<Key extends keyof Override>(key: Key): Override[Key] {
    return this.layerWith(key).spec[key];
  }

  siteOf(key: keyof Override): Site {
    return this.layerWith(key).site.at(key);
  }

  /** What a caller's `with` gives, and not the step itself. */
  given<Key extends keyof Override>(key: Key): Override[Key] | undefined {
    return this.layerWith(key) === this.layers[0] ? undefined : this.value(key);
  }

  private layerWith(key: keyof Override): { spec: Override; site: Site } {
    return this.layers.findLast(({ spec }) => spec[key] !== undefined) ?? { spec: {}, site: this.site };
  }
}

function commonOf(source: StepSource, label: string, index: number): Common {
  const { spec, site, scope } = source;
  const { library, calls, enclosures, edition } = scope;
  const caller = calls.find((call) => call.spec.id !== undefined);
  const labelled = caller ?? { spec, site };
  const { erratum } = library.erratum(labelled.spec.erratum, labelled.site);
  const key = keyOf(label, calls);
  const starts = source.value("starts") ?? [];
  for (const timer of starts) library.timers.need(timer, source.siteOf("starts"));
  // A call's text stands for the whole procedure, so a later message of it keeps a text of its own.
  const callText = calls.find(
    (call) => call.spec.text !== undefined && (call.first === index || spec.text === undefined),
  );
  return {
    // An observation is recorded by its label, so it cannot share one with messages.
    id: spec.observe === undefined ? (labelled.spec.id ?? label) : key,
    key,
    index,
    description:
      source.given("text") ??
      spec.action ??
      spec.observe ??
      spec.todo ??
      callText?.spec.text ??
      spec.text ??
      "",
    purposes: source.given("tp") ?? calls.find((call) => call.spec.tp)?.spec.tp ?? spec.tp ?? [],
    place: labelled.site.place,
    errata: erratum === undefined ? [] : [erratum],
    enclosures,
    starts,
    ...(edition === undefined ? {} : { edition }),
  };
}

function messageKindOf(
  source: StepSource,
  key: "message" | "never",
): Pick<MessageStep, "from" | "protocol" | "start" | "knownBy" | "outranks"> {
  const { spec, site, scope } = source;
  const { protocol, start } = parseMessageName(spec[key] ?? "") ?? { protocol: "sip", start: "" };
  if (start === "") site.at(key).complain(`expected ${ANY_PROTOCOL}, and a method or status`);
  if (!spec.from) site.complain('a message needs "from"');
  const knownBy = compilePredicates(source.value("known-by"), scope.library, source.siteOf("known-by"));
  return {
    from: spec.from ?? "UE",
    protocol,
    start,
    knownBy: withResolvedSteps(knownBy, scope.calls),
    outranks: source.value("outranks") ?? [],
  };
}

function isAnswer(start: string): boolean {
  return /^\d/.test(start) || start === "ACK";
}

function neverStep(source: StepSource, common: Common): NeverStep {
  const { spec, site, scope } = source;
  const kind = messageKindOf(source, "never");
  if (isAnswer(kind.start))
    site.at("never").complain('"never" takes a request; a wrong response fails its own step');
  scope.library.timers.need(spec.within ?? "guard", site.at("within"));
  return { ...common, ...kind, kind: "never", within: spec.within ?? "guard" };
}

function messageStep(source: StepSource, common: Common): MessageStep {
  const { spec, site, scope } = source;
  const { library, calls } = scope;
  const kind = messageKindOf(source, "message");
  if (isAnswer(kind.start) !== (spec.answers !== undefined))
    site.complain('"answers" is needed by a response or an ACK, and by nothing else');
  if (spec.chunks && kind.protocol !== "msrp") site.at("chunks").complain("only MSRP has chunks");
  const [table, timer] = [source.value("table"), source.value("timer")];
  if (timer) library.timers.need(timer.name, source.siteOf("timer"));
  const added = source.layers.flatMap((layer) => layer.spec["add-conditions"] ?? []);
  const conditions = [...(source.value("conditions") ?? []), ...added];
  const derived = deriveTable(
    table,
    conditions,
    library,
    source.siteOf("table"),
    source.siteOf("conditions"),
    scope.conditions,
  );
  const resolved = (name: string | undefined): string | undefined => name && resolveStepName(name, calls);
  return {
    ...common,
    ...kind,
    kind: "message",
    answers: spec.answers === undefined ? undefined : resolveStepName(`./${spec.answers}`, calls),
    after: resolved(source.value("after")),
    chunks: spec.chunks,
    dialog: source.value("dialog") ?? calls.findLast((call) => call.spec.dialog !== undefined)?.spec.dialog,
    waitsOnUser: source.value("waits-on-user") ?? false,
    timer: timer && {
      name: timer.name,
      startedBy: resolved(timer["started-by"]) ?? timerStart(timer.name),
      lateFrom: resolved(timer["late-from"]),
      due: timer.due,
    },
    table,
    rows: withResolvedSteps(derived.rows, calls),
    errata: [...common.errata, ...derived.errata],
  };
}

export function compileStep(
  spec: NodeSpec,
  label: string,
  index: number,
  site: Site,
  scope: StepScope,
): Step {
  const source = new StepSource(spec, site, label, scope);
  const common = commonOf(source, label, index);
  if (spec.action !== undefined) return { ...common, kind: "action" };
  if (spec.observe !== undefined) return { ...common, kind: "observation" };
  if (spec.never !== undefined) return neverStep(source, common);
  if (spec.todo === undefined) return messageStep(source, common);
  site.warn(`to do: ${spec.todo}`);
  return { ...common, kind: "todo" };
}
