/** Finds the messages that rules name, by role or by step. */
import {
  peerOf,
  sdpMessage,
  observedMessagesOf,
  type Exchange,
  type ObservedMessage,
  type UeTraffic,
} from "../../flows/exchange.js";
import { isRequestStep, stepAnswersTo, type Step } from "../../rules/model.js";
import type { FieldPath, Role } from "../../rules/path.js";
import type { EvaluationContext } from "./evaluate.js";
import type { Settings } from "../settings.js";
import { registrationBefore } from "./registration.js";
import { registrationsOf, tokenResponses } from "./traffic-index.js";

/** A step on the path that a run took, with what was bound to it. A step has one slot for each chunk. */
export interface BoundStep {
  readonly step: Step;
  /** Goes up each time that the path goes back to repeat a step. */
  readonly round: number;
  readonly exchange?: Exchange | undefined;
  readonly observed?: ObservedMessage | undefined;
}

export interface RunScope {
  readonly settings: Settings;
  readonly traffic: UeTraffic;
  /** Empty while messages are not yet bound. */
  readonly boundSteps: readonly BoundStep[];
}

const CLOCK_FIELDS = ["header/Date", "body/signalling/date-and-time"];

export class MessageContext implements EvaluationContext {
  readonly settings: Settings;
  private readonly earlier: readonly BoundStep[];

  constructor(
    private readonly scope: RunScope,
    private readonly self: Pick<BoundStep, "exchange" | "observed">,
    position = scope.boundSteps.length,
  ) {
    this.settings = scope.settings;
    this.earlier = scope.boundSteps.slice(0, position);
  }

  messages(reference: FieldPath["message"]): readonly ObservedMessage[] | "unseen" {
    if (reference === "token-response") {
      return tokenResponses(this.scope.traffic, this.self.observed?.message.first.time ?? Infinity);
    }
    if (typeof reference === "string") return [this.byRole(reference)].filter((one) => one !== undefined);
    const isNamed = ({ step, exchange }: BoundStep): boolean =>
      exchange !== undefined && reference.steps.some((name) => stepAnswersTo(step, name));
    const boundStep = this.earlier.findLast(isNamed) ?? this.scope.boundSteps.find(isNamed);
    if (!boundStep) return [];
    return boundStep.observed ? [boundStep.observed] : "unseen";
  }

  earlierRequests(): ObservedMessage[] {
    return this.earlier.flatMap(({ observed }) => (observed?.message.isRequest ? [observed] : []));
  }

  *clocks(): Generator<number> {
    const { observed } = this.self;
    const { boundSteps, traffic } = this.scope;
    const now = observed?.message.first.time ?? 0;
    yield now;
    for (const other of [
      ...boundSteps.map((boundStep) => boundStep.observed),
      registrationsOf(traffic)[0]?.response,
    ]) {
      if (other?.sender !== "SS" || other === observed) continue;
      for (const path of CLOCK_FIELDS)
        yield now + Date.parse(other.value(path) ?? "") / 1000 - other.message.first.time;
    }
  }

  private byRole(role: Exclude<Role, "token-response">): ObservedMessage | undefined {
    const { exchange, observed } = this.self;
    const sender = (observed ?? exchange)?.sender ?? "UE";
    const chunks = exchange?.chunk?.all ?? [];
    switch (role) {
      case "self":
        return observed;
      case "request":
        return exchange?.request;
      case "peer-request":
        return this.earlier.findLast(({ step }) => isRequestStep(step) && step.from !== sender)?.observed;
      case "invite":
        return exchange?.session?.invite?.request;
      case "invite-response":
        return exchange?.session?.invite?.response;
      case "own-sdp":
        return sdpMessage(exchange?.session, sender);
      case "peer-sdp":
        return sdpMessage(exchange?.session, peerOf(sender));
      case "register":
        return registrationBefore(this.scope.traffic, observed).accepted?.request;
      case "register-response":
        return registrationBefore(this.scope.traffic, observed).accepted?.response;
      case "security-agreement":
        return registrationBefore(this.scope.traffic, observed).securityAgreement?.response;
      case "first-chunk":
        return chunks[0]?.request;
      case "previous-chunk":
        return exchange && chunks[chunks.indexOf(exchange) - 1]?.request;
    }
  }
}

/** The scene of an exchange's request, before any binding. */
export function contextOf(exchange: Exchange, settings: Settings, traffic: UeTraffic): EvaluationContext {
  return new MessageContext({ settings, traffic, boundSteps: [] }, { exchange, observed: exchange.request });
}

export function messagesOfBoundSteps(boundSteps: readonly BoundStep[]): ObservedMessage[] {
  return boundSteps.flatMap(({ exchange, step }) =>
    exchange && isRequestStep(step) ? observedMessagesOf(exchange) : [],
  );
}
