/** One recording to its runs, on the wire alone. Observations are added once a whole batch is judged. */
import { append, unique } from "../common/grouping.js";
import type { ObservedMessage } from "../flows/exchange.js";
import { openingsOf } from "../flows/openings.js";
import type { Recording } from "../flows/recording.js";
import { findRelayingServers, serverOf } from "../flows/relaying-servers.js";
import { readTraffic, type Traffic } from "../flows/ue-traffic.js";
import { describeUnread } from "../network/unread/kinds.js";
import { countMessages, describeCounts } from "../protocols/counts.js";
import type { TestCase } from "../rules/model.js";
import { upperFirst } from "./verdict/severity-policy.js";
import { ClassifiedTraffic } from "./match/classified-traffic.js";
import { findRuns, type FoundRun } from "./match/find-runs.js";
import { HIDE_NOTHING, reportHealth } from "./reporting/health.js";
import { isLocked } from "./checks/transport-visibility.js";
import { isoTime } from "./reporting/message-report.js";
import { MERGED_NAME_SEPARATOR } from "./verdict/observations.js";
import type { CaptureReport, OtherTraffic, Run } from "../result/report.js";
import { MessageIds } from "./checks/step-check.js";
import { describeOther } from "./reporting/other-traffic.js";
import { reportNoTrace, reportRun, type JudgedRun } from "./reporting/run-report.js";
import { contradictionWarnings, reportSignInValues } from "./reporting/sign-in-values.js";
import { takenRunWarnings } from "./reporting/taken-runs.js";
import type { Settings } from "./settings.js";

const MOST_NAMED = 3;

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

/** Plain data, which can cross to another thread. */
export interface CaptureVerdicts {
  readonly capture: CaptureReport;
  readonly runs: readonly Run[];
  readonly otherTraffic: readonly OtherTraffic[];
  readonly warnings: readonly string[];
}

export interface JudgedCapture extends CaptureVerdicts {
  /** The messages that the report refers to, by their `id`. */
  readonly observedMessages: readonly ObservedMessage[];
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

function noTrace(
  test: TestCase,
  traffic: Traffic,
  other: readonly OtherTraffic[],
  recording: Recording,
  name: string,
): JudgedRun {
  const counts = countMessages(recording.messages);
  const held = unique(other.map(({ description }) => description)).slice(0, MOST_NAMED);
  const unread = recording.unread?.length ? `, and ${describeUnread(recording.unread)}` : "";
  const instead =
    held.length > 0
      ? held.join("; ")
      : `${describeCounts(counts)} messages, none of which can be tied to it${unread}`;
  const unreadText = recording.notices.find(({ kind }) => kind === "unread-messages");
  const locked = recording.losses.findLast(isLocked);
  const isUeUnknown = traffic.ues.length === 0 && (counts.msrp > 0 || traffic.undecided.length > 0);
  let remedy = `Give a capture of ${test.id}, started before the test`;
  if (unreadText) remedy = unreadText.detail;
  else if (locked && held.length === 0) remedy = upperFirst(locked.detail);
  else if (isUeUnknown) remedy = "Give the UE's address with --ue";
  const run = reportNoTrace(test, traffic.ues.length === 1 ? (traffic.ues[0]?.address ?? "") : "", name, {
    severity: "inconclusive",
    code: "not-captured",
    message: `${unreadText ? `${unreadText.detail} What was read` : "The capture"} has no trace of ${test.id}. It holds ${instead}${locked ? `. ${upperFirst(locked.detail)}` : ""}`,
    remedy,
  });
  const step = run.steps.find(({ verdict }) => verdict === "inconclusive")?.id ?? "";
  const causes = [
    ...(locked ? [locked] : []),
    ...recording.notices.filter(({ kind }) => !HIDE_NOTHING.has(kind)),
  ];
  return { run, startFrame: 0, endFrame: 0, touches: causes.map((cause) => ({ cause, step })) };
}

function numbered(judged: readonly JudgedRun[]): JudgedRun[] {
  const counts = new Map<string, number>();
  return judged
    .toSorted((a, b) => a.startFrame - b.startFrame)
    .map((one) => {
      const number = (counts.get(one.run.test) ?? 0) + 1;
      counts.set(one.run.test, number);
      return { ...one, run: { ...one.run, number } };
    });
}

export function judgeCapture(
  recording: Recording,
  settings: Settings,
  options: JudgeOptions = {},
): JudgedCapture {
  const { test, withFields = false, withPassedRows = true } = options;
  const name = recording.files.map(({ path }) => path).join(MERGED_NAME_SEPARATOR);
  const ids = new MessageIds();
  const context = { name, recording, ids, withFields, withPassedRows };
  const traffic = readTraffic(recording, options.ue);
  const found: JudgedRun[] = [];
  const otherTraffic: OtherTraffic[] = [];
  const takenRuns: string[] = [];
  const everyUe = traffic.ues.map((ue) => new ClassifiedTraffic(ue, settings));
  const relayingServers = findRelayingServers(new Map(everyUe.map((one) => [one.traffic, one.mcdata])));
  for (const classified of everyUe) {
    const { address } = classified.traffic;
    const { runs, unclaimed } = findRuns(classified, test, recording.last);
    if (!test) append(takenRuns, takenRunWarnings(runs, classified, recording.last, name));
    for (const run of runs) {
      const { requests, test: nearest } = run.binding;
      const what = whyNotJudged(run, test, relayingServers);
      if (what === undefined) found.push(reportRun(run, classified, context));
      else
        for (const one of describeOther(requests, what, address, name))
          otherTraffic.push({ ...one, nearestTest: nearest.id });
    }
    for (const exchanges of unclaimed)
      append(otherTraffic, describeOther(exchanges, "traffic of no known test case", address, name));
  }
  otherTraffic.sort((a, b) => (a.frames[0] ?? 0) - (b.frames[0] ?? 0));

  const judged = numbered(
    test && found.length === 0 ? [noTrace(test, traffic, otherTraffic, recording, name)] : found,
  );
  const warnings = traffic.undecided.map(
    (pair) => `${name}: which of ${pair} is the UE cannot be told; give its address with --ue`,
  );
  if (options.ue !== undefined && traffic.ues.every(({ exchanges }) => exchanges.length === 0)) {
    warnings.push(`${name}: no message is from or to the UE ${options.ue}`);
  }
  append(warnings, takenRuns);
  const signInValues = reportSignInValues(traffic.ues, settings);
  const openings = openingsOf(recording);
  append(warnings, contradictionWarnings(signInValues, name));
  const capture: CaptureReport = {
    name,
    files: recording.files,
    start: recording.first && isoTime(recording.first.time),
    end: recording.last && isoTime(recording.last.time),
    messages: countMessages(recording.messages),
    health: reportHealth(recording, judged, traffic),
    ...(found.length === 0 && recording.unread?.length && { unread: recording.unread }),
    ...(openings.length > 0 && { openings }),
    ...(signInValues.length > 0 && { signInValues }),
  };
  return {
    capture,
    runs: judged.map(({ run }) => run),
    otherTraffic,
    warnings,
    observedMessages: ids.observedMessages,
  };
}
