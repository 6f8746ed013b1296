/** The PIXIT values that a capture's sign-ins state, and where they contradict the PIXIT file. */
import { groupBy, unique } from "../../common/grouping.js";
import { printable, shortenValue } from "../../common/printable.js";
import type { ObservedMessage, UeTraffic } from "../../flows/exchange.js";
import type { SignInValue } from "../../result/report.js";
import { signInsOf } from "../evaluation/stated-values.js";
import type { Settings } from "../settings.js";

/** Each distinct value of a UE once, with the first frame that has it. */
export function reportSignInValues(
  traffic: UeTraffic,
  settings: Settings,
  isDue: (observed: ObservedMessage) => boolean,
): SignInValue[] {
  const stated = unique(signInsOf(traffic, settings).flatMap(({ values }) => [...values.values()])).filter(
    ({ observed }) => isDue(observed),
  );
  const distinct = groupBy(stated, ({ parameter, value }) => `${parameter.name} ${value}`).values();
  return [...distinct].flatMap(([first]) => {
    if (!first) return [];
    const { parameter, value, observed } = first;
    const given = settings.givenValue(parameter.name);
    return {
      name: parameter.name,
      value: shortenValue(value),
      ue: traffic.address,
      from: observed.sender,
      frame: observed.message.last.frame,
      isUsed: given === undefined,
      contradicts: settings.contradicts(first) ? given : undefined,
    };
  });
}

export function contradictionWarnings(values: readonly SignInValue[], capture: string): string[] {
  return values.flatMap(({ name, value, frame, contradicts }) =>
    contradicts === undefined
      ? []
      : `${capture}: ${name} is ${contradicts} in the PIXIT file, but the SS states ${printable(value)} in frame ${frame}; the file's value is used`,
  );
}
