/** Finds the messages that rules name, by role or by step. */
import {
  peerOf,
  sdpMessage,
  sightingsOf,
  type Exchange,
  type Sighting,
  type UeTraffic,
} from "../flows/exchange.js";
import { isRequestStep, stepAnswersTo, type Step } from "../rules/model.js";
import type { FieldPath, Role } from "../rules/path.js";
import type { Scene } from "./evaluate.js";
import type { Settings } from "./settings.js";
import { registrationsOf, tokenResponses } from "./traffic-index.js";

/** A step on the path that a run took, with what was bound to it. A step has one slot for each chunk. */
export interface Slot {
  readonly step: Step;
  /** Goes up each time that the path goes back to repeat a step. */
  readonly round: number;
  readonly exchange?: Exchange | undefined;
  readonly sighting?: Sighting | undefined;
}

export interface Surroundings {
  readonly settings: Settings;
  readonly traffic: UeTraffic;
  /** Empty while messages are not yet bound. */
  readonly slots: readonly Slot[];
}

const CLOCK_FIELDS = ["header/Date", "body/signalling/date-and-time"];

export class MessageScene implements Scene {
  readonly settings: Settings;
  private readonly earlier: readonly Slot[];

  constructor(
    private readonly surroundings: Surroundings,
    private readonly self: Pick<Slot, "exchange" | "sighting">,
    position = surroundings.slots.length,
  ) {
    this.settings = surroundings.settings;
    this.earlier = surroundings.slots.slice(0, position);
  }

  messages(reference: FieldPath["message"]): readonly Sighting[] | "unseen" {
    if (reference === "token-response") {
      return tokenResponses(this.surroundings.traffic, this.self.sighting?.message.first.time ?? Infinity);
    }
    if (typeof reference === "string") return [this.byRole(reference)].filter((one) => one !== undefined);
    const isNamed = ({ step, exchange }: Slot): boolean =>
      exchange !== undefined && reference.steps.some((name) => stepAnswersTo(step, name));
    const slot = this.earlier.findLast(isNamed) ?? this.surroundings.slots.find(isNamed);
    if (!slot) return [];
    return slot.sighting ? [slot.sighting] : "unseen";
  }

  earlierRequests(): Sighting[] {
    return this.earlier.flatMap(({ sighting }) => (sighting?.message.isRequest ? [sighting] : []));
  }

  *clocks(): Generator<number> {
    const { sighting } = this.self;
    const { slots, traffic } = this.surroundings;
    const now = sighting?.message.first.time ?? 0;
    yield now;
    for (const other of [...slots.map((slot) => slot.sighting), registrationsOf(traffic)[0]?.response]) {
      if (other?.sender !== "SS" || other === sighting) continue;
      for (const path of CLOCK_FIELDS)
        yield now + Date.parse(other.value(path) ?? "") / 1000 - other.message.first.time;
    }
  }

  private byRole(role: Exclude<Role, "token-response">): Sighting | undefined {
    const { exchange, sighting } = this.self;
    const sender = (sighting ?? exchange)?.sender ?? "UE";
    const chunks = exchange?.chunk?.all ?? [];
    switch (role) {
      case "self":
        return sighting;
      case "request":
        return exchange?.request;
      case "peer-request":
        return this.earlier.findLast(({ step }) => isRequestStep(step) && step.from !== sender)?.sighting;
      case "invite":
        return exchange?.session?.invite?.request;
      case "invite-response":
        return exchange?.session?.invite?.response;
      case "own-sdp":
        return sdpMessage(exchange?.session, sender);
      case "peer-sdp":
        return sdpMessage(exchange?.session, peerOf(sender));
      case "first-chunk":
        return chunks[0]?.request;
      case "previous-chunk":
        return exchange && chunks[chunks.indexOf(exchange) - 1]?.request;
    }
  }
}

/** The scene of an exchange's request, before any binding. */
export function sceneOf(exchange: Exchange, settings: Settings, traffic: UeTraffic): Scene {
  return new MessageScene({ settings, traffic, slots: [] }, { exchange, sighting: exchange.request });
}

export function sightingsOfSlots(slots: readonly Slot[]): Sighting[] {
  return slots.flatMap(({ exchange, step }) =>
    exchange && isRequestStep(step) ? sightingsOf(exchange) : [],
  );
}
