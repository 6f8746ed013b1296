/** Which core rules a message gets, and what they find in it. */
import { memo } from "../../common/memo.js";
import { UNREADABLE } from "../../flows/exchange.js";
import { hasWholeContent } from "../../flows/hops/legs.js";
import { fieldAt } from "../../protocols/field.js";
import type { FLOW } from "../../rules/core/computed-fields.js";
import { selects, type CoreRule, type Side } from "../../rules/core/model.js";
import { isContentPath } from "../../rules/path.js";
import { pathsOf } from "../../rules/references.js";
import type { EvaluationContext } from "../evaluation/evaluate.js";
import { applyRules, type Breach, type Listener } from "./apply-rule.js";
import { FLOW_FIELDS } from "./flow-fields/all.js";
import { RuleContext } from "./rule-context.js";
import type { FlowScope } from "./scope.js";
import { merged } from "../../common/merged.js";

/** Bounds the lists kept for a capture full of made-up methods. */
const MOST_KINDS_REMEMBERED = 1000;

export interface Sides {
  readonly from: Side;
  readonly to: Side;
}

const readsContent = memo(({ guards, rows }: CoreRule) =>
  [...guards, ...rows].flatMap(pathsOf).some(isContentPath),
);

/** Such a rule has nothing to say of the many messages without a body. */
const needsBody = memo(
  ({ each, guards, problems, about }: CoreRule) =>
    (each !== undefined && isContentPath(each)) ||
    (problems !== undefined && about?.startsWith("body") === true) ||
    guards.some(
      ({ path, check, optional }) =>
        isContentPath(path) &&
        !optional &&
        ["present", "one-of", "includes", "at-least"].includes(check.kind),
    ),
);

export function fitsSides({ from, to }: CoreRule, sides: Sides): boolean {
  return (from ?? sides.from) === sides.from && (to ?? sides.to) === sides.to;
}

/** Core rules by the kind of message that they are about. */
export class RuleIndex {
  private readonly byKind = new Map<string, CoreRule[]>();

  constructor(private readonly rules: readonly CoreRule[]) {}

  for({ observed, exchange }: FlowScope, sides: Sides): readonly CoreRule[] {
    const { message } = observed;
    const isWhole = hasWholeContent(observed, exchange);
    const hasBody = observed.tree.hidden !== undefined || fieldAt(observed.tree, "body") !== undefined;
    const key = `${message.protocol} ${message.start} ${exchange.method ?? ""} ${sides.from} ${sides.to} ${String(isWhole)} ${String(hasBody)}`;
    const known = this.byKind.get(key);
    if (known) return known;
    const rules = this.rules.filter(
      (rule) =>
        rule.messages.some((selector) => selects(selector, message, exchange.method)) &&
        fitsSides(rule, sides) &&
        (hasBody || !needsBody(rule)) &&
        (rule.problems !== undefined || (message.start !== UNREADABLE && (isWhole || !readsContent(rule)))),
    );
    if (this.byKind.size < MOST_KINDS_REMEMBERED) this.byKind.set(key, rules);
    return rules;
  }
}

export function applyToMessage(
  rules: readonly CoreRule[],
  scope: FlowScope,
  base: EvaluationContext,
  tell?: Listener,
): Breach[] {
  const context = new RuleContext(base, scope.observed.tree, {
    name: "flow",
    compute: (name, focus) =>
      FLOW_FIELDS[name as keyof typeof FLOW](focus ? merged(scope, { focus }) : scope),
  });
  return applyRules(rules, context, tell);
}
