/** What the computed fields of a core rule are worked out from. */
import type { Stamp } from "../../common/stamp.js";
import type { Exchange, ObservedMessage, UeTraffic } from "../../flows/exchange.js";
import type { Connection } from "../../network/traffic.js";
import type { Field } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";

/** The traffic between two parties. */
export type PairTraffic = Pick<UeTraffic, "exchanges" | "losses" | "clock">;

/** The whole capture, which can show that a message is missing and did not take another way. */
export interface CaptureView {
  readonly end: Stamp;
  readonly connections: readonly Connection[];
  /** The SIP messages with this Call-ID, between any parties. */
  call(callId: string | undefined): readonly Message[];
  /** Whether any message goes the other way between the two hosts of this one. */
  showsWayBack(message: Message): boolean;
  /** Whether an FD request names this URL. */
  readonly isFileUrl: (url: string) => boolean;
}

export interface FlowScope {
  readonly observed: ObservedMessage;
  readonly exchange: Exchange;
  readonly traffic: PairTraffic;
  /** Missing in a test case, whose steps decide what is due. */
  readonly capture?: CaptureView | undefined;
  /** The field that a rule with `each` is being applied to. */
  readonly focus?: Field | undefined;
}

/** Why a computed field cannot be known. */
export class Unknown {
  constructor(readonly cause: string) {}
}

export type One = string | number | Field;
/** `undefined` and an empty list both mean that the field is absent. */
export type Computed = One | readonly (One | undefined)[] | Unknown | undefined;

export function yesIf(condition: boolean | undefined): "yes" | undefined {
  return condition ? "yes" : undefined;
}

export function frameOf({ message }: ObservedMessage): string {
  return `as in frame ${message.last.frame}`;
}
