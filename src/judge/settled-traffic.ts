/**
 * Finds how much of a UE's traffic is settled: no later frame can change its verdicts, so that it can be judged and
 * forgotten while the capture is still being read.
 */
import { unique, flatMap } from "../common/grouping.js";
import { byFrame, later, type Stamp } from "../common/stamp.js";
import { observedMessagesOf, type Exchange, type UeTraffic } from "../flows/exchange.js";
import type { HeldItem } from "../flows/long-captures/retention.js";
import type { Recording } from "../flows/recording.js";
import { REPLACED_BY_RETRY } from "../flows/retries.js";
import type { Message } from "../protocols/message.js";
import { signInsOf } from "./evaluation/stated-values.js";
import { registrationsOf } from "./evaluation/traffic-index.js";
import type { ClassifiedTraffic } from "./match/classified-traffic.js";
import type { Found } from "./match/find-runs.js";
import type { Settings } from "./settings.js";

/** Twice the 32 s after which a SIP transaction times out. */
const TRANSACTION_SECONDS = 64;
/** A loss on a connection of the SS may hold a later token than the one that was read. */
const LOSSES_OF_SS_KEPT = 8;
/** How long a silent session, or a connection with a message under way, keeps what follows it open. */
const LONGEST_PAUSE_SECONDS = 3600;

interface Span {
  readonly first: Stamp;
  readonly last: Stamp;
}

/** After this long without a frame, no timer of a test or a transaction is still running. */
export function quietSeconds(settings: Settings): number {
  // `clock` is a tolerance, and nothing waits for it.
  const timersMs = flatMap(settings.rules.timers, ({ name }) =>
    name === "clock" ? [] : settings.timerMs(name),
  );
  return Math.max(TRANSACTION_SECONDS, (2 * Math.max(...timersMs)) / 1000);
}

function messagesOf(exchange: Exchange): Message[] {
  return flatMap(observedMessagesOf(exchange), ({ message, copies }) => [message, ...copies]);
}

function spanOf(exchanges: Iterable<Exchange>): Span[] {
  let first: Stamp | undefined;
  let last: Stamp | undefined;
  for (const message of flatMap(exchanges, messagesOf)) {
    for (const stamp of [message.first, message.last]) {
      if (!first || byFrame(stamp, first) < 0) first = stamp;
      last = later(stamp, last);
    }
  }
  return first && last ? [{ first, last }] : [];
}

/** The first frame that is not settled. No run, MCData session or transaction lies on both sides of it. */
export function firstOpenFrame(classified: ClassifiedTraffic, found: Found, recording: Recording): number {
  const { exchanges, mcdata, traffic, settings } = classified;
  const { last: end, waitingConnections = [] } = recording;
  const isWithin = (seconds: number, at: Stamp): boolean =>
    !end || traffic.clock.secondsBetween(at, end) <= seconds;
  const quiet = quietSeconds(settings);
  const sessions = unique(flatMap(mcdata, ({ session }) => session ?? []));
  const spans = [
    // A request that a retry replaced is listed with that retry.
    ...flatMap(exchanges, (one, index) =>
      spanOf(exchanges.slice(index, index + (one.superseded === REPLACED_BY_RETRY ? 2 : 1))),
    ),
    ...flatMap(sessions, (session) => spanOf(session.exchanges)),
    ...flatMap(found.runs, ({ binding }) => spanOf(binding.requests)),
  ];
  const unreleased = flatMap(sessions, (session) => (session.release ? [] : spanOf(session.exchanges)));
  const underWay = waitingConnections
    .filter((connection) => traffic.connections.includes(connection))
    .map((connection) => {
      const latest = exchanges.findLast((one) =>
        observedMessagesOf(one).some(({ message }) => message.connection === connection),
      );
      return { first: latest?.at ?? connection.opened, last: latest?.at ?? connection.opened };
    });
  const open = [
    ...spans.filter(({ last }) => isWithin(quiet, last)),
    ...[...unreleased, ...underWay].filter(({ last }) => isWithin(LONGEST_PAUSE_SECONDS, last)),
  ];
  let frame = open.reduce((least, { first }) => Math.min(least, first.frame), found.openFrom ?? Infinity);
  for (const { first, last } of spans.sort((a, b) => byFrame(b.last, a.last)))
    if (last.frame >= frame) frame = Math.min(frame, first.frame);
  return frame;
}

/** The exchanges that give later runs their PIXIT values, and the SS's clock. */
function statingExchanges(traffic: UeTraffic, settings: Settings): Exchange[] {
  const latest = signInsOf(traffic, settings).slice(-2);
  const stating = new Set(
    flatMap(latest, ({ values }) => Array.from(values.values(), ({ observed }) => observed)),
  );
  return [
    ...registrationsOf(traffic).slice(0, 1),
    ...traffic.exchanges.filter((exchange) => observedMessagesOf(exchange).some((one) => stating.has(one))),
  ];
}

/** Sorts a UE's traffic by its first open frame. */
export function splitAt(
  { exchanges, traffic, settings }: ClassifiedTraffic,
  frame: number,
): { settled: Message[]; open: HeldItem[] } {
  const { losses, connections } = traffic;
  const ofSs = losses
    .filter(({ sender, loss }) => sender === "SS" && loss.connection)
    .slice(-LOSSES_OF_SS_KEPT);
  return {
    settled: exchanges.filter(({ at }) => at.frame < frame).flatMap(messagesOf),
    open: [
      ...statingExchanges(traffic, settings).flatMap(messagesOf),
      ...exchanges.filter(({ at }) => at.frame >= frame).flatMap(messagesOf),
      ...[...ofSs, ...losses.filter(({ loss }) => loss.to.frame >= frame)].map(({ loss }) => loss),
      ...connections.filter(({ opened, closed = opened }) => closed.frame >= frame),
    ],
  };
}
