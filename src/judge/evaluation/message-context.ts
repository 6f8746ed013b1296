/** Finds the messages that rules name, by role or by step. */
import { memo } from "../../common/memo.js";
import {
  peerOf,
  sdpInForce,
  observedMessagesOf,
  type Exchange,
  type ObservedMessage,
  type UeTraffic,
} from "../../flows/exchange.js";
import { isRequestStep, stepAnswersTo, type MessageStep, type Step } from "../../rules/model.js";
import { formatPath, type FieldPath, type Role } from "../../rules/path.js";
import type { EvaluationContext } from "./evaluate.js";
import type { Settings } from "../settings.js";
import type { Field } from "../../protocols/field.js";
import { requestsWithValue } from "./request-values.js";
import { registrationBefore } from "./registration.js";
import { settingsAt } from "./stated-values.js";
import { registrationsOf, tokenResponses } from "./traffic-index.js";

/** A step on the path that a run took, with what was bound to it. A step has one for each chunk. */
export interface BoundStep {
  readonly step: Step;
  /** How often the step has come before, in a repeat. */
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

const MOST_CLOCK_STEPS = 100;
const CLOCK_FIELDS = ["header/Date", "body/signalling/date-and-time"];

/** Whether a step's message is one that a notification can be about, unlike a BYE or the bytes of a file. */
const hasConversation = memo(({ rows }: MessageStep) =>
  rows.some(({ path }) => formatPath(path).startsWith("body/signalling/conversation-id")),
);

const hasInfo = memo(({ rows }: MessageStep) =>
  rows.some(({ path }) => formatPath(path).startsWith("body/mcdata-info/")),
);

export class MessageContext implements EvaluationContext {
  readonly settings: Settings;

  constructor(
    private readonly scope: RunScope,
    private readonly self: Pick<BoundStep, "exchange" | "observed">,
    private readonly position = scope.boundSteps.length,
  ) {
    const frame = (self.observed ?? self.exchange)?.at.frame ?? Infinity;
    this.settings = settingsAt(frame, scope.traffic, scope.settings);
  }

  messages(reference: FieldPath["message"]): readonly ObservedMessage[] | "unseen" {
    if (reference === "token-response") {
      return tokenResponses(this.scope.traffic, this.self.observed?.message.first.time ?? Infinity);
    }
    if (typeof reference === "string") {
      const observed = reference === "self" ? this.self.observed : this.byRole(reference);
      return observed ? [observed] : [];
    }
    const isNamed = ({ step, exchange }: BoundStep): boolean =>
      exchange !== undefined && reference.steps.some((name) => stepAnswersTo(step, name));
    const boundStep = this.latestEarlier(isNamed) ?? this.scope.boundSteps.find(isNamed);
    if (!boundStep) return [];
    return boundStep.observed ? [boundStep.observed] : "unseen";
  }

  earlierRequests(path: FieldPath, field: Field): ObservedMessage[] {
    return requestsWithValue(this.scope.boundSteps, path, field).flatMap(({ position, observed }) =>
      position < this.position ? [observed] : [],
    );
  }

  *clocks(): Generator<number> {
    const { observed } = this.self;
    const { boundSteps, traffic } = this.scope;
    const now = observed?.message.first.time ?? 0;
    const { clock } = traffic;
    const at = observed?.message.first ?? { frame: 0, time: now };
    yield now;
    // The capture's clock may have been right on either side of a step.
    for (const { frame, seconds } of clock.steps.slice(0, MOST_CLOCK_STEPS))
      yield frame <= at.frame ? now + seconds : now - seconds;
    for (const other of [
      ...boundSteps.map((boundStep) => boundStep.observed),
      registrationsOf(traffic)[0]?.response,
    ]) {
      if (other?.sender !== "SS" || other === observed) continue;
      for (const path of CLOCK_FIELDS)
        yield Date.parse(other.value(path) ?? "") / 1000 + clock.secondsBetween(other.message.first, at);
    }
  }

  private latestEarlier(test: (boundStep: BoundStep) => boolean): BoundStep | undefined {
    for (let position = this.position - 1; position >= 0; position--) {
      const boundStep = this.scope.boundSteps[position];
      if (boundStep && test(boundStep)) return boundStep;
    }
    return undefined;
  }

  private byRole(role: Exclude<Role, "self" | "token-response">): ObservedMessage | undefined {
    const { exchange, observed } = this.self;
    const sender = (observed ?? exchange)?.sender ?? "UE";
    const chunks = exchange?.chunk?.all ?? [];
    switch (role) {
      case "request":
        return exchange?.request;
      case "peer-request":
        return this.latestEarlier(({ step }) => isRequestStep(step) && step.from !== sender)?.observed;
      case "peer-signalling":
        return this.latestEarlier(
          ({ step }) => isRequestStep(step) && step.from !== sender && hasConversation(step),
        )?.observed;
      case "peer-info":
        return this.latestEarlier(({ step }) => isRequestStep(step) && step.from !== sender && hasInfo(step))
          ?.observed;
      case "invite":
        return exchange?.session?.invite?.request;
      case "invite-response":
        return exchange?.session?.invite?.response;
      case "own-sdp":
        return sdpInForce(exchange, sender);
      case "peer-sdp":
        return sdpInForce(exchange, peerOf(sender));
      case "register":
        return registrationBefore(this.scope.traffic, observed).accepted?.request;
      case "register-response":
        return registrationBefore(this.scope.traffic, observed).accepted?.response;
      case "security-offer":
        return registrationBefore(this.scope.traffic, observed).securityAgreement?.request;
      case "security-agreement":
        return registrationBefore(this.scope.traffic, observed).securityAgreement?.response;
      case "first-chunk":
        return chunks[0]?.request;
      case "previous-chunk":
        return chunks[(exchange?.chunk?.index ?? 0) - 1]?.request;
    }
  }
}

/** The context of an exchange's request, before any binding. */
export function contextOf(exchange: Exchange, settings: Settings, traffic: UeTraffic): EvaluationContext {
  return new MessageContext({ settings, traffic, boundSteps: [] }, { exchange, observed: exchange.request });
}

export function messagesOfBoundSteps(boundSteps: readonly BoundStep[]): ObservedMessage[] {
  return boundSteps.flatMap(({ exchange, step }) =>
    exchange && isRequestStep(step) ? observedMessagesOf(exchange) : [],
  );
}
