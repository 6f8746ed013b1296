/** A few words on the SIP messages of MC services that carry no MCData message: refusals, alerts, affiliation and calls. */
import { childrenNamed, fieldAt, fieldsAt, valueAt, type Field } from "../field.js";

const PARAMS = "body/mcdata-info/mcdata-Params";
const CALL_SERVICES = { mcptt: "MCPTT", mcvideo: "MCVideo" };

function isTrue(value: string | undefined): boolean {
  return value === "true" || value === "1";
}

/** The user part is enough to tell groups apart on one line. */
function shortName(uri: string | undefined): string {
  return uri?.replace(/^sips?:([^@]+)@.*/i, "$1") ?? "";
}

function named(lead: string, uri: string | undefined): string {
  return uri === undefined ? "" : ` ${lead} ${shortName(uri)}`;
}

/** An MC service puts its own code at the start of the text (TS 24.282 4.9). */
export function describeWarnings(tree: Field): string[] {
  return fieldsAt(tree, "header/Warning").map((warning) => {
    const [code, text = warning.value] = [
      fieldAt(warning, "mc-code") ? undefined : valueAt(warning, "code"),
      valueAt(warning, "text"),
    ];
    return ["warning", code, text].filter(Boolean).join(" ");
  });
}

function describeAlert(tree: Field): string | undefined {
  const alert = fieldAt(tree, `${PARAMS}/alert-ind`);
  if (!alert || valueAt(tree, "method") !== "MESSAGE") return undefined;
  if (alert.value === undefined) return "protected emergency alert";
  const what = isTrue(alert.value) ? "emergency alert" : "emergency alert cancelled";
  if (isTrue(valueAt(tree, `${PARAMS}/anyExt/alert-ind-rcvd`))) return `${what}: received`;
  const group =
    valueAt(tree, `${PARAMS}/mcdata-calling-group-id`) ?? valueAt(tree, `${PARAMS}/mcdata-request-uri`);
  return what + named("by", valueAt(tree, `${PARAMS}/mcdata-calling-user-id`)) + named("in", group);
}

function describeAffiliation(tree: Field): string | undefined {
  if (valueAt(tree, "header/Event")?.toLowerCase() !== "presence") return undefined;
  const method = valueAt(tree, "method");
  const presence = fieldAt(tree, "body/xml/presence");
  const groups = fieldsAt(presence, "tuple/status").flatMap((status) => childrenNamed(status, "affiliation"));
  const hasInfo = ["mcdata", "mcptt", "mcvideo"].some((service) => fieldAt(tree, `body/${service}-info`));
  const isAlias =
    fieldAt(presence, "p-id-fa") !== undefined || fieldAt(tree, `${PARAMS}/request-type`) !== undefined;
  if (isAlias || (!hasInfo && groups.length === 0 && !fieldAt(presence, "p-id"))) return undefined;
  const ends = valueAt(tree, "header/Expires") === "0";
  if (method === "SUBSCRIBE")
    return ends ? "asks for its affiliations, once" : "subscribes to its affiliations";
  const list = groups
    .map((one) => [shortName(valueAt(one, "@group")), valueAt(one, "@status")].filter(Boolean).join(" "))
    .join(", ");
  if (method === "NOTIFY") return list === "" ? "affiliated to no group" : list;
  if (list !== "" && !ends) return `affiliates to ${list}`;
  return ends || presence ? "leaves all groups" : undefined;
}

function describeCall(tree: Field): string | undefined {
  for (const [service, label] of Object.entries(CALL_SERVICES)) {
    const params = fieldAt(tree, `body/${service}-info/${service}-Params`);
    const type = valueAt(params, "session-type");
    const target =
      valueAt(params, `${service}-calling-group-id`) ?? valueAt(params, `${service}-request-uri`);
    const urgency = isTrue(valueAt(params, "emergency-ind")) ? " emergency" : "";
    if (type !== undefined) return `${label} ${type}${urgency} call${named("to", target)}`;
    const alert = valueAt(params, "alert-ind");
    if (alert !== undefined) return `${label} emergency alert${isTrue(alert) ? "" : " cancelled"}`;
  }
  return undefined;
}

export function describeService(tree: Field): string | undefined {
  return describeAlert(tree) ?? describeAffiliation(tree) ?? describeCall(tree);
}
