/** What every run of a UE asks about its traffic, worked out once. */
import { memo } from "../../common/memo.js";
import { observedMessagesOf, type ObservedMessage, type UeTraffic } from "../../flows/exchange.js";
import type { Loss } from "../../network/traffic.js";
import { fieldAt } from "../../protocols/field.js";

const TOKEN = "body/json/access_token";

export const protocolsByConnection = memo(
  ({ exchanges }: UeTraffic) =>
    new Map(
      exchanges.flatMap(observedMessagesOf).map(({ message }) => [message.connection, message.protocol]),
    ),
);

export const sipMessages = memo(({ exchanges }: UeTraffic) =>
  exchanges.filter(({ protocol }) => protocol === "sip").flatMap(observedMessagesOf),
);

export const registrationsOf = memo(({ exchanges }: UeTraffic) =>
  exchanges.filter(({ method }) => method === "REGISTER"),
);

const allTokenResponses = memo(({ exchanges }: UeTraffic) =>
  exchanges.flatMap(({ protocol, response }) =>
    protocol === "http" && response && fieldAt(response.tree, TOKEN) ? [response] : [],
  ),
);

/** The tokens that were issued to the UE, unless a later one may have come in HTTP that we cannot read. */
export function tokenResponses(traffic: UeTraffic, before: number): ObservedMessage[] {
  const responses = allTokenResponses(traffic).filter(({ message }) => message.first.time <= before);
  const latest = responses.at(-1)?.message.last.time ?? -Infinity;
  const mayHideToken = ({ connection, from, to }: Loss): boolean =>
    connection !== undefined &&
    (protocolsByConnection(traffic).get(connection) ?? "http") === "http" &&
    to.time > latest &&
    from.time < before;
  return traffic.losses.some(({ loss, sender }) => sender === "SS" && mayHideToken(loss)) ? [] : responses;
}
