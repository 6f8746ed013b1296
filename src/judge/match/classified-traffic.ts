/** Sorts a UE's exchanges into MCData requests, which some step must account for, and background traffic. */
import { UNREADABLE, type Exchange, type Session, type UeTraffic } from "../../flows/exchange.js";
import { roleOf } from "../../protocols/protocols.js";
import { NOT_MCDATA, type TrafficClass } from "../../rules/model.js";
import { allHold } from "../evaluation/evaluate.js";
import { contextOf } from "../evaluation/message-context.js";
import type { Settings } from "../settings.js";

export class ClassifiedTraffic {
  /** The exchanges that are not tolerated. */
  readonly mcdata: Exchange[] = [];
  /** With the reason. A step can still take one of these, if it asks for just that. */
  readonly tolerated = new Map<Exchange, string>();
  /** Those of `mcdata` that are tolerated where no step takes them. */
  readonly spare = new Map<Exchange, string>();
  private readonly mcdataSessions = new Map<Session, boolean>();

  constructor(
    readonly traffic: UeTraffic,
    readonly settings: Settings,
    /** Those to judge. In a long capture the traffic also has earlier ones, which later runs may refer to. */
    readonly exchanges = traffic.exchanges,
  ) {
    for (const exchange of exchanges) {
      const reason = exchange.superseded ?? this.reasonToTolerate(exchange);
      if (reason !== undefined) {
        this.tolerated.set(exchange, reason);
        continue;
      }
      this.mcdata.push(exchange);
      const spare = this.classOf(exchange, settings.rules.traffic.spare);
      if (spare) this.spare.set(exchange, spare.name);
    }
  }

  classOf(exchange: Exchange, classes: readonly TrafficClass[]): TrafficClass | undefined {
    return classes.find(
      ({ protocol, methods, predicates }) =>
        protocol === exchange.protocol &&
        (methods.length === 0 || methods.includes(exchange.method ?? "")) &&
        (predicates.length === 0 || allHold(predicates, contextOf(exchange, this.settings, this.traffic))),
    );
  }

  private reasonToTolerate(exchange: Exchange): string | undefined {
    const { tolerated, neverTolerated } = this.settings.rules.traffic;
    const known = this.classOf(exchange, tolerated);
    if (known) return this.classOf(exchange, neverTolerated) ? undefined : known.name;
    const isMcdata = exchange.session ? this.isMcdataSession(exchange.session) : this.mayBeMcdata(exchange);
    return isMcdata ? undefined : NOT_MCDATA;
  }

  /** A voice call on the same phone is no test's business. */
  private isMcdataSession(session: Session): boolean {
    const { invite, exchanges } = session;
    const isMcdata =
      this.mcdataSessions.get(session) ??
      (!invite || exchanges.some(({ protocol }) => protocol !== invite.protocol) || this.mayBeMcdata(invite));
    this.mcdataSessions.set(session, isMcdata);
    return isMcdata;
  }

  private mayBeMcdata(exchange: Exchange): boolean {
    const { request, response, protocol, method } = exchange;
    // What the capture lacks of a request may have been anything; an upload is answered with a Location.
    if (!request)
      return roleOf(protocol) !== "client-server" || response?.value("header/Location") !== undefined;
    if (roleOf(protocol) === "signalling" && (method === UNREADABLE || request.message.incomplete))
      return true;
    return this.classOf(exchange, this.settings.rules.traffic.mcdata) !== undefined;
  }
}
