/** One recording to its runs, on the wire alone. Observations are added once a whole batch is judged. */
import { append, groupBy, unique } from "../common/grouping.js";
import type { ObservedMessage } from "../flows/exchange.js";
import type { HeldItem, Needs } from "../flows/long-captures/retention.js";
import { keyOpenings } from "../flows/openings.js";
import { messageCounts, type Recording } from "../flows/recording.js";
import type { Message } from "../protocols/message.js";
import type { CaptureReport, OtherTraffic, Run } from "../result/report.js";
import { MessageIds } from "./checks/step-check.js";
import {
  judgePart,
  type JudgeOptions,
  type PartRun,
  type PartScope,
  type PartVerdicts,
} from "./judge-part.js";
import { reportHealth } from "./reporting/health.js";
import { isoTime } from "./reporting/message-report.js";
import { noTrace } from "./reporting/no-trace.js";
import { withPendingSteps } from "./reporting/pending-steps.js";
import type { JudgedRun } from "./reporting/run-report.js";
import { contradictionWarnings } from "./reporting/sign-in-values.js";
import type { Settings } from "./settings.js";
import { firstOpenFrame, quietSeconds, splitAt } from "./settled-traffic.js";
import { MERGED_NAME_SEPARATOR } from "./verdict/observations.js";

export type { JudgeOptions, ReportDetail } from "./judge-part.js";

/** Plain data, which can cross to another thread. */
export interface CaptureVerdicts {
  readonly capture: CaptureReport;
  readonly runs: readonly Run[];
  readonly otherTraffic: readonly OtherTraffic[];
  readonly warnings: readonly string[];
}

export interface JudgedCapture extends CaptureVerdicts {
  /** The messages that the report refers to, by their `id`. Empty where earlier parts' messages were not kept. */
  readonly observedMessages: readonly ObservedMessage[];
}

function numbered(judged: readonly JudgedRun[], capture: string): JudgedRun[] {
  const counts = new Map<string, number>();
  return judged
    .toSorted((a, b) => a.startFrame - b.startFrame)
    .map((one) => {
      const number = (counts.get(one.run.test) ?? 0) + 1;
      counts.set(one.run.test, number);
      return { ...one, run: { ...one.run, capture, number } };
    });
}

/** What several parts report alike, once, as the first of them has it. */
function distinct<Item>(lists: readonly (readonly Item[])[], keyOf: (item: Item) => string): Item[] {
  const known = new Set<string>();
  return lists.flatMap((items) => {
    const fresh = items.filter((item) => !known.has(keyOf(item)));
    for (const item of fresh) known.add(keyOf(item));
    return fresh;
  });
}

/** The remnant of a run counts only for a UE that has no whole run. */
function runsAndOtherTraffic(
  parts: readonly PartVerdicts[],
  capture: string,
): { found: PartRun[]; otherTraffic: OtherTraffic[] } {
  const all = parts.flatMap(({ runs }) => runs);
  const withWholeRun = new Set(all.flatMap(({ run, asOtherTraffic }) => (asOtherTraffic ? [] : run.ue)));
  const byCounting = groupBy(all, ({ run, asOtherTraffic }) => !asOtherTraffic || !withWholeRun.has(run.ue));
  const otherTraffic = [
    ...parts.flatMap((part) => part.otherTraffic),
    ...(byCounting.get(false) ?? []).flatMap(({ asOtherTraffic = [] }) => asOtherTraffic),
  ];
  return {
    found: byCounting.get(true) ?? [],
    otherTraffic: otherTraffic
      .map((one) => ({ ...one, capture }))
      .sort((a, b) => (a.frames[0] ?? 0) - (b.frames[0] ?? 0)),
  };
}

function joinParts(
  parts: readonly PartVerdicts[],
  recording: Recording,
  name: string,
  { test, ue }: JudgeOptions,
): CaptureVerdicts {
  const { found, otherTraffic } = runsAndOtherTraffic(parts, name);
  const ueAddresses = distinct(
    parts.map((part) => part.ueAddresses),
    String,
  );
  const undecided = distinct(
    parts.map((part) => part.undecided),
    String,
  ).filter(
    (pair) => parts.length === 1 || !pair.split(" and ").some((address) => ueAddresses.includes(address)),
  );
  const judged = numbered(
    test && found.length === 0
      ? [noTrace(test, { ueAddresses, undecided, otherTraffic }, recording, name)]
      : found,
    name,
  );
  const warnings = undecided.map(
    (pair) => `${name}: which of ${pair} is the UE cannot be told; give its address with --ue`,
  );
  if (ue !== undefined && !parts.some(({ hasUeTraffic }) => hasUeTraffic))
    warnings.push(`${name}: no message is from or to the UE ${ue}`);
  append(
    warnings,
    parts.flatMap((part) => part.warnings.map((warning) => name + warning)),
  );
  const signInValues = distinct(
    parts.map((part) => part.signInValues),
    (one) => `${one.ue} ${one.name} ${one.value}`,
  );
  const keys = distinct(
    parts.map((part) => part.recoveredKeys),
    ({ label, frame }) => `${label} ${frame}`,
  );
  const openings = [
    ...distinct(
      parts.map((part) => part.openings),
      ({ detail }) => detail,
    ),
    ...keyOpenings(keys),
  ];
  append(warnings, contradictionWarnings(signInValues, name));
  const capture: CaptureReport = {
    name,
    files: recording.files,
    start: recording.first && isoTime(recording.first.time),
    end: recording.last && isoTime(recording.last.time),
    messages: messageCounts(recording),
    health: reportHealth(recording, judged, unique(parts.flatMap((part) => part.lossesThatMayHideRuns))),
    ...(found.length === 0 && recording.unread?.length && { unread: recording.unread }),
    ...(openings.length > 0 && { openings }),
    ...(signInValues.length > 0 && { signInValues }),
  };
  return { capture, runs: judged.map(({ run }) => run), otherTraffic, warnings };
}

/** Judges a capture in parts, of which each can be forgotten once it is settled. */
export class CaptureJudge {
  private readonly parts: PartVerdicts[] = [];
  private readonly judged = new WeakSet<Message>();
  private readonly keptMessages: ObservedMessage[] = [];
  private nextId = 0;

  constructor(
    private readonly settings: Settings,
    private readonly options: JudgeOptions & { readonly keepMessages?: boolean | undefined },
  ) {}

  /** Judges, for good, what no later frame can change. */
  settle(recording: Recording): Needs {
    const open = new Set<HeldItem>();
    const { ids, part } = this.judge(recording, (classified, found) => {
      const end = firstOpenFrame(classified, found, recording);
      const split = splitAt(classified, end);
      for (const message of split.settled) this.judged.add(message);
      for (const item of split.open) open.add(item);
      return end;
    });
    this.parts.push(part);
    this.nextId += ids.observedMessages.length;
    if (this.options.keepMessages) append(this.keptMessages, ids.observedMessages);
    return { open, judged: this.judged, quietSeconds: quietSeconds(this.settings) };
  }

  /** The verdicts as they are if the capture ends here. `name` stands in until the recording lists its files. */
  conclude(recording: Recording, name = ""): JudgedCapture {
    const { ids, part } = this.judge(recording, () => Infinity);
    const last = recording.waitingConnections ? withPendingSteps(part, recording, this.settings) : part;
    const files = recording.files.map(({ path }) => path).join(MERGED_NAME_SEPARATOR);
    return {
      ...joinParts([...this.parts, last], recording, files || name, this.options),
      observedMessages:
        this.keptMessages.length === this.nextId ? [...this.keptMessages, ...ids.observedMessages] : [],
    };
  }

  private judge(recording: Recording, endOf: PartScope["endOf"]): { ids: MessageIds; part: PartVerdicts } {
    const ids = new MessageIds(this.nextId);
    const scope = { recording, ids, judged: this.judged, earlier: this.parts, endOf };
    return { ids, part: judgePart(scope, this.settings, this.options) };
  }
}

export function judgeCapture(
  recording: Recording,
  settings: Settings,
  options: JudgeOptions = {},
): JudgedCapture {
  return new CaptureJudge(settings, options).conclude(recording);
}
