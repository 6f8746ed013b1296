/** A UE's traffic as requests with their answers, and as sessions. */
import { requireRoomForMessages } from "../common/heap.js";
import type { Party } from "../common/party.js";
import { byFrame, type Stamp } from "../common/stamp.js";
import type { Connection, Loss } from "../network/traffic.js";
import { decodeMessage } from "../protocols/decode.js";
import { valueAt, type Field } from "../protocols/field.js";
import type { Message, Protocol } from "../protocols/message.js";
import type { ChunkPosition } from "../protocols/msrp/chunk-position.js";
import type { Keyring } from "../protocols/protection/keyring.js";
import { isProvisional } from "../protocols/protocols.js";
import type { CaptureClock } from "./capture-clock.js";
import { amended } from "../protocols/build-field.js";

export { peerOf, type Party } from "../common/party.js";

/** The method that framing gives to bytes which are no message at all. */
export const UNREADABLE = "?";

/** A message of a known sender, counted once however often it was captured. */
export class ObservedMessage {
  /** Its retransmissions, and its copies at other taps. */
  readonly copies: Message[] = [];
  /** Its place in the order: its first frame, but never before a message that precedes it in its TCP stream. */
  at: Stamp;
  private decoded: Field | undefined;

  constructor(
    readonly message: Message,
    readonly sender: Party,
    private readonly keyring: Keyring,
  ) {
    this.at = message.first;
  }

  get tree(): Field {
    if (this.decoded === undefined) {
      this.decoded = decodeMessage(this.message, this.keyring);
      requireRoomForMessages();
    }
    return this.decoded;
  }

  value(path: string): string | undefined {
    return valueAt(this.tree, path);
  }

  /** Adds what only the flow can know, in place of any field of the same name. */
  addField(field: Field): void {
    const children = this.tree.children.filter(({ name }) => name !== field.name);
    this.decoded = amended(this.tree, { children: [...children, field] });
  }
}

export interface Exchange {
  readonly protocol: Protocol;
  /** Missing where only an answer was captured, and it does not name the method. */
  readonly method: string | undefined;
  /** Who sent the request. */
  readonly sender: Party;
  /** The place of its request, or of its answer where the capture has that first. */
  at: Stamp;
  /** Missing where the capture lacks it. */
  readonly request?: ObservedMessage;
  /** The first final response. */
  response?: ObservedMessage;
  ack?: ObservedMessage;
  /** Provisional responses, and answers beyond the first. */
  readonly extras: ObservedMessage[];
  session?: Session;
  /** The messages with each side's SDP, where a refresh before this exchange replaced those of the INVITE. */
  refreshedSdp?: Partial<Record<Party, ObservedMessage>>;
  /** Of a SUBSCRIBE or NOTIFY. */
  subscription?: Subscription;
  /** Of an MSRP SEND. `all` are the chunks of its message, in order, and `index` is its own place there. */
  chunk?: { readonly position: ChunkPosition; readonly index: number; readonly all: readonly Exchange[] };
  /** A last chunk that the earlier ones announce, and of which the capture has no trace. */
  readonly awaited?: true;
  /** A SIP request with the branch and CSeq of one just before it, and other content. */
  isOnUsedBranch?: true;
  /** Why it can be no step's message, where the flow itself shows that. */
  superseded?: string;
}

/** A SIP dialog and the MSRP traffic that its SDP sets up. Either may be missing. */
export interface Session {
  /** The INVITE that set it up. */
  invite?: Exchange;
  /** The first BYE, of either side. */
  release?: Exchange;
  /** In frame order. */
  readonly exchanges: Exchange[];
}

/** The dialog of a SUBSCRIBE and its NOTIFYs. */
export interface Subscription {
  /** Missing where the capture begins after it. */
  readonly subscribe?: Exchange;
  /** In frame order. */
  readonly exchanges: Exchange[];
}

/** Bytes of one side that the capture does not let us read. */
export interface PartyLoss {
  readonly loss: Loss;
  readonly sender: Party;
}

/** What one side did to a TCP connection. `stalled`: it offered no window, so its peer could not send. */
export interface ConnectionEvent {
  readonly kind: "opened" | "refused" | "closed" | "reset" | "stalled";
  readonly by: Party;
  readonly at: Stamp;
  /** When a stall ended; missing where the capture does not show its end. */
  readonly until?: Stamp | undefined;
  readonly connection: Connection;
}

export interface UeTraffic {
  /** The address of its SIP. Its MSRP and HTTP may use others, and another UE may share it. */
  readonly address: string;
  /** In frame order; the chunks of one MSRP message stand together. */
  readonly exchanges: readonly Exchange[];
  /** In frame order, as are `connections` and `events`. */
  readonly losses: readonly PartyLoss[];
  readonly connections: readonly Connection[];
  readonly events: readonly ConnectionEvent[];
  readonly clock: CaptureClock;
}

/** With the usual members from the start, so that exchanges have one shape. */
function exchangeOf(
  first: ObservedMessage,
  method: string | undefined,
  sender: Party,
  request: ObservedMessage | undefined,
): Exchange {
  return {
    protocol: first.message.protocol,
    method,
    sender,
    at: first.at,
    request,
    extras: [],
    response: undefined,
    ack: undefined,
    session: undefined,
    chunk: undefined,
  };
}

export function newExchange(request: ObservedMessage, method = request.message.start): Exchange {
  return exchangeOf(request, method, request.sender, request);
}

/** The exchange of a request that the capture lacks, though its answer shows that it was sent. */
export function unseenExchange(answer: ObservedMessage, method: string | undefined, sender: Party): Exchange {
  return exchangeOf(answer, method, sender, undefined);
}

export function addResponse(exchange: Exchange, response: ObservedMessage): void {
  if (isProvisional(response.message) || exchange.response) exchange.extras.push(response);
  else exchange.response = response;
  // Two taps may show an answer first; its request was sent no later than that.
  if (byFrame(response.at, exchange.at) < 0) exchange.at = response.at;
}

export function observedMessagesOf(exchange: Exchange): ObservedMessage[] {
  return [exchange.request, ...exchange.extras, exchange.response, exchange.ack].filter(
    (one) => one !== undefined,
  );
}

export function isSuccess(response: ObservedMessage | undefined): boolean {
  return response?.message.start.startsWith("2") ?? false;
}

/** The message of the INVITE's exchange that holds a party's offer or answer. */
export function sdpMessage(session: Session | undefined, party: Party): ObservedMessage | undefined {
  return session?.invite?.sender === party ? session.invite.request : session?.invite?.response;
}

/** The message with the offer or answer of a party that holds for an exchange, after any refreshes. */
export function sdpInForce(exchange: Exchange | undefined, party: Party): ObservedMessage | undefined {
  return exchange?.refreshedSdp?.[party] ?? sdpMessage(exchange?.session, party);
}

/** Whether the capture has an answer before its request, as it may where each direction has its own tap. */
export function isAnsweredBeforeAsked({ request, response, ack }: Exchange): boolean {
  const isBefore = (answer: ObservedMessage | undefined, asked: ObservedMessage | undefined): boolean =>
    answer !== undefined && asked !== undefined && byFrame(answer.at, asked.at) < 0;
  return isBefore(response, request) || isBefore(ack, response);
}
