/** SIP transactions to dialogs. A request with one wrong identifier is still tied to its dialog by the others. */
import { byFrame } from "../../common/stamp.js";
import { sameValue } from "../../protocols/fields/equality.js";
import { addDialogFields, sequenceNumberOf } from "./dialog-fields.js";
import {
  isSuccess,
  observedMessagesOf,
  unseenExchange,
  type Exchange,
  type ObservedMessage,
  type Session,
  type Subscription,
} from "../exchange.js";
import { cseqOf } from "./transactions.js";

/** These exist only in a dialog, so one without a known dialog shows that the capture lacks its start. */
const DIALOG_METHODS = new Set(["INVITE", "ACK", "BYE"]);
/** How many INVITEs back an ACK looks for its own. */
const SEARCH_DEPTH = 32;

interface Dialog {
  readonly session: Session;
  readonly invites: Exchange[];
  isAccepted: boolean;
}

function callIdOf(exchange: Exchange): string | undefined {
  return observedMessagesOf(exchange).find(({ message }) => message.callId !== undefined)?.message.callId;
}

function tagsOf(observed: ObservedMessage | undefined): string | undefined {
  const tags = [observed?.value("header/From/tag"), observed?.value("header/To/tag")];
  return tags.includes(undefined) ? undefined : tags.sort().join(" ");
}

/** A refresh goes to the Contact that its answer repeats. A first INVITE with a stray To tag does not. */
function isRefresh({ request, response }: Exchange, dialog: Dialog | undefined): boolean {
  const hasToTag = request?.value("header/To/tag") !== undefined;
  if (dialog?.isAccepted) return hasToTag || !dialog.session.release;
  if (!hasToTag) return false;
  // The SS addresses even its first INVITE to the UE's Contact.
  if (!dialog && request.sender === "SS" && request.value("body/mcdata-info")) return false;
  const contact = response?.value("header/Contact");
  return (
    dialog?.session.invite !== undefined ||
    contact === undefined ||
    sameValue("uri", contact, request.value("request-uri") ?? "")
  );
}

class InviteDialogs {
  readonly sessions: Session[] = [];
  private readonly byCallId = new Map<string, Dialog>();
  private readonly byTags = new Map<string, Dialog>();

  add(exchange: Exchange): void {
    const { method = "" } = exchange;
    const needsDialog = DIALOG_METHODS.has(method);
    let dialog = this.find(callIdOf(exchange), needsDialog ? observedMessagesOf(exchange)[0] : undefined);
    const opens = method === "INVITE" && !isRefresh(exchange, dialog);
    if (opens || (!dialog && needsDialog)) dialog = this.open(exchange, opens);
    if (!dialog) return;
    const { session } = dialog;
    if (method === "INVITE") {
      if (!opens) exchange.superseded = "session refresh";
      dialog.invites.push(exchange);
      dialog.isAccepted ||= isSuccess(exchange.response);
    }
    // The checks report it at the step of the INVITE's answer.
    if (method === "CANCEL" && exchange.sender === "SS") exchange.superseded = "cancellation";
    if (method === "BYE") session.release ??= exchange;
    exchange.session = session;
    session.exchanges.push(exchange);
  }

  /** Returns the exchange that had to be made up, where the capture has nothing of the ACK's INVITE. */
  addAck(ack: ObservedMessage): Exchange | undefined {
    const invites = (this.find(ack.message.callId, ack)?.invites ?? [])
      .slice(-SEARCH_DEPTH)
      .filter(({ sender }) => sender === ack.sender);
    const named = invites.findLast((invite) => sequenceNumberOf(invite) === cseqOf(ack).number);
    const waiting = invites.findLast((invite) => !invite.ack && isSuccess(invite.response));
    const invite = named && !named.ack ? named : (waiting ?? named ?? invites.at(-1));
    if (invite?.ack) invite.extras.push(ack);
    else if (invite) invite.ack = ack;
    if (invite) return undefined;
    const unseen = { ...unseenExchange(ack, "INVITE", ack.sender), ack };
    this.add(unseen);
    return unseen;
  }

  private open(first: Exchange, isStart: boolean): Dialog {
    const session: Session = { exchanges: [], ...(isStart ? { invite: first } : {}) };
    const dialog = { session, invites: [], isAccepted: false };
    this.sessions.push(session);
    const [callId, tags] = [callIdOf(first), tagsOf(first.response ?? first.request)];
    if (callId !== undefined) this.byCallId.set(callId, dialog);
    if (tags !== undefined) this.byTags.set(tags, dialog);
    return dialog;
  }

  private find(callId: string | undefined, inDialog: ObservedMessage | undefined): Dialog | undefined {
    const known = callId === undefined ? undefined : this.byCallId.get(callId);
    return known ?? this.byTags.get(tagsOf(inDialog) ?? "");
  }
}

/** A SUBSCRIBE without a To tag opens a subscription, and its Call-ID ties the rest to it (RFC 6665 4.4.1). */
function tieSubscriptions(exchanges: readonly Exchange[]): Subscription[] {
  const subscriptions: Subscription[] = [];
  const byCallId = new Map<string | undefined, Subscription>();
  for (const exchange of exchanges) {
    const { method, request, session } = exchange;
    if (session || (method !== "SUBSCRIBE" && method !== "NOTIFY")) continue;
    const opens = method === "SUBSCRIBE" && request?.value("header/To/tag") === undefined;
    let subscription = opens ? undefined : byCallId.get(callIdOf(exchange));
    if (!subscription) {
      subscription = { exchanges: [], ...(opens ? { subscribe: exchange } : {}) };
      subscriptions.push(subscription);
      byCallId.set(callIdOf(exchange), subscription);
    }
    exchange.subscription = subscription;
    subscription.exchanges.push(exchange);
  }
  return subscriptions;
}

/** Ties transactions to their dialogs, and ACKs to their INVITEs. */
export function buildDialogs(
  transactions: readonly Exchange[],
  acks: readonly ObservedMessage[],
): { exchanges: Exchange[]; sessions: Session[] } {
  const dialogs = new InviteDialogs();
  const exchanges: Exchange[] = [];
  for (const event of [...transactions, ...acks].sort((a, b) => byFrame(a.at, b.at))) {
    const exchange = "message" in event ? dialogs.addAck(event) : event;
    if (exchange === event) dialogs.add(exchange);
    if (exchange) exchanges.push(exchange);
  }
  for (const session of dialogs.sessions) addDialogFields(session.invite, session.exchanges);
  for (const subscription of tieSubscriptions(exchanges))
    addDialogFields(subscription.subscribe, subscription.exchanges);
  return { exchanges, sessions: dialogs.sessions };
}
