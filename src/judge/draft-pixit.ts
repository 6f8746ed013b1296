/** Reads PIXIT values off the traffic, where the rules say that they are found. */
import { observedMessagesOf, type ObservedMessage, type UeTraffic } from "../flows/exchange.js";
import { sameValue } from "../protocols/fields/equality.js";
import { roleOf } from "../protocols/protocols.js";
import type { Parameter, ValuePlace } from "../rules/model.js";
import { ClassifiedTraffic } from "./match/classified-traffic.js";
import { MessageContext } from "./evaluation/message-context.js";
import { signInsOf, valueAtPlace } from "./evaluation/stated-values.js";
import type { Settings, StatedValue } from "./settings.js";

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

function draftValue(
  { value, field }: Pick<StatedValue, "value" | "field">,
  { message, sender }: ObservedMessage,
): DraftValue {
  return { value, frame: message.last.frame, from: sender, field };
}

function distinct(values: readonly DraftValue[], { kind }: Parameter): DraftValue[] {
  const kept: DraftValue[] = [];
  for (const one of values) {
    if (!kept.some(({ value }) => sameValue(kind === "uri" ? kind : "text", value, one.value)))
      kept.push(one);
  }
  return kept;
}

/** What the SS states in a sign-in comes first, since `check` would take that too. */
export function draftPixit(ues: readonly UeTraffic[], settings: Settings): DraftParameter[] {
  const contexts = ues.flatMap((traffic) =>
    new ClassifiedTraffic(traffic, settings).mcdata.flatMap((exchange) =>
      observedMessagesOf(exchange).map((observed) => ({
        observed,
        context: new MessageContext({ settings, traffic, boundSteps: [] }, { exchange, observed }),
      })),
    ),
  );
  const signIns = ues.flatMap((traffic) => signInsOf(traffic, settings));
  const statedValues = ({ name }: Parameter): DraftValue[] =>
    signIns.flatMap(({ values }) => values.get(name) ?? []).map((one) => draftValue(one, one.observed));
  const valuesAt = (place: ValuePlace): DraftValue[] =>
    contexts.flatMap(({ observed, context }) => {
      const found = valueAtPlace(place, observed, context);
      return found ? draftValue(found, observed) : [];
    });
  return settings.rules.parameters.flatMap((parameter) => {
    const stated = statedValues(parameter);
    if (parameter.foundAt.length === 0 && !stated.some(({ from }) => from === "SS")) return [];
    const values = [stated, ...parameter.foundAt.map(valuesAt)].find(({ length }) => length > 0) ?? [];
    return { parameter, values: distinct(values, parameter) };
  });
}

/** Some labs use the SIP identity as the MCData ID, which makes it worth a trial on encrypted XML. */
export function sipIdentityOf(ues: readonly UeTraffic[]): string | undefined {
  const exchanges = ues.flatMap((traffic) => traffic.exchanges);
  return exchanges
    .find(({ sender, protocol }) => sender === "UE" && roleOf(protocol) === "signalling")
    ?.request?.value("header/From");
}
