/** Which procedure of TS 24.282 an exchange is part of. Content decides first, since a faulty request may lack any header. */
import { memo } from "../../common/memo.js";
import { fieldAt, fieldsAt, valueAt, type Field } from "../../protocols/field.js";
import type { Exchange, ObservedMessage } from "../../flows/exchange.js";
import { mentionsMcdata } from "../../flows/mentions-mcdata.js";
import type { Procedure } from "../../rules/core/computed-fields.js";

const PARAMS = "body/mcdata-info/mcdata-Params";

const BY_MESSAGE_TYPE: Readonly<Record<string, Procedure>> = {
  "SDS SIGNALLING PAYLOAD": "sds",
  "SDS NOTIFICATION": "sds-notification",
  "FD SIGNALLING PAYLOAD": "fd",
  "FD NOTIFICATION": "fd-notification",
  "DEFERRED DATA REQUEST": "deferred-list",
  "DEFERRED DATA RESPONSE": "deferred-list",
};

function ofMessage(tree: Field, requestType: string): Procedure | undefined {
  const byContent = BY_MESSAGE_TYPE[valueAt(tree, "body/signalling/message-type") ?? ""];
  if (byContent) return byContent;
  if (requestType.startsWith("msf-disc")) return "storage-discovery";
  if (requestType.endsWith("-sds") || (requestType === "" && fieldAt(tree, "body/payload"))) return "sds";
  if (requestType.endsWith("-fd")) return "fd";
  return fieldAt(tree, `${PARAMS}/alert-ind`) ? "alert" : undefined;
}

function asksForSds(tree: Field): boolean {
  return ["P-Preferred-Service", "P-Asserted-Service", "Accept-Contact/+g.3gpp.icsi-ref"]
    .flatMap((path) => fieldsAt(tree, `header/${path}`))
    .some(({ value }) => value?.toLowerCase().endsWith(".mcdata.sds"));
}

function ofInvite(tree: Field, requestType: string): Procedure | undefined {
  if (fieldAt(tree, `${PARAMS}/anyExt/pre-established-session-ind`)) return "pre-established-session";
  if (requestType.endsWith("-sds-session")) return "sds-session";
  if (requestType.endsWith("-sds")) return "sds-by-msrp";
  if (requestType.includes("-fd")) return "fd-by-msrp";
  if (requestType !== "" || !asksForSds(tree)) return undefined;
  const hasTarget = fieldAt(tree, `${PARAMS}/mcdata-request-uri`) ?? fieldAt(tree, "body/resource-lists");
  if (!hasTarget) return "pre-established-session";
  return valueAt(tree, "body/sdp/media/direction") === "sendonly" ? "sds-by-msrp" : "sds-session";
}

function ofEvent(tree: Field): Procedure | undefined {
  const event = valueAt(tree, "header/Event")?.toLowerCase();
  if (event === "presence") return "affiliation";
  const authorises = event === "poc-settings" || fieldAt(tree, `${PARAMS}/mcdata-access-token`) !== undefined;
  return authorises && valueAt(tree, "method") === "PUBLISH" ? "authorisation" : undefined;
}

function ofHttp({ message, tree }: ObservedMessage): Procedure | undefined {
  if (fieldAt(tree, "body/mcdata-info")) return "upload";
  const isBearer = valueAt(tree, "header/Authorization")?.toLowerCase() === "bearer";
  return message.start === "POST" && isBearer && fieldAt(tree, "body/octet-stream") ? "upload" : undefined;
}

function ofRequest(request: ObservedMessage): Procedure | undefined {
  const { message } = request;
  if (message.protocol === "http") return ofHttp(request);
  if (message.protocol !== "sip" || !mentionsMcdata(message)) return undefined;
  const { tree } = request;
  const requestType = valueAt(tree, `${PARAMS}/request-type`) ?? "";
  if (message.start === "MESSAGE") return ofMessage(tree, requestType);
  if (message.start === "INVITE") return ofInvite(tree, requestType);
  if (message.start === "REFER") return asksForSds(tree) ? "pre-established-session" : undefined;
  return ofEvent(tree);
}

const known = memo((request: ObservedMessage) => ({ procedure: ofRequest(request) }));

/** Everything in a session or a subscription is part of the procedure that its first request began. */
export function procedureOf(exchange: Exchange): Procedure | undefined {
  const { session, subscription } = exchange;
  const { request } = (session ? session.invite : (subscription?.subscribe ?? exchange)) ?? {};
  return request && known(request).procedure;
}
