/** Holds one leg of a conversation against the rules that follow an SDS or a file across messages. */
import type { Leg } from "../../flows/hops/legs.js";
import { CONVERSATION, type CoreRule } from "../../rules/core/model.js";
import type { EvaluationContext } from "../evaluation/evaluate.js";
import type { Settings } from "../settings.js";
import { applyRules, type Breach, type Listener } from "./apply-rule.js";
import { computeLegField, type ConversationScope } from "./leg-fields.js";
import { fitsSides } from "./message-rules.js";
import { RuleContext } from "./rule-context.js";

export function isAboutConversations({ messages }: CoreRule): boolean {
  return messages[0]?.protocol === CONVERSATION;
}

export function applyToLeg(
  rules: readonly CoreRule[],
  leg: Leg,
  scope: ConversationScope,
  settings: Settings,
  tell?: Listener,
): Breach[] {
  const base: EvaluationContext = {
    settings,
    messages: () => [],
    earlierRequests: () => [],
    clocks: () => [],
  };
  const context = new RuleContext(base, undefined, {
    name: "leg",
    compute: (name) => computeLegField(name, leg, scope),
  });
  const sides = { from: scope.senderOf(leg.message).side, to: scope.receiverOf(leg.message).side };
  return applyRules(
    rules.filter((rule) => fitsSides(rule, sides)),
    context,
    tell,
  );
}
