/** How each field below `leg` is worked out. rules/core/computed-fields.ts says what each means. */
import { groupBy, unique } from "../../common/grouping.js";
import type { Stamp } from "../../common/stamp.js";
import type { CaptureClock } from "../../flows/capture-clock.js";
import type { Conversations } from "../../flows/hops/conversations.js";
import type { Leg } from "../../flows/hops/legs.js";
import type { Peer } from "../../flows/hops/peers.js";
import { memo } from "../../common/memo.js";
import type { Field } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import { roleOf } from "../../protocols/protocols.js";
import { LEG_CONTENT, type LEG_CONTEXT } from "../../rules/core/computed-fields.js";
import { fieldsOfComputed } from "./rule-context.js";
import { Unknown, yesIf, type Computed } from "./scope.js";
import { BYTES_LOST } from "./silence.js";
import { newField, group } from "../../protocols/build-field.js";

/** No specification gives a time for a notification. This is the guard time of a test case. */
const NOTIFICATION_SECONDS = 30;
/** A notification may cross the BYE that ends its session. */
const CROSSING_SECONDS = 2;
/** How many legs away a neighbour is looked for, where a sender uses one Message ID all day. */
const SEARCH_DEPTH = 256;
const ASKS_FOR_DELIVERY = /^DELIVERY/;
const ENDS_TOO_SOON = new Unknown("the capture ends before the notification is overdue");
const AMBIGUOUS = new Unknown("several different messages have this Message ID");

/** What the capture says about the legs as a whole. */
export interface ConversationScope {
  readonly conversations: Conversations;
  readonly clock: CaptureClock;
  readonly end: Stamp;
  senderOf(message: Message): Peer;
  receiverOf(message: Message): Peer;
  /** The frame of a peer's first REGISTER. */
  registeredIn(peer: Peer): number | undefined;
  /** Whether a message of this peer, or to it, may lie unread between two frames. */
  mayMiss(peer: Peer, from: number, to: number): boolean;
}

type Compute = (leg: Leg, scope: ConversationScope) => Computed;

const frameOf = ({ message }: Leg): number => message.last.frame;
const inFrame = (leg: Leg | undefined): Computed => leg && `as in frame ${frameOf(leg)}`;
const isAccepted = ({ response }: Leg): boolean => response?.start.startsWith("2") ?? false;
const isRefused = ({ response }: Leg): boolean => response !== undefined && !response.start.startsWith("2");

function contentValue(leg: Leg, name: keyof typeof LEG_CONTENT): Computed {
  const values = {
    ...leg.values,
    kind: leg.kind,
    "message-type": leg.messageType,
    "message-id": leg.messageId,
    "conversation-id": leg.conversationId,
    "disposition-request": leg.dispositionRequest,
    "notification-type": leg.notificationType,
    "file-url": leg.fileUrl,
  };
  const value = values[name];
  return typeof value === "object" ? new Unknown(value.hidden) : value;
}

function asField(leg: Leg): Field {
  const children = (Object.keys(LEG_CONTENT) as (keyof typeof LEG_CONTENT)[]).flatMap(
    (name): readonly Field[] => {
      const value = contentValue(leg, name);
      return value instanceof Unknown
        ? [newField({ name, kind: "text", hidden: value.cause })]
        : fieldsOfComputed("leg", name, value);
    },
  );
  return group("leg", undefined, children);
}

const placesOf = memo((legs: readonly Leg[]) => new Map(legs.map((leg, place) => [leg, place])));

/** The other legs with the same Message ID, in frame order. */
function around(leg: Leg, { conversations }: ConversationScope): { earlier: Leg[]; later: Leg[] } {
  const all = conversations.byMessageId.get(leg.messageId) ?? [];
  const place = placesOf(all).get(leg) ?? 0;
  return {
    earlier: all.slice(Math.max(0, place - SEARCH_DEPTH), place),
    later: all.slice(place + 1, place + SEARCH_DEPTH),
  };
}

function differs(a: Leg, b: Leg): boolean {
  const [first, second] = [a.values.content, b.values.content];
  const isOtherContent = typeof first === "string" && typeof second === "string" && first !== second;
  return (
    isOtherContent ||
    a.conversationId !== b.conversationId ||
    a.messageType !== b.messageType ||
    a.dispositionRequest !== b.dispositionRequest
  );
}

/** The messages that a client's notification may answer. Off-network, a group's message goes to no one peer. */
function deliveries(leg: Leg, scope: ConversationScope): Leg[] {
  const sender = scope.senderOf(leg.message);
  const messages = around(leg, scope).earlier.filter(
    (one) => one.kind === "message" && scope.receiverOf(one.message).side === "client",
  );
  const own = messages.filter(({ message }) => scope.receiverOf(message) === sender);
  return own.length > 0
    ? own
    : messages.filter(
        ({ message }) =>
          roleOf(message.protocol) === "peer-to-peer" || scope.receiverOf(message).address === sender.address,
      );
}

function originalOf(leg: Leg, scope: ConversationScope): Leg | Unknown | undefined {
  const candidates =
    leg.kind === "notification"
      ? deliveries(leg, scope)
      : around(leg, scope).earlier.filter(
          ({ kind, message }) => kind === "message" && scope.senderOf(message).side === "client",
        );
  const latest = candidates.at(-1);
  return latest && candidates.some((one) => differs(one, latest)) ? AMBIGUOUS : latest;
}

/** A client that passes on or echoes a message that it got is reusing an ID as well. */
function messageIdUsedIn(leg: Leg, scope: ConversationScope): Computed {
  if (leg.kind !== "message" || /^[0-]+$/.test(leg.messageId)) return undefined;
  const messages = around(leg, scope).earlier.filter(({ kind }) => kind === "message");
  const sent = messages.filter(({ message }) => scope.senderOf(message).side === "client");
  return inFrame((sent.length > 0 ? sent : messages).find((one) => differs(one, leg)));
}

function earlierFromSender(leg: Leg, scope: ConversationScope): Leg[] {
  const sender = scope.senderOf(leg.message);
  return around(leg, scope).earlier.filter(
    (one) => one.kind === leg.kind && scope.senderOf(one.message) === sender,
  );
}

/** Each delivery of a message earns its own notifications, as does each of two clients behind one address. */
function alreadyNotifiedIn(leg: Leg, scope: ConversationScope): Computed {
  if (leg.kind !== "notification") return undefined;
  const said = (leg.notificationType ?? "").split(" AND ");
  const same = earlierFromSender(leg, scope).filter(
    (one) =>
      isAccepted(one) && (one.notificationType ?? "").split(" AND ").some((word) => said.includes(word)),
  );
  return same.length >= Math.max(1, deliveries(leg, scope).length) ? inFrame(same[0]) : undefined;
}

const legsByClient = memo((scope: ConversationScope) =>
  groupBy(scope.conversations.legs, ({ kind, message }) =>
    kind === "message" ? scope.receiverOf(message) : scope.senderOf(message),
  ),
);

/** The legs around one that its client got as messages, or sent as notifications. */
function neighboursAt(client: Peer, leg: Leg, scope: ConversationScope): Leg[] {
  const all = legsByClient(scope).get(client) ?? [];
  const place = placesOf(all).get(leg) ?? 0;
  return all.slice(Math.max(0, place - SEARCH_DEPTH), place + SEARCH_DEPTH);
}

function isNotified(delivery: Leg, scope: ConversationScope): boolean {
  const { address } = scope.receiverOf(delivery.message);
  return around(delivery, scope).later.some(
    ({ kind, message }) => kind === "notification" && scope.senderOf(message).address === address,
  );
}

function isOverdue(leg: Leg, { clock, end }: ConversationScope): boolean {
  return clock.secondsBetween(leg.message.last, end) >= NOTIFICATION_SECONDS;
}

function isRegistered(leg: Leg, scope: ConversationScope): boolean {
  return (scope.registeredIn(scope.senderOf(leg.message)) ?? Infinity) < frameOf(leg);
}

/**
 * A notification with an unknown ID may answer a message from before the capture. It is taken to mean an unanswered
 * one only on two of three signs: the same conversation, a registration in the capture, and a DELIVERED that is overdue.
 */
function awaitingMessages(leg: Leg, scope: ConversationScope): Leg[] | Unknown {
  const sender = scope.senderOf(leg.message);
  if (leg.kind !== "notification" || deliveries(leg, scope).length > 0) return [];
  const awaiting = neighboursAt(sender, leg, scope).filter((one) => {
    if (
      one.kind !== "message" ||
      one.dispositionRequest === undefined ||
      frameOf(one) > frameOf(leg) ||
      isNotified(one, scope)
    )
      return false;
    const isDue = ASKS_FOR_DELIVERY.test(one.dispositionRequest) && isOverdue(one, scope);
    return (
      [one.conversationId === leg.conversationId, isRegistered(leg, scope), isDue].filter(Boolean).length >= 2
    );
  });
  return awaiting.length > 0 && scope.mayMiss(sender, 0, frameOf(leg)) ? BYTES_LOST : awaiting;
}

function notification(leg: Leg, scope: ConversationScope): Computed {
  if (leg.kind !== "message") return undefined;
  if (isNotified(leg, scope)) return "received";
  if (!isAccepted(leg) || leg.session?.isKnown === false) return undefined;
  const client = scope.receiverOf(leg.message);
  const isMeant = (other: Leg): boolean => {
    const awaiting = frameOf(other) > frameOf(leg) ? awaitingMessages(other, scope) : [];
    return !(awaiting instanceof Unknown) && awaiting.includes(leg);
  };
  // One with a wrong Message ID has a finding of its own.
  if (neighboursAt(client, leg, scope).some(isMeant)) return "received";
  if (leg.isStatus) return new Unknown("a client discards a status that its group document lacks");
  if (scope.mayMiss(client, leg.message.first.frame, Infinity)) return BYTES_LOST;
  return isOverdue(leg, scope) ? "missing" : ENDS_TOO_SOON;
}

function sessionOpen(leg: Leg, scope: ConversationScope): Computed {
  const original = leg.kind === "notification" ? originalOf(leg, scope) : undefined;
  if (!original || original instanceof Unknown || !original.session?.isSdsSession) return undefined;
  if (scope.mayMiss(scope.senderOf(leg.message), frameOf(original), frameOf(leg))) return BYTES_LOST;
  return yesIf(
    scope.clock.secondsBetween(leg.message.last, original.session.end ?? scope.end) > CROSSING_SECONDS,
  );
}

function uploadedUrls(leg: Leg, scope: ConversationScope): Computed {
  const sender = scope.senderOf(leg.message);
  const uploads = scope.conversations.transfers.filter(
    ({ kind, message }) =>
      kind === "upload" && message.last.frame < frameOf(leg) && scope.senderOf(message) === sender,
  );
  return uploads.length > 0 && scope.mayMiss(sender, 0, frameOf(leg))
    ? BYTES_LOST
    : unique(uploads.map(({ url }) => url));
}

const CONTEXT_FIELDS: Readonly<Record<keyof typeof LEG_CONTEXT, Compute>> = {
  original: (leg, scope) => {
    const original = originalOf(leg, scope);
    if (original) return original instanceof Unknown ? original : asField(original);
    return leg.kind === "notification" && scope.mayMiss(scope.senderOf(leg.message), 0, frameOf(leg))
      ? BYTES_LOST
      : undefined;
  },
  "message-id-used-in": messageIdUsedIn,
  "same-message-in": (leg, scope) =>
    leg.kind === "message"
      ? inFrame(earlierFromSender(leg, scope).find((one) => isAccepted(one) && !differs(one, leg)))
      : undefined,
  "sender-registered": (leg, scope) => yesIf(isRegistered(leg, scope)),
  "awaiting-message-ids": (leg, scope) => {
    const awaiting = awaitingMessages(leg, scope);
    return awaiting instanceof Unknown ? awaiting : awaiting.map(({ messageId }) => messageId);
  },
  "session-open": sessionOpen,
  "earlier-notifications": (leg, scope) =>
    earlierFromSender(leg, scope)
      .filter((one) => !isRefused(one))
      .map(({ notificationType }) => notificationType),
  "already-notified-in": alreadyNotifiedIn,
  notification,
  "uploaded-urls": uploadedUrls,
};

export function computeLegField(name: string, leg: Leg, scope: ConversationScope): Computed {
  if (Object.hasOwn(LEG_CONTENT, name)) return contentValue(leg, name as keyof typeof LEG_CONTENT);
  return CONTEXT_FIELDS[name as keyof typeof LEG_CONTEXT](leg, scope);
}
