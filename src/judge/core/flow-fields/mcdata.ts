/** Computed fields about the MCData procedure that a message is part of. */
import { sdpInForce } from "../../../flows/exchange.js";
import { procedureOf } from "../procedure.js";
import { fieldAt, fieldsAt, valueAt } from "../../../protocols/field.js";
import { MCDATA_INFO } from "../../../protocols/xml/vocabularies.js";
import { frameOf, yesIf, type Computed, type FlowScope } from "../scope.js";

const DEFAULT_PORTS: Readonly<Record<string, string>> = { http: "80", https: "443" };

function opensProcedure({ exchange }: FlowScope): Computed {
  const { session, subscription, method, request } = exchange;
  if (!procedureOf(exchange) || (session && exchange !== session.invite)) return undefined;
  if (subscription) return yesIf(exchange === subscription.subscribe);
  // A MESSAGE with a To tag may belong to a dialog that began before the capture, but none of MCData's does.
  return yesIf(method === "MESSAGE" || method === "INVITE" || request?.value("header/To/tag") === undefined);
}

function sdsParts({ observed: { tree } }: FlowScope): Computed {
  const isSds = fieldsAt(tree, "body/signalling").some(
    (part) => valueAt(part, "message-type") === "SDS SIGNALLING PAYLOAD",
  );
  return [isSds ? "signalling" : undefined, fieldAt(tree, "body/payload") && "payload"];
}

function earlierSdsIn({ observed, exchange }: FlowScope): Computed {
  const first = exchange.session?.exchanges.find(
    ({ protocol, request }) =>
      protocol === "msrp" && request?.sender === observed.sender && fieldAt(request.tree, "body/payload"),
  );
  return first?.request && first.chunk?.all !== exchange.chunk?.all ? frameOf(first.request) : undefined;
}

function targetAuthority({ observed }: FlowScope): Computed {
  const [, scheme = "", host, port] =
    /^([a-z]+):\/\/(?:[^@/]*@)?([^/?#]*?)(?::(\d+))?(?:[/?#]|$)/i.exec(observed.value("target") ?? "") ?? [];
  const usual = DEFAULT_PORTS[scheme.toLowerCase()];
  if (host === undefined || usual === undefined) return undefined;
  return (port ?? usual) === usual ? [host, `${host}:${usual}`] : `${host}:${port ?? ""}`;
}

export const MCDATA_FIELDS = {
  procedure: ({ exchange, capture }) =>
    exchange.method === "GET" && capture?.isFileUrl(exchange.request?.value("uri") ?? "")
      ? "download"
      : procedureOf(exchange),
  "opens-procedure": opensProcedure,
  "sds-parts": sdsParts,
  "earlier-sds-in": earlierSdsIn,
  "announced-size": ({ observed, exchange }) =>
    /\bsize:(\d+)/.exec(
      sdpInForce(exchange, observed.sender)?.value("body/sdp/media/file-selector") ?? "",
    )?.[1],
  "unknown-info-elements": ({ observed }) =>
    fieldAt(observed.tree, "body/mcdata-info/mcdata-Params")
      ?.children.map(({ name }) => name)
      .filter((name) => !MCDATA_INFO.elements.has(name) && !/^(?:@|other:|secret$)/.test(name)),
  "target-authority": targetAuthority,
} satisfies Record<string, (scope: FlowScope) => Computed>;
