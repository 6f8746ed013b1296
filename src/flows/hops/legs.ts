/** What one request says of an SDS, a file or a notification. A leg keeps no decoded fields, so a day's legs fit in memory. */
import { createHash } from "node:crypto";
import type { Stamp } from "../../common/stamp.js";
import { childrenNamed, fieldAt, fieldsAt, valueAt, type Field } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import { PROTOCOLS } from "../../protocols/protocols.js";
import { bytesOf } from "../../protocols/spans.js";
import { observedMessagesOf, type Exchange, type ObservedMessage } from "../exchange.js";
import { mentionsMcdata } from "../mentions-mcdata.js";

const PARAMS = "body/mcdata-info/mcdata-Params";
const DIGEST_DIGITS = 12;

const KINDS: Readonly<Record<string, "message" | "notification">> = {
  "SDS SIGNALLING PAYLOAD": "message",
  "FD SIGNALLING PAYLOAD": "message",
  "SDS OFF-NETWORK MESSAGE": "message",
  "SDS NOTIFICATION": "notification",
  "FD NOTIFICATION": "notification",
  "SDS OFF-NETWORK NOTIFICATION": "notification",
};

/** Stands for a value that is there, and cannot be read. */
export interface Hidden {
  readonly hidden: string;
}
type Value = string | Hidden | undefined;

export interface Leg {
  readonly kind: "message" | "notification";
  /** The request; of a chunked message, its last chunk. */
  readonly message: Message;
  readonly response: Message | undefined;
  /** All its frames' messages: chunks, answers, repeats, and the INVITE and BYE of its session. */
  readonly related: readonly Message[];
  readonly messageId: string;
  readonly conversationId: string | undefined;
  readonly messageType: string;
  readonly dispositionRequest: string | undefined;
  readonly notificationType: string | undefined;
  readonly fileUrl: string | undefined;
  readonly isStatus: boolean;
  /** The other values that rules can read. */
  readonly values: Readonly<
    Record<
      | "protocol"
      | "mandatory-download"
      | "application-id"
      | "content"
      | "calling-user"
      | "calling-group"
      | "controller"
      | "listed-user",
      Value
    >
  >;
  /** Of MSRP: whether the capture has the session's INVITE, and until when it is an open SDS session. */
  readonly session?: {
    readonly isKnown: boolean;
    readonly isSdsSession: boolean;
    readonly end: Stamp | undefined;
  };
}

/** An upload with the Location that it got, or a download with its URL. */
export interface Transfer {
  readonly kind: "upload" | "download";
  readonly url: string;
  readonly message: Message;
  readonly response: Message | undefined;
}

function valueOrHidden(root: Field, path: string): Value {
  let field: Field | undefined = root;
  for (const name of path.split("/")) {
    const child: Field | undefined = fieldAt(field, name);
    if (!child) return field.hidden === undefined ? undefined : { hidden: field.hidden };
    field = child;
  }
  return field.value ?? (field.hidden === undefined ? undefined : { hidden: field.hidden });
}

/** Each hop may protect the payloads anew, so only those that can be read are compared. */
function contentOf(tree: Field, part: Field): Value {
  const holders = [part, ...fieldsAt(tree, "body/payload")];
  const hidden = holders
    .flatMap((one) => [one, ...childrenNamed(one, "secured-payload")])
    .find((one) => one.hidden)?.hidden;
  if (hidden !== undefined) return { hidden };
  const data = holders.flatMap((one) => fieldsAt(one, "payload/data"));
  if (data.length === 0) return undefined;
  const hash = createHash("sha256");
  for (const { span, value = "" } of data) hash.update(span ? bytesOf(span) : value).update("\n");
  return hash.digest("hex").slice(0, DIGEST_DIGITS);
}

function messagesOf(exchanges: readonly (Exchange | undefined)[]): Message[] {
  return exchanges
    .flatMap((one) => (one ? observedMessagesOf(one) : []))
    .flatMap(({ message, copies }) => [message, ...copies]);
}

function sessionOf({ protocol, session }: Exchange, { message }: ObservedMessage): Leg["session"] {
  if (protocol !== "msrp") return undefined;
  const invite = session?.invite?.request;
  const [release, closed] = [session?.release?.at, message.connection?.closed];
  return {
    isKnown: invite !== undefined,
    isSdsSession: invite?.value(`${PARAMS}/request-type`)?.endsWith("-sds-session") ?? false,
    end: release && closed && closed.frame < release.frame ? closed : (release ?? closed),
  };
}

/** The content of a chunked message counts at its last chunk, unless its sender gave the message up there. */
export function hasWholeContent(observed: ObservedMessage, { chunk }: Exchange): boolean {
  if (!observed.message.isRequest || !chunk) return true;
  return (chunk.position === "only" || chunk.position === "last") && observed.value("end-line/flag") !== "#";
}

export function mayBeLeg(message: Message): boolean {
  return message.protocol !== "sip" || mentionsMcdata(message);
}

/** The request of an exchange, where it may carry an MCData message and is no early chunk of one. */
export function carrierOf(exchange: Exchange): ObservedMessage | undefined {
  const { request, protocol } = exchange;
  return request && protocol !== "http" && mayBeLeg(request.message) && hasWholeContent(request, exchange)
    ? request
    : undefined;
}

/** A server may gather the notifications of a group in one request, which then has several legs. */
export function legsOf(exchange: Exchange): Leg[] {
  const request = carrierOf(exchange);
  if (!request) return [];
  const { tree, message } = request;
  return fieldsAt(tree, "body/signalling").flatMap((part) => {
    const [messageType = "", messageId] = [valueAt(part, "message-type"), valueAt(part, "message-id")];
    const kind = KINDS[messageType];
    if (!kind || messageId === undefined) return [];
    const payloads = [part, ...fieldsAt(tree, "body/payload")].flatMap((one) =>
      childrenNamed(one, "payload"),
    );
    const ofType = (type: string): Field | undefined =>
      payloads.find((one) => valueAt(one, "content-type") === type);
    const { chunk, session } = exchange;
    return {
      ...{ kind, message, messageId, messageType },
      response: exchange.response?.message,
      related: messagesOf([...(chunk?.all ?? [exchange]), session?.invite, session?.release]),
      conversationId: valueAt(part, "conversation-id"),
      dispositionRequest: valueAt(part, "disposition-request"),
      notificationType: valueAt(part, "notification-type"),
      fileUrl: messageType.startsWith("FD") ? valueAt(ofType("FILEURL"), "data") : undefined,
      isStatus: ofType("ENHANCED STATUS") !== undefined,
      values: {
        protocol: PROTOCOLS[message.protocol].label,
        "mandatory-download": valueAt(part, "mandatory-download"),
        "application-id": valueAt(part, "application-id") ?? valueAt(part, "extended-application-id"),
        content: contentOf(tree, part),
        "calling-user": valueOrHidden(tree, `${PARAMS}/mcdata-calling-user-id`),
        "calling-group": valueOrHidden(tree, `${PARAMS}/mcdata-calling-group-id`),
        controller: valueOrHidden(tree, `${PARAMS}/mcdata-controller-psi`),
        "listed-user": valueOrHidden(tree, "body/resource-lists/list/entry"),
      },
      session: sessionOf(exchange, request),
    };
  });
}

function absolute(reference: string | undefined, base: string | undefined): string | undefined {
  if (reference === undefined || URL.canParse(reference)) return reference;
  return URL.canParse(reference, base) ? new URL(reference, base).href : reference;
}

export function transferOf({ protocol, method, request, response }: Exchange): Transfer | undefined {
  if (protocol !== "http" || !request) return undefined;
  const uri = request.value("uri");
  const url =
    method === "GET"
      ? uri
      : response?.message.start === "201"
        ? absolute(response.value("header/Location"), uri)
        : undefined;
  const kind = method === "GET" ? "download" : "upload";
  return url === undefined ? undefined : { kind, url, message: request.message, response: response?.message };
}

/** A file's URL without its scheme and host, which a proxy or a TLS terminator may change. */
export function filePathOf(url: string): string {
  return url.replace(/^[a-z]+:\/\/[^/]*/i, "");
}
