import { append } from "../../common/grouping.js";
import { listFlows, Trees, type Flow } from "../../flows/listing.js";
import { mentionsMcdata } from "../../flows/mentions-mcdata.js";
import { openingsOf } from "../../flows/openings.js";
import type { Recording } from "../../flows/recording.js";
import { reportHealth } from "../../judge/reporting/health.js";
import { notableFields } from "../../judge/checks/notable-fields.js";
import { formatEndpoint, type Endpoint } from "../../network/traffic.js";
import { valueAt, type Field, type Problem } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import { summarise } from "../../protocols/summary.js";
import { describeOpening } from "../sign-in.js";
import { clip, hanging, PAGE_WIDTH } from "../text/layout.js";
import { counted, describeFault, formatOffset } from "../wording.js";

const LEAD_WIDTH = 29;
const REMARK_LEAD = " ".repeat(LEAD_WIDTH);
/** In a longer listing, SIP that is not about MCData is shown by its first line, without being decoded. */
const MOST_MESSAGES_ALL_DECODED = 10_000;

interface Entry {
  readonly headline: string;
  readonly problems: readonly Problem[];
}

function decodedEntry({ start, isRequest, cseq }: Message, tree: Field): Entry {
  const value = (path: string): string => valueAt(tree, path) ?? "";
  const summary = summarise(tree);
  const parts = isRequest
    ? [start, summary === "" ? value("request-uri") + value("target") : summary]
    : [`${start} ${value("reason")}`.trim(), cseq === undefined ? "" : `(${cseq})`, summary];
  return {
    headline: parts.filter((part) => part !== "").join("  "),
    problems: notableFields(tree).flatMap(({ field }) => field.problems ?? []),
  };
}

function plainEntry({ start, isRequest, cseq, raw, problems }: Message): Entry {
  const [, second = "", rest = ""] =
    /^\s*\S+ +(\S+) *(.*)/.exec(raw.bytes.toString("utf8", 0, PAGE_WIDTH)) ?? [];
  return { headline: isRequest ? `${start}  ${second}` : `${start} ${rest}  (${cseq ?? ""})`, problems };
}

function isSame(a: Endpoint, b: Endpoint): boolean {
  return a.port === b.port && a.address === b.address;
}

function flowText(
  { title, messages }: Flow,
  entryOf: (message: Message) => Entry,
  startTime: number,
): string {
  const first = messages.find(({ isRequest }) => isRequest) ?? messages[0];
  if (!first) return "";
  const lines = hanging(
    "",
    `${title}, ${formatEndpoint(first.source)} with ${formatEndpoint(first.destination)}`,
  );
  for (const message of messages) {
    const { source, destination, last, incomplete } = message;
    const { headline, problems } = entryOf(message);
    const isOnward = isSame(source, first.source) && isSame(destination, first.destination);
    const isBack = isSame(source, first.destination) && isSame(destination, first.source);
    const arrow = isOnward ? "--->" : isBack ? "<---" : "    ";
    const text =
      isOnward || isBack
        ? headline
        : `${formatEndpoint(source)} > ${formatEndpoint(destination)}  ${headline}`;
    const time = formatOffset((last.time - startTime) * 1000);
    lines.push(
      `${String(last.frame).padStart(9)} ${time.padStart(11)}  ${arrow}  ${clip(text, PAGE_WIDTH - LEAD_WIDTH)}`,
    );
    if (incomplete) append(lines, hanging(REMARK_LEAD, `incomplete: ${incomplete.detail}`));
    for (const { level, message: problem } of problems)
      append(lines, hanging(REMARK_LEAD, `${level}: ${problem}`));
  }
  return `${lines.join("\n")}\n\n`;
}

export function* flowsText(recording: Recording): Generator<string> {
  const trees = new Trees(recording);
  const flows = listFlows(recording);
  const isLong = recording.messages.length > MOST_MESSAGES_ALL_DECODED;
  const entryOf = (message: Message): Entry =>
    isLong && message.protocol === "sip" && !mentionsMcdata(message)
      ? plainEntry(message)
      : decodedEntry(message, trees.of(message));

  if (flows.length > 0) yield "    Frame    Time (s)\n";
  for (const flow of flows) yield flowText(flow, entryOf, recording.first?.time ?? 0);
  for (const opening of openingsOf(recording))
    yield `${hanging("Opened          ", describeOpening(opening)).join("\n")}\n`;
  for (const fault of reportHealth(recording, []))
    yield `${hanging("Capture health  ", describeFault(fault)).join("\n")}\n`;
  const incomplete =
    recording.incomplete.length === 0 ? "" : `, and ${recording.incomplete.length} that never completed`;
  yield `${counted(recording.messages.length, "message")} in ${counted(flows.length, "flow")}${incomplete}\n`;
  if (isLong)
    yield "In a list this long, SIP without MCData is not searched for faults in its headers; --frame N does.\n";
}
