/** Follows each SDS and file from its sender to its recipients, and back through its notifications. */
import type { Leg } from "../../flows/hops/legs.js";
import { roleOf } from "../../protocols/protocols.js";
import type { DeliverySummary, NotificationSummary, RecipientSummary } from "../../result/audit.js";
import type { ConversationScope } from "../core/leg-fields.js";

interface Course {
  readonly sent: Leg | undefined;
  readonly deliveries: { readonly leg: Leg; readonly notifications: Leg[] }[];
  readonly returned: Leg[];
}

/** Off-network, each message and each notification is sent several times. */
function isRepeat(leg: Leg, earlier: Leg | undefined, scope: ConversationScope): boolean {
  return (
    roleOf(leg.message.protocol) === "peer-to-peer" &&
    earlier?.notificationType === leg.notificationType &&
    earlier !== undefined &&
    scope.senderOf(earlier.message) === scope.senderOf(leg.message)
  );
}

/** Each time that a client sends a Message ID, a course begins. */
function coursesOf(legs: readonly Leg[], scope: ConversationScope): Course[] {
  const courses: Course[] = [];
  for (const leg of legs) {
    const [from, to] = [scope.senderOf(leg.message), scope.receiverOf(leg.message)];
    let course = courses.at(-1);
    if (leg.kind === "message") {
      if (isRepeat(leg, course?.sent, scope)) continue;
      if (from.side === "client" || (!course && to.side === "client"))
        courses.push(
          (course = { sent: from.side === "client" ? leg : undefined, deliveries: [], returned: [] }),
        );
      if (to.side === "client") course?.deliveries.push({ leg, notifications: [] });
    } else if (course) {
      const own = course.deliveries.findLast(
        ({ leg: { message } }) => scope.receiverOf(message) === from,
      )?.notifications;
      const isBack = course.sent !== undefined && scope.senderOf(course.sent.message) === to;
      for (const list of [own, isBack ? course.returned : undefined])
        if (list && !list.some((earlier) => isRepeat(leg, earlier, scope))) list.push(leg);
    }
  }
  return courses;
}

function summarise(
  { sent, deliveries, returned }: Course,
  first: Leg,
  scope: ConversationScope,
): Omit<DeliverySummary, "capture"> {
  const msBetween = (from: Leg, to: Leg): number =>
    Math.round(scope.clock.secondsBetween(from.message.last, to.message.last) * 1000);
  const notification = (since: Leg, leg: Leg): NotificationSummary => ({
    type: leg.notificationType ?? "",
    frame: leg.message.last.frame,
    afterMs: msBetween(since, leg),
  });
  const recipients = deliveries.map(({ leg, notifications }): RecipientSummary => {
    const { address } = scope.receiverOf(leg.message);
    const download = scope.conversations
      .transfersOf(leg)
      .find(({ kind, message }) => kind === "download" && message.source.address === address);
    return {
      address,
      frame: leg.message.last.frame,
      status: leg.response?.start,
      afterMs: sent && sent !== leg ? msBetween(sent, leg) : undefined,
      notifications: notifications.map((one) => notification(leg, one)),
      downloadFrame: download?.message.last.frame,
    };
  });
  const { messageType, conversationId, messageId, dispositionRequest } = first;
  return {
    kind: messageType.startsWith("FD") ? "file" : "SDS",
    ...{ conversationId, messageId, dispositionRequest },
    sender: sent && {
      address: scope.senderOf(sent.message).address,
      frame: sent.message.last.frame,
      status: sent.response?.start,
    },
    recipients,
    returned: returned.map((one) => notification(first, one)),
  };
}

/** In the order of their first frames. */
export function summariseDeliveries(scope: ConversationScope, capture: string): DeliverySummary[] {
  const firstFrame = ({ sender, recipients }: DeliverySummary): number =>
    (sender ?? recipients[0])?.frame ?? 0;
  return [...scope.conversations.byMessageId.values()]
    .flatMap((legs) => coursesOf(legs, scope))
    .flatMap((course) => {
      const first = course.sent ?? course.deliveries[0]?.leg;
      return first ? { capture, ...summarise(course, first, scope) } : [];
    })
    .sort((a, b) => firstFrame(a) - firstFrame(b));
}
