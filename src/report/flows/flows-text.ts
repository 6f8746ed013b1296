import { append, groupBy } from "../../common/grouping.js";
import { isFiltering, MessageSearch, type MessageFilter } from "../../flows/hops/filter.js";
import type { Peers } from "../../flows/hops/peers.js";
import { listFlows, Trees, type Flow } from "../../flows/listing.js";
import { mentionsMcdata } from "../../flows/mentions-mcdata.js";
import { openingsOf } from "../../flows/openings.js";
import type { Recording } from "../../flows/recording.js";
import { reportHealth } from "../../judge/reporting/health.js";
import { notableFields } from "../../judge/checks/message/notable-fields.js";
import { isSameEnd, formatEndpoint, type Endpoint } from "../../network/traffic.js";
import { valueAt, type Field, type Problem } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import { PROTOCOLS, roleOf } from "../../protocols/protocols.js";
import { describeFloorMessage, type FloorMessage } from "../../protocols/rtcp/floor-control.js";
import { summarise } from "../../protocols/fields/summary.js";
import { describeOpening } from "../sign-in.js";
import { clip, hanging, PAGE_WIDTH, wrap } from "../text/layout.js";
import { counted, describeFault, formatOffset } from "../wording.js";
import { ladderOf } from "./ladder.js";

const COLUMN_TITLES = "    Frame    Time (s)";
const NARROWEST_HEADLINE = 40;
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

/** A line of the listing. */
type Item = Message | FloorMessage;
type Describe = (item: Item) => Entry;

function byFrame(a: Item, b: Item): number {
  return a.last.frame - b.last.frame;
}

function leadOf({ last }: Item, startTime: number): string {
  return `${String(last.frame).padStart(9)} ${formatOffset((last.time - startTime) * 1000).padStart(11)}  `;
}

function remarksOf(item: Item, { problems }: Entry): string[] {
  const incomplete = "raw" in item && item.incomplete ? [`incomplete: ${item.incomplete.detail}`] : [];
  return [...incomplete, ...problems.map(({ level, message }) => `${level}: ${message}`)];
}

function flowText(title: string, items: readonly Item[], describe: Describe, startTime: number): string {
  const first = items.find((item) => "raw" in item && item.isRequest) ?? items[0];
  if (!first) return "";
  const lines = hanging(
    "",
    `${title}, ${formatEndpoint(first.source)} with ${formatEndpoint(first.destination)}`,
  );
  for (const item of items) {
    const { source, destination } = item;
    const entry = describe(item);
    // Floor control has ports of its own.
    const isSame = (a: Endpoint, b: Endpoint): boolean =>
      "raw" in item || source.address === destination.address ? isSameEnd(a, b) : a.address === b.address;
    const isOnward = isSame(source, first.source) && isSame(destination, first.destination);
    const isBack = isSame(source, first.destination) && isSame(destination, first.source);
    const arrow = isOnward ? "--->" : isBack ? "<---" : "    ";
    const route = isOnward || isBack ? "" : `${formatEndpoint(source)} > ${formatEndpoint(destination)}  `;
    const [lead, text] = [`${leadOf(item, startTime)}${arrow}  `, route + entry.headline];
    // The text of a warning is worth more lines, and a long URI is not.
    if ("raw" in item && !item.isRequest) append(lines, hanging(lead, text));
    else lines.push(lead + clip(text, PAGE_WIDTH - LEAD_WIDTH));
    for (const remark of remarksOf(item, entry)) append(lines, hanging(REMARK_LEAD, remark));
  }
  return `${lines.join("\n")}\n\n`;
}

function* flowTexts(
  flows: readonly Flow[],
  floorControl: readonly FloorMessage[],
  describe: Describe,
  startTime: number,
): Generator<string> {
  const byCall = groupBy(floorControl, ({ callId }) => callId);
  if (flows.length + byCall.size > 0) yield `${COLUMN_TITLES}\n`;
  for (const { title, messages } of flows) {
    const callId = messages[0]?.callId;
    const own = callId === undefined ? undefined : byCall.get(callId);
    if (own) byCall.delete(callId);
    yield flowText(title, own ? [...messages, ...own].sort(byFrame) : messages, describe, startTime);
  }
  for (const [callId, own] of byCall) {
    const title =
      callId === undefined ? "Floor control without its SDP" : `Floor control of Call-ID ${callId}`;
    yield flowText(title, own, describe, startTime);
  }
}

function* ladderText(
  items: readonly Item[],
  peers: Peers,
  describe: Describe,
  startTime: number,
): Generator<string> {
  if (items.length === 0) return;
  const ladder = ladderOf(items, peers);
  for (const { mark, peer } of ladder.parties) yield `${mark}  ${peer.side} ${peer.name}\n`;
  yield `\n${COLUMN_TITLES}  ${ladder.head}\n`;
  const width = Math.max(NARROWEST_HEADLINE, PAGE_WIDTH - COLUMN_TITLES.length - ladder.head.length - 4);
  const between = `${" ".repeat(COLUMN_TITLES.length)}  ${ladder.lifelines}`;
  for (const item of items) {
    const entry = describe(item);
    const protocol =
      "raw" in item && roleOf(item.protocol) !== "signalling" ? `${PROTOCOLS[item.protocol].label} ` : "";
    const lines = [protocol + entry.headline, ...remarksOf(item, entry)].flatMap((text) => wrap(text, width));
    for (const [index, line] of lines.entries())
      yield `${index === 0 ? leadOf(item, startTime) + ladder.arrowOf(item) : between}  ${line}\n`;
  }
  yield "\n";
}

export interface ListingOptions extends MessageFilter {
  /** Draws all parties side by side, as is always done for a conversation. */
  readonly ladder?: boolean | undefined;
}

export function* flowsText(recording: Recording, options: ListingOptions = {}): Generator<string> {
  const search = new MessageSearch(recording);
  const [messages, floorControl] = [search.select(options), search.selectFloorControl(options)];
  const trees = new Trees(recording);
  const flows = listFlows(recording, messages);
  const isLong = messages.length > MOST_MESSAGES_ALL_DECODED;
  const describe: Describe = (item) => {
    if (!("raw" in item)) return { headline: `RTCP  ${describeFloorMessage(item)}`, problems: [] };
    return isLong && roleOf(item.protocol) === "signalling" && !mentionsMcdata(item)
      ? plainEntry(item)
      : decodedEntry(item, trees.of(item));
  };
  const startTime = recording.first?.time ?? 0;
  if (options.ladder ?? options.conversation?.length)
    yield* ladderText([...messages, ...floorControl].sort(byFrame), search.peers, describe, startTime);
  else yield* flowTexts(flows, floorControl, describe, startTime);
  for (const opening of openingsOf(recording))
    yield `${hanging("Opened          ", describeOpening(opening)).join("\n")}\n`;
  for (const fault of reportHealth(recording, []))
    yield `${hanging("Capture health  ", describeFault(fault)).join("\n")}\n`;
  const incomplete = messages.filter((message) => message.incomplete).length;
  yield [
    `${counted(messages.length - incomplete, "message")} in ${counted(flows.length, "flow")}`,
    incomplete > 0 ? `, and ${incomplete} that never completed` : "",
    floorControl.length > 0 ? `, and ${floorControl.length} of floor control` : "",
    isFiltering(options) ? `; the filter leaves out ${search.messages.length - messages.length}\n` : "\n",
  ].join("");
  if (isLong)
    yield "In a list this long, SIP without MCData is not searched for faults in its headers; --frame N does.\n";
}
