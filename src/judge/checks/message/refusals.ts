/** Whether the SS gave the UE a reason to refuse its request. The first reason that applies is reported. */
import type { Exchange, ObservedMessage } from "../../../flows/exchange.js";
import { sameValue } from "../../../protocols/fields/equality.js";
import { fieldsAt } from "../../../protocols/field.js";
import { parseSipUri } from "../../../protocols/fields/uri.js";
import { registrationBefore } from "../../evaluation/registration.js";
import type { StepResult } from "../../verdict/severity-policy.js";
import { notableFields } from "./notable-fields.js";
import type { StepCheck } from "../step-check.js";

/** These say that the user is busy, away or unwilling, whatever the request holds. */
const UNAVAILABLE = new Set(["480", "486", "600", "603"]);
/** Session timers (TS 24.282 9.2.4.2.4), and the security agreement that the official suite always requires. */
const KNOWN_EXTENSIONS = new Set(["timer", "sec-agree"]);
/** What the path or the expected value of a row about protection holds. */
const PROTECTION_ROW = /protect|signature|signed|mikey|key-|\/(form|layout)\b/i;

interface Refusal {
  readonly stepCheck: StepCheck;
  readonly exchange: Exchange;
  readonly request: ObservedMessage;
  readonly status: string;
  /** What was found at the request's step. */
  readonly requestResult: StepResult | undefined;
}

type Provocation = (refusal: Refusal) => string | undefined;

function valuesAt(observed: ObservedMessage | undefined, path: string): string[] {
  return observed ? fieldsAt(observed.tree, path).flatMap(({ value }) => value ?? []) : [];
}

/** RFC 3261 8.2.2.3. */
const requiresOtherExtension: Provocation = ({ request }) => {
  const others = valuesAt(request, "header/Require").filter(
    (tag) => !KNOWN_EXTENSIONS.has(tag.toLowerCase()),
  );
  return others.length > 0
    ? `the SS's request requires ${others.join(", ")}, which a UE need not support`
    : undefined;
};

/** RFC 3261 8.2.2.1. A request outside a dialog goes to the registered contact, or to the user's own identity. */
const goesToOtherTarget: Provocation = ({ stepCheck, request, status }) => {
  const target = request.value("request-uri");
  if (target === undefined || request.value("header/To/tag") !== undefined) return undefined;
  const { request: register, response } = registrationBefore(stepCheck.run.traffic, request).accepted ?? {};
  if (!register) {
    return status === "404"
      ? `the capture has no registration to show that ${target} is this UE's contact`
      : undefined;
  }
  const own = [
    ...valuesAt(register, "header/Contact"),
    ...valuesAt(register, "header/To"),
    ...valuesAt(response, "header/P-Associated-URI"),
  ];
  const withoutParameters = (uri: string): string => (parseSipUri(uri) ? uri.replace(/;[^@]*$/, "") : uri);
  if (own.some((uri) => sameValue("uri", withoutParameters(uri), withoutParameters(target))))
    return undefined;
  return `the SS's request goes to ${target}, which the UE did not register`;
};

const hasDoubtfulProtection: Provocation = ({ request }) => {
  // A PCK travels with its message, so the UE has it whether or not the keys file does.
  const states = notableFields(request.tree)
    .flatMap(({ field }) => field.protection ?? [])
    .filter(({ state, keyName }) => state !== "no-key" || keyName !== "PCK");
  const failed = states.find(({ state }) => state === "failed");
  if (failed) return "the protection of the SS's request does not verify";
  const unknown = states.find(({ state }) => state === "no-key");
  return (
    unknown && `the SS's request uses a ${unknown.keyName} that was not given, and that the UE may not have`
  );
};

/** A request that is unsigned, or protected in another form than the test's, draws only a warning by itself. */
const isProtectedOtherwise: Provocation = ({ requestResult }) => {
  const row = requestResult?.rows.find(
    ({ result, path, expected }) => result === "warning" && PROTECTION_ROW.test(`${path} ${expected}`),
  );
  return row && `the SS's request is not protected as the test wants (${row.path})`;
};

const PROVOCATIONS = [requiresOtherExtension, goesToOtherTarget, hasDoubtfulProtection, isProtectedOtherwise];

/** `earlier` are the results of the steps before the response's. */
export function findProvocation(
  stepCheck: StepCheck,
  response: ObservedMessage,
  earlier: readonly StepResult[],
): string | undefined {
  const { exchange, run, position } = stepCheck;
  const status = response.message.start;
  if (!exchange || response.sender !== "UE" || !/^[4-6]/.test(status) || UNAVAILABLE.has(status))
    return undefined;
  const { request } = exchange;
  if (!request) return "the request that it refuses is not in the capture";
  let at = position - 1;
  while (at >= 0 && run.boundSteps[at]?.observed !== request) at--;
  const refusal = { stepCheck, exchange, request, status, requestResult: earlier[at] };
  return PROVOCATIONS.reduce<string | undefined>((found, reason) => found ?? reason(refusal), undefined);
}
