/** Sorts a UE's exchanges into those that may be a step's and those that are tolerated. */
import { UNREADABLE, type Exchange, type UeTraffic } from "../../flows/exchange.js";
import type { Predicate, MessageStep, TrafficClass } from "../../rules/model.js";
import { allHold, evaluate, type EvaluationContext } from "../evaluation/evaluate.js";
import { contextOf } from "../evaluation/message-context.js";
import type { Settings } from "../settings.js";

/** How well an exchange suits a step, judged by what the message is and never by whether it is right. */
export type Fit = "exact" | "unknown" | "unlike" | "other-method" | "impossible";

export class Candidates {
  readonly list: Exchange[] = [];
  /** With the reason. */
  readonly tolerated = new Map<Exchange, string>();
  /** Candidates that are tolerated where no step takes them. */
  readonly spare = new Map<Exchange, string>();

  constructor(
    readonly traffic: UeTraffic,
    readonly settings: Settings,
  ) {
    for (const exchange of traffic.exchanges) {
      const reason = exchange.superseded ?? this.reasonToTolerate(exchange);
      if (reason !== undefined) {
        this.tolerated.set(exchange, reason);
        continue;
      }
      this.list.push(exchange);
      const spare = this.classOf(exchange, settings.rules.traffic.spare);
      if (spare) this.spare.set(exchange, spare.name);
    }
  }

  fit(exchange: Exchange, step: MessageStep): Fit {
    if (exchange.sender !== step.from) return "impossible";
    const isSameMethod =
      exchange.protocol === step.protocol && (exchange.method ?? step.start) === step.start;
    const { request, chunk } = exchange;
    if (!isSameMethod) return request && !this.spare.has(exchange) ? "other-method" : "impossible";
    if (chunk && step.chunks && !step.chunks.includes(chunk.position)) return "impossible";
    if (!request) return "unknown";
    const context = this.context(exchange);
    const states = step.knownBy.map((predicate) => evaluate(predicate, context).state);
    if (states.includes("broken")) return "unlike";
    return states.every((state) => state === "holds") ? "exact" : "unknown";
  }

  /** Whether the session of an exchange shows that one of these facts does not hold. */
  contradicts(exchange: Exchange, predicates: readonly Predicate[]): boolean {
    return predicates.some((predicate) => evaluate(predicate, this.context(exchange)).state === "broken");
  }

  private context(exchange: Exchange): EvaluationContext {
    return contextOf(exchange, this.settings, this.traffic);
  }

  private classOf(exchange: Exchange, classes: readonly TrafficClass[]): TrafficClass | undefined {
    return classes.find(
      ({ protocol, methods, predicates }) =>
        protocol === exchange.protocol &&
        (methods.length === 0 || methods.includes(exchange.method ?? "")) &&
        (predicates.length === 0 || allHold(predicates, this.context(exchange))),
    );
  }

  private reasonToTolerate(exchange: Exchange): string | undefined {
    const { tolerated, mcdata } = this.settings.rules.traffic;
    const known = this.classOf(exchange, tolerated);
    if (known) return known.name;
    const { session, request, response, protocol, method } = exchange;
    if (session || (protocol === "sip" && method === UNREADABLE)) return undefined;
    // What the capture lacks of a request may have been anything; an upload is answered with a Location.
    if (!request)
      return protocol === "http" && !response?.value("header/Location") ? "not MCData" : undefined;
    if (protocol === "sip" && request.message.incomplete) return undefined;
    return this.classOf(exchange, mcdata) ? undefined : "not MCData";
  }
}
