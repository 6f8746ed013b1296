/** What a core rule sees of one message: its decoded fields, and the computed ones as they are asked for. */
import { append } from "../../common/grouping.js";
import { memo } from "../../common/memo.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import { computed, amended, group, hiddenBy } from "../../protocols/build-field.js";
import type { Field } from "../../protocols/field.js";
import { COMPUTED_GROUPS } from "../../rules/core/computed-fields.js";
import type { Predicate } from "../../rules/model.js";
import type { FieldPath } from "../../rules/path.js";
import { pathsOf } from "../../rules/references.js";
import {
  evaluatorOf,
  type DecodedMessage,
  type EvaluationContext,
  type Outcome,
} from "../evaluation/evaluate.js";
import { Unknown, type Computed, type One } from "./scope.js";

/** A group of computed fields, such as `flow`. */
export interface ComputedGroup {
  readonly name: string;
  /** `focus` is the field that a rule with `each` is being applied to. */
  compute(field: string, focus: Field | undefined): Computed;
}

export function isComputedPath({ segments }: FieldPath): boolean {
  return Object.hasOwn(COMPUTED_GROUPS, segments[0]?.name ?? "");
}

const preparedOf = memo((predicate: Predicate) => ({
  computedNames: pathsOf(predicate).flatMap((one) =>
    isComputedPath(one) ? (one.segments[1]?.name ?? []) : [],
  ),
  evaluator: evaluatorOf(predicate),
}));

const NO_FIELDS: readonly Field[] = [];

export function fieldsOfComputed(
  group: string,
  name: string,
  value: Exclude<Computed, Unknown>,
): readonly Field[] {
  if (value === undefined) return NO_FIELDS;
  const shape = COMPUTED_GROUPS[group]?.[name]?.[0];
  const kind = typeof shape === "string" ? shape : "text";
  const values = Array.isArray(value) ? (value as readonly (One | undefined)[]) : [value as One];
  return values
    .filter((one) => one !== undefined)
    .map((one) => (typeof one === "object" ? amended(one, { name }) : computed(name, kind, one)));
}

export class RuleContext implements EvaluationContext {
  private readonly values = new Map<string, readonly Field[] | Unknown>();
  private readonly computedFields: Field[] = [];
  private focused: Map<Field, RuleContext> | undefined;
  private self: readonly DecodedMessage[] | undefined;

  constructor(
    private readonly base: EvaluationContext,
    /** Missing where the rule reads only computed fields. */
    readonly tree: Field | undefined,
    private readonly group: ComputedGroup,
    private readonly focus?: Field,
    readonly passedOver?: readonly Field[],
  ) {}

  get settings(): EvaluationContext["settings"] {
    return this.base.settings;
  }

  /** Sees only one of several fields at a path. */
  focusedOn(focus: Field, all: readonly Field[]): RuleContext {
    // Many rules are about the same single part or section, and share what is computed for it.
    const shared = all.length === 1 ? (this.focused ??= new Map<Field, RuleContext>()) : undefined;
    const context =
      shared?.get(focus) ??
      new RuleContext(
        this.base,
        this.tree,
        this.group,
        focus,
        all.filter((field) => field !== focus),
      );
    shared?.set(focus, context);
    return context;
  }

  evaluate(predicate: Predicate): Outcome {
    const { computedNames, evaluator } = preparedOf(predicate);
    for (const name of computedNames) {
      const value = this.values.get(name) ?? this.compute(name);
      if (value instanceof Unknown) return { state: "hidden", cause: value.cause };
    }
    return evaluator(this);
  }

  messages(reference: FieldPath["message"]): readonly DecodedMessage[] | "unseen" {
    return reference === "self" ? (this.self ??= this.withComputedFields()) : this.base.messages(reference);
  }

  earlierRequests(path: FieldPath, field: Field): readonly ObservedMessage[] {
    return this.base.earlierRequests(path, field);
  }

  clocks(): Iterable<number> {
    return this.base.clocks();
  }

  private compute(name: string): readonly Field[] | Unknown {
    const result = this.group.compute(name, this.focus);
    const value = result instanceof Unknown ? result : fieldsOfComputed(this.group.name, name, result);
    this.values.set(name, value);
    if (!(value instanceof Unknown)) append(this.computedFields, value);
    return value;
  }

  private withComputedFields(): DecodedMessage[] {
    const children = [...(this.tree?.children ?? []), group(this.group.name, undefined, this.computedFields)];
    const tree = hiddenBy(group("", undefined, children), this.tree?.hidden);
    return [{ tree }];
  }
}
