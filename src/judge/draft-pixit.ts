/** Reads PIXIT values off the traffic, where the rules say that they are found. */
import { observedMessagesOf, type UeTraffic } from "../flows/exchange.js";
import { sameValue } from "../protocols/equality.js";
import type { Parameter } from "../rules/model.js";
import { Candidates } from "./match/candidates.js";
import { allHold, find } from "./evaluation/evaluate.js";
import { MessageContext } from "./evaluation/message-context.js";
import type { Settings } from "./settings.js";

export interface DraftValue {
  readonly value: string;
  readonly frame: number;
  readonly from: "UE" | "SS";
  readonly field: string;
}

export interface DraftParameter {
  readonly parameter: Parameter;
  /** The distinct values of the best place that has any, in the order in which they were seen. */
  readonly values: readonly DraftValue[];
}

export function draftPixit(ues: readonly UeTraffic[], settings: Settings): DraftParameter[] {
  const contexts = ues.flatMap((traffic) =>
    new Candidates(traffic, settings).list.flatMap((exchange) =>
      observedMessagesOf(exchange).map((observed) => ({
        observed,
        context: new MessageContext({ settings, traffic, boundSteps: [] }, { exchange, observed }),
      })),
    ),
  );
  const valuesAt = (
    { from, path, predicates }: Parameter["foundAt"][number],
    kind: Parameter["kind"],
  ): DraftValue[] => {
    const values: DraftValue[] = [];
    for (const { observed, context } of contexts) {
      const field =
        observed.sender === from && allHold(predicates, context) ? find(path, context).fields[0] : undefined;
      const value = field?.secret ? undefined : field?.value;
      if (!field || !value || values.some((known) => sameValue(kind, known.value, value))) continue;
      values.push({ value, frame: observed.message.last.frame, from, field: field.name });
    }
    return values;
  };
  return settings.rules.parameters.map((parameter) => ({
    parameter,
    values:
      parameter.foundAt.map((place) => valuesAt(place, parameter.kind)).find((values) => values.length > 0) ??
      [],
  }));
}
