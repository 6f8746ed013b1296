/** A UE's traffic as requests with their answers, and as sessions. */
import type { Stamp } from "../common/stamp.js";
import type { Connection, Loss } from "../network/traffic.js";
import { decodeMessage } from "../protocols/decode.js";
import { valueAt, type Field } from "../protocols/field.js";
import type { Message, Protocol } from "../protocols/message.js";
import type { Keyring } from "../protocols/protection/keyring.js";

export type Party = "UE" | "SS";

/** The method that framing gives to bytes which are no message at all. */
export const UNREADABLE = "?";

export function peerOf(party: Party): Party {
  return party === "UE" ? "SS" : "UE";
}

/** A message of a known sender, counted once however often it was captured. */
export class ObservedMessage {
  /** Its retransmissions, and its copies at other taps. */
  readonly copies: Message[] = [];
  private decoded: Field | undefined;

  constructor(
    readonly message: Message,
    readonly sender: Party,
    private readonly keyring: Keyring,
  ) {}

  get tree(): Field {
    return (this.decoded ??= decodeMessage(this.message, this.keyring));
  }

  value(path: string): string | undefined {
    return valueAt(this.tree, path);
  }

  /** Adds what only the flow can know, in place of any field of the same name. */
  addField(field: Field): void {
    const children = this.tree.children.filter(({ name }) => name !== field.name);
    this.decoded = { ...this.tree, children: [...children, field] };
  }
}

export type ChunkPosition = "only" | "first" | "middle" | "last";

export interface Exchange {
  readonly protocol: Protocol;
  /** Missing where only an answer was captured, and it does not name the method. */
  readonly method: string | undefined;
  /** Who sent the request. */
  readonly sender: Party;
  /** When the request began, or else when its answer did. */
  at: Stamp;
  /** Missing where the capture lacks it. */
  readonly request?: ObservedMessage;
  /** The first final response. */
  response?: ObservedMessage;
  ack?: ObservedMessage;
  /** Provisional responses, and answers beyond the first. */
  readonly extras: ObservedMessage[];
  session?: Session;
  /** Of an MSRP SEND. `all` are the chunks of its message, in order. */
  chunk?: { readonly position: ChunkPosition; readonly all: readonly Exchange[] };
  /** A last chunk that the earlier ones announce, and of which the capture has no trace. */
  readonly awaited?: true;
  /** Why it can be no step's message, where the flow itself shows that. */
  superseded?: string;
}

/** A SIP dialog and the MSRP traffic that its SDP sets up. Either may be missing. */
export interface Session {
  /** The INVITE that set it up. */
  invite?: Exchange;
  /** In time order. */
  readonly exchanges: Exchange[];
}

export interface UeTraffic {
  readonly address: string;
  /** In time order; the chunks of one MSRP message stand together. */
  readonly exchanges: readonly Exchange[];
  readonly losses: readonly { readonly loss: Loss; readonly sender: Party }[];
  readonly connections: readonly Connection[];
}

export function newExchange(request: ObservedMessage): Exchange {
  const { protocol, start, first } = request.message;
  return { protocol, method: start, sender: request.sender, at: first, request, extras: [] };
}

/** The exchange of a request that the capture lacks, though its answer shows that it was sent. */
export function unseenExchange(answer: ObservedMessage, method: string | undefined, sender: Party): Exchange {
  return { protocol: answer.message.protocol, method, sender, at: answer.message.first, extras: [] };
}

export function addResponse(exchange: Exchange, response: ObservedMessage): void {
  const isProvisional = response.message.protocol !== "msrp" && response.message.start.startsWith("1");
  if (isProvisional || exchange.response) exchange.extras.push(response);
  else exchange.response = response;
  // Reordered frames may show an answer first; its request was sent no later than that.
  if (byTime(response.message.first, exchange.at) < 0) exchange.at = response.message.first;
}

export function observedMessagesOf(exchange: Exchange): ObservedMessage[] {
  return [exchange.request, ...exchange.extras, exchange.response, exchange.ack].filter(
    (one) => one !== undefined,
  );
}

export function isSuccess(response: ObservedMessage | undefined): boolean {
  return response?.message.start.startsWith("2") ?? false;
}

export function byTime(a: Stamp, b: Stamp): number {
  return a.time - b.time || a.frame - b.frame;
}

/** The message of the INVITE's exchange that holds a party's offer or answer. */
export function sdpMessage(session: Session | undefined, party: Party): ObservedMessage | undefined {
  return session?.invite?.sender === party ? session.invite.request : session?.invite?.response;
}
