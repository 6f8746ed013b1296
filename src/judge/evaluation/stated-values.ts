/** The PIXIT values that a captured sign-in states, where the rules say that they stand. */
import { groupBy } from "../../common/grouping.js";
import { memo } from "../../common/memo.js";
import { byFrame } from "../../common/stamp.js";
import { observedMessagesOf, type ObservedMessage, type UeTraffic } from "../../flows/exchange.js";
import { splitSignIns } from "../../protocols/sign-in/sign-ins.js";
import type { Parameter, ValuePlace } from "../../rules/model.js";
import { NO_PIXIT, Settings, type StatedValue } from "../settings.js";
import { allHold, type EvaluationContext } from "./evaluate.js";
import { find } from "./operands.js";

export interface SignInValues {
  /** The frame of its first message. It lasts until the next sign-in. */
  readonly from: number;
  /** By parameter. What this sign-in does not state, an earlier one of the SS may have. */
  readonly values: ReadonlyMap<string, StatedValue>;
}

/** The value that a message has at a place, if it is one for that place. */
export function valueAtPlace(
  { from, path, predicates, extract, as = "$1" }: ValuePlace,
  observed: ObservedMessage,
  context: EvaluationContext,
): { value: string; field: string } | undefined {
  const fields = observed.sender === from ? find(path, context).fields : [];
  if (fields.length === 0 || !allHold(predicates, context)) return undefined;
  const pattern = new RegExp(`^(?:${extract ?? "([^]+)"})$`);
  const field = fields.find(({ value, secret }) => !secret && pattern.test(value ?? ""));
  return field?.value ? { value: field.value.replace(pattern, as), field: field.name } : undefined;
}

/** Of the SS's places the first that has a value counts. Of the UE's, the one that it used first. */
function statedValue(
  parameter: Parameter,
  messages: readonly { observed: ObservedMessage; context: EvaluationContext }[],
): StatedValue | undefined {
  const firstAt = (place: ValuePlace): StatedValue[] => {
    for (const { observed, context } of messages) {
      const found = valueAtPlace(place, observed, context);
      if (found) return [{ ...found, parameter, observed, isDerived: place.as !== undefined }];
    }
    return [];
  };
  const rank = ({ observed }: StatedValue): number => (observed.sender === "UE" ? observed.at.frame : 0);
  return parameter.statedAt.flatMap(firstAt).sort((a, b) => rank(a) - rank(b))[0];
}

function readSignIns(traffic: UeTraffic, { rules }: Settings): SignInValues[] {
  const settings = new Settings(rules, NO_PIXIT);
  const alone = (observed: ObservedMessage): EvaluationContext => ({
    settings,
    messages: (reference) => (reference === "self" ? [observed] : []),
    earlierRequests: () => [],
    clocks: () => [],
  });
  const outsideSessions = traffic.exchanges.filter(({ session }) => !session).flatMap(observedMessagesOf);
  const byMessage = groupBy(
    outsideSessions.sort((a, b) => byFrame(a.at, b.at)),
    ({ message }) => message,
  );
  const signIns: SignInValues[] = [];
  for (const signIn of splitSignIns([...byMessage.keys()])) {
    const messages = signIn
      .flatMap((message) => byMessage.get(message) ?? [])
      .map((observed) => ({ observed, context: alone(observed) }));
    const values = new Map(
      [...(signIns.at(-1)?.values ?? [])].filter(([, one]) => one.observed.sender === "SS"),
    );
    for (const parameter of rules.parameters) {
      const stated = statedValue(parameter, messages);
      if (stated) values.set(parameter.name, stated);
    }
    signIns.push({ from: signIns.length === 0 ? 0 : (signIn[0]?.first.frame ?? 0), values });
  }
  return signIns;
}

const readerOf = memo((settings: Settings) => memo((traffic: UeTraffic) => readSignIns(traffic, settings)));

export function signInsOf(traffic: UeTraffic, settings: Settings): readonly SignInValues[] {
  return readerOf(settings)(traffic);
}

export function valuesStatedFor(
  frame: number,
  traffic: UeTraffic,
  settings: Settings,
): SignInValues["values"] {
  return signInsOf(traffic, settings).findLast(({ from }) => from <= frame)?.values ?? new Map();
}

/** The settings for one message: the PIXIT file, and behind it the sign-in that the message belongs to. */
export function settingsAt(frame: number, traffic: UeTraffic, settings: Settings): Settings {
  return settings.withStated(() => valuesStatedFor(frame, traffic, settings));
}
