/** Computed fields that relate an SDP to its offer (RFC 3261 13.2.1, RFC 3262 5, RFC 3311 5) and to its sender's last. */
import { isIP } from "node:net";
import {
  isSuccess,
  observedMessagesOf,
  type Exchange,
  type ObservedMessage,
} from "../../../flows/exchange.js";
import { childrenNamed, fieldAt, fieldsAt, valueAt, type Field } from "../../../protocols/field.js";
import { textOf } from "../../../protocols/spans.js";
import { yesIf, type Computed, type FlowScope } from "../scope.js";
import { BYTES_LOST, hasLoss } from "../silence.js";
import { cseqNumberOf, earlierInCall, fromTagOf, responsesOf, statusOf, toTagOf } from "./call.js";

const NEGOTIATING = new Set(["INVITE", "UPDATE", "PRACK"]);
/** Below this, an RTP format means the same on both sides. */
const FIRST_DYNAMIC_FORMAT = 96;

function sdpOf(observed: ObservedMessage | undefined): Field | undefined {
  return fieldAt(observed?.tree, "body/sdp");
}

function isWhole(observed: ObservedMessage | undefined): observed is ObservedMessage {
  return (
    observed !== undefined &&
    !observed.message.incomplete &&
    fieldAt(observed.tree, "body")?.hidden === undefined
  );
}

/** The SDP in a refusal only says what its sender could do. */
function negotiates(observed: ObservedMessage): boolean {
  return sdpOf(observed) !== undefined && !(statusOf(observed) >= 300);
}

/** The offer that a message answers; `none` where it is an offer itself; nothing where the capture does not tell. */
function offerOf(scope: FlowScope): ObservedMessage | "none" | undefined {
  const { observed, exchange } = scope;
  const { request, method = "" } = exchange;
  if (!NEGOTIATING.has(method) || !negotiates(observed) || !isWhole(request)) return undefined;
  if (observed.message.start === "ACK")
    return !sdpOf(request) && sdpOf(exchange.response) ? exchange.response : undefined;
  if (observed !== request) return sdpOf(request) ? request : "none";
  if (method !== "PRACK") return "none";
  const invite = earlierInCall(scope).findLast((one) => one.method === "INVITE");
  if (!isWhole(invite?.request)) return undefined;
  if (sdpOf(invite.request)) return "none";
  const first = responsesOf(invite).find(negotiates);
  return first?.value("header/RSeq") === observed.value("header/RAck/rseq") ? first : undefined;
}

function offer(scope: FlowScope): Field | undefined {
  const found = offerOf(scope);
  return found === "none" ? undefined : sdpOf(found);
}

function sdpDue(scope: FlowScope): Computed {
  const { observed, exchange, traffic, capture } = scope;
  const { request, response, method } = exchange;
  if (sdpOf(observed) || !isWhole(request) || !isSuccess(response)) return undefined;
  // A reliable provisional response may have carried it, and a PRACK shows one that the capture missed.
  const wasSentEarly =
    method === "INVITE" &&
    (responsesOf(exchange).some((one) => one.value("header/RSeq") !== undefined && negotiates(one)) ||
      (responsesOf(exchange).every((one) => one.value("header/RSeq") === undefined) &&
        capture?.call(observed.message.callId).some(({ start }) => start === "PRACK")));
  if (wasSentEarly) return undefined;
  if (hasLoss(traffic, request.at, observed.at)) return BYTES_LOST;
  if (observed.message.start === "ACK") return !sdpOf(request) && sdpOf(response) ? "answer" : undefined;
  return sdpOf(request) ? "answer" : method === "INVITE" ? "offer" : undefined;
}

/** An answer that lacks a section has its others in the wrong places, which is one fault and not several. */
function offeredMedia(scope: FlowScope): Field | undefined {
  const own = fieldsAt(scope.observed.tree, "body/sdp/media");
  const offered = childrenNamed(offer(scope), "media");
  const counterpart = scope.focus && offered[own.indexOf(scope.focus)];
  return own.length === offered.length && counterpart?.value === scope.focus?.value ? counterpart : undefined;
}

/** A dynamic format may have another number in the answer, so its encoding is compared. */
function encodingsOf(media: Field | undefined): string[] {
  const maps = childrenNamed(media, "rtpmap").map(({ value = "" }) => value.toLowerCase().split(/[\s/]+/));
  return childrenNamed(media, "format").flatMap(({ value = "" }) => {
    const name = maps.find(([number]) => number === value)?.[1];
    return Number(value) >= FIRST_DYNAMIC_FORMAT && name !== undefined ? [name] : [value, name ?? value];
  });
}

function commonFormats(scope: FlowScope): Computed {
  const offered = offeredMedia(scope);
  if (!offered || !/RTP/i.test(valueAt(offered, "protocol") ?? "")) return undefined;
  const known = new Set([
    ...encodingsOf(offered),
    ...childrenNamed(offered, "format").map(({ value }) => value),
  ]);
  const own = childrenNamed(scope.focus, "format").map(({ value }) => value);
  return [...new Set([...own, ...encodingsOf(scope.focus)])].filter((one) => known.has(one)).length;
}

/** The sender's SDP in the latest earlier exchange of the same dialog. */
function previousMessage(scope: FlowScope): ObservedMessage | undefined {
  const { observed, exchange } = scope;
  if (
    toTagOf(exchange.request) === undefined ||
    !NEGOTIATING.has(exchange.method ?? "") ||
    !negotiates(observed)
  )
    return undefined;
  const tags = [fromTagOf(observed), toTagOf(observed)];
  const isOwn = (one: ObservedMessage): boolean =>
    one.sender === observed.sender &&
    one.at.frame < observed.at.frame &&
    negotiates(one) &&
    tags.includes(fromTagOf(one)) &&
    [undefined, ...tags].includes(toTagOf(one));
  return earlierInCall(scope)
    .filter(({ method = "" }) => NEGOTIATING.has(method))
    .flatMap((one) => observedMessagesOf(one).filter(isOwn))
    .sort((a, b) => a.at.frame - b.at.frame)
    .at(-1);
}

/** After a refused offer, its sender may go on from that one or from the one before. */
function isSettled(earlier: readonly Exchange[], since: ObservedMessage): boolean {
  const recent = earlier.filter((one) => (one.response ?? one).at.frame >= since.at.frame);
  return recent.every(({ request, response }) => request && !(statusOf(response) >= 300));
}

/** A gap in either side's CSeq numbers shows an exchange that the capture missed. */
function hasCseqGap({ exchange }: FlowScope, earlier: readonly Exchange[]): boolean {
  const previous = earlier.findLast(
    ({ sender, method }) => sender === exchange.sender && method !== "CANCEL",
  );
  return cseqNumberOf(exchange.request) > cseqNumberOf(previous?.request) + 1;
}

function withPrevious(compute: (sdp: Field, previous: Field) => Computed): (scope: FlowScope) => Computed {
  return (scope) => {
    const previous = previousMessage(scope);
    const [own, before] = [sdpOf(scope.observed), sdpOf(previous)];
    const earlier = earlierInCall(scope);
    if (!previous || !own || !before || !isSettled(earlier, previous)) return undefined;
    const isLost = hasLoss(scope.traffic, previous.at, scope.observed.at) || hasCseqGap(scope, earlier);
    return isLost ? BYTES_LOST : compute(own, before);
  };
}

function withoutOrigin({ span }: Field): string {
  return span ? textOf(span).replace(/^o=.*/m, "").trimEnd() : "";
}

/** A version may have 19 digits, which a double cannot hold. */
function versionStep(sdp: Field, previous: Field): Computed {
  const [own = "", before = ""] = [sdp, previous].map((one) => valueAt(one, "origin/sess-version"));
  const isSameSession = valueAt(sdp, "origin/sess-id") === valueAt(previous, "origin/sess-id");
  return isSameSession && /^\d{1,30} \d{1,30}$/.test(`${own} ${before}`)
    ? String(BigInt(own) - BigInt(before))
    : undefined;
}

/** A name and an address may well mean the same host. */
function pathAddress({ focus }: FlowScope): Computed {
  const [host = "", address = ""] = [valueAt(focus, "path/host"), valueAt(focus, "connection")];
  return host !== "" && (isIP(host) === 0) === (isIP(address) === 0) ? host : undefined;
}

export const OFFER_ANSWER_FIELDS = {
  "sdp-role": (scope) => {
    const found = offerOf(scope);
    return found && (found === "none" ? "offer" : "answer");
  },
  "sdp-due": sdpDue,
  offer,
  "offered-media": offeredMedia,
  "common-formats": commonFormats,
  "previous-sdp": withPrevious((_, previous) => previous),
  "sdp-changed": withPrevious(
    (sdp, previous) => yesIf(withoutOrigin(sdp) !== withoutOrigin(previous)) ?? "no",
  ),
  "version-step": withPrevious(versionStep),
  "media-removed": withPrevious((sdp, previous) => {
    const fewer = childrenNamed(previous, "media").length - childrenNamed(sdp, "media").length;
    return fewer > 0 ? fewer : undefined;
  }),
  "own-uri": ({ focus }) => childrenNamed(focus, "path").at(-1),
  "path-address": pathAddress,
} satisfies Record<string, (scope: FlowScope) => Computed>;
