/** Computed fields that relate a SIP message to the others of its transaction. */
import { memo } from "../../../common/memo.js";
import { peerOf } from "../../../common/party.js";
import { isSuccess, type Exchange, type ObservedMessage } from "../../../flows/exchange.js";
import { sameValue } from "../../../protocols/fields/equality.js";
import { childrenNamed, fieldAt, fieldsAt, type Field } from "../../../protocols/field.js";
import { parseSipUri } from "../../../protocols/fields/uri.js";
import { frameOf, Unknown, yesIf, type Computed, type FlowScope } from "../scope.js";
import {
  absentAnswer,
  BYTES_LOST,
  doubtAboutSilence,
  hasLoss,
  isRepeatedUntilTimeout,
  SIP_TIMEOUT_SECONDS,
} from "../silence.js";
import {
  cseqNumberOf,
  earlierInCall,
  isRewritten,
  laterInCall,
  responsesOf,
  statusOf,
  toTagOf,
} from "./call.js";

const BRANCH = "header/Via/branch";
/** Without one of these no response can be formed. */
const COPIED_HEADERS = ["Via", "From", "To", "Call-ID", "CSeq"];
/** A receiver fills these in (RFC 3261 18.2.1, RFC 3581 4), and the others are compared on their own. */
const FILLED_IN = new Set(["received", "rport"]);
const VIA_PARTS = new Set(["protocol", "transport", "sent-by", "branch"]);
const OTHER_WAY = new Unknown("the answer takes another way than the message that it answers");

function isAnswerable({ tree }: ObservedMessage): boolean {
  const isUnreadable = ({ problems }: Field): boolean =>
    problems?.some(({ level, isReadable }) => level === "malformed" && !isReadable) ?? false;
  const headers = COPIED_HEADERS.map((name) => fieldAt(tree, `header/${name}`));
  return !isUnreadable(tree) && headers.every((header) => header && !isUnreadable(header));
}

export function sipAnswer(scope: FlowScope): Computed {
  const { observed, exchange, capture } = scope;
  if (observed !== exchange.request) return undefined;
  if (exchange.response ?? exchange.ack) return "received";
  // An INVITE may ring for as long as it likes.
  if ((exchange.method === "INVITE" && exchange.extras.length > 0) || !isAnswerable(observed))
    return undefined;
  const { callId, cseq, source } = observed.message;
  const isAnsweredElsewhere = capture
    ?.call(callId)
    .some(
      (one) =>
        !one.isRequest &&
        one.cseq === cseq &&
        Number(one.start) >= 200 &&
        one.destination.address === source.address,
    );
  return isAnsweredElsewhere ? OTHER_WAY : absentAnswer(scope, SIP_TIMEOUT_SECONDS);
}

function ack(scope: FlowScope): Computed {
  const { observed, exchange, traffic, capture } = scope;
  if (observed !== exchange.response || !exchange.request) return undefined;
  if (exchange.ack) return "received";
  const number = cseqNumberOf(observed);
  const isAckedElsewhere = capture
    ?.call(observed.message.callId)
    .some((one) => one.start === "ACK" && Number.parseInt(one.cseq ?? "") === number && isSuccess(observed));
  if (isAckedElsewhere) return OTHER_WAY;
  const state = absentAnswer(scope, SIP_TIMEOUT_SECONDS);
  if (state !== "missing" || !isSuccess(observed) || isRepeatedUntilTimeout(observed, traffic)) return state;
  // The ACK of a 2xx may bypass this hop. A later request shows that the dialog's requests do not.
  return laterInCall(scope).some(({ sender }) => sender === exchange.sender) ? state : "unrepeated";
}

function prack(scope: FlowScope): Computed {
  const { observed, exchange, traffic, capture } = scope;
  if (capture?.call(observed.message.callId).some(({ start }) => start === "PRACK")) return "received";
  // A final response ends the repeats, so only a sender that had to wait shows the lack.
  const waited = traffic.clock.secondsBetween(
    observed.at,
    exchange.response?.at ?? capture?.end ?? observed.at,
  );
  return waited >= SIP_TIMEOUT_SECONDS - 1 ? absentAnswer(scope, SIP_TIMEOUT_SECONDS) : undefined;
}

function notify({ observed, exchange, traffic, capture }: FlowScope): Computed {
  if (!capture || !exchange.request || exchange !== exchange.subscription?.subscribe) return undefined;
  const { callId } = observed.message;
  if (capture.call(callId).some(({ start, cseq }) => start === "NOTIFY" || cseq?.endsWith("NOTIFY")))
    return "received";
  const wait = { since: observed.at, speaker: observed.sender, seconds: SIP_TIMEOUT_SECONDS };
  return doubtAboutSilence(traffic, capture, wait) ?? "missing";
}

/** Each fork of an INVITE may answer 2xx, even after another has refused (RFC 3261 16.7). */
export function earlierStatus({ observed, exchange }: FlowScope): Computed {
  const { response, request, method, protocol } = exchange;
  if (!request || !response || observed === response || (protocol === "sip" && statusOf(observed) < 200))
    return undefined;
  const isFork = method === "INVITE" && isSuccess(observed) && toTagOf(observed) !== toTagOf(response);
  return isFork ? undefined : response.message.start;
}

function earlierToTag({ observed, exchange }: FlowScope): Computed {
  if (exchange.extras.length === 0 || statusOf(observed) === 100) return undefined;
  const first = responsesOf(exchange).find((one) => statusOf(one) > 100 && toTagOf(one) !== undefined);
  return first === observed ? undefined : first?.value("header/To/tag");
}

/** A CANCEL and the ACK of a refusal have their INVITE's branch. */
const firstUseOfBranches = memo((exchanges: readonly Exchange[]) => {
  const firstUses = new Map<string, ObservedMessage>();
  for (const { protocol, method, request } of exchanges) {
    if (protocol !== "sip" || method === "CANCEL" || !request) continue;
    const key = `${request.sender} ${request.value(BRANCH) ?? ""}`;
    if (!firstUses.has(key)) firstUses.set(key, request);
  }
  return firstUses;
});

function branchUsedIn({ observed, exchange, traffic }: FlowScope): Computed {
  const { start, raw } = observed.message;
  const branch = observed.value(BRANCH);
  if (!branch?.startsWith("z9hG4bK") || start === "CANCEL") return undefined;
  if (start === "ACK" && !isSuccess(exchange.response)) return undefined;
  const first = firstUseOfBranches(traffic.exchanges).get(`${observed.sender} ${branch}`);
  return first && !first.message.raw.bytes.equals(raw.bytes) ? frameOf(first) : undefined;
}

function lostParameters(original: Field, copy: Field, isExempt: (name: string) => boolean): string[] {
  const isKept = ({ name, kind, value = "" }: Field): boolean =>
    childrenNamed(copy, name).some(
      // A parameter without a value may ask for one, as rport and keep do.
      (other) => value === "" || FILLED_IN.has(name) || sameValue(kind, value, other.value ?? ""),
    );
  return original.children
    .filter((parameter) => !isExempt(parameter.name) && !isKept(parameter))
    .map(({ name, value }) => (value ? `${name}=${value}` : name));
}

function viaParametersLost({ observed, exchange }: FlowScope): Computed {
  const copies = fieldsAt(observed.tree, "header/Via");
  return fieldsAt(exchange.request?.tree, "header/Via").flatMap((via, index) => {
    const copy = copies[index];
    return copy && copy.value === via.value ? lostParameters(via, copy, (name) => VIA_PARTS.has(name)) : [];
  });
}

function isCopyOfRoute(original: Field, copy: Field | undefined): boolean {
  if (!copy || !sameValue("uri", original.value ?? "", copy.value ?? "")) return false;
  const kept = parseSipUri(copy.value ?? "")?.parameters;
  const names = [...(parseSipUri(original.value ?? "")?.parameters.keys() ?? [])];
  return (
    names.every((name) => kept?.has(name)) &&
    lostParameters(original, copy, (name) => name === "display-name").length === 0
  );
}

/** Proxies beyond this hop put their own entries before those of the request. */
function recordRouteLost({ observed, exchange }: FlowScope): Computed {
  const originals = fieldsAt(exchange.request?.tree, "header/Record-Route");
  const copies = fieldsAt(observed.tree, "header/Record-Route");
  const added = Math.max(0, copies.length - originals.length);
  return originals
    .filter((route, index) => !isCopyOfRoute(route, copies[added + index]))
    .map(({ value }) => value);
}

function cancelled(scope: FlowScope): Computed {
  const { observed } = scope;
  const invites = earlierInCall(scope).filter(
    ({ method, sender }) => method === "INVITE" && sender === observed.sender,
  );
  const named = invites.findLast(({ request }) => request?.value(BRANCH) === observed.value(BRANCH));
  // With a wrong branch, it can only mean an INVITE that is still open.
  const open = invites.findLast(({ response }) => !response || response.at.frame > observed.at.frame);
  return (named ?? open)?.request?.tree;
}

function isReliable(response: ObservedMessage): boolean {
  return statusOf(response) < 200 && response.value("header/RSeq") !== undefined;
}

function reliableResponses(scope: FlowScope): Computed {
  const { observed, traffic } = scope;
  const invite = earlierInCall(scope).findLast(({ method }) => method === "INVITE");
  if (!invite?.request) return undefined;
  if (hasLoss(traffic, invite.at, observed.at, peerOf(observed.sender))) return BYTES_LOST;
  // A PRACK that is accepted answers a response, whether or not the capture has it.
  const reliable = responsesOf(invite).filter(isReliable);
  const latest = Math.max(...reliable.map((one) => Number(one.value("header/RSeq"))));
  const mayBeUnseen =
    !observed.message.connection && Number(observed.value("header/RAck/rseq")) === latest + 1;
  return mayBeUnseen && isSuccess(scope.exchange.response) ? undefined : reliable.map(({ tree }) => tree);
}

function previousRseq({ observed, exchange, traffic }: FlowScope): Computed {
  const previous = responsesOf(exchange).findLast(
    (one) => isReliable(one) && one.at.frame < observed.at.frame && toTagOf(one) === toTagOf(observed),
  );
  if (previous && hasLoss(traffic, previous.at, observed.at, observed.sender)) return BYTES_LOST;
  return previous?.value("header/RSeq");
}

export const SIP_TRANSACTION_FIELDS = {
  size: ({ observed }) => observed.message.raw.bytes.length,
  fragments: ({ observed: { message } }) => (message.connection ? undefined : message.frames.length),
  "tcp-refused": ({ observed: { message }, capture }) =>
    yesIf(
      message.raw.bytes.length > 1300 &&
        capture?.connections.some(
          ({ client, server, handshake }) =>
            (handshake === "refused" || handshake === "unanswered") &&
            client.address === message.source.address &&
            server.address === message.destination.address,
        ),
    ),
  "request-rewritten": ({ exchange }) => yesIf(isRewritten(exchange.request)),
  "request-uri-user": ({ observed }) =>
    parseSipUri(observed.value("request-uri") ?? "")?.userinfo?.replace(/:.*/s, ""),
  ack,
  prack,
  notify,
  "earlier-to-tag": earlierToTag,
  "branch-used-in": branchUsedIn,
  "via-parameters-lost": viaParametersLost,
  "record-route-lost": recordRouteLost,
  "session-expires-copied": ({ observed, exchange: { request } }) =>
    yesIf(
      observed !== request &&
        observed.value("header/Session-Expires") === request?.value("header/Session-Expires"),
    ),
  cancelled,
  acknowledged: ({ observed, exchange }) => (observed === exchange.ack ? exchange.response?.tree : undefined),
  "reliable-response": reliableResponses,
  "previous-rseq": previousRseq,
  subscribe: ({ exchange }) => exchange.subscription?.subscribe?.request?.tree,
} satisfies Record<string, (scope: FlowScope) => Computed>;
