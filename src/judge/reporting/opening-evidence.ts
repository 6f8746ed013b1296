/** The messages without which a run could not be opened and judged again: those with its keys and its PIXIT values. */
import { unique } from "../../common/grouping.js";
import { between } from "../../common/sorted.js";
import type { ObservedMessage, UeTraffic } from "../../flows/exchange.js";
import type { Recording } from "../../flows/recording.js";
import type { Message } from "../../protocols/message.js";
import { notableFields } from "../checks/message/notable-fields.js";
import { valuesStatedFor } from "../evaluation/stated-values.js";
import type { Settings } from "../settings.js";

function completedIn(frames: readonly number[], { messages }: Recording): Message[] {
  return unique(frames).flatMap((frame) => between(messages, frame, frame, ({ last }) => last.frame));
}

export function messagesWithStatedValues(
  own: readonly ObservedMessage[],
  traffic: UeTraffic,
  settings: Settings,
): ObservedMessage[] {
  const signIns = unique(own.map(({ at }) => valuesStatedFor(at.frame, traffic, settings)));
  return unique(signIns.flatMap((values) => Array.from(values.values(), ({ observed }) => observed)));
}

/** The MIKEY-SAKKE messages and KMS responses behind the MC keys of some messages. */
export function keyCarriers(observed: readonly ObservedMessage[], recording: Recording): Message[] {
  const fields = observed.flatMap(({ tree }) => notableFields(tree));
  const carriers = completedIn(
    fields.flatMap(({ field }) => field.protection?.keyFrames ?? []),
    recording,
  );
  return carriers.flatMap((message) => (message.answers ? [message.answers, message] : message));
}

/** The 401s behind the IPsec keys of some messages. That of a re-registration is itself in ESP. */
export function challengesBehind(messages: readonly Message[], recording: Recording): Message[] {
  const all = new Set(messages);
  const frames = new Set<number>();
  for (const { esp } of all) {
    if (esp?.challengeFrame === undefined || frames.has(esp.challengeFrame)) continue;
    frames.add(esp.challengeFrame);
    for (const challenge of completedIn([esp.challengeFrame], recording)) all.add(challenge);
  }
  return completedIn([...frames], recording);
}
