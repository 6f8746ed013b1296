/** The registration that a UE's message goes out under. Its Route, From and security headers follow from it. */
import { memo } from "../../common/memo.js";
import { isSuccess, type Exchange, type ObservedMessage, type UeTraffic } from "../../flows/exchange.js";
import { childrenNamed, fieldAt } from "../../protocols/field.js";
import { registrationsOf } from "./traffic-index.js";

export interface Registration {
  /** The last REGISTER that the SS accepted. */
  readonly accepted?: Exchange | undefined;
  /** The last challenge before it, where that agreed on IPsec (RFC 3329, TS 33.203). */
  readonly securityAgreement?: Exchange | undefined;
}

function offersIpsec(response: ObservedMessage | undefined): boolean {
  return childrenNamed(fieldAt(response?.tree, "header"), "Security-Server").some(
    ({ value }) => value?.toLowerCase() === "ipsec-3gpp",
  );
}

function findRegistration(traffic: UeTraffic, frame: number): Registration {
  const earlier = registrationsOf(traffic).filter(
    ({ sender, response }) =>
      sender === "UE" && response !== undefined && response.message.last.frame < frame,
  );
  const last = earlier.findLastIndex(({ response }) => isSuccess(response));
  const challenge = earlier.slice(0, last + 1).findLast(({ response }) => response?.message.start === "401");
  return {
    accepted: earlier[last],
    securityAgreement: offersIpsec(challenge?.response) ? challenge : undefined,
  };
}

/** Many rows of a message ask for it. */
const finderOf = memo((traffic: UeTraffic) =>
  memo((observed: ObservedMessage) => findRegistration(traffic, observed.message.first.frame)),
);

export function registrationBefore(traffic: UeTraffic, observed: ObservedMessage | undefined): Registration {
  return observed ? finderOf(traffic)(observed) : {};
}
