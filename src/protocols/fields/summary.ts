/** A few words on what a message carries, for one line of a timeline. */
import { childrenNamed, fieldAt, valueAt } from "../field.js";
import type { Field } from "../field.js";
import { describeService, describeWarnings } from "../mcdata/service-summary.js";
import { PROTOCOL_NAMES, PROTOCOLS } from "../protocols.js";

const SHORT_NAMES = new Map([
  ["SDS SIGNALLING PAYLOAD", "SDS"],
  ["SDS OFF-NETWORK MESSAGE", "SDS"],
  ["FD SIGNALLING PAYLOAD", "FD"],
]);

function describeSignalling(part: Field): string {
  const type = valueAt(part, "message-type");
  if (type === undefined) return "";
  const name = SHORT_NAMES.get(type) ?? type;
  if (part.protection && part.protection.state !== "opened") return `protected ${name}`;
  const request = valueAt(part, "disposition-request");
  return valueAt(part, "notification-type") ?? (request === undefined ? name : `${name} asking ${request}`);
}

function describeStatus(part: Field): string[] {
  return childrenNamed(part, "payload")
    .flatMap((payload) => childrenNamed(payload, "data"))
    .flatMap(({ kind, value }) => (kind === "status-id" ? [`status ${value ?? ""}`] : []));
}

function describeBody(body: Field): string {
  const payloads = childrenNamed(body, "payload");
  const words = [
    ...childrenNamed(body, "signalling").map(describeSignalling),
    ...payloads.flatMap(describeStatus),
  ];
  const described = [...new Set(words)].filter((word) => word !== "").join(", ");
  if (described !== "") return described;
  const requestType = valueAt(body, "mcdata-info/mcdata-Params/request-type");
  return requestType ?? payloads.map(describeSignalling)[0] ?? "";
}

/** Takes a message's tree or a `body` field. Empty where it has nothing of an MC service. Not yet made printable. */
export function summarise(tree: Field): string {
  const body = tree.name === "body" ? tree : fieldAt(tree, "body");
  if (tree.name === "sip") {
    const content = (body && describeBody(body)) ?? "";
    const words = [content === "" ? describeService(tree) : content, ...describeWarnings(tree)];
    return words.filter(Boolean).join(", ");
  }
  if (body) return describeBody(body);
  const protocol = PROTOCOL_NAMES.find((name) => name === tree.name);
  return (protocol && PROTOCOLS[protocol].summarise?.(tree)) ?? "";
}
