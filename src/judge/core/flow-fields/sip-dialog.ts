/** Computed fields that say what a request in a dialog must carry (RFC 3261 12.2.1.1), and when a refresh is due. */
import { unique } from "../../../common/grouping.js";
import { memo } from "../../../common/memo.js";
import {
  isSuccess,
  observedMessagesOf,
  type Exchange,
  type ObservedMessage,
} from "../../../flows/exchange.js";
import { fieldsAt } from "../../../protocols/field.js";
import { parseSipUri } from "../../../protocols/fields/uri.js";
import { yesIf, type Computed, type FlowScope } from "../scope.js";
import { BYTES_LOST, hasLoss } from "../silence.js";
import {
  cseqNumberOf,
  earlierInCall,
  fromTagOf,
  isRewritten,
  laterInCall,
  responsesOf,
  statusOf,
  toTagOf,
} from "./call.js";

const TARGET_REFRESHES = new Set(["INVITE", "UPDATE", "SUBSCRIBE", "NOTIFY"]);
const CHALLENGES = new Set([401, 407]);
/** A request may cross the message that changes its target, or come a moment after its deadline. */
const CROSSING_SECONDS = 2;

interface Dialog {
  /** The INVITE or SUBSCRIBE. */
  readonly opening: Exchange;
  readonly request: ObservedMessage;
  /** Its responses with a To tag, in frame order. */
  readonly answers: readonly ObservedMessage[];
  readonly isCaller: boolean;
}

function viaCount({ tree }: ObservedMessage): number {
  return fieldsAt(tree, "header/Via").length;
}

function tagsOf(observed: ObservedMessage | undefined): string {
  return [fromTagOf(observed), toTagOf(observed)].sort().join(" ");
}

function setsUpDialog(response: ObservedMessage): boolean {
  return statusOf(response) > 100 && statusOf(response) < 300 && toTagOf(response) !== undefined;
}

/** One Call-ID may have several dialogs. The one with the request's tags counts, and else the latest. */
function findDialog(scope: FlowScope): Dialog | undefined {
  const { observed, exchange } = scope;
  const latest = exchange.session?.invite ?? exchange.subscription?.subscribe;
  const isAck = observed.message.start === "ACK";
  if (!latest || exchange.method === "CANCEL" || !observed.message.isRequest) return undefined;
  if (isAck ? !isSuccess(exchange.response) : exchange === latest) return undefined;
  // An INVITE that forks, or that passes a proxy twice, is still the first request.
  const isFirstAgain =
    !isAck &&
    exchange.method === latest.method &&
    toTagOf(observed) === undefined &&
    cseqNumberOf(observed) === cseqNumberOf(latest.request);
  if (isFirstAgain) return undefined;
  const hasItsTags = (one: Exchange): boolean =>
    one.method === latest.method &&
    toTagOf(one.request) === undefined &&
    responsesOf(one).some((response) => tagsOf(response) === tagsOf(observed));
  const opening = hasItsTags(latest) ? latest : (earlierInCall(scope).findLast(hasItsTags) ?? latest);
  const answers = responsesOf(opening).filter(setsUpDialog);
  const { request } = opening;
  // Without its final response, the capture may also lack the one that set up this dialog.
  const isKnown = answers.length > 0 && (opening.response !== undefined || hasItsTags(opening));
  if (!request || request.message.incomplete || !isKnown || answers.some(({ message }) => message.incomplete))
    return undefined;
  // A request that passes this hop twice has the tags of the other direction the second time.
  const isCaller =
    fromTagOf(observed) === fromTagOf(request) ||
    (toTagOf(observed) !== fromTagOf(request) && observed.sender === opening.sender);
  return { opening, request, answers, isCaller };
}

/** Several fields of one message ask for its dialog. */
const dialogs = memo((scope: FlowScope) => ({ dialog: findDialog(scope) }));

function inDialog(compute: (dialog: Dialog, scope: FlowScope) => Computed): (scope: FlowScope) => Computed {
  return (scope) => {
    if (!scope.exchange.session && !scope.exchange.subscription) return undefined;
    const { dialog } = dialogs(scope);
    return dialog && compute(dialog, scope);
  };
}

function calleeTags({ answers }: Dialog): string[] {
  return unique(answers.flatMap((answer) => answer.value("header/To/tag") ?? []));
}

function localTag(dialog: Dialog, { observed }: FlowScope): Computed {
  if (dialog.isCaller) return dialog.request.value("header/From/tag");
  const tags = calleeTags(dialog);
  return tags.find((tag) => tag.toLowerCase() === fromTagOf(observed)) ?? tags.at(-1);
}

/** The response that gave the caller its route set. A 2xx replaces what a provisional one gave. */
function answerInForce({ answers }: Dialog, { observed }: FlowScope): ObservedMessage | undefined {
  const own = answers.filter((one) => tagsOf(one) === tagsOf(observed));
  const earlier = (own.length > 0 ? own : answers).filter(({ at }) => at.frame <= observed.at.frame);
  return earlier.find(isSuccess) ?? earlier[0];
}

/** Undefined where the request is a proxy's copy, or a strict router changes the rules. */
function routeSet(dialog: Dialog, scope: FlowScope): string[] | undefined {
  const source = dialog.isCaller ? answerInForce(dialog, scope) : dialog.request;
  if (!source || viaCount(scope.observed) !== 1) return undefined;
  const routes = fieldsAt(source.tree, "header/Record-Route").map(({ value = "" }) => value);
  if (dialog.isCaller) routes.reverse();
  const isStrict = routes[0] !== undefined && !parseSipUri(routes[0])?.parameters.has("lr");
  return isStrict ? undefined : routes;
}

function remoteTarget(dialog: Dialog, scope: FlowScope): Computed {
  const { observed, exchange, traffic } = scope;
  if (!routeSet(dialog, scope)) return undefined;
  if (hasLoss(traffic, dialog.opening.at, observed.at)) return BYTES_LOST;
  const givesTarget = (one: ObservedMessage): boolean =>
    one.sender !== observed.sender &&
    one.at.frame <= observed.at.frame &&
    one.message.start !== "ACK" &&
    (one === dialog.request || (tagsOf(one) === tagsOf(observed) && !(statusOf(one) >= 300))) &&
    one.value("header/Contact") !== undefined;
  const given = unique([dialog.opening, ...earlierInCall(scope), exchange])
    .filter(
      (one) =>
        one === dialog.opening ||
        (TARGET_REFRESHES.has(one.method ?? "") && !(statusOf(one.response) >= 300)),
    )
    .flatMap((one) => observedMessagesOf(one).filter(givesTarget))
    .sort((a, b) => a.at.frame - b.at.frame);
  if (given.some(isRewritten)) return undefined;
  const mayCross = (change: ObservedMessage | undefined): boolean =>
    !change ||
    (change !== dialog.opening.response &&
      traffic.clock.secondsBetween(change.at, observed.at) < CROSSING_SECONDS);
  return unique(
    given.filter((_, index) => mayCross(given[index + 1])).map((one) => one.value("header/Contact")),
  );
}

function previousCseq(scope: FlowScope): Computed {
  const { observed, exchange } = scope;
  if (observed !== exchange.request || exchange.method === "CANCEL") return undefined;
  const isOwn = ({ method, request }: Exchange): boolean =>
    request?.sender === observed.sender &&
    method !== "CANCEL" &&
    viaCount(request) === viaCount(observed) &&
    (method === "REGISTER" || fromTagOf(request) === fromTagOf(observed)) &&
    [undefined, toTagOf(observed)].includes(toTagOf(request));
  const earlier = earlierInCall(scope).filter(isOwn);
  const previous = earlier.at(-1);
  const isSequel =
    toTagOf(observed) !== undefined ||
    exchange.method === "REGISTER" ||
    CHALLENGES.has(statusOf(previous?.response));
  if (
    !previous?.request ||
    !isSequel ||
    previous.request.message.raw.bytes.equals(observed.message.raw.bytes)
  )
    return undefined;
  const numbers = earlier.map(({ request }) => cseqNumberOf(request));
  const [own, last] = [cseqNumberOf(observed), cseqNumberOf(previous.request)];
  // A datagram may be overtaken, and then fills a gap among the numbers before it.
  const fillsGap = own < last && own > Math.min(...numbers) && !numbers.includes(own);
  return fillsGap || Number.isNaN(last) ? undefined : last;
}

function refresh(scope: FlowScope): Computed {
  const { observed, traffic, capture } = scope;
  const seconds = Number(observed.value("header/Session-Expires"));
  const isLate = ({ at }: Exchange): boolean =>
    traffic.clock.secondsBetween(observed.at, at) > seconds + CROSSING_SECONDS;
  const next = laterInCall(scope).find(
    (one) =>
      isLate(one) ||
      (TARGET_REFRESHES.has(one.method ?? "") && isSuccess(one.response)) ||
      one.method === "BYE",
  );
  if (!capture || !next?.request || !isLate(next) || tagsOf(next.request) !== tagsOf(observed))
    return undefined;
  // Over UDP, a gap in the numbers shows a refresh that the capture missed.
  const before = previousCseq({ ...scope, exchange: next, observed: next.request });
  const hasGap = typeof before === "number" && cseqNumberOf(next.request) > before + 1;
  return hasGap || hasLoss(traffic, observed.at, next.at) ? BYTES_LOST : "missing";
}

export const SIP_DIALOG_FIELDS = {
  "call-id": inDialog(({ request }) => request.value("header/Call-ID")),
  "local-tag": inDialog(localTag),
  "remote-tag": inDialog((dialog) =>
    dialog.isCaller ? calleeTags(dialog) : dialog.request.value("header/From/tag"),
  ),
  "local-uri": inDialog(({ request, isCaller }) => request.value(isCaller ? "header/From" : "header/To")),
  "remote-uri": inDialog(({ request, isCaller }) => request.value(isCaller ? "header/To" : "header/From")),
  "remote-target": inDialog(remoteTarget),
  // A subscriber takes its route set from the first NOTIFY (RFC 6665 4.4.1).
  "route-set": inDialog((dialog, scope) =>
    scope.exchange.method === "SUBSCRIBE" ? undefined : routeSet(dialog, scope),
  ),
  "previous-cseq": previousCseq,
  "by-caller": ({ observed, exchange }) => yesIf(observed.sender === exchange.session?.invite?.sender),
  refresh,
} satisfies Record<string, (scope: FlowScope) => Computed>;
