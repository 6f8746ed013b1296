/** Judges the traffic that a recording holds: all of it, or as much as is settled. */
import { append, unique } from "../common/grouping.js";
import { observedMessagesOf, type Exchange } from "../flows/exchange.js";
import { transportOpenings, type Opening } from "../flows/openings.js";
import type { Recording } from "../flows/recording.js";
import { findRelayingServers, serverOf } from "../flows/ues/relaying-servers.js";
import { readTraffic } from "../flows/ue-traffic.js";
import { requireRoomForRuns } from "../common/heap.js";
import type { Message } from "../protocols/message.js";
import type { RecoveredKey } from "../protocols/protection/keyring.js";
import type { OtherTraffic, SignInValue } from "../result/report.js";
import type { TestCase } from "../rules/model.js";
import { messageIdsOf } from "./checks/message/reused-message-id.js";
import type { MessageIds } from "./checks/step-check.js";
import { ClassifiedTraffic } from "./match/classified-traffic.js";
import { findRuns, type Found, type FoundRun } from "./match/find-runs.js";
import { lossesThatMayHideRuns } from "./reporting/health.js";
import { describeOther } from "./reporting/other-traffic.js";
import { reportRun, type JudgedRun } from "./reporting/run-report.js";
import { reportSignInValues } from "./reporting/sign-in-values.js";
import { takenRunWarnings } from "./reporting/taken-runs.js";
import type { Settings } from "./settings.js";

/** How much a report holds. It changes no verdict and no finding. */
export interface ReportDetail {
  /** Adds each step's decoded messages to the report. */
  readonly withFields?: boolean | undefined;
  /** False leaves out the rows that passed, which are most of a report. */
  readonly withPassedRows?: boolean | undefined;
}

export interface JudgeOptions extends ReportDetail {
  readonly test?: TestCase | undefined;
  readonly ue?: string | undefined;
}

export interface PartRun extends JudgedRun {
  /** Of the remnant of a run: what it is instead, should another part have a whole run of that UE. */
  readonly asOtherTraffic?: readonly OtherTraffic[];
}

/** What one part of a capture adds to its report. It holds no message, and leaves the capture's name empty. */
export interface PartVerdicts {
  readonly runs: readonly PartRun[];
  readonly otherTraffic: readonly OtherTraffic[];
  /** Each continues a line that begins with the capture's name. */
  readonly warnings: readonly string[];
  readonly ueAddresses: readonly string[];
  readonly hasUeTraffic: boolean;
  readonly undecided: readonly string[];
  readonly relayingServers: readonly string[];
  readonly signInValues: readonly SignInValue[];
  readonly openings: readonly Opening[];
  readonly recoveredKeys: readonly RecoveredKey[];
  /** The MCData Message IDs that the UEs made in its runs, each with its frame. */
  readonly messageIds: ReadonlyMap<string, number>;
  /** As `faultKey` names them. */
  readonly lossesThatMayHideRuns: readonly string[];
}

export interface PartScope {
  readonly recording: Recording;
  readonly ids: MessageIds;
  /** Messages that an earlier part has judged, and that are still there for later runs to refer to. */
  readonly judged: WeakSet<Message>;
  readonly earlier: readonly PartVerdicts[];
  /** The frame before which a UE's traffic is to be judged. */
  endOf(classified: ClassifiedTraffic, found: Found): number;
}

/** What the traffic is in place of a run to judge. Undefined where it is one. */
function whyNotJudged(
  { binding, otherService, isRun }: FoundRun,
  asked: TestCase | undefined,
  relayingServers: ReadonlySet<string>,
): string | undefined {
  const { test, requests } = binding;
  if (isRun && test === asked) return undefined;
  if ([...requests].some((exchange) => relayingServers.has(serverOf(exchange) ?? "")))
    return "traffic with a server that relays between UEs, as no simulator does";
  if (!isRun) return otherService?.name ?? `traffic that is not run as ${test.id} has it`;
  return asked && `a run of ${test.id}`;
}

export function judgePart(scope: PartScope, settings: Settings, options: JudgeOptions): PartVerdicts {
  const { recording, ids, judged, earlier } = scope;
  const { test, withFields = false, withPassedRows = true } = options;
  const messageIds = new Map<string, number>();
  const firstUseOf = (id: string): number | undefined =>
    earlier.find((part) => part.messageIds.has(id))?.messageIds.get(id) ?? messageIds.get(id);
  const context = { name: "", recording, ids, firstUseOf, withFields, withPassedRows };
  const { ues, undecided } = readTraffic(recording, options.ue);
  const isNew = (exchange: Exchange): boolean =>
    !observedMessagesOf(exchange).some(({ message }) => judged.has(message));
  const everyUe = ues.map(
    (ue) =>
      new ClassifiedTraffic(ue, settings, earlier.length === 0 ? ue.exchanges : ue.exchanges.filter(isNew)),
  );
  const relayingServers = new Set([
    ...(earlier.at(-1)?.relayingServers ?? []),
    ...findRelayingServers(new Map(everyUe.map((one) => [one.traffic, one.mcdata]))),
  ]);
  const runs: PartRun[] = [];
  const otherTraffic: OtherTraffic[] = [];
  const warnings: string[] = [];
  const signInValues: SignInValue[] = [];
  for (const classified of everyUe) {
    const { address } = classified.traffic;
    const found = findRuns(classified, test, recording.last);
    const end = scope.endOf(classified, found);
    const isDue = (exchanges: Iterable<Exchange>): boolean =>
      [...exchanges].every(({ at }) => at.frame < end);
    const due = found.runs.filter(({ binding }) => isDue(binding.requests));
    if (!test) append(warnings, takenRunWarnings(due, classified, recording.last, ""));
    for (const run of due) {
      const { requests, test: nearest } = run.binding;
      const describe = (what: string | undefined): OtherTraffic[] =>
        describeOther(requests, what ?? "", address, "").map((one) => ({ ...one, nearestTest: nearest.id }));
      const what = whyNotJudged(run, test, relayingServers);
      requireRoomForRuns("the capture");
      if (what !== undefined) append(otherTraffic, describe(what));
      else
        runs.push({
          ...reportRun(run, classified, context),
          ...(run.isRemnant && {
            asOtherTraffic: describe(whyNotJudged({ ...run, isRun: false }, test, relayingServers)),
          }),
        });
      for (const [id, frame] of what === undefined ? messageIdsOf(run.binding.boundSteps) : [])
        if (!messageIds.has(id)) messageIds.set(id, frame);
    }
    for (const exchanges of found.unclaimed.filter(isDue))
      append(otherTraffic, describeOther(exchanges, "traffic of no known test case", address, ""));
    const fresh = earlier.length > 0 && new Set(classified.exchanges.flatMap(observedMessagesOf));
    append(
      signInValues,
      reportSignInValues(
        classified.traffic,
        settings,
        (one) => one.at.frame < end && (!fresh || fresh.has(one)),
      ),
    );
  }
  return {
    runs,
    otherTraffic,
    warnings,
    ueAddresses: ues.map(({ address }) => address),
    hasUeTraffic: ues.some(({ exchanges }) => exchanges.length > 0),
    undecided,
    relayingServers: [...relayingServers],
    signInValues,
    openings: transportOpenings(recording),
    recoveredKeys: recording.keyring.recoveredKeys(),
    messageIds,
    lossesThatMayHideRuns: unique(ues.flatMap(lossesThatMayHideRuns)),
  };
}
