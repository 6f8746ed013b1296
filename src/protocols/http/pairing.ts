/**
 * Pairs the responses of a connection with its requests. HTTP has only their order to go by (RFC 9112
 * 9.2), so after a loss nothing is paired until a request finds every earlier one answered.
 */
import type { Exchange } from "../framing/message-delimiter.js";

export interface HttpExchange extends Exchange {
  method?: string;
  /** A final response has begun. */
  isAnswered?: boolean;
}

/** First in, first out, in constant time however long the queue is. */
class Queue<Item> {
  private items: Item[] = [];
  private head = 0;

  get first(): Item | undefined {
    return this.items[this.head];
  }

  push(item: Item): void {
    this.items.push(item);
  }

  shift(): Item | undefined {
    const item = this.first;
    if (++this.head >= this.items.length) this.clear();
    return item;
  }

  clear(): void {
    this.items = [];
    this.head = 0;
  }
}

export class HttpPairing {
  requestCount = 0;
  private readonly unanswered = new Queue<HttpExchange>();
  /** Responses that were captured before their requests, as merged taps can have it. */
  private readonly early = new Queue<HttpExchange>();
  /** Requests less final responses, with one message counted for each loss between messages. */
  private balance = 0;
  private isLost = false;

  /** `hasSeenAll`: both directions are read from their first byte. */
  constructor(private hasSeenAll: boolean) {}

  request(method: string): HttpExchange {
    this.requestCount++;
    if (!this.isLost && !this.hasSeenAll) this.balance = Math.max(this.balance, 0);
    if (this.balance++ === 0) this.isLost = false;
    const exchange = this.early.shift() ?? {};
    exchange.method = method;
    if (!this.isLost && exchange.isAnswered !== true) this.unanswered.push(exchange);
    return exchange;
  }

  interimResponse(): HttpExchange | undefined {
    return this.unanswered.first;
  }

  finalResponse(): HttpExchange {
    this.balance--;
    const exchange = this.unanswered.shift() ?? {};
    exchange.isAnswered = true;
    if (exchange.method === undefined && this.hasSeenAll) this.early.push(exchange);
    return exchange;
  }

  lose(what: "requests" | "responses", atBoundary: boolean): void {
    this.isLost = true;
    this.hasSeenAll = false;
    this.early.clear();
    if (atBoundary) this.balance += what === "requests" ? 1 : -1;
    if (what === "responses") this.unanswered.clear();
  }
}
