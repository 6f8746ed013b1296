/** Works out what each request in a dialog must carry, from the dialog's earlier messages (RFC 3261 12.2.1.1). */
import { peerOf, type Party } from "../../common/party.js";
import { fieldAt, type Field } from "../../protocols/field.js";
import { isSuccess, observedMessagesOf, type Exchange, type ObservedMessage } from "../exchange.js";
import { cseqOf } from "./transactions.js";
import { newField, group } from "../../protocols/build-field.js";

const TARGET_REFRESHES = new Set(["INVITE", "UPDATE", "SUBSCRIBE", "NOTIFY"]);
const UNKNOWN = "the start of the dialog is not in the capture";

function computed(name: string, kind: Field["kind"], value: string | undefined): Field {
  return newField({ name, kind, ...(value === undefined ? { hidden: UNKNOWN } : { value }) });
}

export function sequenceNumberOf(exchange: Exchange): number | undefined {
  const [first] = observedMessagesOf(exchange);
  return first && cseqOf(first).number;
}

/** What the dialog's messages so far say about one side. */
interface Side {
  /** Whether a whole message of it was captured that could have given its Contact. */
  isKnown?: boolean;
  contact?: string | undefined;
  lastNumber?: number | undefined;
}

class DialogState {
  private readonly sides: Record<Party, Side> = { UE: {}, SS: {} };

  constructor(private readonly hasStart: boolean) {}

  fieldFor(request: ObservedMessage): Field {
    const { contact, isKnown } = this.sides[peerOf(request.sender)];
    const children = contact !== undefined || !isKnown ? [computed("remote-target", "uri", contact)] : [];
    if (request.message.start !== "ACK")
      children.push(computed("next-cseq", "number", this.nextNumber(request)));
    return group("dialog", undefined, children);
  }

  add(exchange: Exchange): void {
    const { method = "", sender, request, response } = exchange;
    if (method !== "CANCEL") this.sides[sender].lastNumber = sequenceNumberOf(exchange);
    if (!TARGET_REFRESHES.has(method) || (response && !isSuccess(response))) return;
    for (const observed of [request, response]) {
      if (!observed) continue;
      const side = this.sides[observed.sender];
      side.contact = fieldAt(observed.tree, "header/Contact")?.value ?? side.contact;
      side.isKnown ||= !observed.message.incomplete;
    }
  }

  /** The side that did not open the dialog may begin with any number. */
  private nextNumber(request: ObservedMessage): string | undefined {
    const { lastNumber } = this.sides[request.sender];
    if (lastNumber !== undefined) return String(lastNumber + 1);
    return this.hasStart ? String(cseqOf(request).number ?? 1) : undefined;
  }
}

/** Gives each request after `start`, and each ACK, a `dialog` group. `exchanges` are the dialog's, in frame order. */
export function addDialogFields(start: Exchange | undefined, exchanges: readonly Exchange[]): void {
  const state = new DialogState(start !== undefined);
  for (const exchange of exchanges) {
    const { method, request, ack } = exchange;
    if (exchange !== start && method !== "CANCEL") request?.addField(state.fieldFor(request));
    state.add(exchange);
    ack?.addField(state.fieldFor(ack));
  }
}
