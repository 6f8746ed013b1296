/** What each protocol adds to the rules: the fields that any of its messages needs, and how the message travels. */
import { STATUS_CODES } from "node:http";
import type { SentMessage } from "../../network/write/write-capture.js";
import type { Endpoint } from "../../network/traffic.js";
import { stepAnswersTo, type MessageStep } from "../../rules/model.js";
import type { PlannedMessage } from "../choose-steps.js";
import type { Draft, Values } from "../draft.js";

export interface DraftMessage extends PlannedMessage {
  readonly draft: Draft;
}

/** A message's place in the example. */
export interface Scene {
  readonly self: PlannedMessage;
  /** Sets its made-up identifiers apart from those of every other message and example. */
  readonly seed: string;
  readonly earlier: readonly DraftMessage[];
}

export interface Travel extends Pick<SentMessage, "source" | "destination" | "hopLimit" | "isTls"> {
  /** The end that opens the TCP connection. Missing for UDP. */
  readonly client?: Endpoint | undefined;
}

export interface Outline {
  /** The message before any row is applied. */
  begin(scene: Scene): Draft;
  /** Works out the fields that follow from those which rows have set. */
  finish?(draft: Draft, scene: Scene): void;
  travel(draft: Draft, scene: Scene): Travel;
}

/** The message that a response or an ACK belongs to. */
export function answeredIn({ self: { step }, earlier }: Scene): DraftMessage | undefined {
  const { answers } = step;
  return answers === undefined ? undefined : earlier.findLast((other) => stepAnswersTo(other.step, answers));
}

export function isResponse({ start }: MessageStep): boolean {
  return /^\d/.test(start);
}

export function statusLine({ start }: MessageStep): Values {
  const status = start.replace("xx", "00");
  return { status, reason: STATUS_CODES[status] ?? "Response" };
}

export function between(scene: Scene, ue: Endpoint, ss: Endpoint): Pick<Travel, "source" | "destination"> {
  return scene.self.step.from === "UE" ? { source: ue, destination: ss } : { source: ss, destination: ue };
}
