/**
 * The frames that a run's verdict rests on: enough to reach it again from those frames alone.
 *
 * A connection is kept without holes from its start, since a hole excuses a silence and hides a TLS record's
 * number. The one exception is the traffic of other runs, which is cut out between the frames around it: the
 * acknowledgements that follow it stay, so that the hole is over before this run begins. Where that hole would
 * itself change a verdict, as one within this run would, the other run stays.
 */
import { addTo, ascending, flatMap } from "../../common/grouping.js";
import { memo } from "../../common/memo.js";
import { between, lowerBound } from "../../common/sorted.js";
import {
  observedMessagesOf,
  type Exchange,
  type Party,
  type ObservedMessage,
  type UeTraffic,
} from "../../flows/exchange.js";
import type { Recording } from "../../flows/recording.js";
import type { Connection, Loss } from "../../network/traffic.js";
import type { Message } from "../../protocols/message.js";
import { roleOf } from "../../protocols/protocols.js";
import type { Binding } from "../match/binding.js";
import type { StepResult } from "../verdict/severity-policy.js";
import type { Settings } from "../settings.js";
import { challengesBehind, keyCarriers, messagesWithStatedValues } from "./opening-evidence.js";
import { registrationBefore } from "../evaluation/registration.js";
import { registrationsOf, tokenResponses } from "../evaluation/traffic-index.js";

/** The last message's acknowledgement, and the segments that close a connection. */
const MOST_TRAILING_FRAMES = 4;
/** Outside a session, only these methods carry MCData content. */
const CONTENT_METHODS = new Set(["MESSAGE", "POST", "PUT"]);

interface Scope {
  readonly traffic: UeTraffic;
  readonly recording: Recording;
  readonly settings: Settings;
}

const itself = (frame: number): number => frame;

function messagesOf({ message, copies }: ObservedMessage): Message[] {
  return [message, ...copies, ...(message.answers ? [message.answers] : [])];
}

function mayBeOfRun({ session, method }: Exchange): boolean {
  return session !== undefined || CONTENT_METHODS.has(method ?? "");
}

/** What all runs of one UE ask about its traffic. */
class EvidenceIndex {
  /** Shows that a side's SIP is captured, where a run has none of it. No run can start with one of these. */
  readonly sipOf = new Map<Party, ObservedMessage>();
  /** On each connection, the frames of requests and answers that may be some run's. */
  readonly runFrames = new Map<Connection, number[]>();
  readonly answerFrames = new Set<number>();

  constructor({ exchanges }: UeTraffic) {
    for (const exchange of exchanges.filter(({ protocol }) => roleOf(protocol) === "signalling")) {
      for (const one of observedMessagesOf(exchange)) {
        const isHarmless = !one.message.isRequest || !mayBeOfRun(exchange);
        if (isHarmless && !this.sipOf.has(one.sender)) this.sipOf.set(one.sender, one);
      }
    }
    for (const message of exchanges.filter(mayBeOfRun).flatMap(observedMessagesOf).flatMap(messagesOf)) {
      const { connection, frames, isRequest } = message;
      if (!connection) continue;
      for (const frame of frames) addTo(this.runFrames, connection, frame);
      if (!isRequest && frames.length === 1) this.answerFrames.add(message.last.frame);
    }
    for (const [connection, frames] of this.runFrames) this.runFrames.set(connection, ascending(frames));
  }
}

const evidenceIndexOf = memo((traffic: UeTraffic) => new EvidenceIndex(traffic));

interface Extent {
  /** Whether some message of the run never came whole, so that what follows the run counts too. */
  readonly isOpenEnded: boolean;
  /** From this frame on a hole could change a verdict, so other runs' traffic stays. */
  readonly wholeFrom: number;
}

function connectionFrames(
  connection: Connection,
  needed: readonly number[],
  { isOpenEnded, wholeFrom }: Extent,
  { runFrames, answerFrames }: EvidenceIndex,
): number[] {
  const { frames } = connection;
  const others = runFrames.get(connection) ?? [];
  const stretch = (after: number, before: number): number[] => between(frames, after + 1, before - 1, itself);
  const nextOther = (after: number): number => others[lowerBound(others, after + 1, itself)] ?? Infinity;
  const bridge = (after: number, before: number): number[] => {
    const cutFrom = nextOther(after);
    const limit = Math.min(before, wholeFrom);
    if (cutFrom >= limit) return stretch(after, before);
    const cutTo = others[lowerBound(others, limit, itself) - 1] ?? cutFrom;
    const resumed = stretch(cutTo, before);
    // Where no bare acknowledgement ends the hole, an answer does, which cannot start a run.
    return [
      ...stretch(after, cutFrom),
      ...(resumed.length === 0 && answerFrames.has(cutTo) ? [cutTo] : resumed),
    ];
  };
  const kept = ascending([...connection.setupFrames, ...needed]);
  const last = kept.at(-1) ?? 0;
  const start = lowerBound(frames, last + 1, itself);
  const end = lowerBound(frames, nextOther(last), itself);
  return [
    ...flatMap(kept, (frame, at) => [...bridge(kept[at - 1] ?? 0, frame), frame]),
    ...frames.slice(start, isOpenEnded ? end : Math.min(end, start + MOST_TRAILING_FRAMES)),
  ];
}

function tokensFor(own: readonly ObservedMessage[], traffic: UeTraffic): ObservedMessage[] {
  const upload = own.findLast(
    ({ message }) => roleOf(message.protocol) === "client-server" && message.isRequest,
  );
  return upload ? tokenResponses(traffic, upload.message.first.time) : [];
}

/** A token is wrong only if no later one could have been issued unseen. */
function wrongTokenSince(
  own: readonly ObservedMessage[],
  results: readonly StepResult[],
  traffic: UeTraffic,
): number {
  const isWrong = results.some(({ findings }) =>
    findings.some(({ code, path }) => code === "wrong-value" && /^header\/Authorization\b/i.test(path ?? "")),
  );
  return (isWrong ? tokensFor(own, traffic).at(-1)?.message.first.frame : undefined) ?? Infinity;
}

/** The run's messages, and those around it that a row or a verdict may rest on. */
function neededMessages(
  own: readonly ObservedMessage[],
  exchanges: readonly Exchange[],
  { traffic, recording, settings }: Scope,
): Message[] {
  const { sipOf } = evidenceIndexOf(traffic);
  // Its answer shows the SS's clock.
  const [registration] = registrationsOf(traffic);
  const inForce = flatMap(own, (one) => {
    const { accepted, securityAgreement } = registrationBefore(traffic, one);
    return [accepted, securityAgreement].filter((exchange) => exchange !== undefined);
  });
  const hasSipOf = (party: Party): boolean =>
    own.some(({ message, sender }) => roleOf(message.protocol) === "signalling" && sender === party);
  const stating = messagesWithStatedValues(own, traffic, settings);
  const observedMessages = [
    ...stating,
    ...flatMap(exchanges, observedMessagesOf),
    ...(registration ? observedMessagesOf(registration) : []),
    ...[...new Set(inForce)].flatMap(observedMessagesOf),
    ...tokensFor(own, traffic),
    ...[...sipOf].flatMap(([party, observed]) => (hasSipOf(party) ? [] : observed)),
  ];
  const messages = [
    ...flatMap(observedMessages, messagesOf),
    ...keyCarriers([...own, ...stating], recording),
  ];
  return [...messages, ...challengesBehind(messages, recording)];
}

/** Holes in what is readable meanwhile. Another service's encrypted flow counts only if a step names it. */
function lossesBetween({ losses }: UeTraffic, first: number, last: number): Loss[] {
  return flatMap(losses, ({ loss }) =>
    loss.to.frame >= first && loss.from.frame <= last && !loss.kind.startsWith("encrypted") ? loss : [],
  );
}

export function evidenceFrames(
  binding: Binding,
  results: readonly StepResult[],
  tolerated: readonly Exchange[],
  scope: Scope,
): number[] {
  const { traffic, recording } = scope;
  const requests = [...binding.requests];
  const own = flatMap(requests, observedMessagesOf);
  const sessions = new Set(flatMap(requests, ({ session }) => session ?? []));
  const exchanges = [
    ...requests,
    ...[...sessions].flatMap((session) => session.exchanges),
    ...tolerated.filter(({ session }) => !session),
  ];
  const ownFrames = ascending(flatMap(own, ({ message }) => message.frames));
  const [first = 0, last = 0] = [ownFrames[0], ownFrames.at(-1)];
  const isOpenEnded =
    own.some(({ message }) => message.incomplete) ||
    binding.boundSteps.some(({ step, observed }) => step.kind === "message" && !observed);

  const needed = new Map<Connection | undefined, number[]>();
  const need = (connection: Connection | undefined, frames: readonly number[]): void => {
    for (const frame of frames) addTo(needed, connection, frame);
  };
  for (const { connection, frames } of neededMessages(own, exchanges, scope)) need(connection, frames);
  for (const loss of [...flatMap(results, ({ losses }) => losses), ...lossesBetween(traffic, first, last)])
    need(loss.connection, [loss.from.frame, loss.to.frame, ...loss.frames]);
  for (const { kind, frames } of recording.notices) {
    const steps = kind === "clock-step" ? between(frames, first, last, itself) : [];
    need(undefined, steps);
  }
  if (isOpenEnded) {
    // A connection that was opened for a message which never came, or was refused.
    const { runFrames } = evidenceIndexOf(traffic);
    const idle = traffic.connections.filter(
      (one) => one.opened.frame >= first && !one.tls && !runFrames.has(one),
    );
    for (const connection of idle) need(connection, [connection.opened.frame]);
    // How long the capture goes on decides a silence.
    need(undefined, recording.last ? [recording.last.frame] : []);
  }
  const wholeFrom = Math.min(first, wrongTokenSince(own, results, traffic));
  return [...needed].flatMap(([connection, frames]) =>
    connection
      ? connectionFrames(connection, frames, { isOpenEnded, wholeFrom }, evidenceIndexOf(traffic))
      : frames,
  );
}
