/** SIP transactions to dialogs. A request with one wrong identifier is still tied to its dialog by the others. */
import { sameValue } from "../protocols/equality.js";
import { fieldAt, type Field } from "../protocols/field.js";
import {
  byTime,
  isSuccess,
  observedMessagesOf,
  unseenExchange,
  type Exchange,
  type Session,
  type ObservedMessage,
} from "./exchange.js";
import { markRetried } from "./retries.js";
import { cseqOf } from "./sip-transactions.js";

/** These exist only in a dialog, so one without a known dialog shows that the capture lacks its start. */
const DIALOG_METHODS = new Set(["INVITE", "ACK", "BYE"]);
const TARGET_REFRESHES = new Set(["INVITE", "UPDATE"]);

function tagsOf(observed: ObservedMessage | undefined): string | undefined {
  const tags = [observed?.value("header/From/tag"), observed?.value("header/To/tag")];
  return tags.includes(undefined) ? undefined : tags.sort().join(" ");
}

/** A refresh goes to the Contact that its answer repeats. A first INVITE with a stray To tag does not. */
function isRefresh({ request, response }: Exchange, session: Session | undefined): boolean {
  if (session?.exchanges.some((earlier) => earlier.method === "INVITE" && isSuccess(earlier.response))) {
    return (
      request?.value("header/To/tag") !== undefined ||
      !session.exchanges.some(({ method }) => method === "BYE")
    );
  }
  if (request?.value("header/To/tag") === undefined) return false;
  // The SS addresses even its first INVITE to the UE's Contact.
  if (!session && request.sender === "SS" && request.value("body/mcdata-info")) return false;
  const contact = response?.value("header/Contact");
  return (
    session?.invite !== undefined ||
    contact === undefined ||
    sameValue("uri", contact, request.value("request-uri") ?? "")
  );
}

class Dialogs {
  readonly sessions: Session[] = [];
  private readonly byCallId = new Map<string, Session>();
  private readonly byTags = new Map<string, Session>();

  add(exchange: Exchange): void {
    const observedMessages = observedMessagesOf(exchange);
    const callId = observedMessages.find(({ message }) => message.callId !== undefined)?.message.callId;
    let session = this.find(
      callId,
      DIALOG_METHODS.has(exchange.method ?? "") ? observedMessages[0] : undefined,
    );
    const opens = exchange.method === "INVITE" && !isRefresh(exchange, session);
    if (opens || (!session && DIALOG_METHODS.has(exchange.method ?? ""))) {
      session = { exchanges: [], ...(opens ? { invite: exchange } : {}) };
      this.sessions.push(session);
      if (callId !== undefined) this.byCallId.set(callId, session);
      const tags = tagsOf(exchange.response ?? exchange.request);
      if (tags !== undefined) this.byTags.set(tags, session);
    }
    if (!session) return;
    if (exchange.method === "INVITE" && !opens) exchange.superseded = "session refresh";
    exchange.session = session;
    session.exchanges.push(exchange);
  }

  /** Returns the exchange that had to be made up, where the capture has nothing of the ACK's INVITE. */
  addAck(ack: ObservedMessage): Exchange | undefined {
    const invites = (this.find(ack.message.callId, ack)?.exchanges ?? []).filter(
      ({ method, sender }) => method === "INVITE" && sender === ack.sender,
    );
    const named = invites.findLast((invite) => numberOf(invite) === cseqOf(ack).number);
    const waiting = invites.findLast((invite) => !invite.ack && isSuccess(invite.response));
    const invite = named && !named.ack ? named : (waiting ?? named ?? invites.at(-1));
    if (invite?.ack) invite.extras.push(ack);
    else if (invite) invite.ack = ack;
    if (invite) return undefined;
    const unseen = { ...unseenExchange(ack, "INVITE", ack.sender), ack };
    this.add(unseen);
    return unseen;
  }

  private find(callId: string | undefined, inDialog: ObservedMessage | undefined): Session | undefined {
    const known = callId === undefined ? undefined : this.byCallId.get(callId);
    return known ?? this.byTags.get(tagsOf(inDialog) ?? "");
  }
}

function numberOf(exchange: Exchange): number | undefined {
  const [first] = observedMessagesOf(exchange);
  return first && cseqOf(first).number;
}

/** What a request in the dialog must carry, given the dialog's earlier messages (RFC 3261 12.2.1.1). */
function dialogField(request: ObservedMessage, earlier: readonly Exchange[]): Field {
  const unknown = "the start of the dialog is not in the capture";
  const refreshes = earlier
    .filter(
      ({ method, response }) => TARGET_REFRESHES.has(method ?? "") && (!response || isSuccess(response)),
    )
    .map((exchange) => (exchange.sender === request.sender ? exchange.response : exchange.request));
  const contact = refreshes.map((one) => fieldAt(one?.tree, "header/Contact")).findLast((field) => field);
  const previous = earlier.findLast(({ sender, method }) => sender === request.sender && method !== "CANCEL");
  const number = previous && numberOf(previous);
  const computed = (name: string, kind: Field["kind"], value: string | undefined): Field => ({
    name,
    kind,
    children: [],
    ...(value === undefined ? { hidden: unknown } : { value }),
  });
  const isUnseen = refreshes.every((one) => !one || one.message.incomplete);
  return {
    name: "dialog",
    kind: "group",
    children: [
      ...(contact || isUnseen ? [computed("remote-target", "uri", contact?.value)] : []),
      ...(request.message.start === "ACK"
        ? []
        : [computed("next-cseq", "number", number === undefined ? undefined : String(number + 1))]),
    ],
  };
}

function addDialogFields({ invite, exchanges }: Session): void {
  invite?.ack?.addField(dialogField(invite.ack, [invite]));
  for (const [index, { method, request }] of exchanges.entries()) {
    if (method === "BYE") request?.addField(dialogField(request, exchanges.slice(0, index)));
  }
}

/** Ties transactions to their dialogs, and ACKs to their INVITEs. */
export function buildDialogs(
  transactions: readonly Exchange[],
  acks: readonly ObservedMessage[],
): { exchanges: Exchange[]; sessions: Session[] } {
  const dialogs = new Dialogs();
  const exchanges: Exchange[] = [];
  const events = [...transactions, ...acks.map((ack) => ({ at: ack.message.first, lone: ack }))];
  for (const event of events.sort((a, b) => byTime(a.at, b.at))) {
    const exchange = "lone" in event ? dialogs.addAck(event.lone) : event;
    if (exchange === event) dialogs.add(exchange);
    if (exchange) exchanges.push(exchange);
  }
  markRetried(exchanges);
  dialogs.sessions.forEach(addDialogFields);
  return { exchanges, sessions: dialogs.sessions };
}
